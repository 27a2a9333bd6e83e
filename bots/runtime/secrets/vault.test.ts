import { randomBytes } from 'node:crypto';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { createDatabase } from '../../lab/e2e/support/database.js';
import { outcomeOf } from '../../lab/e2e/support/outcome.js';
import { createLog } from '../log.js';
import { openDatabase } from '../postgres/database.js';
import { parseSettings } from '../settings/settings.js';
import { openVault } from './vault.js';

const database = await openDatabase(
  parseSettings({ DATABASE_URL: await createDatabase() }),
  createLog('silent'),
);
const table = database.prisma.providerDataKey;
const [old, next] = [randomBytes(32), randomBytes(32)];
const open = (...keys: Buffer[]) => openVault(table, keys, 'PROVIDER_DATA_KEY');
const BORN = '1998-04-12';

beforeEach(async () => {
  await table.deleteMany();
});
afterAll(() => database.close());

test('a sealed value shows nothing, not even that it equals another', async () => {
  const vault = await open(old);
  const sealed = vault.seal(BORN, 'person 1');
  expect(Buffer.from(sealed.slice(vault.prefix.length), 'base64url').includes(BORN)).toBe(false);
  expect(vault.seal(BORN, 'person 1')).not.toBe(sealed);
  expect((await open(old)).open(sealed, 'person 1')).toBe(BORN);
});

test('a moved, edited or shortened value does not open', async () => {
  const vault = await open(old);
  const sealed = vault.seal(BORN, 'person 1');
  const edited = sealed.slice(0, 30) + (sealed[30] === 'A' ? 'B' : 'A') + sealed.slice(31);
  expect(() => vault.open(sealed, 'person 2')).toThrow();
  for (const damaged of [edited, sealed.slice(0, -4), sealed.slice(0, 15), vault.prefix]) {
    expect(() => vault.open(damaged, 'person 1')).toThrow();
  }
});

test('a wrong key is refused with nothing written', async () => {
  await open(old);
  const before = await table.findMany();
  expect(await outcomeOf(open(next))).toBe('data_key_wrong');
  expect(await table.findMany()).toEqual(before);
});

test('a new key seals, while old values and markers carry on', async () => {
  const before = await open(old);
  const rotated = await open(next, old);
  expect(rotated.open(before.seal(BORN, 'row'), 'row')).toBe(BORN);
  expect(rotated.prefix).not.toBe(before.prefix);
  expect(rotated.marker('account', 'discord:1')).toBe(before.marker('account', 'discord:1'));
  for (const key of [old, next]) expect(await outcomeOf(open(key))).toBe('data_key_wrong');
});

test('replicas that start together agree on markers', async () => {
  const vaults = await Promise.all(Array.from({ length: 8 }, () => open(old)));
  expect(new Set(vaults.map((vault) => vault.marker('account', 'discord:1'))).size).toBe(1);
});

test('markers differ by kind, value and database', async () => {
  const one = await open(old);
  await table.deleteMany();
  const other = await open(old);
  expect(
    new Set([one.marker('a', '1'), one.marker('b', '1'), one.marker('a', '2'), other.marker('a', '1')]).size,
  ).toBe(4);
});
