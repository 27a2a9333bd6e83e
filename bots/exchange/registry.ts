import type { Credential, Status } from '../../protocol/credentials/types.js';
import { Refusal } from '../../protocol/errors.js';
import type { RegisteredCredential } from '../runtime/generated/client.js';
import type { Tables } from '../runtime/postgres/tables.js';

/** Which credentials have been issued, and which revoked. It holds no claims. */

export type RegistryDb = Tables<'registeredCredential'>;
export type Entry = RegisteredCredential & { status: 'active' | 'revoked' };

const MAX_ID = 512;
export const MAX_LISTED = 10_000;

function entryOf(row: RegisteredCredential): Entry {
  return { ...row, status: row.revokedAt ? 'revoked' : 'active' };
}

const isStorable = (id: string): boolean => id.length <= MAX_ID && !/[\p{Cc}\p{Cs}]/u.test(id);

export async function findEntry(db: RegistryDb, id: string): Promise<Entry | undefined> {
  const row = isStorable(id) ? await db.registeredCredential.findUnique({ where: { id } }) : null;
  return row ? entryOf(row) : undefined;
}

/** Anyone can sign a credential with anyone's id, so a stranger's is filed under its id and its issuer. */
export const scopedId = (id: string, issuer: string): string => `${id} ${issuer}`;

/** Another issuer's entry under the same id says nothing about this credential. */
export async function entryFor(
  db: RegistryDb,
  { id, issuer }: Pick<Credential, 'id' | 'issuer'>,
): Promise<Entry | undefined> {
  for (const name of id ? [id, scopedId(id, issuer)] : []) {
    const entry = await findEntry(db, name);
    if (entry?.issuer === issuer) return entry;
  }
  return undefined;
}

/** A scoped entry also goes by its credential's own id, while no other has that. */
export async function requireEntry(db: RegistryDb, id: string): Promise<Entry> {
  const entry = await findEntry(db, id);
  if (entry) return entry;
  const where = { id: { startsWith: scopedId(id.replace(/[\\%_]/g, '\\$&'), '') } };
  const rows = isStorable(id) ? await db.registeredCredential.findMany({ where }) : [];
  const [only, other] = rows.filter((row) => row.id === scopedId(id, row.issuer));
  if (other)
    throw new Refusal(
      'credential_id_taken',
      "Several issuers use that id. Add a space and the issuer's DID.",
    );
  if (only) return entryOf(only);
  throw new Refusal(
    'credential_unknown',
    'No credential with that id is registered. Check the id, or register it first.',
  );
}

/** Registering again changes nothing, so it cannot undo a revocation. */
export async function register(
  db: RegistryDb,
  credential: Pick<Credential, 'id' | 'issuer' | 'subjectId' | 'issuedAt'>,
  now: Date,
  { scoped = false } = {},
): Promise<Entry> {
  const { issuer, subjectId = '', issuedAt = now } = credential;
  const id = scoped && credential.id ? scopedId(credential.id, issuer) : credential.id;
  if (!id || ![id, issuer, subjectId].every(isStorable)) {
    throw new Refusal(
      'credential_id_missing',
      `Only a credential with an id of up to ${MAX_ID} characters can be registered.`,
    );
  }
  const known = await entryFor(db, credential);
  if (known) return known;
  await db.registeredCredential.createMany({
    data: { id, issuer, subject: subjectId, issuedAt },
    skipDuplicates: true,
  });
  const entry = await requireEntry(db, id);
  if (entry.issuer !== issuer)
    throw new Refusal(
      'credential_id_taken',
      'That id is registered to another issuer. Issue it again with a new id.',
    );
  return entry;
}

/** The first revocation's time and reason stand. */
export async function revoke(db: RegistryDb, name: string, reason: string, now: Date): Promise<Entry> {
  const { id } = await requireEntry(db, name);
  await db.registeredCredential.updateMany({
    where: { id, revokedAt: null },
    data: { revokedAt: now, reason: reason.replaceAll('\0', '') },
  });
  return requireEntry(db, id);
}

/** Newest first. `after` is the id of the last entry that the caller has. */
export async function list(
  db: RegistryDb,
  by: { issuer?: string; subject?: string },
  { after, limit = MAX_LISTED }: { after?: string; limit?: number } = {},
): Promise<Entry[]> {
  if (!Object.values(by).every((value) => isStorable(value ?? ''))) return [];
  return (
    await db.registeredCredential.findMany({
      where: by,
      orderBy: [{ issuedAt: 'desc' }, { id: 'asc' }],
      take: limit,
      ...(after && { cursor: { id: after }, skip: 1 }),
    })
  ).map(entryOf);
}

export async function statusIn(
  db: RegistryDb,
  credential: Pick<Credential, 'id' | 'issuer'>,
): Promise<Status> {
  return (await entryFor(db, credential))?.status ?? 'unknown';
}
