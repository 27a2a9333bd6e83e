import { after, HOUR } from '../../../protocol/time.js';
import { platformOf } from '../../chat/chat.js';
import { firstSupported } from '../../chat/messages/languages.js';
import { say } from '../../chat/messages/say.js';
import { type Chore, enqueueChores } from '../../runtime/jobs/jobs.js';
import { PRIORITY } from '../../runtime/jobs/priority.js';
import { deliver, lastLocale } from '../consent/show.js';
import type { Provider } from '../context.js';
import { openDraft } from '../drafts.js';
import { findRecord } from '../records/record.js';
import { ASKED } from './asking.js';
import { isReviewer, reviewersOf } from './reviewers.js';

/** What reviewers and members hear about requests without asking. */

const BATCH_EVERY = HOUR / 4;
const LAPSES_AT_ONCE = 200;

export const DECLINES = { unreached: 'reviewUnreached', unconfirmed: 'reviewUnconfirmed' } as const;

/** Queues a notice for each reviewer who has news, and for each request that has ended without a review. */
export async function attendReviews(provider: Provider): Promise<void> {
  const { db } = provider;
  const now = provider.now();
  const chore = (task: string, id: string): Chore => ({
    task,
    id,
    queue: `${task} ${id.slice(0, 1)}`,
    priority: PRIORITY.bulk,
  });
  const ended = await db.draft.findMany({
    where: { kind: ASKED.name, expiresAt: { lte: now } },
    select: { id: true },
    take: LAPSES_AT_ONCE,
  });
  await enqueueChores(
    db,
    ended.map(({ id }) => chore('provider.unreviewed', id)),
  );
  const newest = await db.draft.findFirst({
    where: { kind: ASKED.name, expiresAt: { gt: now } },
    orderBy: { expiresAt: 'desc' },
  });
  if (!newest) return;
  const accounts = await reviewersOf(provider);
  await db.reviewer.createMany({ data: accounts.map((account) => ({ account })), skipDuplicates: true });
  const before = new Date(Math.min(+after(newest.expiresAt, -ASKED.lifetime), +after(now, -BATCH_EVERY)));
  const due = await db.reviewer.findMany({
    where: { account: { in: accounts }, paused: false, OR: [{ toldAt: null }, { toldAt: { lt: before } }] },
  });
  await enqueueChores(
    db,
    due.map(({ id }) => chore('provider.nudge', id)),
  );
}

/** It names nobody, since it may show on a locked screen. */
export async function tellReviewer(provider: Provider, id: string): Promise<void> {
  const { db } = provider;
  const now = provider.now();
  const OR = [{ toldAt: null }, { toldAt: { lt: after(now, -BATCH_EVERY) } }];
  const reviewer = await db.reviewer.findFirst({ where: { id, paused: false, OR } });
  if (!reviewer) return;
  const { account, toldAt } = reviewer;
  const count = await db.draft.count({
    where: { kind: ASKED.name, expiresAt: { gt: now }, account: { not: account } },
  });
  const notice = {
    text: say('reviewNotice', { count }),
    buttons: [
      { label: say('queueButton'), action: 'queue', style: 'primary' as const },
      { label: say('pauseButton'), action: 'pause_on' },
    ],
    once: `${id} ${toldAt?.getTime()}`,
  };
  const locale = reviewer.locale ?? (await lastLocale(provider, account)) ?? 'en';
  if (count > 0 && !(await provider.messengers[platformOf(account)]?.tell({ account, locale }, notice)))
    provider.log.warn(
      'a reviewer cannot be told of requests: they should start a chat with the bot, and allow its DMs',
    );
  await db.reviewer.update({ where: { id }, data: { toldAt: now } });
}

/** It names nobody either. A reviewer who has paused notices finds it in `/review`. */
export async function tellOverruled(provider: Provider, id: string): Promise<void> {
  const review = await provider.db.review.findFirst({ where: { id, voidedAt: null } });
  if (!review || !(await isReviewer(provider, review.reviewer))) return;
  const account = review.reviewer;
  const reviewer = await provider.db.reviewer.findUnique({ where: { account } });
  if (reviewer?.paused) return;
  const text = say('reviewOverruledLater', { date: review.createdAt });
  await deliver(
    provider,
    undefined,
    { account, locale: reviewer?.locale ?? undefined },
    { text, once: `${id} overruled` },
  );
}

export async function tellUnreviewed(provider: Provider, id: string): Promise<void> {
  const where = { id, kind: ASKED.name, expiresAt: { lte: provider.now() } };
  const row = await provider.db.draft.findFirst({ where });
  if (!row) return;
  const { account, declined, value } = openDraft(provider, ASKED, row);
  const locale = firstSupported(value.locale, await lastLocale(provider, account));
  const text = say(DECLINES[declined as keyof typeof DECLINES] ?? 'reviewLapsed');
  await deliver(provider, await findRecord(provider, account), { account, locale }, { text, once: id });
  await provider.db.draft.deleteMany({ where });
}
