import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { type Playground, startPlayground } from '../playground/server.js';
import { until } from '../sandbox/stage.js';
import { executablePath } from './support/chromium.js';
import { bin, ofage } from './support/cli.js';
import { createDatabase } from './support/database.js';

const fresh = async () => startPlayground(0, { DATABASE_URL: await createDatabase() });

describe('the server', () => {
  let playground: Playground;
  beforeAll(async () => {
    playground = await fresh();
  });
  afterAll(() => playground.stop());

  const act = { type: 'send', platform: 'discord', who: 'adult', place: 'room', text: 'hello' };
  // Not `fetch`, which sets Host itself.
  async function post(body: unknown, headers = {}) {
    const options = {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      agent: false,
    };
    const sent = request(`${playground.url}/api/act`, options).end(JSON.stringify(body));
    const [response] = await once(sent, 'response');
    return [response.statusCode, JSON.parse((await response.toArray()).join('')).code];
  }

  test('answers only its own page', async () => {
    expect(await post(act, { origin: playground.url })).toEqual([200, undefined]);
    expect(await post(act, { host: 'localhost.example.test' })).toEqual([403, 'host_foreign']);
    expect(await post(act, { origin: 'https://example.test' })).toEqual([403, 'origin_foreign']);
    expect(await post(act, { origin: 'null' })).toEqual([403, 'origin_foreign']);
    expect((await fetch(playground.url)).headers.get('content-security-policy')).toContain(
      "default-src 'none'",
    );
  });

  test('refuses bad input', async () => {
    for (const change of [{ who: 'root' }, { text: ' ' }, { text: 'x'.repeat(2001) }, { more: 1 }])
      expect(await post({ ...act, ...change })).toEqual([400, 'input_invalid']);
    expect(await post(act, { 'content-type': 'text/plain' })).toEqual([400, 'input_invalid']);
    expect(await post({ ...act, text: 'x'.repeat(20_000) })).toEqual([413, 'body_too_large']);
    expect((await fetch(`${playground.url}/api/state?platform=irc`)).status).toBe(400);
  });

  test('never starts beside a bot token', async () => {
    const { code, stdout } = await ofage(['playground', '--json'], {
      env: { TELEGRAM_PROVIDER_TOKEN: '1:x' },
    });
    expect([code, JSON.parse(stdout).code]).toEqual([1, 'tokens_set']);
  });

  test.each([
    ['during the demo', 'an admin sets up a gate'],
    ['while serving', 'The playground is ready'],
  ])('start with no token leaves nothing behind on Ctrl-C %s', async (when, awaited) => {
    const folder = mkdtempSync(join(tmpdir(), 'ofage-playground-'));
    const taken = new URL(playground.url).port;
    const env = { PATH: process.env.PATH, TMPDIR: folder, HOST: '0.0.0.0', PORT: taken };
    const child = spawn(process.execPath, [bin, 'start', '--or-demo'], { env, cwd: folder });
    const exited = once(child, 'close');
    onTestFinished(async () => {
      child.kill();
      await exited;
      rmSync(folder, { recursive: true, force: true });
    });
    let output = '';
    child.stdout.on('data', (chunk) => {
      output += chunk;
    });
    await until(awaited, () => output.includes(awaited), 50_000);
    if (when === 'while serving') {
      const url = new URL(/ready: (\S+)/.exec(output)![1]!);
      expect([url.hostname, url.port === taken]).toEqual(['127.0.0.1', false]);
      expect(await (await fetch(url)).text()).toContain('These chats are simulated');
    }
    child.kill('SIGINT');
    expect(await exited).toEqual([0, null]);
    expect(output.includes('The audit verifies')).toBe(when === 'while serving');
    expect(readdirSync(folder).filter((name) => name.startsWith('ofage-sandbox-'))).toEqual([]);
  });
});

describe.skipIf(!executablePath)('in Chromium', () => {
  let browser: Browser;
  let playground: Playground;
  let page: Page;
  let problems: string[];

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser.close());
  beforeEach(async () => {
    playground = await fresh();
    problems = [];
    page = await browser.newPage();
    page.setDefaultTimeout(20_000);
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('request', (sent) => new URL(sent.url()).origin === playground.url || problems.push(sent.url()));
    await page.goto(playground.url);
  });
  afterEach(async () => {
    await page.close();
    await playground.stop();
    expect(problems).toEqual([]);
  });

  const control = (name: string | RegExp) => page.getByRole('button', { name }).last();
  const sees = (selector: string, text: string | RegExp) =>
    page.locator(selector, { hasText: text }).first().waitFor();
  const choose = (name: string) => page.getByRole('radio', { name }).check();
  const SET_UP = /^\/gate setup .*18$/;
  const TO_THE_CARD = [SET_UP, 'Switch to Newcomer', 'Verify my age', 'Open Age bot'];

  /** Each one must be the highlighted control by its turn, as a first-time visitor would find it. */
  async function follow(steps: (string | RegExp)[], use = (target: Locator) => target.click()) {
    for (const name of steps) {
      const target = page.locator('#chat .next', { hasText: name });
      await target.waitFor();
      await use(target);
    }
  }

  async function type(text: string) {
    await page.locator('#chat:not([aria-busy=true])').waitFor();
    await page.getByLabel('Message or slash command').fill(text);
    await page.keyboard.press('Enter');
  }

  test('on Discord a passport and a roster admit, the teen stays out, and each side shows its share', async () => {
    await follow([...TO_THE_CARD, 'Use my passport or ID card', 'Continue']);
    await sees('#notice', 'Yivi app proved “over18: Yes”, and nothing else');
    await follow([/^Share$/]);
    await sees('#access', 'Has access');
    await sees('#panel-answer', 'answer: true');
    await sees('#unread-room', '1 unread');
    await follow(['Switch to Adult', 'Verify my age', 'Open Age bot', /^Share$/]);
    await follow(['Switch to Teen', 'Verify my age']);
    await sees('.ephemeral', 'Only you can see this');
    await follow(['Open Age bot', /^Share$/]);
    await sees('#panel-audit', /answered: no.*Verified: 4 entries/);
    await sees('#access', 'No access');
    await sees('#panel-dns', 'kyuix-idp=v1');
    // The passport's bound is no birthday: it is the gate's own cutoff.
    await sees('#panel-provider', /Newcomer\s*by [\d-]+ \(verified\)/);
    const born = (await page.innerText('#panel-provider')).match(/(?<!by )\d{4}-\d\d-\d\d/g)!;
    const elsewhere = (await page.locator('.panel:not(#panel-provider)').allInnerTexts()).join();
    expect(born.map((date) => elsewhere.includes(date))).toEqual([false, false]);
    expect(await page.innerText('#panel-moderators tbody')).toMatch(
      /^Newcomer\s+admitted\s+–\s+Adult\s+admitted\s+–$/,
    );

    await choose('Admin');
    await control('/audit').click();
    const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole('link').click()]);
    expect(readFileSync(await file.path(), 'utf8')).toContain('admitted');
    await control('/revoke member:@Adult').click();
    await sees('#panel-moderators', 'revoked');
  });

  test('on Telegram the adult is admitted and revoked, and a newcomer gets in by a review', async () => {
    await choose('Telegram');
    await follow(['/gate setup 18']);
    await control('Switch to Adult').click();
    await follow(['Ask to join', 'Verify my age', /^Share$/]);
    await sees('#access', 'Has access');
    await choose('Newcomer');
    await follow(['Ask to join', 'Verify my age']);
    await control('Get my age reviewed').click();
    await follow(['Ask for a review', 'Switch to Admin']);
    await follow([
      '/review',
      /^[0-9A-Z]{8}$/,
      'Take it',
      'Only: at least 18',
      'Switch to Newcomer',
      /^Share$/,
    ]);
    await sees('#access', 'Has access');
    await choose('Admin');
    await control('/revoke @Adult testing').click();
    await control('/revoke @Adult lift').click();
    await sees('#panel-moderators', /revoked.*lifted/);
  });

  test('the wallet opens, and its proof reaches the gate', async () => {
    await control('proofs:true').click();
    await sees('#hint', 'The gate is on');
    await choose('Adult');
    await control('/credential zk:true').click();
    await control('Make my credential').click();
    const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole('link').click()]);
    await control(/^\/present$/).click();
    await sees('.line', 'Give this request');
    const [wallet] = await Promise.all([
      page.context().waitForEvent('page'),
      control('Open in wallet').click(),
    ]);
    const press = (name: string) => wallet.getByRole('button', { name, exact: true }).click();
    await wallet.getByRole('button', { name: 'Copy the link' }).waitFor();
    const link = wallet.url();
    await press('Create a wallet');
    for (const label of ['New passphrase', 'Once more']) await wallet.getByLabel(label).fill('correct horse');
    await press('Continue');
    await wallet.getByRole('checkbox').check();
    for (const name of ['Continue', 'Don’t share', 'Scan or add']) await press(name);
    await wallet.locator('[type=file]').setInputFiles(await file.path());
    await press('Add to wallet');
    await wallet.goto(link);
    await press('Share');
    await sees('#access', 'Has access');
  });

  test('the keyboard alone is enough, and focus survives updates', async () => {
    const byKeyboard = async (target: Locator) => {
      const isFocused = () => target.evaluate((node) => node.matches(':focus-visible'));
      await until('the focus', async () => (await isFocused()) || page.keyboard.press('Tab'));
      await page.waitForResponse(/api\/state/);
      expect(await isFocused()).toBe(true);
      await page.keyboard.press('Enter');
    };
    await control('assurance:self-declared').waitFor();
    await byKeyboard(control('assurance:self-declared'));
    await sees('#hint', 'The gate is on');
    expect(await page.evaluate('document.activeElement.id')).toBe('hint');
    const admin = page.locator('[value=admin]:focus');
    await until('the people', async () => (await admin.count()) > 0 || page.keyboard.press('Shift+Tab'));
    for (const _ of ['adult', 'teen', 'newcomer']) await page.keyboard.press('ArrowRight');
    await follow(['Verify my age', 'Open Age bot', 'Enter my date of birth'], byKeyboard);
    await page.locator('#box-text:focus').waitFor();
    await page.keyboard.type('12 April 1998\n');
    await follow(["Yes, that's right", /^Share$/], byKeyboard);
    await sees('#access', 'Has access');
    await sees('[aria-live=polite]', /\w/);
    expect(await page.evaluate('document.activeElement.tagName')).not.toBe('BODY');
  });

  test('nothing scrolls sideways at phone width', async () => {
    await page.setViewportSize({ width: 375, height: 740 });
    await follow(TO_THE_CARD);
    await control('Use my EU age app').click();
    await follow(['Continue', /^Share$/]);
    await sees('#panel-answer', 'signature');
    await type('W'.repeat(300));
    await sees('.own', 'WWW');
    const tooWide = await page
      .locator('html, #chat, #lines, fieldset, .panel')
      .evaluateAll((nodes) =>
        nodes.filter((node) => node.scrollWidth > node.clientWidth).map((node) => node.outerHTML),
      );
    expect(tooWide).toEqual([]);
  });

  test.each(['Discord', 'Telegram'])('markup typed on %s stays text', async (platform) => {
    const markup = '<img src=x onerror=alert(1)> <i>**hi**</i>';
    await choose(platform);
    await sees('#access', platform === 'Discord' ? 'server' : 'group');
    await follow([SET_UP]);
    await sees('#hint', 'The gate is on');
    await type(markup);
    await sees('.own', markup);
    await type(`/revoke @Teen reason:${platform === 'Discord' ? markup : `"${markup}"`}`);
    await sees('#panel-moderators', markup);
    expect(await page.locator('img, i').count()).toBe(0);
  });
});
