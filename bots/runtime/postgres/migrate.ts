import { createHash, randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type pg from 'pg';
import { Refusal } from '../../../protocol/errors.js';
import { packageRoot } from '../package-root.js';
import { connect } from './connect.js';

export const migrationsFolder: string = join(packageRoot, 'prisma', 'migrations');

/** The lock and the table are those of `prisma migrate`, so either tool can follow the other. */
export const PRISMA_LOCK = 72707369;
// Qualified, or a user named like one of our schemas would find that schema first.
const HISTORY = 'public._prisma_migrations';
const CREATE_HISTORY = `
  CREATE TABLE IF NOT EXISTS ${HISTORY} (
    id VARCHAR(36) PRIMARY KEY NOT NULL,
    checksum VARCHAR(64) NOT NULL,
    finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL,
    logs TEXT,
    rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    applied_steps_count INTEGER NOT NULL DEFAULT 0
  )`;

export interface Migration {
  name: string;
  sql: string;
}

interface HistoryRow {
  name: string;
  checksum: string;
  finished: boolean;
}

/** Applies the migrations that the database lacks. Safe to call from several processes at once. */
export async function migrate(url: string, folder: string = migrationsFolder): Promise<void> {
  const migrations = await readMigrations(folder);
  await withConnection(url, async (client) => {
    // Held until the connection closes.
    await client.query('SELECT pg_advisory_lock($1)', [PRISMA_LOCK]);
    for (const migration of findPending(migrations, await readHistory(client))) {
      // If it fails, closing the connection rolls back.
      await client.query('BEGIN');
      await applyMigration(client, migration);
      await client.query('COMMIT');
    }
  });
}

/** The names of the migrations that `migrate` would apply. Refuses as it does, and writes nothing. */
export async function pendingMigrations(url: string, folder: string = migrationsFolder): Promise<string[]> {
  const migrations = await readMigrations(folder);
  return findPending(migrations, await withConnection(url, readHistory)).map(({ name }) => name);
}

async function withConnection<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const client = await connect(url);
  try {
    return await work(client);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal(
      'migration_failed',
      `The migration history cannot be read (${(error as Error).message}). ` +
        'Check that Postgres is running and that the user in DATABASE_URL owns the database.',
    );
  } finally {
    await client.end();
  }
}

export async function readMigrations(folder: string = migrationsFolder): Promise<Migration[]> {
  if (!existsSync(folder)) {
    throw new Refusal('migrations_missing', `The folder ${folder} is missing. Install ofage again.`);
  }
  const migrations: Migration[] = [];
  for (const name of (await readdir(folder)).sort()) {
    const file = join(folder, name, 'migration.sql');
    if (existsSync(file)) migrations.push({ name, sql: await readFile(file, 'utf8') });
  }
  return migrations;
}

export async function readHistory(client: pg.Client): Promise<HistoryRow[]> {
  const table = await client.query(`SELECT to_regclass('${HISTORY}') AS name`);
  if (!table.rows[0].name) return [];
  const history = await client.query<HistoryRow>(`
    SELECT migration_name AS name, checksum, finished_at IS NOT NULL AS finished
    FROM ${HISTORY} WHERE rolled_back_at IS NULL ORDER BY started_at`);
  return history.rows;
}

export function findPending(migrations: Migration[], history: HistoryRow[]): Migration[] {
  for (const row of history) {
    const migration = migrations.find(({ name }) => name === row.name);
    if (!migration) {
      throw new Refusal(
        'database_too_new',
        `The database has migration ${row.name}, which this release does not know. ` +
          'Upgrade ofage or, if the database belongs to another program, give ofage one of its own.',
      );
    }
    if (!row.finished) {
      throw new Refusal(
        'migration_unfinished',
        `"prisma migrate" left migration ${row.name} unfinished. Settle it with "prisma migrate resolve".`,
      );
    }
    // Git may have converted the line endings on either machine.
    const unix = migration.sql.replaceAll('\r\n', '\n');
    if (![migration.sql, unix, unix.replaceAll('\n', '\r\n')].map(checksum).includes(row.checksum)) {
      throw new Refusal(
        'migration_changed',
        `Migration ${row.name} was edited after it was applied. ` +
          'Restore the file, and put the change in a new migration.',
      );
    }
  }
  return migrations.filter(({ name }) => !history.some((row) => row.name === name));
}

/** Runs and records one migration, in the caller's transaction. */
export async function applyMigration(client: pg.ClientBase, { name, sql }: Migration): Promise<void> {
  try {
    await client.query(CREATE_HISTORY);
    await client.query(sql);
    // A search_path set by the migration must not reach the next one.
    await client.query('RESET search_path');
    await client.query(
      `INSERT INTO ${HISTORY} (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), checksum(sql), name],
    );
  } catch (error) {
    throw new Refusal(
      'migration_failed',
      `Migration ${name} failed and was rolled back (${(error as Error).message}). ` +
        'Mend that and start again. The user in DATABASE_URL must be allowed to create schemas and tables.',
    );
  }
}

function checksum(sql: string): string {
  return createHash('sha256').update(sql).digest('hex');
}
