import type { TestProject } from 'vitest/node';
import { startScratchPostgres } from '../../sandbox/postgres.js';

declare module 'vitest' {
  interface ProvidedContext {
    postgres: { url: string; template: string };
  }
}

/** Starts one Postgres for the whole run, with a migrated database for `createDatabase` to clone. */
export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  const { url, template, stop } = await startScratchPostgres();
  project.provide('postgres', { url, template });
  return stop;
}
