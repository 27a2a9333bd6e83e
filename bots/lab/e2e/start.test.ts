import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { packageRoot } from '../../runtime/package-root.js';
import { generateDataKey } from '../../runtime/secrets/secrets.js';
import { until } from '../sandbox/stage.js';
import { World } from '../sandbox/world.js';
import { ofage } from './support/cli.js';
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
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });
  await until('the ready line', () => output.includes('ready'));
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

test('start keeps its data through a kill, and stops cleanly when asked', async () => {
  const first = await start();
  const room = world.discord.addRoom('Night Owls', world.discord.addPerson('Admin'));
  const member = world.discord.addPerson('Member');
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
  second.kill('SIGTERM');
  expect(await once(second, 'exit')).toEqual([0, null]);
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
