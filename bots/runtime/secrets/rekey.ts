import { Refusal } from '../../../protocol/errors.js';
import type { Party } from '../../../protocol/txt-record.js';
import { Prisma } from '../generated/client.js';
import type { Tables, Transactional } from '../postgres/tables.js';
import type { Vault } from './vault.js';

/** Every table with a `sealed` column. Each value is sealed to its row's id. */
const SEALED_TABLES: Record<Party, { table: string; idType: 'uuid' | 'text' }[]> = {
  consumer: [{ table: 'telegram_updates', idType: 'text' }],
  provider: [
    { table: 'evidence', idType: 'uuid' },
    { table: 'drafts', idType: 'text' },
    { table: 'telegram_updates', idType: 'text' },
  ],
};

const BATCH = 2000;

/** The advisory lock that a process holds while it seals with a key. */
export function keyInUse(prefix: string): string {
  return `ofage data key ${prefix}`;
}

async function reseal(
  db: Tables<never>,
  vault: Vault,
  table: Prisma.Sql,
  idType: Prisma.Sql,
): Promise<number> {
  for (let total = 0; ; ) {
    const rows = await db.$queryRaw<{ id: string; sealed: string }[]>`
      SELECT id, sealed FROM ${table} WHERE NOT starts_with(sealed, ${vault.prefix}) LIMIT ${BATCH}`;
    if (rows.length === 0) return total;
    const [ids, before] = [rows.map(({ id }) => id), rows.map(({ sealed }) => sealed)];
    const after = rows.map(({ id, sealed }) => vault.seal(vault.open(sealed, id), id));
    total += await db.$executeRaw`
      UPDATE ${table} t SET sealed = v.after
      FROM unnest(${ids}::${idType}[], ${before}::text[], ${after}::text[]) AS v (id, before, after)
      WHERE t.id = v.id AND t.sealed = v.before`;
  }
}

/** Seals everything with the current key, and then retires the others. Safe to interrupt and repeat. */
export async function rekey(db: Transactional<Tables<never>>, side: Party, vault: Vault): Promise<number> {
  const keys = Prisma.raw(`${side}.data_keys`);
  for (const { id } of await db.$queryRaw<
    { id: string }[]
  >`SELECT id FROM ${keys} WHERE id <> ${vault.prefix}`) {
    const [lock] = await db.$queryRaw<
      { free: boolean }[]
    >`SELECT pg_try_advisory_xact_lock(hashtext(${keyInUse(id)})) AS free`;
    if (!lock?.free) {
      throw new Refusal(
        'data_key_in_use',
        `A running ${side} still encrypts with an old key. Restart it with the new key first, then run this again.`,
      );
    }
  }
  let total = 0;
  for (const { table, idType } of SEALED_TABLES[side])
    total += await reseal(db, vault, Prisma.raw(`${side}.${table}`), Prisma.raw(idType));
  await db.$executeRaw`DELETE FROM ${keys} WHERE id <> ${vault.prefix}`;
  return total;
}
