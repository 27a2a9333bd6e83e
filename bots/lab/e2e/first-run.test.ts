import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { generateKey } from '../../../protocol/keys.js';
import { formatKeyRecord } from '../../../protocol/txt-record.js';
import { packageRoot } from '../../runtime/package-root.js';
import { generateDataKey } from '../../runtime/secrets/secrets.js';
import { readEnvironment } from '../../runtime/settings/env-file.js';
import { settingsSchema } from '../../runtime/settings/settings.js';
import { World } from '../sandbox/world.js';
import { ofage } from './support/cli.js';
import { createDatabase } from './support/database.js';
import { BRIEF, pass } from './support/world.js';

const world = await World.create();
world.latency = BRIEF;
world.telegram.sandbox.loseNothing();
const { discord, telegram, dns } = world;
const root = mkdtempSync(join(tmpdir(), 'ofage-init-'));
afterAll(() => world.close().then(() => rmSync(root, { recursive: true })));

const { DISCORD_API_URL, TELEGRAM_API_URL, DNS_SERVERS } = world.env as any;
const tokens = [
  discord.bots.consumer,
  discord.bots.provider,
  telegram.bots.consumer,
  telegram.bots.provider,
].map(({ token }) => token);

async function folder() {
  const cwd = mkdtempSync(join(root, 'run-'));
  const env = { DISCORD_API_URL, TELEGRAM_API_URL, DNS_SERVERS, DATABASE_URL: await createDatabase() };
  const run = (args: string[], input?: string, more = {}) =>
    ofage(args, { cwd, env: { ...env, ...more }, input });
  const failures = async (more = {}) => {
    const { code, stdout } = await run(['doctor', '--json'], undefined, more);
    const failed = JSON.parse(stdout).checks.filter(({ status }) => status === 'failed');
    expect(code).toBe(failed.length > 0 ? 1 : 0);
    return Object.fromEntries(failed.map(({ code, message }) => [code, message]));
  };
  return { file: join(cwd, '.env'), env, run, failures };
}

test('init, doctor and start lead to a working gate, and doctor names each fix on the way', async () => {
  const { file, env, run, failures } = await folder();
  const answers = [
    ...[discord.bots.consumer.id, `${tokens[0]}x`, ` "${tokens[0]}" `],
    ...[tokens[0], tokens[2], tokens[1]],
    ...[`@${telegram.bots.consumer.username}`, '1:wrong', tokens[2], tokens[3]],
    ...['https://oops', 'Club.Example.Test', 'discord:900000000000000001'],
  ];
  const { code, stdout, stderr } = await run(['init'], `${answers.join('\r\n')}\r\n`);
  expect([code, statSync(file).mode & 0o777]).toEqual([0, 0o600]);
  expect(stderr).toContain('must be a domain name');
  expect(stderr.match(/Please try again/g)).toHaveLength(7);
  expect(stdout).toContain(
    `client_id=${discord.bots.consumer.id}&scope=bot+applications.commands&permissions=268438528`,
  );
  expect(stdout).toContain(
    `t.me/${telegram.bots.consumer.username}?startgroup&admin=invite_users+restrict_members`,
  );
  expect(tokens.filter((token) => (stdout + stderr).includes(token))).toEqual([]);
  const [, name, value] = /Name: +(\S+)\s+Value: (.+)/.exec(stdout)!;

  expect(await failures()).toEqual({ key_not_found: expect.stringContaining(value!) });
  dns.publish(name!, [formatKeyRecord(generateKey().publicKey)]);
  expect(await failures()).toEqual({ key_mismatch: expect.stringContaining(value!) });
  dns.publish(name!, [value!]);

  // Saved again by Notepad.
  writeFileSync(file, `\uFEFF${readFileSync(file, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le');
  await world.start({ ...readEnvironment({}, file), ...env });
  const [room, member] = [discord.addRoom('Club', discord.addPerson('Admin')), discord.addPerson('Member')];
  room.join(member);
  await room.setUp(18, { assurance: 'self-declared' });
  await member.press(await member.command('provider', 'enroll', { date: '1990-01-01' }), "Yes, that's right");
  await pass(member, room);
  expect(await failures()).toEqual({});

  room.setBotAllowed(false);
  expect(
    await failures({ TELEGRAM_PROVIDER_TOKEN: '1:wrong', PROVIDER_DATA_KEY: generateDataKey() }),
  ).toEqual({
    gate_fault: expect.stringContaining('Manage Roles'),
    token_rejected: expect.stringContaining('@BotFather'),
    data_key_wrong: expect.stringContaining('PROVIDER_DATA_KEY'),
  });
  expect(Object.keys(await failures({ PORT: 'eighty' }))).toEqual(['setting_invalid']);
  expect(Object.keys(await failures({ DATABASE_URL: 'mysql://db' }))).toEqual(['database_url_invalid']);
});

test('flags make init non-interactive, and it never overwrites', async () => {
  const { file, run, failures } = await folder();
  const flags = ['init', '--discord-consumer-token', tokens[0]!, '--discord-provider-token', tokens[1]!];
  expect((await run(flags)).code).toBe(2);
  const named = await run([...flags, '--pin', '--json', '--telegram-consumer-token', 'club_bot']);
  expect(JSON.parse(named.stdout).code).toBe('token_malformed');
  const offline = await run([
    ...flags,
    '--pin',
    '--json',
    '--offline',
    '--reviewers',
    'discord:900000000000000001',
    '--telegram-provider-token',
    tokens[3]!,
    '--telegram-consumer-token',
    tokens[2]!,
  ]);
  expect(JSON.parse(offline.stdout).invites).toMatchObject({
    'Discord consumer': expect.stringContaining(discord.bots.consumer.id),
    'Telegram consumer': null,
  });
  expect(await failures()).toEqual({});
  const written = readFileSync(file, 'utf8');
  expect(JSON.parse((await run([...flags, '--pin', '--json'])).stdout).code).toBe('env_exists');
  expect(readFileSync(file, 'utf8')).toBe(written);
});

test('.env.example explains every setting', () => {
  const example = readFileSync(join(packageRoot, '.env.example'), 'utf8');
  expect(
    Object.keys(settingsSchema.shape).filter((name) => !new RegExp(`^#?${name}=`, 'm').test(example)),
  ).toEqual([]);
});
