import { once } from 'node:events';
import type pg from 'pg';
import { Refusal } from '../../../../protocol/errors.js';
import { type Prisma, PrismaClient } from '../../generated/client.js';
import { createLog, describeError } from '../../log.js';
import { Adapter } from '../adapter.js';
import { connect } from '../connect.js';
import { createPool, migrateJobs } from '../database.js';
import { checkFitness } from '../fitness.js';
import { applyMigration, findPending, type Migration, PRISMA_LOCK, readMigrations } from '../migrate.js';
import { ownSchemas } from '../schemas.js';
import { COPY_SETTINGS, hasQueue, type Progress } from './catalog.js';
import { type Backup, type Header, tooNew } from './format.js';
import { type Loaded, load } from './load.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

interface RestoreOptions<T> {
  /** Sees the restored and migrated data before it commits. If it throws, nothing does. */
  inspect(db: Prisma.TransactionClient): Promise<T>;
  progress?: Progress;
}

async function splitMigrations(header: Header): Promise<{ earlier: Migration[]; later: Migration[] }> {
  const all = await readMigrations();
  if (header.migrations.some((made) => !all.some(({ name }) => name === made.name))) throw tooNew();
  const later = findPending(
    all,
    header.migrations.map((made) => ({ ...made, finished: true })),
  );
  return { earlier: all.filter((migration) => !later.includes(migration)), later };
}

/** The lock lasts as long as the connection, and keeps a starting bot waiting. */
async function claimEmpty(client: pg.Client): Promise<void> {
  const { rows } = await client.query(
    `SELECT pg_try_advisory_lock($1) AND NOT EXISTS (
       SELECT FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
       WHERE c.relkind IN ('r', 'p') AND n.nspname = ANY ($2)
         AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = c.oid AND deptype = 'e')) AS free`,
    [PRISMA_LOCK, ['public', ...(await ownSchemas())]],
  );
  // An empty queue is all that a killed restore leaves.
  const hasJobs = async (): Promise<boolean> =>
    (await hasQueue(client)) &&
    (await client.query('SELECT FROM graphile_worker.jobs LIMIT 1')).rowCount !== 0;
  if (rows[0].free && !(await hasJobs())) return;
  throw new Refusal(
    'database_in_use',
    'The database is in use or already has tables, and was left alone. Point DATABASE_URL at a new, empty one. ' +
      'For the embedded database, stop ofage and move the folder "postgres" out of DATA_DIR.',
  );
}

/** One transaction, both as a plain connection, which migrations need, and through Prisma. */
async function inTransaction<T>(
  url: string,
  work: (client: pg.ClientBase, db: Prisma.TransactionClient) => Promise<T>,
): Promise<T> {
  const pool = createPool(url, 1, createLog('silent'));
  const prisma = new PrismaClient({ adapter: new Adapter(pool), errorFormat: 'minimal' });
  const acquired = once(pool, 'acquire');
  try {
    return await prisma.$transaction(async (db) => work((await acquired)[0], db), {
      maxWait: 10_000,
      timeout: LONGEST_TIMER_MS,
    });
  } finally {
    await prisma.$disconnect();
    await pool.end();
  }
}

/** Builds the schema that the backup was made in, loads it, and migrates it. All of that commits, or none. */
export async function restore<T>(
  url: string,
  backup: Backup,
  { inspect, progress }: RestoreOptions<T>,
): Promise<Loaded & { inspected: T }> {
  const { earlier, later } = await splitMigrations(backup.header);
  const guard = await connect(url);
  try {
    await checkFitness(guard);
    await claimEmpty(guard);
    const hadQueue = await hasQueue(guard);
    try {
      // The queue commits its own migrations, so it cannot join the transaction.
      const pool = createPool(url, 1, createLog('silent'));
      await migrateJobs(url, pool).finally(() => pool.end());
      return await inTransaction(url, async (client, db) => {
        await client.query(COPY_SETTINGS);
        for (const migration of earlier) await applyMigration(client, migration);
        const loaded = await load(client, backup, progress);
        if (later.length > 0)
          await client.query("SELECT set_config('timezone', $1, true)", [backup.header.timeZone]);
        for (const migration of later) await applyMigration(client, migration);
        await client.query(COPY_SETTINGS);
        return { ...loaded, inspected: await inspect(db) };
      });
    } catch (error) {
      // If the connection broke during the commit, the data may be there, and then so must its jobs.
      const { rows } = await guard.query("SELECT to_regclass('public._prisma_migrations') IS NULL AS undone");
      if (!rows[0].undone) throw error;
      if (!hadQueue) await guard.query('DROP SCHEMA IF EXISTS graphile_worker CASCADE');
      throw error instanceof Refusal
        ? new Refusal(error.code, `${error.message} Nothing was restored.`)
        : error;
    }
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal(
      'restore_failed',
      `The restore failed (${describeError(error).code ?? 'connection lost'}). Check that Postgres is running and has room, and try again.`,
    );
  } finally {
    await guard.end();
  }
}
