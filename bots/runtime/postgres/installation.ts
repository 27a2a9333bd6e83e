import type pg from 'pg';

async function hasTable(client: pg.ClientBase, name: string): Promise<boolean> {
  return (await client.query('SELECT to_regclass($1) IS NOT NULL AS found', [name])).rows[0].found;
}

/** Whose database this is. An empty one has no id, and nor has one that only earlier releases have opened. */
export async function readInstallation(client: pg.ClientBase): Promise<string | undefined> {
  if (!(await hasTable(client, 'installation.identity'))) return undefined;
  return (await client.query('SELECT id FROM installation.identity')).rows[0]?.id;
}
