import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { signerFor } from '../../../protocol/credentials/did.js';
import { issueCredential } from '../../../protocol/credentials/issue.js';
import { unwrapLink } from '../../../protocol/credentials/link.js';
import { makeLink } from '../../../protocol/credentials/make-link.js';
import { verifyPresentation } from '../../../protocol/credentials/verify.js';
import { generateKey } from '../../../protocol/keys.js';
import { createWallet } from '../../../protocol/wallet/contents.js';
import { sealWallet } from '../../../protocol/wallet/sealed.js';
import { renderPlain } from '../../chat/messages/render.js';
import { say } from '../../chat/messages/say.js';
import { withWallet } from '../../exchange/wallet-link.js';
import { packageRoot } from '../../runtime/package-root.js';
import { until } from '../sandbox/stage.js';
import { executablePath } from './support/chromium.js';
import { ofage } from './support/cli.js';
import { freePort } from './support/ports.js';
import { film, PASSPHRASE, phone } from './support/wallet-page.js';
import { useWorld } from './support/world.js';

const port = await freePort();
const PUBLIC_URL = `http://127.0.0.1:${port}`;
const WALLET = `${PUBLIC_URL}/wallet/`;
/** The same page on another origin, as on a separate host. */
const ELSEWHERE = `http://localhost:${port}/wallet/`;
const { world, settled, enroll } = await useWorld({ PUBLIC_URL, PORT: String(port) });
const folder = mkdtempSync(join(tmpdir(), 'ofage-wallet-page-'));
afterAll(() => rmSync(folder, { recursive: true }));

const issuer = signerFor(generateKey());
const MARKUP = '<img src=x onerror=alert(1)>';

async function membership(subjectId: string, organizationName: string, format: any = 'paseto') {
  const subject = { organizationName, startDate: '2020-01-01', activeMember: true };
  const options = { format, issuer, subjectId, subject, now: world.now(), revocable: false };
  return (await issueCredential({ ...options, type: 'MembershipCredential' })).text;
}

async function club(stage: any = world.discord) {
  const room = stage.addRoom('Night Owls', stage.addPerson('Admin'));
  const terms = { type: 'membership', issuers: issuer.id, conditions: 'activeMember=true' };
  await room.admin.command(
    'consumer',
    'gate require',
    { ...(room.role && { role: room.role.id }), ...terms },
    room,
  );
  const person = stage.addPerson('Member');
  room.join(person);
  await settled();
  const reply = await person.command('consumer', 'present', {}, room);
  return { room, person, reply, link: linkIn(reply) };
}

const linkIn = ({ buttons }): string => buttons.find(({ label }) => label === 'Open in wallet').url;

describe('the bots', () => {
  test('serve the page and nothing else, and take posts from any origin', async () => {
    const response = await fetch(`${PUBLIC_URL}/wallet`);
    expect([response.url, response.headers.get('content-security-policy')]).toEqual([
      WALLET,
      "script-src 'self'; frame-ancestors 'none'",
    ]);
    for (const name of ['..%2F..%2Fpackage.json', 'missing.js'])
      expect((await fetch(WALLET + name)).status).toBe(404);
    for (const path of ['/v1/present', '/v1/enroll']) {
      const { headers } = await fetch(PUBLIC_URL + path, { method: 'OPTIONS' });
      expect(headers.get('access-control-allow-origin')).toBe('*');
    }
  });

  test.each(['discord', 'telegram'])('put the request in the button on %s', async (platform) => {
    const { reply, link } = await club(world[platform]);
    expect(await unwrapLink(link)).toBe(/\{.*\}/s.exec(reply.text)![0]);
    expect(reply.text).toMatch(/account “member\w*” \(\d+\)\. Go on only if .* you asked/i);
  });

  test.each(['discord', 'telegram'])(
    'take the whole message for a pass, with no wallet, on %s',
    async (on) => {
      const room = world[on].addRoom('Night Owls', world[on].addPerson('Admin'));
      await room.setUp(18, { assurance: 'self-declared' });
      const person = world[on].addPerson('Member');
      room.join(person);
      await enroll(person, 30);
      const pass = await person.press(await person.command('provider', 'credential'), 'Make my pass');
      const how = await person.command('consumer', 'present', {}, room);
      expect((await person.command('consumer', 'present', { text: pass.text })).text).toContain('checks out');
      await until('access', () => room.hasAccess(person));
      expect([pass.buttons, how.buttons]).toEqual([[], []]);
    },
  );

  test("word a refusal in the browser's language", async () => {
    const body = JSON.stringify({ presentation: 'nonsense' });
    const headers = { 'accept-language': 'de-AT,de;q=0.9' };
    const response = await fetch(`${PUBLIC_URL}/v1/present`, { method: 'POST', body, headers });
    expect(await response.json()).toEqual({
      code: 'format_unsupported',
      message: renderPlain(say('presentUnreadable'), 'de', 500),
    });
  });

  test('leave marks of direction out of a refusal, since a wallet shows them as damage', async () => {
    const body = JSON.stringify({ presentation: await membership(issuer.id, 'Choir') });
    const headers = { 'accept-language': 'ar' };
    const response = await fetch(`${PUBLIC_URL}/v1/present`, { method: 'POST', body, headers });
    expect(((await response.json()) as any).message).toMatch(/^\P{Bidi_Control}*present\P{Bidi_Control}*$/u);
  });

  test.each([
    [{}, 'discord:1', undefined, /ofage wallet/],
    [{ WALLET_URL: WALLET }, 'discord:1', WALLET, /opens your wallet without this/],
    [{ WALLET_URL: ELSEWHERE }, 'telegram:1', undefined, /wallet is at http:..localhost/],
  ])('say what to do when no button can carry it: %j', (settings, account, url, words) => {
    const long = Array.from({ length: 30 }, () => crypto.randomUUID()).join();
    const { text, buttons } = withWallet({ text: say('presentHelp') }, { settings, account }, long);
    expect(renderPlain(text, 'en', 2000)).toMatch(words);
    expect((buttons?.[0] as any)?.url).toBe(url);
  });
});

// One person's story, in order.
describe.skipIf(!executablePath)('in a browser', () => {
  const [camera, backup] = [join(folder, 'camera.y4m'), join(folder, 'backup.json')];
  const cli = (file: string, ...args: string[]) =>
    ofage(['wallet', ...args, '--wallet', file, '--json'], { env: { WALLET_PASSPHRASE: PASSPHRASE } });
  let browser: Browser;
  let me: Awaited<ReturnType<typeof phone>>;
  let [did, phrase] = ['', ''];

  beforeAll(async () => {
    const fake = ['--use-fake-device-for-media-stream', `--use-file-for-fake-video-capture=${camera}`];
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', ...fake] });
    me = await phone(browser, ELSEWHERE);
  });
  afterAll(() => browser.close());

  test('a link in an empty browser can be copied to another, and Back stays in the wallet', async () => {
    const { link } = await club();
    const other = await phone(browser, link);
    expect(await other.at('Your wallet', 'no-wallet')).toContain('probably in another browser');
    await other.press('Create a wallet');
    expect(await other.at('Create a wallet')).toMatch(/chat app.*Safari.*7 days/s);
    await other.page.goBack();
    await other.at('Your wallet');
    await other.press('Copy the link');
    expect(await other.page.evaluate('navigator.clipboard.readText()')).toBe(link);
    await other.page.goBack();
    await other.page.waitForURL('about:blank');
    await other.context.close();
  });

  test('a wallet is made, from at most 200 KB', async () => {
    await me.at('Your wallet', 'welcome');
    // All that is kept for offline use, which is more than the first screen needs.
    const names = readdirSync(join(packageRoot, 'dist/wallet')).filter((name) => !/^worker|gz$/.test(name));
    const sizeOf = (name: string) => gzipSync(readFileSync(join(packageRoot, 'dist/wallet', name))).length;
    // A browser fetches only its own language, so the largest counts.
    const texts = names.filter((name) => name.startsWith('texts-'));
    const sizes = [
      ...names.filter((name) => !texts.includes(name)).map(sizeOf),
      Math.max(...texts.map(sizeOf)),
    ];
    expect(names).toContain('main.js');
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(200_000);
    await me.press('Create a wallet');
    await me.newPassphrase('short');
    expect(await me.problem()).toContain('at least 8');
    await me.at('Create a wallet', 'create');
    await me.newPassphrase();
    await me.at('Your 12 recovery words', 'phrase');
    phrase = (await me.page.getByRole('listitem').allInnerTexts()).join(' ');
    expect(await me.page.getByRole('list').getAttribute('dir')).toBe('ltr');
    await me.page.getByRole('checkbox').press('Space');
    await me.press('Continue');
    const home = await me.at('Your wallet');
    expect(home).toContain('no up-to-date backup');
    did = /did:key:\w+/.exec(home)![0];
  });

  test("from an issuer's link, by camera, to the role", async () => {
    await me.page.goto(`${ELSEWHERE}#${await membership(did, 'Chess Club')}`);
    expect(await me.at('Membership credential', 'offer')).toContain('Chess Club');
    expect(me.page.url()).toBe(ELSEWHERE);
    await me.press('Add to wallet');
    const { room, person, reply } = await club();
    // With no code in view it keeps looking, and Back turns the camera off.
    film(camera, readFileSync(join(packageRoot, 'dist/wallet/icon-512.png')));
    await me.press('Scan or add');
    await me.at('Scan or add', 'take');
    await me.press('Scan with the camera');
    const stream = await me.page.waitForFunction(() => document.querySelector('video')?.srcObject);
    await me.at('Scan with the camera', 'camera');
    await me.page.goBack();
    await me.page.waitForFunction((each: any) => !each.active, stream);
    film(camera, reply.files[0].data);
    await me.press('Scan with the camera');
    expect(await me.at('Share this?', 'consent')).toMatch(
      /Anyone can write any name.*Night Owls.*“member.*\/v1\/present.*Chess Club/is,
    );
    expect(me.requests.filter((line) => !line.startsWith(`GET ${ELSEWHERE}`))).toEqual([]);
    await me.press('Share');
    await me.at('Sent', 'sent');
    await until('the role', () => room.hasAccess(person));
    await me.press('Continue');
    // The same request again, as a picture: the gate's refusal is shown.
    await me.press('Scan or add');
    await me.choose('request.png', 'image/png', reply.files[0].data);
    await me.at('Share this?');
    await me.press('Share');
    expect(await me.at('Your answer', 'refused')).toMatch(/A request works once(?!.*Copy)/s);
    await me.press('Back');
  });

  test('every format is checked, markup stays text, and the picked one goes', async () => {
    const jwt = await membership(did, MARKUP, 'jwt');
    await me.paste(`${jwt.slice(0, -8)}AAAAAAAA`);
    expect(await me.problem()).toContain('was changed');
    await me.choose('utf16.txt', 'text/plain', Buffer.from(`\uFEFF${jwt}\r\n`, 'utf16le'));
    expect(await me.at('Membership credential')).toContain(MARKUP);
    await me.press('Add to wallet');
    await me.paste(await membership(did, 'Rowing Club', 'json-ld'));
    await me.press('Add to wallet');
    for (const name of [MARKUP, 'Rowing Club']) {
      const { room, person, link } = await club();
      await me.paste(link);
      await me.page.getByRole('radio', { name }).check();
      expect(await me.page.locator('section').innerText()).toContain(name);
      expect(await me.page.locator('img').count()).toBe(0);
      await me.press('Share');
      await until('the role', () => room.hasAccess(person));
      await me.press('Continue');
    }
  });

  test('an age pass is kept, and an age is proved in a worker that loads only then', async () => {
    const room = world.discord.addRoom('Night Owls', world.discord.addPerson('Admin'));
    await room.setUp(18, { assurance: 'self-declared', proofs: true });
    const person = world.discord.addPerson('Member');
    room.join(person);
    await enroll(person, 30);
    const pass = await person.press(await person.command('provider', 'credential'), 'Make my pass');
    // As released bots linked to it.
    await me.paste(makeLink(WALLET, /ey[\w.-]{99,}/.exec(pass.text)![0]));
    expect(await me.at('Age pass')).toMatch(/Minimum age\s+18.*Your own word/s);
    await me.press('Back');
    await me.paste(`${pass.text}\n\nThe wallet is at ${WALLET}.`);
    await me.press('Add to wallet');
    await me.paste((await person.command('consumer', 'present', {}, room)).text);
    expect(await me.at('Share this?', 'no-proof')).toContain('An age pass needs no wallet');
    await me.page.goBack();
    await me.at('Your wallet');
    await me.press(/Age pass/);
    await me.press('Copy');
    await me.at('Age pass', 'pass');
    expect(await me.page.evaluate('navigator.clipboard.readText()')).toBe(
      /ey[\w.-]{99,}/.exec(pass.text)![0],
    );
    await me.press('Back');

    expect(me.requests.join()).not.toContain('worker.js');
    const issued = await person.press(
      await person.command('provider', 'credential', { zk: true }),
      'Make my credential',
    );
    expect(linkIn(issued)).toBe(WALLET);
    expect(issued.text).not.toContain('ofage wallet');
    await me.press('Scan or add');
    await me.choose('age-credential.json', 'application/json', issued.files[0]!.data);
    await me.at('Private proof credential');
    await me.press('Add to wallet');
    await me.paste(linkIn(await person.command('consumer', 'present', {}, room)));
    expect(await me.at('Share this?', 'proof')).toContain('at least 18');
    await me.press('Share');
    await me.at('Sent');
    await until('the role', () => room.hasAccess(person));
    await me.press('Continue');
  });

  test("offline, it unlocks and answers the SDK's request, with what is optional left out", async () => {
    const claimDemands = [{ claimType: 'membership' }, { claimType: 'membership', required: false }];
    const request = {
      requestId: 'r1',
      verifierDid: issuer.id,
      nonce: 'n1',
      claimDemands,
      callbackUrl: `${PUBLIC_URL}/v1/present`,
    };
    await me.context.setOffline(true);
    await me.page.goto('about:blank');
    await me.page.goto(`${ELSEWHERE}#${encodeURIComponent(JSON.stringify(request))}`);
    await me.fill('Passphrase', 'not the right one');
    await me.press('Unlock');
    expect(await me.problem()).toContain('wrong');
    await me.at('Your wallet', 'unlock');
    await me.fill('Passphrase', PASSPHRASE);
    await me.press('Unlock');
    await me.at('Share this?', 'picker');
    await me.press('Share');
    expect(await me.at('Your answer')).toContain('couldn’t confirm');
    await me.press('Copy');
    const { requestId, presentationToken } = JSON.parse(
      await me.page.evaluate('navigator.clipboard.readText()'),
    );
    const shown = await verifyPresentation(presentationToken, {
      now: new Date(),
      audience: issuer.id,
      nonce: 'n1',
    });
    expect([requestId, shown.holder, shown.credentials.length]).toEqual(['r1', did, 1]);
    await me.context.setOffline(false);
    await me.press('Back');
  });

  test('a backup opens in `ofage wallet`, and ends the warning until the next change', async () => {
    await me.at('Your wallet', 'home');
    const [download] = await Promise.all([me.page.waitForEvent('download'), me.press('Save a backup')]);
    await download.saveAs(backup);
    await me.at('Save a backup', 'backup');
    await me.press('Back');
    expect(await me.at('Your wallet')).toContain('no up-to-date backup');
    await Promise.all([me.page.waitForEvent('download'), me.press('Save a backup')]);
    await me.at('Save a backup');
    await me.press('I have the file');
    expect(await me.at('Your wallet')).not.toContain('no up-to-date backup');
    expect(readFileSync(backup, 'utf8')).not.toMatch(/Chess|did:key/);
    const listed = await cli(backup, 'list');
    expect(JSON.parse(listed.stdout).credentials).toHaveLength(5);
    const { link, room, person } = await club();
    const [{ id }] = JSON.parse(listed.stdout).credentials;
    const env = { WALLET_PASSPHRASE: PASSPHRASE, ALLOW_PRIVATE_ENDPOINTS: 'true' };
    await ofage(['wallet', 'present', link, '--wallet', backup, '--credential', id, '--consent'], { env });
    await until('the role', () => room.hasAccess(person));
    await me.press(/Rowing Club/);
    await me.press('Remove');
    await me.page.getByRole('checkbox').check();
    await me.at('Membership credential', 'remove');
    await me.press('Remove');
    expect(await me.at('Your wallet')).toMatch(/^(?!.*Rowing).*no up-to-date backup/s);
    expect(me.faults).toEqual([]);
  });

  test('after recovering with the words alone, a backup is merged, and errors are plain', async () => {
    const other = await phone(browser, WALLET);
    await other.press('Recover with your 12 words');
    await other.fill('recovery words', phrase);
    await other.newPassphrase('another passphrase');
    await other.paste((await club()).reply.text);
    await other.at('Share this?', 'no-match');
    await other.press('Don’t share');
    await other.paste(await membership(did, 'Book Club'));
    await other.press('Add to wallet');
    await other.paste(readFileSync(backup, 'utf8'));
    await other.at('Import a backup', 'merge');
    await other.press('Add to wallet');
    const merged = await other.at('Your wallet');
    expect(merged).toMatch(/Book Club.*Chess Club.*Private proof/s);
    await other.press('Scan or add');
    await other.choose('backup.json', 'application/json', readFileSync(backup));
    await other.at('Import a backup');
    await other.press('Add to wallet');
    expect(await other.at('Your wallet')).toBe(merged);

    await other.paste(await sealWallet((await createWallet(new Date())).wallet, PASSPHRASE));
    expect(await other.problem()).toContain('another wallet');
    await other.fill('Or paste', '{"presentation_definition":{}}');
    await other.press('Continue');
    expect(await other.problem()).toBe('I can’t use that. Copy all of it again, or ask for a new one.');
    await other.page.evaluate('delete Navigator.prototype.mediaDevices');
    await other.press('Scan with the camera');
    await other.at('Scan or add', 'no-camera');
    expect(await other.problem()).toMatch(/^I can’t use the camera[^:]*$/);
    await other.context.close();
  });

  test('a second profile recovers, erases, and imports what the command line made', async () => {
    const other = await phone(browser, WALLET);
    await other.press('Recover with your 12 words');
    await other.fill('recovery words', phrase.toUpperCase());
    await other.choose('backup.json', 'application/json', readFileSync(backup));
    await other.at('Recover with your 12 words', 'recover');
    await other.newPassphrase('another passphrase');
    expect(await other.at('Your wallet')).toMatch(new RegExp(`Rowing Club.*${did}`, 's'));
    // A forgotten passphrase loses nothing.
    await other.press('Lock');
    await other.press('Recover with your 12 words');
    await other.fill('recovery words', phrase);
    await other.newPassphrase();
    expect(await other.at('Your wallet')).toContain('Rowing Club');
    await other.press('Lock');
    await other.press('Erase this wallet');
    await other.page.getByRole('checkbox').check();
    await other.at('Erase this wallet', 'erase');
    await other.press('Erase this wallet');
    const file = join(folder, 'cli.json');
    const made = JSON.parse((await cli(file, 'create')).stdout);
    await other.press('Import a backup');
    await other.choose('cli.json', 'application/json', readFileSync(file));
    await other.fill('Passphrase', PASSPHRASE);
    await other.at('Import a backup', 'import');
    await other.press('Continue');
    expect(await other.at('Your wallet')).toContain(made.did);
    await other.page.clock.setFixedTime(Date.now() + 6 * 60_000);
    await other.page.keyboard.press('Tab');
    await other.page.getByRole('button', { name: 'Unlock' }).waitFor();
    await other.context.close();
  });

  test.each([
    ['es-419', 'Tu cartera'],
    ['pt-BR', 'Sua carteira'],
    ['de-AT', 'Deine Wallet'],
    ['fr', 'Ton portefeuille'],
    ['ru', 'Ваш кошелёк'],
    ['ar-EG', 'محفظتك'],
  ])('it speaks %s', async (locale, title) => {
    const { at, page, context, requests } = await phone(browser, WALLET, locale);
    await at(title, locale === 'ru' ? 'russian' : undefined);
    expect(await page.getByRole('status').innerText()).toBe('');
    expect(await page.locator('html').getAttribute('lang')).toBe(locale.slice(0, 2));
    expect(await page.locator('html').getAttribute('dir')).toBe(locale === 'ar-EG' ? 'rtl' : 'ltr');
    const kept = await page.evaluate(`navigator.serviceWorker.ready.then(async () =>
      (await (await caches.open((await caches.keys())[0])).keys()).map(({ url }) => url))`);
    for (const urls of [requests, kept])
      expect(new Set(String(urls).match(/texts-\w+/g))).toEqual(new Set([`texts-${locale.slice(0, 2)}`]));
    await context.setOffline(true);
    await page.reload();
    await at(title);
    await context.close();
  });
});
