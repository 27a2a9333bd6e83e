import { randomUUID, sign, verify } from 'node:crypto';
import type pg from 'pg';
import { generateKey } from '../../../protocol/keys.js';
import { inParallel } from './measure.js';
import { WIDTH } from './rig.js';

/**
 * The baseline: a flow's commits and signatures and nothing else. Each commit is one prepared statement
 * on rows of the same size, with no reads, checks, locks or job runner. No two flows share a row, so nothing
 * here waits. Keep it so: a slower baseline would flatter the ratio.
 */

const TABLES = ['seats', 'sent', 'counters', 'received', 'inbox', 'audit'];
const PAYLOAD = 'x'.repeat(760);

const insert = (table: string): string => `INSERT INTO bare.${table} VALUES ($1, $2)`;
const update = (table: string): string => `UPDATE bare.${table} SET state = state + 1 WHERE id = $1`;

export async function bareFlows(pool: pg.Pool): Promise<(count: number) => Promise<void>> {
  await pool.query('CREATE SCHEMA bare');
  for (const table of TABLES)
    await pool.query(`CREATE TABLE bare.${table} (id uuid PRIMARY KEY, body text, state int DEFAULT 0)`);
  const key = generateKey();

  async function flow(): Promise<void> {
    const id = randomUUID();
    const message = Buffer.from(id + PAYLOAD.slice(0, 400));
    const commit = (name: string, text: string, ...more: string[]): Promise<unknown> =>
      pool.query({ name, text, values: [id, ...more] });
    await commit('seat', insert('seats'), id);
    const request = sign(null, message, key.object);
    await commit('request', insert('sent'), PAYLOAD);
    verify(null, message, key.publicKey.object, request);
    await commit('rates', insert('counters'), id);
    await commit('accept', insert('received'), PAYLOAD);
    const response = sign(null, message, key.object);
    await commit('consent', `WITH shared AS (${update('received')}) ${insert('inbox')}`, PAYLOAD);
    verify(null, message, key.publicKey.object, response);
    sign(null, message, key.object);
    await commit(
      'verdict',
      `WITH closed AS (${update('sent')}), admitted AS (${update('seats')}) ${insert('audit')}`,
      PAYLOAD,
    );
    await commit('claim', update('seats'));
    await commit('granted', update('seats'));
  }

  return (count) => inParallel(count, WIDTH, flow);
}
