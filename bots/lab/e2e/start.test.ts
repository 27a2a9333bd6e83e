import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { parsePrivateKey } from '../../../protocol/keys.js';
import { packageRoot } from '../../runtime/package-root.js';
import { generateDataKey } from '../../runtime/secrets/secrets.js';
import { until } from '../sandbox/stage.js';
import { CONSUMER, PROVIDER, World } from '../sandbox/world.js';
import { ofage } from './support/cli.js';
import { createDatabase } from './support/database.js';
import { freePort } from './support/ports.js';
import { BRIEF, pass } from './support/world.js';

// Real processes, on the embedded Postgres.

const world = await World.create();
world.latency = BRIEF;
world.telegram.sandbox.loseNothing();
const env = world.env as Record<string, string>;
afterAll(() => world.close());

async function start() {
  const child = spawn(process.execPath, [join(packageRoot, 'dist/bots/cli/main.js'), 'start'], {
    env,
    cwd: env.DATA_DIR,
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  await until('the ready line', () => output.includes('ready'), 50_000);
  return child;
}

test('the demo shows every outcome', async () => {
  const { code, stdout } = await ofage(['demo', '--json']);
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    admitted: { Newcomer: true, Visitor: true, Adult: true, Teen: false, Shy: false, Joiner: true },
    refused: { replayed: 'replayed', untrusted: 'provider_untrusted' },
    audit: { valid: true },
  });
});

let room;
let member;

test('start keeps its data through a kill, and stops cleanly when asked', async () => {
  const first = await start();
  room = world.discord.addRoom('Night Owls', world.discord.addPerson('Admin'));
  member = world.discord.addPerson('Member');
  room.join(member);
  await room.setUp(18, { assurance: 'self-declared' });
  await member.press(await member.command('provider', 'enroll', { date: '1998-04-12' }), "Yes, that's right");
  first.kill('SIGKILL');
  await once(first, 'exit');

  const second = await start();
  await pass(member, room);
  expect(JSON.parse((await ofage(['audit', 'verify', '--json'], { env })).stdout)).toMatchObject({
    valid: true,
    entries: 2,
  });
  expect(statSync(join(env.DATA_DIR!, 'secrets/PROVIDER_DATA_KEY')).mode & 0o777).toBe(0o600);
  const backups = join(env.DATA_DIR!, 'backups');
  await until(
    'a backup',
    () => existsSync(backups) && readdirSync(backups).some((name) => name.endsWith('.backup')),
  );
  expect((await ofage(['doctor'], { env })).stdout).toMatch(/newest is 0 hours old.*apart from the keys/s);
  second.kill('SIGTERM');
  expect(await once(second, 'exit')).toEqual([0, null]);
});

test('that member moves from one process to two, and can still take their answer back', async () => {
  const file = join(world.dataDir, 'move.backup');
  expect((await ofage(['backup', file], { env })).code).toBe(0);
  const secret = (name: string) => readFileSync(join(world.dataDir, 'secrets', name), 'utf8').trim();
  const [PORT, signing] = [String(await freePort()), secret('CONSUMER_PRIVATE_KEY_PKCS8_BASE64')];
  const sides = {
    provider: {
      PORT,
      PROVIDER_DATA_KEY: secret('PROVIDER_DATA_KEY'),
      PINNED_CONSUMER_KEYS: `${CONSUMER}=${parsePrivateKey(signing).publicKey.spki}`,
    },
    consumer: {
      CONSUMER_DATA_KEY: secret('CONSUMER_DATA_KEY'),
      CONSUMER_PRIVATE_KEY_PKCS8_BASE64: signing,
      PROVIDER_PRIVATE_KEY_PKCS8_BASE64: undefined,
      TRUSTED_PROVIDERS: PROVIDER,
      PROVIDER_ENDPOINTS: `${PROVIDER}=http://127.0.0.1:${PORT}`,
      ALLOW_PRIVATE_ENDPOINTS: 'true',
    },
  };
  for (const role of ['provider', 'consumer'] as const) {
    const own = {
      ...sides[role],
      DATA_DIR: join(world.dataDir, role),
      DATABASE_URL: await createDatabase({ empty: true }),
    };
    expect(await ofage(['restore', file, '--role', role], { env: { ...env, ...own } })).toMatchObject({
      code: 0,
    });
    const app = await world.launch(own, role);
    onTestFinished(() => app.stop());
  }
  expect(room.hasAccess(member)).toBe(true);
  expect((await member.command('provider', 'forget')).text).toMatch(/under 13.*backups for about 7 days/s);
  await member.press(await member.command('provider', 'mydata'), 'Take back: Night Owls');
  await until('the admission to end', () => !room.hasAccess(member));
});

test.each([
  [
    'no_tokens',
    {
      DISCORD_CONSUMER_TOKEN: '',
      DISCORD_PROVIDER_TOKEN: '',
      TELEGRAM_CONSUMER_TOKEN: '',
      TELEGRAM_PROVIDER_TOKEN: '',
    },
    '.env',
  ],
  ['setting_missing', { PROVIDER_DOMAIN: '' }, 'PROVIDER_DOMAIN'],
  ['setting_invalid', { PROVIDER_PRIVATE_KEY_PKCS8_BASE64: 'hunter2' }, 'PROVIDER_PRIVATE_KEY_PKCS8_BASE64'],
  ['token_rejected', { DISCORD_CONSUMER_TOKEN: 'hunter2' }, 'DISCORD_CONSUMER_TOKEN'],
  ['token_rejected', { TELEGRAM_PROVIDER_TOKEN: '1:hunter2' }, 'TELEGRAM_PROVIDER_TOKEN'],
  ['data_key_wrong', { PROVIDER_DATA_KEY: generateDataKey() }, 'PROVIDER_DATA_KEY'],
])('start refuses with %s', async (code, changes, named) => {
  const result = await ofage(['start', '--json'], { env: { ...env, ...changes } });
  expect(result.code).toBe(1);
  expect(JSON.parse(result.stdout)).toMatchObject({ code, message: expect.stringContaining(named) });
  expect(result.stderr).not.toContain('hunter2');
});
