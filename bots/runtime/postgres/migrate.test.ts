import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { createDatabase } from '../../lab/e2e/support/database.js';
import { connect } from './connect.js';
import { migrate, pendingMigrations } from './migrate.js';

const FIRST = 'CREATE TABLE a (id int);\nINSERT INTO a VALUES (1);\n';
let folder: string;
let url: string;

function write(name: string, sql: string) {
  mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(folder, name, 'migration.sql'), sql);
}

async function query(sql: string) {
  const client = await connect(url);
  return (await client.query(sql).finally(() => client.end())).rows;
}

beforeEach(async () => {
  url = await createDatabase({ empty: true });
  folder = mkdtempSync(join(tmpdir(), 'ofage-migrations-'));
  writeFileSync(join(folder, 'migration_lock.toml'), 'provider = "postgresql"');
  write('1_first', FIRST);
  write('2_second', "INSERT INTO a VALUES (2); SET search_path = '';");
});
afterEach(() => rmSync(folder, { recursive: true }));

test('concurrent callers apply each migration once, in order, and record it as Prisma does', async () => {
  expect(await pendingMigrations(url, folder)).toEqual(['1_first', '2_second']);
  expect(await query(`SELECT FROM pg_tables WHERE schemaname = 'public'`)).toEqual([]);
  await Promise.all(Array.from({ length: 5 }, () => migrate(url, folder)));
  expect(await query('SELECT id FROM a')).toEqual([{ id: 1 }, { id: 2 }]);
  expect(await pendingMigrations(url, folder)).toEqual([]);
  expect(await query(`SELECT * FROM _prisma_migrations WHERE migration_name = '1_first'`)).toEqual([
    {
      id: expect.stringMatching(/^[\da-f-]{36}$/),
      checksum: createHash('sha256').update(FIRST).digest('hex'),
      migration_name: '1_first',
      started_at: expect.any(Date),
      finished_at: expect.any(Date),
      applied_steps_count: 1,
      logs: null,
      rolled_back_at: null,
    },
  ]);
});

test('a failing migration leaves nothing behind', async () => {
  write('3_third', 'INSERT INTO a VALUES (3); SELECT 1/0;');
  await expect(migrate(url, folder)).rejects.toMatchObject({ code: 'migration_failed' });
  expect(await query('SELECT id FROM a')).toHaveLength(2);
  expect(await pendingMigrations(url, folder)).toEqual(['3_third']);
});

test('tolerates converted line endings, but no other edit', async () => {
  await migrate(url, folder);
  write('1_first', FIRST.replaceAll('\n', '\r\n'));
  await migrate(url, folder);
  write('1_first', `${FIRST}-- edited`);
  await expect(migrate(url, folder)).rejects.toMatchObject({ code: 'migration_changed' });
});

test('refuses a database from a newer release, and an installation without migrations', async () => {
  await migrate(url, folder);
  rmSync(join(folder, '2_second'), { recursive: true });
  await expect(migrate(url, folder)).rejects.toMatchObject({ code: 'database_too_new' });
  await expect(migrate(url, join(folder, 'none'))).rejects.toMatchObject({ code: 'migrations_missing' });
});

test('refuses a migration that Prisma left unfinished, until it is marked as rolled back', async () => {
  await migrate(url, folder);
  await query(`UPDATE _prisma_migrations SET finished_at = NULL WHERE migration_name = '2_second'`);
  await expect(migrate(url, folder)).rejects.toMatchObject({ code: 'migration_unfinished' });
  await query('UPDATE _prisma_migrations SET rolled_back_at = now() WHERE finished_at IS NULL');
  expect(await pendingMigrations(url, folder)).toEqual(['2_second']);
});

test('names what is wrong with a URL, without its password', async () => {
  const hangsUp = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(hangsUp, 'listening');
  const changed = (parts: Partial<URL>) => Object.assign(new URL(url), parts).href;
  const cases: [string, string][] = [
    ['hunter2', 'database_url_invalid'],
    [changed({ password: 'hunter2' }).replace('postgresql', 'mysql'), 'database_url_invalid'],
    ['postgresql://u:hunter2@127.0.0.1:port/db', 'database_url_invalid'],
    [changed({ password: 'hunter2' }), 'database_login_failed'],
    [changed({ password: '' }), 'database_login_failed'],
    [changed({ pathname: '/absent' }), 'database_missing'],
    [changed({ port: String((hangsUp.address() as AddressInfo).port) }), 'database_unreachable'],
  ];
  for (const [bad, code] of cases) {
    const refusal = await migrate(bad, folder).catch((error) => error);
    expect(refusal.code).toBe(code);
    expect(refusal.message).not.toMatch(new RegExp(`hunter2|${new URL(url).password}`));
  }
  hangsUp.close();
});
