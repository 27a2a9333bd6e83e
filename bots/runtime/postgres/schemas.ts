import { readMigrations } from './migrate.js';

/** The schemas that our migrations create. A hosted database often has others, which are not ours to touch. */
export async function ownSchemas(): Promise<string[]> {
  const sql = (await readMigrations()).map((migration) => migration.sql).join('\n');
  return [...sql.matchAll(/^CREATE SCHEMA (?:IF NOT EXISTS )?"?(\w+)/gim)].map(([, name]) => name as string);
}
