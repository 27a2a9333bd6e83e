import { randomBytes } from 'node:crypto';
import { inject } from 'vitest';
import { connect } from '../../../runtime/postgres/connect.js';

/** The URL of a fresh database, migrated unless `empty`. It is removed with the server after the run. */
export async function createDatabase({ empty = false }: { empty?: boolean } = {}): Promise<string> {
  const { url, template } = inject('postgres');
  const name = `test_${randomBytes(8).toString('hex')}`;
  const client = await connect(url);
  try {
    await client.query(`CREATE DATABASE ${name} TEMPLATE ${empty ? 'template0' : template}`);
  } finally {
    await client.end();
  }
  return new URL(name, url).href;
}

/** Runs SQL on a connection of its own, and returns the rows. */
export async function query(url: string, sql: string): Promise<any[]> {
  const client = await connect(url);
  return (await client.query(sql).finally(() => client.end())).rows;
}
