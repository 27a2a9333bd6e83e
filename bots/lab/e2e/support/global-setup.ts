import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { connect } from '../../../runtime/postgres/connect.js';
import { startEmbedded } from '../../../runtime/postgres/embedded.js';
import { migrate, migrationsFolder } from '../../../runtime/postgres/migrate.js';

declare module 'vitest' {
  interface ProvidedContext {
    postgres: { url: string; template: string };
  }
}

const template = 'ofage_template';

/** Starts one Postgres for the whole run, with a migrated database for `createDatabase` to clone. */
export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  const dataDir = await mkdtemp(join(tmpdir(), 'ofage-test-'));
  const { url, stop } = await startEmbedded(dataDir);
  const teardown = async (): Promise<void> => {
    await stop();
    await rm(dataDir, { recursive: true, force: true });
  };
  try {
    const client = await connect(url);
    // No test crashes this server, and waiting for the disk is most of what a test would do.
    await client.query('ALTER SYSTEM SET fsync = off');
    await client.query('SELECT pg_reload_conf()');
    await client.query(`CREATE DATABASE ${template}`).finally(() => client.end());
    if (existsSync(migrationsFolder)) await migrate(new URL(template, url).href);
  } catch (error) {
    await teardown();
    throw error;
  }
  project.provide('postgres', { url, template });
  return teardown;
}
