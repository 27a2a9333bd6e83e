import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { after, DAY, MINUTE } from '../../../protocol/time.js';
import { checkAgeApps, compareWithLastList } from '../../cli/doctor/age-apps.js';
import { Report } from '../../cli/doctor/report.js';
import { countedIn, findRecord } from '../../provider/records/record.js';
import { recheckIssuers } from '../../provider/sources/age-app/trust.js';
import { keyIdOf } from '../../provider/sources/trusted-keys.js';
import { describeSources } from '../../provider/sources/ways.js';
import { applyTrust } from '../../provider/trust/apply.js';
import { parseSettings } from '../../runtime/settings/settings.js';
import { type Issuer, newIssuer } from '../sandbox/age-app/issuer.js';
import { type Person, type Seen, until } from '../sandbox/stage.js';
import { executablePath } from './support/chromium.js';
import { ofage } from './support/cli.js';
import { newListSigner, pemFile, pemOf, signedList } from './support/issuer-lists.js';
import { otherAgeApp } from './support/other-age-app.js';
import { outcomeOf } from './support/outcome.js';
import { freePort } from './support/ports.js';
import { cardFor, labels, sees, useWorld } from './support/world.js';

const USE = 'Use my EU age app';
const [port, listPort] = [await freePort(), await freePort()];
const [PUBLIC_URL, AGE_APP_LIST_URL] = [`http://127.0.0.1:${port}`, `http://127.0.0.1:${listPort}/list.xml`];
const root = newIssuer('Root', { pathLimit: 0 });
const signer = newIssuer('Signer', { parent: root });
const AGE_APP_ISSUERS = pemFile(root);
const listSigner = newListSigner();
const LISTED = { AGE_APP_ISSUERS: undefined, AGE_APP_LIST_URL, AGE_APP_LIST_SIGNERS: pemFile(listSigner) };

let served: string | undefined;
const lists = createServer((_, response) => response.writeHead(served ? 200 : 503).end(served));
await once(lists.listen(listPort, '127.0.0.1'), 'listening');
afterAll(() => lists.close().closeAllConnections());

const { world, settled, dump, enroll, reach } = await useWorld({
  PUBLIC_URL,
  PORT: String(port),
  AGE_APP_ISSUERS,
});

const adultApp = (issuer: Issuer = signer) => otherAgeApp(issuer, { age_over_18: true, age_over_21: true });
const findings = async ({ account }: Person) => countedIn(await findRecord(world.app.provider, account));
const recheck = () => recheckIssuers(world.app.provider).finally(() => applyTrust(world.app.provider));

/** The admission outlasts the setting by a week. */
async function endsInAWeek(hasAccess: () => boolean) {
  expect(await applyTrust(world.app.provider)).toContain('will end');
  await settled();
  expect(hasAccess()).toBe(true);
  world.skip(7 * DAY);
  await applyTrust(world.app.provider);
  await until('the admission to end', () => !hasAccess());
}

async function linkFor(person: Person, card?: Seen) {
  const offer = card ?? (await reach(person).command('provider', 'enroll'));
  return (await person.press(offer, labels(offer).find((label) => label.includes('EU'))!)).buttons[0]!.url!;
}

const UNAVAILABLE = expect.stringContaining("can't check that just now");

async function offerText() {
  const person = reach(world.discord.addPerson('Member'));
  return (await person.press(await person.command('provider', 'enroll'), USE)).text;
}

async function atGate(platform: 'discord' | 'telegram', age: number, locale?: string) {
  const stage = world[platform];
  const [room, person] = [
    stage.addRoom('Night Owls', stage.addPerson('Admin')),
    stage.addPerson('Member', { locale }),
  ];
  await room.setUp(age, { assurance: 'verified' });
  room.join(person);
  await settled();
  return { room, person, link: await linkFor(person, await cardFor(person, room)) };
}

/** Gets as far as the page with the request, without a browser. */
async function begin(person: Person = world.discord.addPerson('Member'), given?: string) {
  const link = given ?? (await linkFor(person));
  const cookie = (await fetch(link)).headers.getSetCookie()[0]!.split(';')[0]!;
  const visit = async (url: string, form?: Record<string, string>) => {
    const response = await fetch(url, {
      headers: { cookie },
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
    });
    return { status: response.status, url: response.url, html: await response.text() };
  };
  const token = cookie.split('=')[1]!;
  const page = await visit(link, { token });
  const request = /href="(av:.*?)"/.exec(page.html)?.[1]?.replaceAll('&amp;', '&') ?? '';
  return {
    person,
    link,
    visit,
    token,
    page,
    request,
    responseUri: new URLSearchParams(request).get('response_uri')!,
  };
}

async function prove(app = adultApp(), person?: Person, link?: string) {
  const started = await begin(person, link);
  const { redirect_uri } = await (await app.answerLink(started.request))();
  return { ...started, ...(await started.visit(redirect_uri)) };
}

describe.skipIf(!executablePath)('in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser.close());

  async function open(link: string) {
    const page = await browser.newPage({ viewport: { width: 360, height: 740 } });
    page.setDefaultTimeout(10_000);
    const problems: string[] = [];
    page.on('console', (message) => /Content Security/.test(message.text()) && problems.push(message.text()));
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('request', (sent) => sent.url().startsWith(PUBLIC_URL) || problems.push(sent.url()));
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    await page.goto(link);
    expect(await page.innerText('body')).toMatch(/Member/i);
    await page.getByRole('button').click();
    await page.waitForURL(/request/);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    expect(await page.locator('.primary').count()).toBe(1);
    return page;
  }

  test("by link, the gate's age is asked, another browser confirms, and Share is still needed", async () => {
    const { room, person, link } = await atGate('telegram', 21);
    const [page, app] = [await open(link), adultApp()];
    const request = await page.getByRole('link', { name: 'Open my age app' }).getAttribute('href');
    await page.context().clearCookies();
    await page.goto((await (await app.answerLink(request!))()).redirect_uri);
    expect(await page.innerText('body')).toMatch(/Telegram account Member/i);
    expect(await findings(person)).toEqual([]);
    await page.getByRole('button', { name: 'Yes, this is my account' }).click();
    await page.getByText('your age is confirmed').waitFor();
    expect(app.asked).toEqual(['age_over_21']);
    const card = await sees(person, /age app has confirmed.*Your answer: Yes/s);
    await settled();
    expect(room.hasAccess(person)).toBe(false);
    await person.press(card, 'Share');
    await until('access', () => room.hasAccess(person));
  });

  test('by the Digital Credentials API, in German, after a first refusal', async () => {
    const { room, person, link } = await atGate('discord', 18, 'de');
    const page = await open(link);
    const wallet = await page.context().newCDPSession(page);
    await wallet.send('DigitalCredentials.setVirtualWalletBehavior', { action: 'decline' });
    await page.getByRole('button', { name: 'Über diesen Browser fragen' }).click();
    await page.getByRole('alert').waitFor();
    const request = JSON.parse((await page.getAttribute('form', 'data-request'))!);
    const response = await adultApp().answerBrowser(request, PUBLIC_URL);
    await wallet.send('DigitalCredentials.setVirtualWalletBehavior', {
      action: 'respond',
      protocol: 'org-iso-mdoc',
      response,
    });
    await page.getByRole('button').click();
    await person.press(await sees(person, /Alters-App hat dein Alter bestätigt/), 'Teilen');
    await until('access', () => room.hasAccess(person));
  });
});

test('only a bound and its issuer are kept, and the link works once', async () => {
  const { person, link, request } = await prove();
  const bound = { born: 'by', date: cutoffFor(18, world.now()), source: 'age-app', assurance: 'verified' };
  expect(await findings(person)).toMatchObject([{ ...bound, issuer: keyIdOf(root.certificate) }]);
  const drafts = await world.app.provider.db.draft.findMany({ where: { account: person.account } });
  expect(drafts.map(({ kind }) => kind)).toEqual(['last page']);
  expect((await dump('provider')) + world.logs.join('')).not.toContain(
    new URLSearchParams(request).get('nonce'),
  );
  expect((await fetch(link)).status).toBe(410);
});

test('the accepted apps are named beforehand, and the link suits both reference apps', async () => {
  expect(await offerText()).toContain('Only these apps work here:\nEuropean Union: Root');
  expect((await begin()).request).toMatch(/^av:\/\/\?.*&state=\w+/);
});

test('a no is a "born after" bound, beside a date that they typed', async () => {
  const person = world.discord.addPerson('Teen');
  const link = await linkFor(person);
  await enroll(person, 30);
  expect((await prove(otherAgeApp(signer, { age_over_18: false }), person, link)).html).toContain(
    'not that old',
  );
  const { text } = await person.command('provider', 'mydata');
  expect([text.includes('Born after'), text.includes('Date of birth')]).toEqual([true, false]);
});

test('an adult who is sent a request is shown whose it is, and only their press confirms it', async () => {
  const [child, adult] = [await begin(), await begin()];
  const { redirect_uri } = await (await adultApp().answerLink(child.request))();
  expect((await adult.visit(redirect_uri)).html).toContain(child.person.account.split(':')[1]);
  const tries = [
    adult.visit(redirect_uri, { token: 'from another site' }),
    fetch(redirect_uri, { method: 'POST', body: new URLSearchParams({ token: '' }) }),
    child.visit(child.page.url),
    child.visit(child.page.url.replace('request', 'done')),
  ];
  expect((await Promise.all(tries)).map(({ status }) => status)).toEqual([410, 410, 410, 410]);
  expect([await findings(child.person), await findings(adult.person)]).toEqual([[], []]);
});

test('a response counts once, and only for its own request', async () => {
  const [first, second] = [await begin(), await begin()];
  const post = await adultApp().answerLink(first.request);
  expect(await post(second.responseUri)).toMatchObject({
    status: 200,
    error_description: 'signature_invalid',
  });
  const replies = await Promise.all([post(), post()]);
  const [taken, replayed] = replies.sort((a, b) => a.redirect_uri.localeCompare(b.redirect_uri));
  expect((await first.visit(replayed!.redirect_uri)).html).toContain('used or out of date');
  const ends = await Promise.all([first.visit(taken!.redirect_uri), first.visit(taken!.redirect_uri)]);
  expect(ends.map(({ status }) => status).sort()).toEqual([200, 200]);
  expect([(await findings(first.person)).length, (await findings(second.person)).length]).toEqual([1, 0]);
});

test('a bad response gets a clear page, changes nothing, and leaves the request open', async () => {
  const { person, visit, page, token, request, responseUri } = await begin();
  const huge = 'A'.repeat(40_000);
  for (const [form, words] of [
    [{ vp_token: '{"proof_of_age":["U0VDUkVU"]}' }, 'check what your app sent'],
    [{ vp_token: huge }, 'check what your app sent'],
    [{ error: 'access_denied', state: new URLSearchParams(request).get('state')! }, 'gave no answer'],
  ] as const) {
    const reply = await visit(responseUri, form);
    // Android follows the address only after a 200.
    expect([reply.status, (await visit(JSON.parse(reply.html).redirect_uri)).html]).toEqual([
      200,
      expect.stringContaining(words),
    ]);
  }
  const asked = JSON.parse(/data-request="(.*?)"/.exec(page.html)![1]!.replaceAll('&quot;', '"'));
  const elsewhere = await adultApp().answerBrowser(asked, 'https://elsewhere.example.test');
  for (const [form, status] of [
    [elsewhere, 400],
    [{ response: huge }, 413],
    [{ token: 'other' }, 410],
  ] as const)
    expect(await visit(page.url, { token, ...form })).toMatchObject({
      status,
      html: expect.stringContaining('/enroll'),
    });
  expect(await findings(person)).toEqual([]);
  expect(world.logs.join('')).not.toMatch(/U0VDUkVU|SECRET/);
  expect((await (await adultApp().answerLink(request))()).status).toBe(200);
});

test('removing an issuer sets its bounds aside and ends the admission; a damaged file does not', async () => {
  const other = newIssuer('Other');
  expect((await prove(adultApp(other))).html).toContain('accepted here');
  writeFileSync(AGE_APP_ISSUERS, pemOf(root, other));
  const { room, person, link } = await atGate('discord', 18);
  await prove(adultApp(other), person, link);
  await person.press(await sees(person, /Your answer: Yes/), 'Share');
  await until('access', () => room.hasAccess(person));
  const kept = await prove();

  const early = world.discord.addPerson('Early');
  const earlyLink = await linkFor(early);
  writeFileSync(AGE_APP_ISSUERS, pemOf(root, other).slice(0, -80));
  expect((await begin(early, earlyLink)).page.status).toBe(503);
  expect(await outcomeOf(recheck())).toBe('setting_invalid');
  expect([(await findings(person)).length, await offerText()]).toEqual([1, UNAVAILABLE]);
  writeFileSync(AGE_APP_ISSUERS, pemOf(root));
  await endsInAWeek(() => room.hasAccess(person));
  expect([(await findings(person)).length, (await findings(kept.person)).length]).toEqual([0, 1]);
});

test('counting apps as reviewed ends an admission that needed verified', async () => {
  const { room, person, link } = await atGate('discord', 18);
  await prove(adultApp(), person, link);
  await person.press(await sees(person, /Your answer: Yes/), 'Share');
  await until('access', () => room.hasAccess(person));
  await world.start({ AGE_APP_ASSURANCE: 'reviewed' });
  await endsInAWeek(() => room.hasAccess(person));
  expect(await findings(person)).toMatchObject([{ assurance: 'reviewed' }]);
});

test('a late response changes nothing', async () => {
  const { person, request } = await begin();
  const post = await adultApp().answerLink(request);
  world.skip(16 * MINUTE);
  expect(await post()).toMatchObject({ error_description: 'request_closed' });
  expect(await findings(person)).toEqual([]);
});

test('the signed list is followed, never backwards, and its absence voids nothing', async () => {
  const earlier = await prove();
  await world.start({ ...LISTED, AGE_APP_ASSURANCE: 'reviewed', AGE_APP_LINK_PREFIX: 'av://authorize?' });
  // A list's days count from the real time, and the tests above have moved the world's clock.
  const ahead = Math.round((+world.now() - Date.now()) / DAY);
  const refresh = (xml?: string) => {
    served = xml;
    return outcomeOf(recheck());
  };
  expect(await refresh()).toBe('list_unreachable');
  expect([await offerText(), (await findings(earlier.person)).length]).toEqual([UNAVAILABLE, 1]);

  const other = newIssuer('Other');
  expect(await refresh(signedList(listSigner, 5, [other, root], { days: ahead + 1 }))).toBe('ok');
  const { person, request } = await prove(adultApp(other));
  expect(request).toMatch(/^av:\/\/authorize\?response_type/);
  expect(await offerText()).toContain('European Union: Other App, Root App');
  expect((await describeSources(world.app.provider)).bestAssurance).toBe('reviewed');
  expect(await refresh(signedList(listSigner, 4, [root]))).toBe('list_older');
  const report = new Report();
  const { settings, db } = world.app.provider;
  await compareWithLastList(report, settings, db, (await checkAgeApps(report, settings, world.now()))!);
  expect(report.findings.at(-1)?.code).toBe('list_older');

  world.skip(2 * DAY);
  expect(await refresh(signedList(listSigner, 6, [root], { days: ahead + 1 }))).toBe('list_stale');
  expect(await offerText()).toEqual(UNAVAILABLE);
  expect(await findings(person)).toMatchObject([{ assurance: 'reviewed' }]);
  expect(await refresh(signedList(listSigner, 6, [root]))).toBe('ok');
  expect([(await findings(person)).length, (await findings(earlier.person)).length]).toEqual([0, 1]);

  await world.start({ AGE_APP_ISSUERS: undefined });
  await until('every bound to be set aside', async () => (await findings(earlier.person)).length === 0);
  expect(labels(await person.command('provider', 'enroll'))).not.toContain(USE);
});

describe('doctor', () => {
  async function problems(env: object) {
    const report = new Report();
    await checkAgeApps(report, parseSettings({ PUBLIC_URL, ...env }), new Date());
    return report.findings
      .filter(({ status }) => status !== 'ok')
      .map(({ code, message }) => code ?? message);
  }
  const lasting = (days: number) => ({
    AGE_APP_ISSUERS: pemFile(newIssuer('Soon', { until: after(new Date(), days * DAY) })),
  });

  test.each([
    ['a good file', { AGE_APP_ISSUERS }, []],
    ['no PUBLIC_URL', { AGE_APP_ISSUERS, PUBLIC_URL: undefined }, ['setting_missing']],
    ['a missing file', { AGE_APP_ISSUERS: `${AGE_APP_ISSUERS}.gone` }, ['setting_invalid']],
    ['an expired issuer', lasting(-1), ['not valid today', 'certificates_expired']],
    ['a test issuer', { AGE_APP_ISSUERS: pemFile(newIssuer('Test CA')) }, ['test certificate']],
    ['a list about to go stale', LISTED, ['goes stale']],
    ['a list with no signers', { AGE_APP_LIST_URL }, ['setting_missing']],
    ['a list by a stranger', { ...LISTED, AGE_APP_LIST_SIGNERS: AGE_APP_ISSUERS }, ['list_signer_unknown']],
  ])('on %s', async (_, env, expected) => {
    served = signedList(listSigner, 7, [root], { days: 3 });
    expect(await problems(env)).toEqual(expected.map((words) => expect.stringContaining(words)));
  });

  test('the command warns of a certificate about to expire', async () => {
    const { stdout } = await ofage(['doctor', '--json'], { env: { ...world.env, ...lasting(10) } });
    expect(stdout).toContain('Soon expires on');
  });
});
