import type { Prisma } from '../../runtime/generated/client.js';
import { withdrawAnswers, withdrawUntrue } from '../consent/withdrawals.js';
import type { Provider, Tx } from '../context.js';
import { cautionMarker } from '../records/cautions.js';
import { removeEvidence } from '../records/change.js';
import type { Source } from '../records/evidence.js';
import { formerAccount } from '../records/markers.js';
import { accountsOf, lockAccount } from '../records/record.js';

/** Undoing the work of a source that is no longer trusted. All of it is safe to repeat. */

const AT_ONCE = 500;

/** Returns how many answers were withdrawn because nothing else supports them. */
async function voidFindings(provider: Provider, where: { reviewer: string }): Promise<number> {
  const { db } = provider;
  let withdrawn = 0;
  await db.caution.deleteMany({ where });
  for (;;) {
    const found = await db.evidence.findMany({ where, select: { personId: true }, take: AT_ONCE });
    if (found.length === 0) return withdrawn;
    // One transaction for each person, so that nobody waits on the whole run.
    for (const { personId } of found)
      withdrawn += await db.$transaction((tx) => removeEvidence(provider, tx, { ...where, personId }));
  }
}

export async function voidReviews(
  provider: Provider,
  reviewer: string,
): Promise<{ voided: number; withdrawn: number }> {
  const withdrawn = await voidFindings(provider, { reviewer });
  const { count } = await provider.db.review.updateMany({
    where: { reviewer, voidedAt: null },
    data: { voidedAt: provider.now() },
  });
  return { voided: count, withdrawn };
}

/** Drops some of what was found about an account whose lock the caller holds. */
export async function dropFindings(
  provider: Provider,
  tx: Tx,
  account: string,
  where: Prisma.EvidenceWhereInput,
): Promise<{ voided: number; withdrawn: number }> {
  const own = { ...where, account: { in: [account, formerAccount(provider, account)] } };
  const voided = await tx.evidence.count({ where: own });
  const withdrawn = (await removeEvidence(provider, tx, own)) + (await withdrawUntrue(provider, tx, account));
  // An empty record would keep the account from being linked.
  await tx.person.deleteMany({
    where: { evidence: { none: {} }, accounts: { some: { id: account }, every: { id: account } } },
  });
  return { voided, withdrawn };
}

/** Drops what one source, or every source, found about one account. A linked account's own findings stay. */
export function voidRecord(
  provider: Provider,
  account: string,
  source?: Source,
): Promise<{ voided: number; withdrawn: number; linked?: string }> {
  return provider.db.$transaction(async (tx) => {
    const linked = accountsOf(await lockAccount(provider, tx, account), account).find(
      (each) => each !== account,
    );
    const cautions = await tx.caution.deleteMany({
      where: { marker: cautionMarker(provider, account), source },
    });
    // The first release kept an under-13 finding as this marker, without its source.
    const tried = source
      ? 0
      : (await tx.marker.deleteMany({ where: { id: provider.vault.marker('tried', account) } })).count;
    const { voided, withdrawn } = await dropFindings(provider, tx, account, { source });
    if (!source || source === 'review')
      await tx.review.updateMany({ where: { account, voidedAt: null }, data: { voidedAt: provider.now() } });
    return { voided: voided + cautions.count + tried, withdrawn, linked };
  });
}

/** Frees the outside identities that back a lost account, and takes back all that the account has shared. */
export function releaseIdentity(
  provider: Provider,
  account: string,
): Promise<{ released: number; withdrawn: number }> {
  return provider.db.$transaction(async (tx) => {
    await lockAccount(provider, tx, account);
    const { count } = await tx.marker.deleteMany({
      where: { owner: provider.vault.marker('owner', account) },
    });
    if (count === 0) return { released: 0, withdrawn: 0 };
    const shared = await withdrawAnswers(provider, tx, { account });
    const vouched = {
      account: { in: [account, formerAccount(provider, account)] },
      source: { in: ['oidc', 'credential', 'yivi'] },
    };
    return { released: count, withdrawn: shared + (await removeEvidence(provider, tx, vouched)) };
  });
}
