import { after, DAY } from '../../../protocol/time.js';
import type { Provider, Tx } from '../context.js';
import { cautionsOf } from './cautions.js';
import { FORMER } from './evidence.js';

/** All that outlives a record: keyed hashes, which name nobody to anyone without the key. */

export const MARKER_DAYS = 730;

/**
 * `past` refuses a second self-declared date, and a link to another's record. `erased` lets no roster make one.
 * `tried` is no longer written. It was `past`, and also stood for an under-13 finding, so it holds rosters back too.
 */
export type MarkerKind = 'past' | 'tried' | 'erased' | 'linked';

export function markerExpiry(provider: Provider): Date {
  return after(provider.now(), MARKER_DAYS * DAY);
}

export async function mark(
  provider: Provider,
  tx: Tx,
  kind: MarkerKind,
  account: string,
  expiresAt: Date = markerExpiry(provider),
): Promise<void> {
  const id = provider.vault.marker(kind, account);
  await tx.marker.upsert({ where: { id }, create: { id, expiresAt }, update: { expiresAt } });
}

export async function markedUntil(
  provider: Provider,
  tx: Tx,
  kind: MarkerKind,
  account: string,
): Promise<Date | undefined> {
  const where = { id: provider.vault.marker(kind, account), expiresAt: { gt: provider.now() } };
  return (await tx.marker.findFirst({ where }))?.expiresAt ?? undefined;
}

/** Whether the account has had a record that is gone, or was found to be a child's. */
export async function hasPast(provider: Provider, tx: Tx, account: string): Promise<boolean> {
  const ids = ['past', 'tried'].map((kind) => provider.vault.marker(kind, account));
  const marked = await tx.marker.count({ where: { id: { in: ids }, expiresAt: { gt: provider.now() } } });
  return marked > 0 || (await cautionsOf(provider, tx, [account])).length > 0;
}

/** Stands for a replaced account in the evidence that it brought, so that its `/forget` still finds that. */
export function formerAccount(provider: Provider, account: string): string {
  return FORMER + provider.vault.marker('owner', account);
}

/**
 * Ties an outside identity to one account, for as long as its record lasts and `MARKER_DAYS` beyond.
 * False if it already backs another.
 */
export async function claimIdentity(
  provider: Provider,
  tx: Tx,
  identity: string,
  account: string,
): Promise<boolean> {
  const [id, owner] = [provider.vault.marker('identity', identity), provider.vault.marker('owner', account)];
  const claimed = await tx.$executeRaw`
    INSERT INTO provider.markers AS m (id, owner) VALUES (${id}, ${owner})
    ON CONFLICT (id) DO UPDATE SET owner = ${owner}, "expiresAt" = NULL
    WHERE m.owner = ${owner} OR m."expiresAt" <= ${provider.now()}`;
  return claimed > 0;
}
