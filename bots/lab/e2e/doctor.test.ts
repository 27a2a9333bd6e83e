import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { exportPrivateKey, generateKey } from '../../../protocol/keys.js';
import { after, DAY, MINUTE } from '../../../protocol/time.js';
import { examine } from '../../cli/doctor/examine.js';
import { World } from '../sandbox/world.js';
import { createDatabase } from './support/database.js';
import { freePort } from './support/ports.js';
import { BRIEF, pass } from './support/world.js';

const world = await World.create();
world.latency = BRIEF;
const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), 'ofage-doctor-'))];
process.chdir(folder);
afterAll(async () => {
  process.chdir(home);
  await world.close();
  rmSync(folder, { recursive: true });
});
afterEach(() => {
  vi.restoreAllMocks();
  rmSync('.env', { force: true });
});

const PORT = String(await freePort());
const PUBLIC_URL = `http://127.0.0.1:${PORT}`;
const REVIEWERS = 'discord:900000000000000001';
const NO_TELEGRAM = { TELEGRAM_CONSUMER_TOKEN: undefined, TELEGRAM_PROVIDER_TOKEN: undefined };
const base = { ...NO_TELEGRAM, DATABASE_URL: await createDatabase(), REVIEWERS };

async function doctor(changes = {}) {
  for (const [name, value] of Object.entries({ ...world.env, ...base, ...changes })) vi.stubEnv(name, value);
  return examine(undefined).finally(vi.unstubAllEnvs);
}

async function failures(changes = {}) {
  const failed = (await doctor(changes)).filter(({ status }) => status === 'failed');
  return Object.fromEntries(failed.map(({ code, message }) => [code, message]));
}
const saying = (words: string) => expect.stringContaining(words);

test('with no gate, it fails unless somebody could pass a default one, even before the first start', async () => {
  for (const DATABASE_URL of [base.DATABASE_URL, await createDatabase({ empty: true }), '']) {
    expect(await failures({ DATABASE_URL })).toEqual({});
    expect(await failures({ DATABASE_URL, REVIEWERS: '' })).toEqual({
      nobody_can_pass: saying('ofage reviewer add'),
    });
  }
  const { TELEGRAM_CONSUMER_TOKEN } = world.env;
  expect(await failures({ TELEGRAM_CONSUMER_TOKEN })).toEqual({ nobody_can_pass: saying('telegram') });
});

test.each(['discord:123', 'telegram:456', 'discord:18000000000000000000', 'telegram:900000000000000001'])(
  'the reviewer %s cannot be real',
  async (account) => {
    expect(await failures({ REVIEWERS: `${REVIEWERS},${account}` })).toEqual({
      reviewer_unreal: saying(account),
    });
  },
);

test('a later empty line fails, and a second value is pointed out', async () => {
  writeFileSync('.env', 'YIVI=true\nAPI_KEY=\nRATE_LIMIT_ACCOUNT=5\nRATE_LIMIT_ACCOUNT=6\nYIVI=\n');
  expect(await failures()).toEqual({ setting_cancelled: saying('line 5') });
  expect(await doctor()).toContainEqual(
    expect.objectContaining({ status: 'warning', message: saying('RATE_LIMIT_ACCOUNT') }),
  );
});

test.each([
  ['Discord', 5, 'ahead of', {}],
  ['Telegram', -5, 'behind', { ...world.env, DISCORD_CONSUMER_TOKEN: '', DISCORD_PROVIDER_TOKEN: '' }],
])("the clock is compared with %s's", async (platform, minutes, words, env) => {
  const now = Date.now;
  vi.spyOn(Date, 'now').mockImplementation(() => now() + minutes * MINUTE);
  expect((await failures({ ...env, DATABASE_URL: base.DATABASE_URL })).clock_wrong).toMatch(
    new RegExp(`(299|30\\d) seconds ${words} ${platform}`),
  );
});

test('PUBLIC_URL must reach this installation, whether or not it runs', async () => {
  const reached = expect.objectContaining({ status: 'ok', message: saying('reaches this installation') });
  expect(await doctor({ PORT, PUBLIC_URL })).toContainEqual(reached);
  await world.start({ ...base, PORT, PUBLIC_URL });
  expect(await doctor({ PORT, PUBLIC_URL })).toContainEqual(reached);
  expect(await failures({ PORT, PUBLIC_URL })).toEqual({});
  const CONSUMER_PRIVATE_KEY_PKCS8_BASE64 = exportPrivateKey(generateKey());
  expect(await failures({ PORT, PUBLIC_URL, CONSUMER_PRIVATE_KEY_PKCS8_BASE64 })).toMatchObject({
    address_elsewhere: saying('another ofage'),
  });
});

test("a gate's own assurance counts, and a changed domain names the admissions that will end", async () => {
  const { discord, app } = world;
  const [room, member] = [discord.addRoom('Club', discord.addPerson('Admin')), discord.addPerson('Member')];
  room.join(member);
  await room.setUp(18, { assurance: 'self-declared' });
  await member.press(await member.command('provider', 'enroll', { date: '1990-01-01' }), "Yes, that's right");
  await pass(member, room);
  expect(await failures({ REVIEWERS: '' })).toEqual({});
  expect(Object.keys(await failures({ REVIEWERS: '', SELF_DECLARED: 'false' }))).toEqual(['nobody_can_pass']);

  const other = 'new.example.test';
  for (const name of ['PROVIDER_DOMAIN', 'TRUSTED_PROVIDERS'])
    expect(await failures({ [name]: other })).toMatchObject({
      admissions_ending: expect.stringMatching(/^1 admission .* 7 days after the next start/),
      nobody_can_pass: saying('TRUSTED_PROVIDERS'),
    });
  const since = new Date();
  await app.database.prisma.droppedProvider.create({ data: { domain: app.provider.domain, since } });
  expect((await failures({ PROVIDER_DOMAIN: other })).admissions_ending).toContain(
    `on ${after(since, 7 * DAY)
      .toISOString()
      .slice(0, 10)}`,
  );
  expect(await doctor({ CONSUMER_DOMAIN: other })).toContainEqual(
    expect.objectContaining({ check: 'CONSUMER_DOMAIN', message: saying(app.consumer.domain) }),
  );
});
