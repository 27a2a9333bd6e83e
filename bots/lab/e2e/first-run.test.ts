import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { generateKey } from '../../../protocol/keys.js';
import { formatKeyRecord } from '../../../protocol/txt-record.js';
import { packageRoot } from '../../runtime/package-root.js';
import { generateDataKey } from '../../runtime/secrets/secrets.js';
import { readEnvironment } from '../../runtime/settings/env-file.js';
import { settingsSchema } from '../../runtime/settings/settings.js';
import { OWNER, userPayload } from '../sandbox/discord/payloads.js';
import { until } from '../sandbox/stage.js';
import { World } from '../sandbox/world.js';
import { bin, ofage } from './support/cli.js';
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

async function folder(prefix = 'run-') {
  const cwd = mkdtempSync(join(root, prefix));
  const env = { DISCORD_API_URL, TELEGRAM_API_URL, DNS_SERVERS, DATABASE_URL: await createDatabase() };
  const run = (args: string[], input?: string, more = {}) =>
    ofage(args, { cwd, env: { ...env, ...more }, input });
  const failures = async (more = {}) => {
    const { code, stdout } = await run(['doctor', '--json'], undefined, more);
    const failed = JSON.parse(stdout).checks.filter(({ status }) => status === 'failed');
    expect(code).toBe(failed.length > 0 ? 1 : 0);
    return Object.fromEntries(failed.map(({ code, message }) => [code, message]));
  };
  /** A command that stays open. */
  const open = (...args: string[]) => {
    const child = spawn(process.execPath, [bin, ...args], { cwd, env });
    onTestFinished(() => void child.kill());
    let said = '';
    child.stderr.on('data', (chunk) => {
      said += chunk;
    });
    const says = (pattern: RegExp) => until(`${args[0]} to say ${pattern}`, () => pattern.exec(said));
    return { child, says, said: () => said };
  };
  const file = join(cwd, '.env');
  return { cwd, file, env, run, open, failures, written: () => readEnvironment({}, file) };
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

test('a token outlives a kill and a wrong flag, Enter does the rest, and start names the next steps', async () => {
  await world.stop();
  const { cwd, file, run, open, written } = await folder();
  const first = open('init');
  await first.says(/discord\.com\/developers.*Reset Token.*consumer bot's token/s);
  first.child.stdin.write(`${tokens[0]}\n`);
  await first.says(/provider bot's token/);
  first.child.kill('SIGKILL');
  expect(statSync(`${file}.unfinished`).mode & 0o777).toBe(0o600);
  expect((await run(['init', '--discord-provider-token', tokens[1]!, '--domian', 'x.test'])).code).toBe(2);
  const refused = await run([
    ...['init', '--telegram-consumer-token', 'club_bot', '--telegram-provider-token', tokens[3]!],
    ...['--discord-provider-token', `${tokens[1]}x`],
  ]);
  expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining('again to carry on')]);

  const second = open('init');
  second.child.stdin.write('\n\n');
  const [, code] = await second.says(/\?start=(\w+)/);
  const [owner, stranger] = [telegram.sandbox.addUser('Owner'), telegram.sandbox.addUser('Stranger')];
  telegram.sandbox.send(stranger, telegram.bots.provider, '/start');
  telegram.sandbox.send(owner, telegram.bots.provider, `/start ${code}`);
  second.child.stdin.end('discord:123,telegram:456\n\n');
  expect(await once(second.child, 'close')).toEqual([0, null]);
  expect(second.said()).toContain('only the example');
  expect(written()).toMatchObject({
    DISCORD_CONSUMER_TOKEN: tokens[0],
    DISCORD_PROVIDER_TOKEN: tokens[1],
    TELEGRAM_PROVIDER_TOKEN: tokens[3],
    PROVIDER_DOMAIN: 'ofage.invalid',
    REVIEWERS: `discord:${OWNER.id},telegram:${owner.id}`,
  });
  expect(existsSync(`${file}.unfinished`)).toBe(false);
  expect(readFileSync(join(cwd, 'privacy-policy.md'), 'utf8')).not.toMatch(/[[\]{}]/);

  writeFileSync(file, readFileSync(file, 'utf8').replace(/^REVIEWERS=.*/m, ''));
  discord.bots.provider.application = { integration_types_config: { 0: {} } };
  const started = open('start');
  await started.says(/User Install.*client_id=.*\/gate setup role.*ofage reviewer add/s);
  started.child.kill();
  expect(await once(started.child, 'close')).toEqual([0, null]);
});

test("init offers passports and a team's owner, and both bots link to the policy that either serves", async () => {
  const { run, env, written } = await folder();
  const user = { ...userPayload(OWNER), id: '55' };
  discord.bots.provider.application = { team: { owner_user_id: '55', members: [{ user }] } };
  const answers = [tokens[0], tokens[1], '', '', '', '', 'age.club.test', '', "Ann's <b> #1 $club", ''];
  const { stdout } = await run(['init'], `${answers.join('\n')}\n`);
  expect(stdout).toMatch(/Caddy.*age\.club\.test\/privacy.*encrypted disk/s);
  expect(stdout).not.toContain('npx');
  expect(written()).toMatchObject({
    REVIEWERS: 'discord:55',
    YIVI: 'true',
    OPERATOR_NAME: 'Ann’s <b> #1 $club',
  });

  await world.start({ ...written(), ...env, YIVI: 'false', AUDIT_RETENTION_DAYS: '77' });
  const page = await (await fetch(`${world.app.url}/privacy`)).text();
  expect(page).toMatch(/Ann’s &lt;b&gt; #1 \$club.*77 days/s);
  expect(page).not.toContain('Yivi');
  const member = discord.addPerson('Reader');
  const room = discord.addRoom('Readers', member);
  for (const side of ['consumer', 'provider'] as const)
    expect((await member.command(side, 'privacy', {}, room)).buttons).toContainEqual(
      expect.objectContaining({ url: 'https://age.club.test/privacy' }),
    );
});

test('Enter alone writes .env, and --systemd then adds a unit for this folder', async () => {
  const { cwd, file, run } = await folder('100% "odd" $dir ');
  expect((await run(['init'], '\n'.repeat(12))).code).toBe(0);
  const before = readFileSync(file, 'utf8');
  expect((await run(['init', '--systemd'])).code).toBe(0);
  const unit = join(cwd, 'ofage.service');
  expect(readFileSync(unit, 'utf8')).toContain(`WorkingDirectory=${cwd.replace('%', '%%')}\n`);
  expect(readFileSync(file, 'utf8')).toBe(before);
  const verified = spawnSync('systemd-analyze', ['verify', unit], { encoding: 'utf8' });
  if (!verified.error)
    expect([verified.status, verified.stderr]).toEqual([0, expect.not.stringContaining('ofage')]);
  writeFileSync(unit, 'mine');
  expect(JSON.parse((await run(['init', '--systemd', '--json'])).stdout).code).toBe('unit_exists');
});

test('.env.example explains every setting', () => {
  const example = readFileSync(join(packageRoot, '.env.example'), 'utf8');
  expect(
    Object.keys(settingsSchema.shape).filter((name) => !new RegExp(`^#?${name}=`, 'm').test(example)),
  ).toEqual([]);
});
