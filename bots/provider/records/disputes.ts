import { dateOf } from '../../../protocol/age.js';
import { after, DAY } from '../../../protocol/time.js';
import type { Review } from '../../runtime/generated/client.js';
import { enqueue } from '../../runtime/jobs/jobs.js';
import type { Provider, Tx } from '../context.js';
import { answerUnder, type Trust } from '../trust/rules.js';
import { readTrust } from '../trust/stored.js';
import type { StoredFinding } from './evidence.js';
import { findingsOf } from './record.js';

/** Where a review and another source disagree, one of them was fooled, and the operator should know. */

export const DISPUTE_DAYS = 30;

export const DISPUTES = {
  overruled: 'was overruled by another source',
  overrules: 'overruled an age app or a passport',
  opposes: 'disagrees with evidence that the settings no longer trust',
} as const;
export type Dispute = keyof typeof DISPUTES;

/** Whether the account's answers are as this finding says: yes from its date on, and no yes before. */
export function counts(
  { born, date, account }: StoredFinding,
  findings: StoredFinding[],
  trust: Trust,
): boolean {
  const isYes = (cutoff: string): boolean => answerUnder(trust, findings, cutoff, account)?.answer ?? false;
  if (born === 'after') return !isYes(date);
  return isYes(date) && (born === 'by' || !isYes(dateOf(after(new Date(date), -DAY))));
}

export async function noteDispute(provider: Provider, tx: Tx, id: string, dispute: Dispute): Promise<void> {
  await tx.review.update({ where: { id }, data: { dispute, disputedAt: provider.now() } });
  provider.log.warn({ review: id }, `a review ${DISPUTES[dispute]}: see \`ofage reviewer list\``);
}

/** Finds the reviews that held among the `earlier` findings, and no longer do. `by` is the reviewer who caused it, if any. */
export async function noteOverruled(
  provider: Provider,
  tx: Tx,
  earlier: StoredFinding[],
  by?: string,
): Promise<void> {
  for (const finding of earlier) {
    const { id, reviewer, account } = finding;
    if (!reviewer || reviewer === by) continue;
    const { current } = await readTrust(provider, tx);
    if (!counts(finding, earlier, current)) continue;
    if (counts(finding, await findingsOf(provider, tx, account), current)) continue;
    // Earlier releases gave a review and its finding different ids.
    const review =
      (await tx.review.findUnique({ where: { id } })) ??
      (await tx.review.findFirst({ where: { reviewer, account }, orderBy: { createdAt: 'desc' } }));
    if (!review) continue;
    await noteDispute(provider, tx, review.id, 'overruled');
    await enqueue(tx, 'provider.overruled', review.id);
  }
}

export function recentDisputes(
  db: Pick<Tx, 'review'>,
  now: Date,
  where: Partial<Review> = {},
): Promise<Review[]> {
  return db.review.findMany({
    where: { ...where, voidedAt: null, disputedAt: { gt: after(now, -DISPUTE_DAYS * DAY) } },
    orderBy: { disputedAt: 'asc' },
  });
}
