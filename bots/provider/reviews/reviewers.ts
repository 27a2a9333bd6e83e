import type { Reviewer } from '../../runtime/generated/client.js';
import type { Provider, Tx } from '../context.js';

/** Who may review: those in `REVIEWERS`, unless the operator's commands have said otherwise since. */

type Appointer = Pick<Provider, 'db' | 'settings'>;

export async function reviewersOf({ db, settings }: Appointer, tx: Tx = db): Promise<string[]> {
  const decided = await tx.reviewer.findMany({
    where: { appointed: { not: null } },
    orderBy: { account: 'asc' },
  });
  const listed = settings.REVIEWERS.filter((account) => !decided.some((row) => row.account === account));
  return [...listed, ...decided.filter(({ appointed }) => appointed).map(({ account }) => account)];
}

export async function isReviewer(provider: Provider, account: string, tx?: Tx): Promise<boolean> {
  return (await reviewersOf(provider, tx)).includes(account);
}

export function updateReviewer(
  db: Tx,
  account: string,
  data: Partial<Pick<Reviewer, 'appointed' | 'paused' | 'locale'>>,
): Promise<Reviewer> {
  return db.reviewer.upsert({
    where: { account },
    create: { account, ...data },
    update: { account, ...data },
  });
}

export async function appoint(
  { db, settings }: Appointer,
  account: string,
  appointed: boolean,
): Promise<void> {
  // Only a difference from the setting is stored, so that editing it later still works.
  await updateReviewer(db, account, {
    appointed: appointed === settings.REVIEWERS.includes(account) ? null : appointed,
  });
  if (!appointed)
    await db.draft.updateMany({
      where: { kind: 'review', takenBy: account },
      data: { takenBy: null, takenUntil: null },
    });
}
