import { ageAt, cutoffFor } from '../../../protocol/age.js';
import type { Assurance } from '../../../protocol/fields.js';
import { DAY } from '../../../protocol/time.js';
import type { Provider, Tx } from '../context.js';
import type { Fact, Source, StoredFinding } from './evidence.js';

/** Under-13 findings. Only the day of the finding is kept, which makes each a "born after" bound. */

/** No date is kept for anyone younger, whatever its source. */
export const YOUNGEST = 13;
export const ADULT = 18;
/** By then even the youngest is an adult. */
export const CAUTION_LIFETIME = 18 * 366 * DAY;

export function isChild({ born, date }: Fact, now: Date): boolean {
  return born === 'on' ? ageAt(date, now) < YOUNGEST : born === 'after' && date >= cutoffFor(YOUNGEST, now);
}

export function cautionMarker({ vault }: Pick<Provider, 'vault'>, account: string): string {
  return vault.marker('caution', account);
}

/** Oldest first. */
export async function cautionsOf(
  provider: Pick<Provider, 'vault'>,
  tx: Tx,
  accounts: string[],
): Promise<StoredFinding[]> {
  const byMarker = new Map(accounts.map((account) => [cautionMarker(provider, account), account]));
  const rows = await tx.caution.findMany({
    where: { marker: { in: [...byMarker.keys()] } },
    orderBy: { createdAt: 'asc' },
  });
  return rows.map(({ id, marker, under, source, assurance, reviewer, issuer, createdAt }) => ({
    id,
    born: 'after',
    date: cutoffFor(under, createdAt),
    account: byMarker.get(marker) as string,
    source: source as Source,
    assurance: assurance as Assurance,
    reviewer,
    issuer,
    credential: null,
    createdAt,
  }));
}
