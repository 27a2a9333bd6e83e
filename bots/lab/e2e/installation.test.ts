import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { exportPrivateKey, generateKey } from '../../../protocol/keys.js';
import { checkNeed } from '../../runtime/postgres/installation.js';
import { readEnvironment } from '../../runtime/settings/env-file.js';
import { parseSettings } from '../../runtime/settings/settings.js';
import { until } from '../sandbox/stage.js';
import { World } from '../sandbox/world.js';
import { bin, ofage, type RunOptions } from './support/cli.js';
import { createDatabase, query } from './support/database.js';
import { outcome } from './support/outcome.js';

const world = await World.create({ TELEGRAM_CONSUMER_TOKEN: undefined, TELEGRAM_PROVIDER_TOKEN: undefined });
afterAll(() => world.close());

const folder = () => mkdtempSync(join(world.dataDir, 'folder-'));
const idIn = async (url: string) => (await query(url, 'SELECT id FROM installation.identity'))[0]?.id;
const newKey = () => exportPrivateKey(generateKey());

async function codeOf(line: string, options: RunOptions) {
  const { code, stdout } = await ofage([...line.split(' '), '--json'], options);
  return code === 0 ? 'ok' : JSON.parse(stdout).code;
}

async function doctor(options: RunOptions) {
  const { checks } = JSON.parse((await ofage(['doctor', '--json'], options)).stdout);
  return checks.map(({ status, code = '', message }) => `${status} ${code} ${message}`).join('\n');
}

/** Starts a real process, stops it once it is ready, and returns what it said on standard error. */
async function startOnce({ cwd, env }: RunOptions, ...args: string[]) {
  const child = spawn(process.execPath, [bin, 'start', ...args], { cwd, env });
  const closed = once(child, 'close');
  let said = '';
  child.stderr.on('data', (chunk) => {
    said += chunk;
  });
  child.stdout.once('data', () => child.kill());
  await until('the start to end', () => child.exitCode !== null, 50_000).finally(() => child.kill());
  expect((await closed)[0], said).toBe(0);
  return said;
}

describe('the wrong folder', () => {
  test('gets no database, key or folder from a command that reads or removes', async () => {
    const options = { cwd: folder(), env: { ...world.env, DATA_DIR: undefined } };
    for (const line of [
      'audit verify',
      'audit export',
      'reviewer list',
      'reviewer remove discord:1',
      'reviewer void discord:1',
      'record void discord:1',
      'identity release discord:1',
      'rekey',
    ])
      expect([line, await codeOf(line, options)]).toEqual([line, 'database_empty']);
    expect(await doctor(options)).toMatch(/^warning .*`ofage start` will make one/m);
    expect(readdirSync(options.cwd)).toEqual([]);
  });

  test('a database that nobody has used gives no backup', async () => {
    const options = { cwd: folder(), env: { DATABASE_URL: await createDatabase() } };
    expect([await codeOf('backup today', options), readdirSync(options.cwd)]).toEqual(['database_empty', []]);
  });

  test("a registry of its own can be made beside the bots' database", () => {
    const settings = parseSettings({ INSTALLATION_SIDES: 'consumer,provider' });
    expect(outcome(() => checkNeed(settings, undefined, { creates: true }))).toBe('ok');
  });

  test('an empty database gets no schema, until a command adds something and says so', async () => {
    const env = { DATABASE_URL: await createDatabase({ empty: true }) };
    expect(await codeOf('reviewer list', { env })).toBe('database_empty');
    expect(await codeOf('credential status x', { env })).toBe('registry_not_found');
    expect(await query(env.DATABASE_URL, "SELECT FROM pg_namespace WHERE nspname = 'provider'")).toEqual([]);
    const { stderr } = await ofage(['reviewer', 'add', 'discord:1'], { env });
    expect(stderr).toContain(
      `Created a new ofage database in "${new URL(env.DATABASE_URL).pathname.slice(1)}"`,
    );
    expect(stderr).not.toContain(new URL(env.DATABASE_URL).password);
    expect(await codeOf('reviewer list', { env })).toBe('ok');
    expect(await codeOf('reviewer remove discord:2', { env })).toBe('database_empty');
    // Nor does a database that the consumer never used have an audit to vouch for.
    expect(await codeOf('audit verify', { env })).toBe('database_empty');
  });
});

test('two sides start at once from one .env, which then notices that their data is gone', async () => {
  const cwd = folder();
  const options = { cwd, env: { ...world.env, DATA_DIR: undefined, TRUSTED_PROVIDERS: 'age.example.test' } };
  writeFileSync(join(cwd, '.env'), '# Mine\n');
  const said = await Promise.all(['consumer', 'provider'].map((role) => startOnce(options, '--role', role)));
  expect(said.join()).toContain(`Created a new ofage database in ${join(cwd, 'data')}`);
  expect(said.join()).toContain('in .env');
  expect(readFileSync(join(cwd, '.env'), 'utf8')).toMatch(
    /^# Mine\nINSTALLATION_ID=[\da-f-]{36}\nINSTALLATION_SIDES=consumer,provider\n$/,
  );

  rmSync(join(cwd, 'data'), { recursive: true });
  for (const line of ['reviewer add discord:1', 'start'])
    expect([line, await codeOf(line, options)]).toEqual([line, 'database_lost']);
  expect(await doctor(options)).toMatch(/^failed database_lost .*ofage restore.*afresh/m);
  expect(readdirSync(cwd)).toEqual(['.env']);
});

describe('a database that an earlier release made', async () => {
  const [cwd, DATABASE_URL] = [folder(), await createDatabase()];
  const env = { ...world.env, DATABASE_URL };
  const secret = (name: string) => join(world.dataDir, 'secrets', name);
  const start = (changes = {}) => world.start({ DATABASE_URL, ...changes });

  test('with no .env to write, start and doctor give the lines to add, and name the keys at risk', async () => {
    await start();
    await world.discord.addRoom('Club', world.discord.addPerson('Admin')).setUp(18);
    await world.stop();
    for (const said of [await startOnce({ cwd, env }), await doctor({ cwd, env })]) {
      expect(said).toMatch(/INSTALLATION_ID=[\da-f-]{36}\s+INSTALLATION_SIDES=consumer,provider/);
      expect(said).toMatch(/CONSUMER_PRIVATE_KEY_PKCS8_BASE64.*PROVIDER_DATA_KEY.* only in .*secrets/);
    }
    // Or the two databases under Compose would settle on two ids, which one .env cannot hold.
    expect([await idIn(DATABASE_URL), readdirSync(cwd)]).toEqual([undefined, []]);
  });

  test('is adopted, and from then on no other takes its place', async () => {
    writeFileSync(join(cwd, '.env'), '');
    await startOnce({ cwd, env });
    const written = readEnvironment({}, join(cwd, '.env'));
    const id = await idIn(DATABASE_URL);
    expect([id, written.INSTALLATION_ID]).toEqual([expect.any(String), id]);
    await start(written);
    await expect(start({ INSTALLATION_ID: randomUUID() })).rejects.toMatchObject({
      code: 'database_foreign',
      message: expect.stringContaining(id),
    });
    const other = { ...written, DATABASE_URL: await createDatabase() };
    await expect(start(other)).rejects.toMatchObject({ code: 'database_lost' });
    // The other side's first start, in a database of its own.
    await (await world.launch({ ...other, INSTALLATION_SIDES: 'consumer' }, 'provider')).stop();
    expect(await idIn(other.DATABASE_URL)).toBe(id);
  });

  test.each([
    'CONSUMER_PRIVATE_KEY_PKCS8_BASE64',
    'PROVIDER_PRIVATE_KEY_PKCS8_BASE64',
    'CONSUMER_DATA_KEY',
    'PROVIDER_DATA_KEY',
  ])('a lost %s is named, and no other is made', async (name) => {
    const [generated, aside] = [!world.env[name], join(cwd, name)];
    if (generated) renameSync(secret(name), aside);
    try {
      await expect(start({ [name]: undefined })).rejects.toMatchObject({
        code: 'key_lost',
        message: expect.stringContaining(name),
      });
      expect(existsSync(secret(name))).toBe(false);
    } finally {
      if (generated) renameSync(aside, secret(name));
    }
  });

  test("a different consumer key is told by the audit's signatures, and then by the record", async () => {
    const replaced = { CONSUMER_PRIVATE_KEY_PKCS8_BASE64: newKey() };
    await query(DATABASE_URL, 'DELETE FROM consumer.signing_keys');
    await start(replaced);
    expect(world.logs.join()).toContain('did not sign the newest audit entry');
    await start();
    const { spki } = world.app.consumer.key.publicKey;
    await start(replaced);
    expect(world.logs.join()).toContain(`CONSUMER_RETIRED_KEYS: ${spki}`);
    expect(await doctor({ cwd, env: { ...env, ...replaced } })).toMatch(/^failed key_replaced/m);
    await start({ ...replaced, CONSUMER_RETIRED_KEYS: spki });
    // A replica that has yet to get the new key.
    await start();
  });

  test('a different provider key is pointed out, since that is how it is rotated', async () => {
    expect(world.logs.join()).not.toContain('not the key that the provider had');
    await start({ PROVIDER_PRIVATE_KEY_PKCS8_BASE64: newKey() });
    expect(world.logs.join()).toContain('not the key that the provider had');
  });
});
