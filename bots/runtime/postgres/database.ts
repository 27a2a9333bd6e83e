import { runMigrations } from 'graphile-worker';
import pg from 'pg';
import { PrismaClient } from '../generated/client.js';
import { silentJobLogger } from '../jobs/jobs.js';
import { describeError, type Log } from '../log.js';
import type { Settings } from '../settings/settings.js';
import { Adapter } from './adapter.js';
import type { Budget } from './budget.js';
import { connect } from './connect.js';
import { startEmbedded } from './embedded.js';
import { sizeUp } from './fitness.js';
import {
  checkNeed,
  claimInstallation,
  lacksCluster,
  type Need,
  placeOf,
  readContents,
} from './installation.js';
import { migrate } from './migrate.js';
import { connectSession } from './pooler.js';
import { withExactSslMode } from './tls.js';

export interface Database {
  prisma: PrismaClient;
  url: string;
  budget: Budget;
  close(): Promise<void>;
}

const WAIT_MS = 10_000;

const MAX_PREPARED = 500;
const MAX_PREPARED_LENGTH = 6000;

/** Prepared statements spare Postgres the planning. Bounded, since each length of a list is a new statement. */
function statementNames(): (query: { sql: string }) => string {
  const names = new Map<string, string>();
  return ({ sql }) => {
    if (!names.has(sql) && names.size < MAX_PREPARED && sql.length < MAX_PREPARED_LENGTH)
      names.set(sql, `ofage${names.size}`);
    return names.get(sql) ?? '';
  };
}

export function createPool(url: string, size: number, log: Log): pg.Pool {
  const pool = new pg.Pool({
    connectionString: url,
    max: size,
    connectionTimeoutMillis: WAIT_MS,
    keepAlive: true,
    // Prisma's adapter sends and reads times without an offset.
    onConnect: (client) => client.query("SET timezone = 'UTC'"),
  });
  pool.on('error', (error) => log.debug(describeError(error), 'lost an idle database connection'));
  // The query in flight fails too. Unheard, this event would end the process.
  pool.on('connect', (client) => client.on('error', () => {}));
  return pool;
}

// graphile-worker's own migrations are not safe to start from two processes at once.
export async function migrateJobs(url: string, pgPool: pg.Pool): Promise<void> {
  const client = await connect(url);
  try {
    await client.query("SELECT pg_advisory_lock(hashtext('ofage jobs'))");
    await runMigrations({ pgPool, logger: silentJobLogger });
  } finally {
    await client.end();
  }
}

/** `DATABASE_URL`, or else the embedded Postgres in `DATA_DIR`. */
export async function reachServer({
  DATABASE_URL,
  DATA_DIR,
}: Settings): Promise<{ url: string; stop(): Promise<void> }> {
  if (!DATABASE_URL) return startEmbedded(DATA_DIR);
  await (await connectSession(DATABASE_URL)).end();
  return { url: withExactSslMode(DATABASE_URL), stop: async () => {} };
}

/** Connects and, if the database meets `need`, applies the migrations. `tell` hears of a new one. */
export async function openDatabase(
  settings: Settings,
  log: Log,
  need: Need = { creates: true },
  tell?: (text: string) => void,
): Promise<Database> {
  if (lacksCluster(settings)) checkNeed(settings, undefined, need);
  const server = await reachServer(settings);
  const budget = await sizeUp(server.url, settings, log).catch(async (error) => {
    await server.stop();
    throw error;
  });
  const pool = createPool(server.url, budget.queries, log);
  const prisma = new PrismaClient({
    adapter: new Adapter(pool, { statementNameGenerator: statementNames() }),
    // Otherwise every query captures a stack trace, and errors quote their values.
    errorFormat: 'minimal',
    transactionOptions: { maxWait: WAIT_MS, timeout: 2 * WAIT_MS },
  });
  const close = async (): Promise<void> => {
    await prisma.$disconnect();
    await pool.end();
    await server.stop();
  };
  try {
    const found = await readContents(server.url);
    checkNeed(settings, found, need);
    await migrate(server.url);
    await migrateJobs(server.url, pool);
    if (!found)
      tell?.(
        `Created a new ofage database in ${placeOf(settings)}. If ofage has run before, this is the wrong place or its data is lost.`,
      );
    if (!found && settings.INSTALLATION_ID) await claimInstallation(prisma, settings);
  } catch (error) {
    await close();
    throw error;
  }
  return { prisma, url: server.url, budget, close };
}
