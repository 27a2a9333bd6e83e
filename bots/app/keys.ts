import { Refusal } from '../../protocol/errors.js';
import type { SigningKey } from '../../protocol/keys.js';
import type { Party } from '../../protocol/txt-record.js';
import { isSignedBy } from '../consumer/audit/entry.js';
import type { Prisma } from '../runtime/generated/client.js';
import type { Log } from '../runtime/log.js';
import {
  DATA_KEY_SETTING,
  ensureSecret,
  findSecret,
  SIGNING_KEY_SETTING,
  secretsFolder,
} from '../runtime/secrets/secrets.js';
import { openVault, type Vault } from '../runtime/secrets/vault.js';
import type { Settings } from '../runtime/settings/settings.js';

/** Holds each side's keys against what its database remembers of them. */

type Db = Prisma.TransactionClient;

const IF_GONE = {
  consumer:
    'make another with `ofage keygen --role consumer`, and list the old public key in CONSUMER_RETIRED_KEYS',
  provider: 'make another with `ofage keygen`, and publish or pin it',
};

async function knownKeys(db: Db, side: Party): Promise<string[]> {
  const rows = await (side === 'consumer'
    ? db.consumerSigningKey.findMany()
    : db.providerSigningKey.findMany());
  return rows.map(({ spki }) => spki);
}

/** Refuses if a side that has run on this database lacks a key, since a new one would not take its place. */
export async function checkKeysKept(db: Db, settings: Settings, side: Party): Promise<void> {
  if ((await (side === 'consumer' ? db.consumerDataKey.count() : db.providerDataKey.count())) === 0) return;
  const lost = [SIGNING_KEY_SETTING[side], DATA_KEY_SETTING[side]].filter(
    (name) => !findSecret(settings, name),
  );
  if (lost.length === 0) return;
  throw new Refusal(
    'key_lost',
    `The ${side} has run on this database, but ${lost.join(' and ')} cannot be found in the settings or in ` +
      `${secretsFolder(settings)}. Put back the .env, or that folder, from your copy. ` +
      (lost.includes(DATA_KEY_SETTING[side])
        ? 'Without the data key, the only way on is to begin afresh with an empty database.'
        : `If the key is gone for good, ${IF_GONE[side]}. The old public key: ${(await knownKeys(db, side)).at(-1) ?? 'not on record'}`),
  );
}

/** Generates the keys of a side that has never run on this database. */
export async function openKeys(
  db: Db,
  settings: Settings,
  side: Party,
): Promise<{ key: SigningKey; vault: Vault }> {
  await checkKeysKept(db, settings, side);
  // Before the vault writes its row, from which a replica concludes that both keys exist.
  const key = ensureSecret(settings, SIGNING_KEY_SETTING[side]);
  const name = DATA_KEY_SETTING[side];
  return { key, vault: await openVault(db[`${side}DataKey`], ensureSecret(settings, name), name) };
}

/** What to tell the operator about a change of key. `breaksAudit` is for the consumer's, replaced without retiring it. */
export async function compareSigningKey(
  db: Db,
  settings: Settings,
  side: Party,
  { publicKey }: SigningKey,
): Promise<{ message: string; breaksAudit?: true } | undefined> {
  const [name, known] = [SIGNING_KEY_SETTING[side], await knownKeys(db, side)];
  if (known.includes(publicKey.spki)) return undefined;
  // A new provider key is all that a rotation changes here. DNS or the pin says whether it is the right one.
  if (side === 'provider')
    return known.length > 0
      ? {
          message: `${name} is not the key that the provider had before. Unless you are rotating it, put the old one back.`,
        }
      : undefined;
  const retired = settings.CONSUMER_RETIRED_KEYS;
  const dropped = known.filter((old) => !retired.some(({ spki }) => spki === old));
  if (dropped.length > 0)
    return {
      breaksAudit: true,
      message:
        `${name} is not the key that the consumer had before, so its audit would no longer verify. Put the old one ` +
        `back. If you are rotating it, or it is gone for good, add this to CONSUMER_RETIRED_KEYS: ${dropped.join(',')}`,
    };
  if (known.length > 0) return undefined;
  // Earlier releases kept no record. This is no refusal, because the old public key may be beyond recovery.
  const newest = await db.auditEntry.findFirst({ orderBy: { at: 'desc' } });
  return newest && !isSignedBy(newest, [publicKey, ...retired])
    ? {
        message: `${name} did not sign the newest audit entry. Put the old key back, or add its public key to CONSUMER_RETIRED_KEYS.`,
      }
    : undefined;
}

export async function rememberSigningKey(
  { settings, log }: { settings: Settings; log: Log },
  db: Db,
  side: Party,
  key: SigningKey,
): Promise<void> {
  // No reason to keep members out: the audit verifies again whenever the old key is retired.
  const warning = await compareSigningKey(db, settings, side, key);
  if (warning) log.warn(warning.message);
  const row = { data: [{ spki: key.publicKey.spki }], skipDuplicates: true };
  if (side === 'provider') await db.providerSigningKey.createMany(row);
  // A doubtful key is not remembered, so that every start warns of it.
  else if (!warning) await db.consumerSigningKey.createMany(row);
}
