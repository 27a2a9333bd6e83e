import { spawn } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { restoreFrom } from '../../../cli/backup/restore.js';
import { dump } from '../../../runtime/postgres/backup/dump.js';
import { decode } from '../../../runtime/postgres/backup/format.js';
import { restore as copyBack } from '../../../runtime/postgres/backup/restore.js';
import { connect } from '../../../runtime/postgres/connect.js';
import { pendingMigrations } from '../../../runtime/postgres/migrate.js';
import { generateDataKey } from '../../../runtime/secrets/secrets.js';
import { parseSettings } from '../../../runtime/settings/settings.js';
import { bin, ofage } from '../support/cli.js';
import { createDatabase, query } from '../support/database.js';
import { loadFixture, readFixture } from './fixture.js';

// `ofage backup` wrote it from this fixture, upgraded. Never write it again: add another beside it.
const RELEASED = fileURLToPath(new URL('v1.backup', import.meta.url));
const released = readFileSync(RELEASED);
const { env, verified } = readFixture('8b9a988-utc');
const root = mkdtempSync(join(tmpdir(), 'ofage-backup-'));
afterAll(() => rmSync(root, { recursive: true }));

const empty = () => createDatabase({ empty: true });
const newFile = () => join(mkdtempSync(join(root, 'run-')), 'ofage.backup');
const restore = (bytes: Buffer, DATABASE_URL: string, changes = {}, options = {}) =>
  restoreFrom(
    Readable.from([bytes]),
    parseSettings({ ...env, DATA_DIR: root, DATABASE_URL, ...changes }),
    options,
  );
const tablesOf = async (url: string) =>
  (
    await query(
      url,
      `SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables
     WHERE schemaname NOT IN ('pg_catalog', 'information_schema') ORDER BY 1`,
    )
  ).map(({ name }) => name);

/** Every row, job, constraint and trigger, found without the backup's own catalog. */
async function contentsOf(url: string) {
  const tables = (await tablesOf(url)).filter((name) => !/^graphile_worker|_prisma_migrations/.test(name));
  return query(
    url,
    `${tables.map((name) => `SELECT '${name}' || t::text AS row FROM ${name} t UNION ALL `).join('')}
    SELECT (task_identifier, payload, queue_name, j.run_at, j.key, j.priority, j.flags, j.max_attempts)::text
      FROM graphile_worker.jobs j JOIN graphile_worker._private_jobs USING (id)
    UNION ALL SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f'
    UNION ALL SELECT (tgname, tgenabled)::text FROM pg_trigger WHERE NOT tgisinternal ORDER BY 1`,
  );
}

function edited(from: string | RegExp, to: string, { rehash = false } = {}) {
  const all = gunzipSync(released).toString().replace(from, to);
  const body = all.replace(/\{"sha256".*\n$/, '');
  return gzipSync(rehash ? `${body}{"sha256":"${createHash('sha256').update(body).digest('hex')}"}\n` : all);
}

test('the commands restore a released backup, and back it up again with its keys named', async () => {
  const options = { env: { ...env, DATABASE_URL: await empty() } };
  const restored = await ofage(['restore', RELEASED, '--head', verified.head, '--json'], options);
  expect(JSON.parse(restored.stdout)).toMatchObject({
    entries: verified.entries,
    jobs: 2,
    problems: [],
    skipped: [],
    undone: expect.arrayContaining([expect.stringContaining('Both sides went back together')]),
    toRepeat: expect.arrayContaining(
      ['/forget', '/privacy', '/revoke', 'record void', 'each review', '/gate existing'].map((words) =>
        expect.stringContaining(words),
      ),
    ),
  });
  expect(await pendingMigrations(options.env.DATABASE_URL)).toEqual([]);
  const file = newFile();
  const { code, stdout } = await ofage(['backup', file], options);
  expect([code, statSync(file).mode & 0o777]).toEqual([0, 0o600]);
  for (const name of Object.keys(env).filter((each) => each.includes('KEY'))) {
    expect(stdout).toContain(name);
    expect(stdout + gunzipSync(readFileSync(file))).not.toContain(env[name]);
  }
});

test('holds every row and job of one moment, while others write, and needs no superuser', async () => {
  const [source, target, file] = [await empty(), new URL(await empty()), newFile()];
  await restore(released, source);
  await query(
    source,
    `INSERT INTO consumer.names SELECT E'a\\n"\\\\ é🦉\u2028' || n FROM generate_series(1, 600) n;
    SELECT graphile_worker.add_job('a', '{"id": "1"}', 'queue', '2040-01-01', 3, 'key', -1, '{lane:1,"bot:a b"}')`,
  );
  const before = await contentsOf(source);
  const writer = await connect(source);
  let writing;
  await dump(source, file, {
    progress() {
      writing ??= writer.query('DELETE FROM provider.people; DELETE FROM graphile_worker._private_jobs');
    },
  });
  await writing.finally(() => writer.end());
  expect(await contentsOf(source)).not.toEqual(before);
  const name = target.pathname.slice(1);
  await query(
    source,
    `CREATE ROLE ${name} LOGIN PASSWORD '${target.password}'; ALTER DATABASE ${name} OWNER TO ${name};
    ALTER DATABASE ${name} SET datestyle = 'SQL, DMY'`,
  );
  const asOwner = Object.assign(new URL(target), { username: name }).href;
  // The copy alone, without the marks that the command then leaves for the bots.
  await copyBack(asOwner, await decode(Readable.from([readFileSync(file)])), { inspect: async () => {} });
  await query(source, `ALTER DATABASE ${name} RESET datestyle`);
  expect(await contentsOf(target.href)).toEqual(before);
});

test('an old database is backed up as it is, and migrated in its own time zone by the restore', async () => {
  const berlin = readFixture('8b9a988-berlin');
  const [source, target, file] = [await loadFixture(berlin), await empty(), newFile()];
  await query(source, 'CREATE TABLE consumer.my_notes AS SELECT 1 AS n');
  await dump(source, file);
  expect(await pendingMigrations(source)).not.toEqual([]);
  expect(await restore(readFileSync(file), target, berlin.env)).toMatchObject({
    entries: berlin.verified.entries,
    skipped: ['consumer.my_notes'],
  });
  expect(await pendingMigrations(target)).toEqual([]);
});

const forged = edited(/("consumer.audit_entries".*?)"20\d\d-/, '$1"2001-', { rehash: true });
const target = await empty();
test.each<[string, string, Buffer, object?]>([
  ['nothing', 'backup_damaged', Buffer.alloc(0)],
  ['other text', 'backup_invalid', Buffer.from('PGDMP and so on')],
  ['another archive', 'backup_invalid', gzipSync('.env')],
  ['a cut file', 'backup_damaged', released.subarray(0, -4)],
  ['a file without its last line', 'backup_damaged', edited(/\{"sha256".*\n$/, '')],
  ['an altered value', 'backup_damaged', edited('Night Owls', 'Day Owls')],
  ['a value that no longer loads', 'backup_damaged', edited(/("consumer.audit_entries".*?)"20\d\d-/, '$1"x')],
  ['a later format', 'backup_too_new', edited('backup.v1', 'backup.v99')],
  ['a later migration', 'backup_too_new', edited('_init', '_future', { rehash: true })],
  ['a forged audit', 'entry_edited', forged],
  ['a wrong data key', 'data_key_wrong', released, { PROVIDER_DATA_KEY: generateDataKey() }],
  ['no signing key', 'setting_missing', released, { CONSUMER_PRIVATE_KEY_PKCS8_BASE64: undefined }],
])('refuses %s with %s, and leaves the database empty', async (_name, code, bytes, changes) => {
  await expect(restore(bytes, target, changes)).rejects.toMatchObject({ code });
  expect(await tablesOf(target)).toEqual([]);
});

test('restores a broken audit only when told to, and then refuses the database as in use', async () => {
  const url = await empty();
  expect((await restore(forged, url, {}, { unverified: true })).problems).toMatchObject([
    { code: 'entry_edited' },
  ]);
  const before = await contentsOf(url);
  await expect(restore(released, url)).rejects.toMatchObject({ code: 'database_in_use' });
  expect(await contentsOf(url)).toEqual(before);
});

test('replaces only a backup, and only with a whole one', async () => {
  const [source, file] = [await empty(), newFile()];
  await restore(released, source);
  writeFileSync(file, 'PROVIDER_DATA_KEY=precious');
  await expect(dump(source, file)).rejects.toMatchObject({ code: 'file_exists' });
  await expect(dump(source, join(root, 'absent', 'file'))).rejects.toMatchObject({
    code: 'backup_unwritable',
  });
  writeFileSync(file, released);
  await expect(dump(await empty(), file)).rejects.toMatchObject({ code: 'database_empty' });
  const stopping = new AbortController();
  await expect(
    dump(source, file, { signal: stopping.signal, progress: () => stopping.abort() }),
  ).rejects.toMatchObject({ code: 'backup_stopped' });
  expect([readdirSync(join(file, '..')), readFileSync(file)]).toEqual([['ofage.backup'], released]);
  await dump(source, file);
  expect(readFileSync(file)).not.toEqual(released);
});

test("never replaces another installation's backup, or the other side's, or a good one with an empty one", async () => {
  const [ours, consumer, blank, file] = [await empty(), await empty(), await createDatabase(), newFile()];
  const INSTALLATION_ID = randomUUID();
  const refuses = async (url: string, code: string) => {
    const before = readFileSync(file);
    await expect(dump(url, file)).rejects.toMatchObject({ code });
    expect([readdirSync(join(file, '..')), readFileSync(file)]).toEqual([['ofage.backup'], before]);
  };
  // A released backup has no id, so its keys tell.
  writeFileSync(file, released);
  await refuses(blank, 'database_empty');
  await restore(released, ours, { INSTALLATION_ID });
  expect(await query(ours, 'SELECT id FROM installation.identity')).toEqual([{ id: INSTALLATION_ID }]);
  await query(ours, "UPDATE provider.data_keys SET id = 'other' || id");
  await refuses(ours, 'backup_foreign');
  await query(ours, 'UPDATE provider.data_keys SET id = substr(id, 6)');
  await dump(ours, file);
  // With an id, it outlasts a change of keys.
  await query(ours, "UPDATE provider.data_keys SET id = 'other' || id");
  await dump(ours, file);
  await restore(released, consumer, { INSTALLATION_ID }, { role: 'consumer' });
  await refuses(consumer, 'backup_foreign');
  await query(ours, 'UPDATE installation.identity SET id = gen_random_uuid()');
  await refuses(ours, 'backup_foreign');
});

test('the database that a restore left behind cannot replace the backup of the new one', async () => {
  const [old, moved, file] = [await empty(), await empty(), newFile()];
  await restore(released, old);
  await dump(old, file);
  await restore(readFileSync(file), moved);
  // With no id, the series tells, whatever has become of the keys.
  await query(moved, "UPDATE provider.data_keys SET id = 'other' || id");
  await dump(moved, file);
  await expect(dump(old, file)).rejects.toMatchObject({ code: 'backup_newer' });
});

test('clears away the drafts of killed backups, and nothing else', async () => {
  const [source, file] = [await createDatabase(), newFile()];
  const drafts = {
    'ofage.backup.0123abcd.partial': released.subarray(0, 500),
    'monday.backup.99999999-0123abcd.partial': released.subarray(0, 20),
    'film.0123abcd.partial': 'not ours',
  };
  for (const [name, bytes] of Object.entries(drafts)) {
    writeFileSync(join(file, '..', name), bytes);
    if (!name.startsWith('ofage')) utimesSync(join(file, '..', name), 0, 0);
  }
  const live = `ofage.backup.${process.ppid}-0123abcd.partial`;
  writeFileSync(join(file, '..', live), '');
  await dump(source, file);
  expect(readdirSync(join(file, '..'))).toEqual(['film.0123abcd.partial', 'ofage.backup', live]);
});

test('`backup -` writes only the backup to standard output, and fails if nobody reads it', async () => {
  const DATABASE_URL = await empty();
  await restore(released, DATABASE_URL);
  const run = () =>
    spawn(process.execPath, [bin, 'backup', '-', '--json'], { env: { ...env, DATABASE_URL }, cwd: root });
  const [read, unread] = [run(), run()];
  unread.stdout.destroy();
  const [bytes, result, complaint, ...exits] = await Promise.all([
    buffer(read.stdout),
    text(read.stderr),
    text(unread.stderr),
    once(read, 'exit'),
    once(unread, 'exit'),
  ]);
  expect(exits.map(([code]) => code)).toEqual([0, 1]);
  expect(JSON.parse(result)).toMatchObject({ bytes: bytes.length });
  expect(complaint).toContain('backup_unwritable');
  expect(await restore(bytes, await empty())).toMatchObject({ entries: verified.entries });
});

test.each([
  ['consumer', /^(provider|credentials)\.|^\(provider\./, 'PROVIDER'],
  ['provider', /^\(?consumer\./, 'CONSUMER'],
])("the %s's part is restored alone, without the other's keys", async (role, foreign, OTHER) => {
  const [url, file] = [await empty(), newFile()];
  const without = { [`${OTHER}_DATA_KEY`]: undefined, [`${OTHER}_PRIVATE_KEY_PKCS8_BASE64`]: undefined };
  await restore(released, url, without, { role });
  const rows = (await contentsOf(url)).map(({ row }) => row);
  expect(rows.filter((row) => foreign.test(row))).toEqual([]);
  expect(rows).toContainEqual(expect.stringContaining(`${role}.data_keys`));
  await dump(url, file);
  await expect(restore(readFileSync(file), target, {}, { role: OTHER.toLowerCase() })).rejects.toMatchObject({
    code: 'backup_lacks_side',
  });
});

test.each([
  ['one line of 300 MB', 'backup_too_large', 'a'.repeat(1e6), 300],
  ['a line of tiny items', 'backup_damaged', '{},'.repeat(1e6), 2],
])('%s is refused within a small heap', async (_name, code, piece, times) => {
  const file = newFile();
  const [header] = gunzipSync(released).toString().split('\n');
  const members = [gzipSync(`${header}\n{"queue":true,"rows":[`), ...Array(times).fill(gzipSync(piece))];
  writeFileSync(file, Buffer.concat([...members, gzipSync('{}]}\n')]));
  const NODE_OPTIONS = '--max-old-space-size=128';
  const { stderr } = await ofage(['restore', file], { env: { ...env, DATABASE_URL: target, NODE_OPTIONS } });
  expect(stderr).toContain(`(${code})`);
});
