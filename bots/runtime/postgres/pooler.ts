import type pg from 'pg';
import { Refusal } from '../../../protocol/errors.js';
import { connect } from './connect.js';

const ROUNDS = 5;
const PATIENCE_MS = 10_000;

/** The server process that runs this client's next query. A pooler with none to spare never answers. */
async function backendOf(client: pg.Client): Promise<number> {
  const query = { text: 'SELECT pg_backend_pid() AS pid', query_timeout: PATIENCE_MS };
  try {
    return (await client.query(query)).rows[0].pid;
  } catch (error) {
    throw new Refusal(
      'database_unreachable',
      `The database accepted the login, and then failed a query (${(error as Error).message}). ` +
        'If DATABASE_URL leads to a pooler, check that Postgres runs behind it, and raise its pool size.',
    );
  }
}

/**
 * Refuses a pooler that lends a server connection for less than a session. One that reuses the latest connection
 * gives two clients the same, and one that rotates them gives one client two. Either shows even when it is idle.
 */
async function requireSession(client: pg.Client, url: string): Promise<void> {
  const own = await backendOf(client);
  // Postgres tells a client its process id at login, where a pooler has to make one up.
  if ('processID' in client && client.processID === own) return;
  const other = await connect(url);
  try {
    for (let round = 0; round < ROUNDS; round += 1) {
      if ((await backendOf(client)) !== own || (await backendOf(other)) === own)
        throw new Refusal(
          'database_pooled',
          'DATABASE_URL leads to a pooler in transaction or statement mode, where locks and jobs do not work. ' +
            "Use your host's direct or session address, or set pool_mode = session in PgBouncer.",
        );
    }
  } finally {
    await other.end();
  }
}

/** Opens a connection that keeps its locks and settings from one query to the next, or refuses. */
export async function connectSession(url: string): Promise<pg.Client> {
  const client = await connect(url);
  try {
    await requireSession(client, url);
    return client;
  } catch (error) {
    await client.end();
    throw error;
  }
}
