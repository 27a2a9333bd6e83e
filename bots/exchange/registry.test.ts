import { afterAll, beforeAll, expect, test } from 'vitest';
import { createDatabase } from '../lab/e2e/support/database.js';
import { createLog } from '../runtime/log.js';
import { type Database, openDatabase } from '../runtime/postgres/database.js';
import { parseSettings } from '../runtime/settings/settings.js';
import { findEntry, list, type RegistryDb, register, revoke, statusIn } from './registry.js';

const day = (n: number) => new Date(Date.UTC(2026, 9, n));
let database: Database;
let db: RegistryDb;

beforeAll(async () => {
  database = await openDatabase(parseSettings({ DATABASE_URL: await createDatabase() }), createLog('silent'));
  db = database.prisma;
});
afterAll(() => database.close());

test('the first revocation stands, whatever follows', async () => {
  const credential = { id: 'revoked', issuer: 'club', subjectId: 'sam' };
  expect(await statusIn(db, credential)).toBe('unknown');
  expect(await register(db, credential, day(1))).toMatchObject({ status: 'active', revokedAt: null });
  const revoked = await revoke(db, 'revoked', 'left', day(2));
  expect(revoked).toMatchObject({ status: 'revoked', reason: 'left', revokedAt: day(2) });
  expect(await revoke(db, 'revoked', 'again', day(3))).toEqual(revoked);
  expect(await register(db, credential, day(4))).toEqual(revoked);
  expect(await statusIn(db, credential)).toBe('revoked');
});

test('of two issuers that race for an id, one gets it', async () => {
  const issuers = ['one', 'two'];
  const results = await Promise.allSettled(
    issuers.map((issuer) => register(db, { id: 'raced', issuer }, day(1))),
  );
  expect(results.filter(({ status }) => status === 'rejected')).toMatchObject([
    { reason: { code: 'credential_id_taken' } },
  ]);
  const statuses = await Promise.all(issuers.map((issuer) => statusIn(db, { id: 'raced', issuer })));
  expect(statuses.sort()).toEqual(['active', 'unknown']);
});

test('lists go by issuer and by subject, newest first', async () => {
  await register(db, { id: 'a', issuer: 'school', subjectId: 'kim', issuedAt: day(1) }, day(9));
  await register(db, { id: 'b', issuer: 'school', subjectId: 'lee', issuedAt: day(2) }, day(9));
  await register(db, { id: 'c', issuer: 'shop', subjectId: 'kim' }, day(9));
  const ids = async (by: object) => (await list(db, by)).map(({ id }) => id);
  expect(await ids({ issuer: 'school' })).toEqual(['b', 'a']);
  expect(await ids({ subject: 'kim' })).toEqual(['c', 'a']);
  expect(await ids({ issuer: 'shop', subject: 'lee' })).toEqual([]);
});

test.each([undefined, '', 'a\0b', 'x'.repeat(513)])(
  'an id that cannot be stored is refused (%#)',
  async (id) => {
    await expect(register(db, { id, issuer: 'club' }, day(1))).rejects.toMatchObject({
      code: 'credential_id_missing',
    });
    await expect(revoke(db, id ?? '', 'why', day(1))).rejects.toMatchObject({ code: 'credential_unknown' });
    expect(await findEntry(db, id ?? '')).toBeUndefined();
  },
);
