import { z } from 'zod';
import { Refusal } from '../../../../protocol/errors.js';
import { MINUTE } from '../../../../protocol/time.js';
import { readScheme } from '../../../../protocol/yivi/scheme.js';
import { describeError } from '../../../runtime/log.js';
import type { Provider, Tx } from '../../context.js';
import { type Copy, downloadScheme } from './download.js';
import { schemeKey, schemeSigner, takesYivi } from './settings.js';

/** The last good copy of Yivi's scheme. It is in the database, so it outlasts a restart and every process has it. */

/** Anyone can name an unknown key, so that causes at most one fetch in this time. */
const PAUSE_BETWEEN_TRIES = MINUTE;

interface Memory {
  /** The stored copy as it was last parsed. */
  copy?: Copy;
  refreshing?: Promise<void>;
  /** When a member last caused a fetch, in epoch milliseconds. */
  triedAt?: number;
}

const filesSchema = z.record(z.string(), z.string());
// By database client, which stays the same when a caller copies the provider.
const memories = new WeakMap<Provider['db'], Memory>();

function memoryOf({ db }: Provider): Memory {
  const memory = memories.get(db) ?? {};
  memories.set(db, memory);
  return memory;
}

async function storedCopy(provider: Provider, signer: string): Promise<Copy | undefined> {
  const [memory, table, where] = [memoryOf(provider), provider.db.yiviScheme, { signer }];
  const { copy } = memory;
  if (copy?.signer === signer && (await table.count({ where: { signer, filesHash: copy.filesHash } })))
    return copy;
  const row = await table.findUnique({ where });
  if (!row) return undefined;
  const files = filesSchema.parse(row.files);
  memory.copy = { signer, filesHash: row.filesHash, files, scheme: readScheme(files) };
  return memory.copy;
}

export async function checkNotOlder(db: Pick<Tx, 'yiviScheme'>, { signer, scheme }: Copy): Promise<void> {
  const last = await db.yiviScheme.findUnique({ where: { signer }, select: { signedAt: true } });
  if (!last || last.signedAt <= scheme.signedAt) return;
  throw new Refusal(
    'scheme_older',
    `YIVI_SCHEME_URL serves the scheme of ${scheme.signedAt.toISOString()}, and we hold that of ${last.signedAt.toISOString()}. Look for an outdated mirror or cache.`,
  );
}

async function fetchAndStore(provider: Provider): Promise<void> {
  const { db, settings } = provider;
  const key = await schemeKey(settings);
  const held = await storedCopy(provider, key.signer);
  const copy = await downloadScheme(settings.YIVI_SCHEME_URL, key, held?.files);
  const { signer, filesHash, files, scheme } = copy;
  if (filesHash === held?.filesHash) return;
  await db.$transaction(async (tx) => {
    // Every process refreshes, and a slow one must not put an older copy back.
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('ofage yivi scheme'))`;
    await checkNotOlder(tx, copy);
    const row = { signer, signedAt: scheme.signedAt, filesHash, files };
    await tx.yiviScheme.upsert({ where: { signer }, create: row, update: row });
  });
}

/** Callers at the same time share one fetch. A failure leaves the last good copy. */
export async function refreshScheme(provider: Provider): Promise<void> {
  if (!takesYivi(provider.settings)) return;
  const memory = memoryOf(provider);
  memory.refreshing ??= fetchAndStore(provider).finally(() => {
    memory.refreshing = undefined;
  });
  await memory.refreshing;
}

/** Refreshes for a member who is waiting, unless that was tried a moment ago. */
export async function tryRefresh(provider: Provider): Promise<void> {
  const [memory, now] = [memoryOf(provider), provider.now().getTime()];
  if (!memory.refreshing) {
    if (Math.abs(now - (memory.triedAt ?? 0)) < PAUSE_BETWEEN_TRIES) return;
    memory.triedAt = now;
  }
  await refreshScheme(provider).catch((error) => {
    if (!(error instanceof Refusal)) throw error;
    provider.log.warn(describeError(error), "Yivi's keys could not be refreshed");
  });
}

function unavailable(why: string): never {
  throw new Refusal('trust_unavailable', `No good copy of Yivi's keys is held. ${why}`);
}

/** The copy that the key in force has signed, after one try to load it if there is none. */
export async function currentCopy(provider: Provider): Promise<Copy> {
  const signer = await schemeSigner(provider.settings).catch((error) => {
    if (error instanceof Refusal && error.code === 'setting_invalid') unavailable(error.message);
    throw error;
  });
  const copy = await storedCopy(provider, signer);
  if (copy) return copy;
  await tryRefresh(provider);
  return (await storedCopy(provider, signer)) ?? unavailable('`ofage doctor` says why.');
}
