import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { until } from '../../sandbox/stage.js';
import { executablePath } from '../support/chromium.js';
import { freePort } from '../support/ports.js';
import { phone } from '../support/wallet-page.js';
import { useWorld } from '../support/world.js';
import { readFixture } from './fixture.js';

const stored = readFixture('ebeb1a1-wallet');
const port = await freePort();
const PUBLIC_URL = `http://127.0.0.1:${port}`;
const EVERYTHING = [
  'Chess Club',
  'Rowing Club',
  'Garden Club',
  'Age pass',
  'Private proof credential',
  stored.did,
];

/** Runs in the browser. */
async function fillIndexedDb(databases) {
  for (const { name, version, stores } of databases) {
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      for (const [each, rows] of Object.entries<any>(stores)) {
        const store = request.result.createObjectStore(each);
        for (const [key, value] of rows) store.put(value, key);
      }
    };
    await new Promise((onsuccess, onerror) => Object.assign(request, { onsuccess, onerror }));
    request.result.close();
  }
}

describe.skipIf(!executablePath)("a store that ebeb1a1's wallet wrote", async () => {
  const { world, settled } = await useWorld({ PUBLIC_URL, PORT: String(port) });
  let browser: Browser;
  let me: Awaited<ReturnType<typeof phone>>;

  beforeAll(async () => {
    world.skip(Date.parse(stored.endedAt) - +world.now());
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
    // The same origin, before today's page has touched it.
    me = await phone(browser, `${PUBLIC_URL}/wallet/app.webmanifest`);
    await me.page.evaluate(fillIndexedDb, stored.databases);
    await me.page.clock.setSystemTime(world.now());
    await me.page.goto(`${PUBLIC_URL}/wallet/`);
  });
  afterAll(() => browser.close());

  async function expectEverything() {
    const home = await me.at('Your wallet');
    expect(EVERYTHING.filter((text) => home.includes(text))).toEqual(EVERYTHING);
    return home;
  }

  test('opens with its passphrase, holds every credential, and is still backed up', async () => {
    await me.fill('Passphrase', stored.passphrase);
    await me.press('Unlock');
    expect(await expectEverything()).not.toContain('no up-to-date backup');
    await me.press(/Age pass/);
    await me.press('Copy');
    expect(await me.page.evaluate('navigator.clipboard.readText()')).toBe(stored.pass);
    await me.press('Back');
  });

  test("answers today's gate with its old key", async () => {
    const room = world.discord.addRoom('Night Owls', world.discord.addPerson('Admin'));
    const terms = { role: room.role.id, type: 'membership', issuers: stored.issuer };
    await room.admin.command('consumer', 'gate require', terms, room);
    const person = world.discord.addPerson('Member');
    room.join(person);
    await settled();
    const { buttons } = await person.command('consumer', 'present', {}, room);
    await me.paste(buttons.find(({ label }) => label === 'Open in wallet')!.url!);
    await me.page.getByRole('radio', { name: 'Rowing Club' }).check();
    await me.press('Share');
    await me.at('Sent');
    await until('the role', () => room.hasAccess(person));
    await me.press('Continue');
  });

  test('opens with its 12 words, and loses nothing', async () => {
    await me.press('Lock');
    await me.press('Recover with your 12 words');
    await me.fill('recovery words', stored.phrase);
    await me.newPassphrase('another passphrase');
    await expectEverything();
    expect(me.faults).toEqual([]);
  });
});
