import type pg from 'pg';
import type { Settings } from '../settings/settings.js';
import { FEWEST_CONNECTIONS } from '../settings/types.js';

/** More than this make a process no faster. */
const ROOMY_POOLS = 14;
/** What a command such as `ofage doctor` holds at most. */
const COMMAND_CONNECTIONS = 2;

export interface Budget {
  /** All that one process may hold at once. */
  total: number;
  /** The sizes of its two pools. One of the jobs' connections only listens. */
  queries: number;
  jobs: number;
  /** What is wrong and how to mend it, if the database allows fewer than the total. */
  excess?: string;
}

/** The lowest of the server's, the role's and the database's limits. The last two do not bind a superuser. */
export async function allowedConnections(client: pg.ClientBase): Promise<number> {
  const { rows } = await client.query(
    `SELECT least(
       current_setting('max_connections')::int - current_setting('superuser_reserved_connections')::int
         - coalesce(current_setting('reserved_connections', true)::int, 0),
       CASE WHEN NOT rolsuper AND rolconnlimit >= 0 THEN rolconnlimit END,
       CASE WHEN NOT rolsuper AND datconnlimit >= 0 THEN datconnlimit END) AS allowed
     FROM pg_roles, pg_database WHERE rolname = session_user AND datname = current_database()`,
  );
  return rows[0].allowed;
}

/** Shares out `DATABASE_CONNECTIONS` or, without it, what the database allows with a command running too. */
export function budgetFor(
  { DATABASE_CONNECTIONS, DATABASE_URL }: Pick<Settings, 'DATABASE_CONNECTIONS' | 'DATABASE_URL'>,
  allowed: number,
): Budget {
  // The worker's locks, the daily backup, and the lock that keeps an embedded server running.
  const single = DATABASE_URL ? 2 : 3;
  const fitting = Math.max(FEWEST_CONNECTIONS, allowed - COMMAND_CONNECTIONS);
  const total = DATABASE_CONNECTIONS ?? Math.min(ROOMY_POOLS + single, fitting);
  const jobs = Math.max(2, Math.round((total - single) * 0.3));
  const shares = { total, queries: total - single - jobs, jobs };
  if (total <= allowed) return shares;
  const fix =
    allowed < FEWEST_CONNECTIONS
      ? `ofage needs ${FEWEST_CONNECTIONS}. Raise max_connections, or the CONNECTION LIMIT of the role or the database.`
      : `DATABASE_CONNECTIONS is ${total}. Remove that setting, or lower it to ${fitting}.`;
  return { ...shares, excess: `The database allows ${allowed} connections, and ${fix}` };
}
