import type { Button, Call, Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { lines, paragraphs, say, verbatim } from '../../chat/messages/say.js';
import type { Provider } from '../context.js';
import { openDraft } from '../drafts.js';
import { DISPUTE_DAYS, recentDisputes } from '../records/disputes.js';
import { ASKED, explainReview } from './asking.js';
import { isReviewer, updateReviewer } from './reviewers.js';
import { undoableBy } from './undoing.js';

/** The list that reviewers work from. */

const PAGE = 10;

export async function showQueue(provider: Provider, { account, locale }: Call, page = 0): Promise<Reply> {
  if (!(await isReviewer(provider, account))) throw new Stop(say('notReviewer'));
  const { db } = provider;
  const now = provider.now();
  const where = { kind: ASKED.name, expiresAt: { gt: now } };
  const count = await db.draft.count({ where });
  const shown = Math.max(0, Math.min(Math.trunc(page), Math.ceil(count / PAGE) - 1));
  const rows = await db.draft.findMany({
    where,
    orderBy: [{ expiresAt: 'asc' }, { id: 'asc' }],
    skip: shown * PAGE,
    take: PAGE,
  });
  const list = rows.map((row) => {
    const entry = say('reviewWaiting', {
      code: { code: row.id },
      member: { account: row.account, name: openDraft(provider, ASKED, row).value.name },
    });
    if (!row.takenUntil || row.takenUntil <= now) return entry;
    return say(row.takenBy === account ? 'reviewWaitingYours' : 'reviewWaitingTaken', { entry });
  });
  const { paused } = await updateReviewer(db, account, { locale });
  const undoable = await db.review.count({ where: undoableBy(provider, account) });
  const overruled = await recentDisputes(db, now, { reviewer: account, dispute: 'overruled' });
  const buttons: (Button | false)[] = [
    ...rows.map(({ id }) => ({ label: verbatim(id), action: `inspect_${id}` })),
    shown > 0 && { label: say('previousButton'), action: `queue_${shown - 1}` },
    (shown + 1) * PAGE < count && { label: say('nextButton'), action: `queue_${shown + 1}` },
    { label: say(paused ? 'resumeButton' : 'pauseButton'), action: paused ? 'pause_off' : 'pause_on' },
    undoable > 0 && { label: say('undoListButton'), action: 'undo' },
    { label: say('reviewButton'), action: 'review' },
  ];
  return {
    text: paragraphs(
      count > 0 ? paragraphs(say('reviewQueue', { count }), lines(...list)) : say('reviewQueueEmpty'),
      overruled.length > 0 && say('reviewsOverruled', { count: overruled.length, days: DISPUTE_DAYS }),
    ),
    buttons: buttons.filter((button) => button !== false),
  };
}

/** `/review` alone: reviewers see who is waiting, and everyone else how to ask. */
export async function reviewHome(provider: Provider, call: Call): Promise<Reply> {
  return ((await isReviewer(provider, call.account)) ? showQueue : explainReview)(provider, call);
}

export async function pauseNotices(provider: Provider, { account }: Call, paused: boolean): Promise<Reply> {
  if (!(await isReviewer(provider, account))) throw new Stop(say('notReviewer'));
  await updateReviewer(provider.db, account, { paused });
  return { text: say(paused ? 'noticesPaused' : 'noticesResumed') };
}
