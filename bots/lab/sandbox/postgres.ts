import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from '../../runtime/postgres/connect.js';
import { startEmbedded } from '../../runtime/postgres/embedded.js';
import { migrate } from '../../runtime/postgres/migrate.js';

const template = 'ofage_template';

/** A Postgres for one run of the tests or the simulation, with a migrated database to copy. */
export async function startScratchPostgres(): Promise<{
  url: string;
  template: string;
  stop(): Promise<void>;
}> {
  const dataDir = await mkdtemp(join(tmpdir(), 'ofage-test-'));
  const { url, stop: stopServer } = await startEmbedded(dataDir);
  const stop = async (): Promise<void> => {
    await stopServer();
    await rm(dataDir, { recursive: true, force: true });
  };
  try {
    const client = await connect(url);
    // Nothing crashes this server, and waiting for the disk is most of what a test would do.
    await client.query('ALTER SYSTEM SET fsync = off');
    await client.query('SELECT pg_reload_conf()');
    await client.query(`CREATE DATABASE ${template}`).finally(() => client.end());
    await migrate(new URL(template, url).href);
  } catch (error) {
    await stop();
    throw error;
  }
  return { url, template, stop };
}
