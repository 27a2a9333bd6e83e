import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { fromQrImage } from '../../../protocol/credentials/qr.js';
import { DAY, HOUR, MINUTE } from '../../../protocol/time.js';
import { renderPlain } from '../../chat/messages/render.js';
import { say } from '../../chat/messages/say.js';
import { releaseIdentity } from '../../provider/control/voiding.js';
import { answerFor, countedIn, findRecord } from '../../provider/records/record.js';
import { type Person, type Seen, until } from '../sandbox/stage.js';
import { YIVI_LINK, YiviApp } from '../sandbox/yivi/app.js';
import type { YiviDocument } from '../sandbox/yivi/credential.js';
import { prove } from '../sandbox/yivi/prove.js';
import { YiviScheme } from '../sandbox/yivi/scheme.js';
import { executablePath } from './support/chromium.js';
import { freePort } from './support/ports.js';
import { browser, tokenIn } from './support/sign-in.js';
import { cardFor, labels, panelIn, sees, useWorld, VERIFY } from './support/world.js';

const USE = 'Use my passport or ID card';
const PORT = String(await freePort());
const PUBLIC_URL = `http://127.0.0.1:${PORT}`;
const { world, settled, dump, reach, review, enroll } = await useWorld({ PUBLIC_URL, PORT });
const scheme = await YiviScheme.start(world.dataDir);
Object.assign(world.env, scheme.env);
afterAll(() => scheme.close());

const documentOf = (age: number, more: Partial<YiviDocument> = {}) =>
  scheme.issue({ born: cutoffFor(age, new Date(+world.now() - 100 * DAY)), at: world.now(), ...more });
const appOf = (age: number, more?: Partial<YiviDocument>) =>
  new YiviApp([documentOf(age, more)], fetch, world.now);
const findings = async ({ account }: Person) => countedIn(await findRecord(world.app.provider, account));
const newcomer = () => reach(world.discord.addPerson('Member'));

async function linkFor(person: Person, card?: Seen) {
  return (await person.press(card ?? (await person.command('provider', 'enroll')), USE)).buttons[0]!.url!;
}

async function atGate(platform: 'discord' | 'telegram', age: number, assurance = 'verified') {
  const stage = world[platform];
  const [room, person] = [stage.addRoom('Night Owls', stage.addPerson('Admin')), stage.addPerson('Member')];
  await room.setUp(age, { assurance });
  room.join(person);
  await settled();
  return { room, person };
}

/** Gets as far as the page that opens the app, without Chromium. */
async function begin(link: string, visit = browser()) {
  const page = await visit(link, tokenIn(await visit(link)));
  const open = /href="(https:\/\/open\.yivi.*?)"/.exec(page.html)![1]!;
  return { visit, page, open, u: JSON.parse(decodeURIComponent(open.slice(YIVI_LINK.length))).u as string };
}

async function finish(link: string, app: YiviApp) {
  const { visit, open } = await begin(link);
  const { returnUrl, asked } = await app.open(open);
  return { asked, html: (await visit(returnUrl!)).html };
}

/** An app that does only what the test says. */
function byHand(u: string, authorization = 'first', max = '2.8') {
  const headers = { authorization, 'x-irma-minprotocolversion': '2.4', 'x-irma-maxprotocolversion': max };
  return async (path = '', body?: unknown, method = body ? 'POST' : 'GET'): Promise<any> =>
    (await fetch(`${u}/${path}`, { method, headers, body: body ? JSON.stringify(body) : undefined })).json();
}

describe.skipIf(!executablePath)('in Chromium', () => {
  let chrome: Browser;
  beforeAll(async () => {
    chrome = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => chrome.close());

  async function openPage(url: string, width: number) {
    const page = await chrome.newPage({ viewport: { width, height: 740 } });
    page.setDefaultTimeout(20_000);
    const problems: string[] = [];
    page.on('console', (message) => /Content Security/.test(message.text()) && problems.push(message.text()));
    page.on('pageerror', (error) => problems.push(error.message));
    await page.route(
      (sent) => sent.origin !== PUBLIC_URL,
      (route) => problems.push(route.request().url()) && route.abort(),
    );
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    await page.goto(url);
    return page;
  }

  async function expectTidy(page: Page, mainButtons = 1) {
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(page.viewportSize()!.width);
    expect(await page.locator('.primary:visible').count()).toBe(mainButtons);
  }

  async function fromPanel(platform: 'discord' | 'telegram', width: number) {
    const { room, person } = await atGate(platform, 18);
    const pressed = await person.press(panelIn(room), VERIFY);
    const card = labels(pressed).includes(USE) ? pressed : await cardFor(person, room);
    expect(labels(card)).toEqual([USE]);
    const page = await openPage(await linkFor(person, card), width);
    expect(await page.innerText('main')).toMatch(
      /account Member.*NFC.*yivi\.app.*photo included.*will warn/is,
    );
    await expectTidy(page);
    await page.getByRole('button', { name: 'Continue' }).click();
    await page.waitForURL(/request/);
    const share = async () => {
      const answer = await sees(person, /document has confirmed.*Your answer: Yes/s);
      expect(room.hasAccess(person)).toBe(false);
      await person.press(answer, 'Share');
      await until('access', () => room.hasAccess(person));
    };
    return { page, person, share };
  }

  const scan = async (page: Page) =>
    fromQrImage(await page.getByRole('img', { name: 'scan this code' }).screenshot());

  describe.each(['discord', 'telegram'] as const)('on %s', (platform) => {
    test('a phone opens the app, comes back in another browser, and is let in', async () => {
      const { page, person, share } = await fromPanel(platform, 360);
      await expectTidy(page);
      expect(await page.getByRole('img').count()).toBe(0);
      const link = await page.getByRole('link', { name: 'Open the Yivi app' }).getAttribute('href');
      const { returnUrl } = await appOf(30).open(link!);
      await page.getByText('Your app has answered').waitFor();
      const other = await openPage(returnUrl!, 360);
      expect(await other.innerText('main')).toMatch(/account Member/i);
      await expectTidy(other);
      expect(await findings(person)).toEqual([]);
      await other.getByRole('button', { name: 'Yes, this is my account' }).click();
      await other.getByText('your age is confirmed').waitFor();
      await other.reload();
      for (const each of [other, page]) await each.getByText('your age is confirmed').waitFor();
      await share();
    });

    test('a computer shows a QR code, pairs, moves on by itself, and is let in', async () => {
      const { page, share } = await fromPanel(platform, 1280);
      await expectTidy(page, 0);
      const onPairing = async (pin: string) => {
        await page.getByLabel('The digits in your app').fill(pin);
        await expectTidy(page);
        await page.keyboard.press('Enter');
      };
      const result = await appOf(30, { kind: 'idcard' }).open(await scan(page), { onPairing });
      expect([result.outcome, result.returnUrl]).toEqual(['shared', undefined]);
      await page.getByText('your age is confirmed').waitFor();
      await share();
    });
  });

  test('whoever scans a QR code gets no request without the digits, which have three tries', async () => {
    const person = newcomer();
    const page = await openPage(await linkFor(person), 360);
    await page.getByRole('button').click();
    await page.getByRole('link', { name: 'The app is on another phone' }).click();
    const app = byHand(JSON.parse(await scan(page)).u);
    const { options, request } = await app();
    expect([
      request,
      await app('status'),
      (await app('request')).error,
      (await app('proofs', {})).error,
    ]).toEqual([undefined, 'PAIRING', 'PAIRING_REQUIRED', 'PAIRING_REQUIRED']);
    for (let tries = 0; tries < 3; tries++) {
      await page.getByLabel('The digits').fill(options.pairingCode === '0000' ? '1111' : '0000');
      await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
    }
    expect([await app('status'), (await app('request')).error]).toEqual(['CANCELLED', 'SESSION_UNKNOWN']);
    await page.getByRole('button', { name: 'Start again' }).click();
    await page.getByRole('link', { name: 'Open the Yivi app' }).waitFor();
  });
});

test('an Arabic page runs from right to left', async () => {
  const person = reach(world.discord.addPerson('Member', { locale: 'ar' }));
  const ways = await person.command('provider', 'enroll');
  const offer = await person.press(ways, renderPlain(say('passportButton'), 'ar', 80));
  expect((await begin(offer.buttons[0]!.url!)).page.html).toContain('<html lang="ar" dir="rtl">');
});

test('only a bound is kept, it is the first way offered, and the link ends with it', async () => {
  const person = newcomer();
  const link = await linkFor(person);
  const { asked } = await finish(link, appOf(30, { number: 'SECRET123' }));
  expect(asked).toEqual([
    ['passport', 'idcard', 'drivinglicence'].map((kind) => [`pbdf.pbdf.${kind}.over18`]),
  ]);
  expect(await findings(person)).toMatchObject([
    { born: 'by', date: cutoffFor(18, world.now()), source: 'yivi', assurance: 'verified' },
  ]);
  expect((await fetch(link)).status).toBe(410);
  const { room, person: other } = await atGate('discord', 18, 'reviewed');
  expect(labels(await cardFor(other, room))).toEqual([USE, 'Get my age reviewed']);
});

test("a link that is sent on to an adult confirms nothing in the child's browser", async () => {
  const child = newcomer();
  const { visit, page, open, u } = await begin(await linkFor(child));
  const { returnUrl } = await appOf(40).open(open);
  const token = u.split('/').at(-1)!;
  for (const path of [`back/${token}`, `done/${token}`, ...token.split('-').map((part) => `done/${part}`)])
    expect((await visit(`${PUBLIC_URL}/yivi/${path}`)).status).toBe(410);
  expect((await visit(page.url)).html).not.toContain(returnUrl!.split('-').at(-1));
  expect((await browser()(returnUrl!)).html).toContain(child.user.id);
  expect(await findings(child)).toEqual([]);
});

test("a session is the first app's, and checks one proof, made for it", async () => {
  const [person, other] = [newcomer(), newcomer()];
  const [mine, theirs] = [await begin(await linkFor(person)), await begin(await linkFor(other))];
  const [app, theirApp] = [byHand(mine.u), byHand(theirs.u)];
  const [{ request }] = [await app(), await theirApp()];
  expect((await appOf(40).open(mine.open)).error).toBe('UNEXPECTED_REQUEST');
  expect((await app()).request).toEqual(request);
  const proof = prove(documentOf(30), ['pbdf.pbdf.passport.over18'], request.nonce);
  expect((await byHand(mine.u, 'second')('proofs', proof)).error).toBe('UNEXPECTED_REQUEST');
  expect([(await theirApp('proofs', proof)).error, await theirApp('status')]).toEqual([
    'INVALID_PROOFS',
    'CANCELLED',
  ]);
  // The app tries again when it hears nothing, during the check or after it.
  const during = await Promise.all([app('proofs', proof), app('proofs', proof)]);
  expect([...during, await app('proofs', proof)]).toEqual(Array(3).fill({ proofStatus: 'VALID' }));
  expect((await app('proofs', { ...proof, indices: [] })).error).toBe('UNEXPECTED_REQUEST');
  await mine.visit(request.clientReturnUrl);
  expect([(await findings(person)).length, (await findings(other)).length]).toEqual([1, 0]);
});

test.each([
  ['no document', (open) => new YiviApp([]).open(open), 'add that first'],
  ['an old app', (_, u) => byHand(u, 'old', '2.7')(), 'Update it'],
  [
    'a huge proof',
    (_, u) => byHand(u)().then(() => byHand(u)('proofs', 'A'.repeat(40_000))),
    'check what your app',
  ],
  [
    'an expired document',
    (open) =>
      new YiviApp(
        [documentOf(30, { at: new Date(Date.now() - 30 * DAY), validWeeks: 1 })],
        fetch,
        () => new Date(0),
      ).open(open),
    'out of date',
  ],
  [
    'a slow clock',
    (open) => appOf(30, { at: new Date(+world.now() + 15 * DAY) }).open(open),
    'A clock is wrong',
  ],
])('%s gets a page that says what to do, and can start again', async (_, act, words) => {
  const person = newcomer();
  const link = await linkFor(person);
  const { visit, page, open, u } = await begin(link);
  await act(open, u);
  expect([(await visit(page.url)).html, await findings(person)]).toEqual([
    expect.stringContaining(words),
    [],
  ]);
  expect((await begin(link, visit)).u).not.toBe(u);
});

test('a no to 16 does not shut a 14-year-old out of a gate for 13', async () => {
  const { room, person } = await atGate('discord', 13, 'reviewed');
  const offer = await person.press(await cardFor(person, room), USE);
  expect(offer.text).toContain('no answer for 13, so I ask about 16');
  expect((await finish(offer.buttons[0]!.url!, appOf(14))).html).toContain('may well be old enough');
  const card = await person.command('provider', 'consent');
  expect([card.text.includes('would be no'), labels(card)]).toEqual([false, ['Get my age reviewed']]);
  await review(person, 13);
  await person.press(await sees(person, /Your answer: Yes/), 'Share');
  await until('access', () => room.hasAccess(person));
});

test("a no overrules a typed date, and a reviewer overrules a parent's passport", async () => {
  const [liar, borrower] = [newcomer(), newcomer()];
  const link = await linkFor(liar);
  await enroll(liar, 30);
  expect((await finish(link, appOf(15))).html).toContain('that old yet');
  await finish(await linkFor(borrower), appOf(45));
  await review(borrower, cutoffFor(15, world.now()));
  for (const { account } of [liar, borrower]) {
    const record = await findRecord(world.app.provider, account);
    expect(answerFor(record, account, cutoffFor(18, world.now()))?.answer).not.toBe(true);
  }
});

test('above 21 it is not offered, and admins are told that nobody can pass', async () => {
  const { room, person } = await atGate('discord', 25);
  expect(labels(await cardFor(person, room))).toEqual([]);
  expect(labels(await person.command('provider', 'enroll'))).not.toContain(USE);
  expect((await room.admin.command('consumer', 'gate status', {}, room)).text).toMatch(/nobody can pass/i);
});

test('admins are told when a passport is the only way, and has no answer for their age', async () => {
  const { room } = await atGate('discord', 19);
  const { text } = await room.admin.command('consumer', 'gate status', {}, room);
  expect([text.includes("Some who are old enough can't pass"), text.includes('is working')]).toEqual([
    true,
    false,
  ]);
});

test('with two questions waiting, /enroll asks about the lower age', async () => {
  const [{ room, person }, { room: higher }] = [await atGate('discord', 16), await atGate('discord', 25)];
  higher.join(person);
  await cardFor(person, room);
  await cardFor(person, higher);
  expect((await person.press(await person.command('provider', 'enroll'), USE)).text).toContain('at least 16');
});

test('Android gets an intent, and an answer outlasts a second start', async () => {
  const link = await linkFor(newcomer());
  const { visit, page, open } = await begin(link);
  const cookie = `ofage_browser=${tokenIn(await visit(link)).token}`;
  const android = await fetch(page.url, { headers: { cookie, 'user-agent': 'Linux; Android 15' } });
  expect(await android.text()).toContain(
    `class="primary" href="intent://qr/json/${open.slice(YIVI_LINK.length)}#`,
  );
  const { returnUrl } = await appOf(30).open(open);
  await begin(link, visit);
  expect((await visit(returnUrl!)).html).toContain('your age is confirmed');
});

test('someone who goes off to get the app carries on, in any browser', async () => {
  const person = newcomer();
  const link = await linkFor(person);
  await begin(link);
  world.skip(45 * MINUTE);
  const { visit, open } = await begin(link);
  world.skip(45 * MINUTE);
  expect((await visit((await appOf(30).open(open)).returnUrl!)).html).toContain('your age is confirmed');
  const late = await begin(await linkFor(newcomer()));
  world.skip(2 * HOUR + MINUTE);
  expect((await appOf(30).open(late.open)).error).toBe('SESSION_UNKNOWN');
});

test('with YIVI_ONE_ACCOUNT a document backs one account, until it is released', async () => {
  await world.start({ YIVI_ONE_ACCOUNT: 'true' });
  const [first, second] = [newcomer(), world.telegram.addPerson('Second')];
  const passport = () => appOf(30, { number: 'NX1234567' });
  const offer = await first.press(await first.command('provider', 'enroll'), USE);
  expect(offer.text).toContain('its number and country');
  await finish(offer.buttons[0]!.url!, passport());
  expect((await finish(await linkFor(second), passport())).html).toContain('already confirms another');
  expect((await dump('provider', 'graphile_worker')) + world.logs.join('')).not.toContain('NX1234567');
  expect((await releaseIdentity(world.app.provider, first.account)).released).toBe(1);
  expect((await finish(await linkFor(second), passport())).html).toContain('your age is confirmed');
  expect([(await findings(first)).length, (await findings(second)).length]).toEqual([0, 1]);
});

test('its findings follow YIVI_ASSURANCE, and count only under the scheme key that vouched for them', async () => {
  const person = newcomer();
  await finish(await linkFor(person), appOf(30));
  await world.start({ YIVI_ASSURANCE: 'reviewed' });
  expect(await findings(person)).toMatchObject([{ assurance: 'reviewed' }]);
  await world.start({ YIVI_SCHEME_KEY: undefined });
  expect(await findings(person)).toEqual([]);
  const [link, visit] = [await linkFor(person), browser()];
  expect((await visit(link, tokenIn(await visit(link)))).status).toBe(503);
  await world.start({ YIVI: undefined });
  expect(labels(await person.command('provider', 'enroll'))).not.toContain(USE);
});
