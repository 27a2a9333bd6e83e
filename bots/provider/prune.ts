import { after, DAY } from '../../protocol/time.js';
import { pruneChallenges } from '../exchange/challenges.js';
import type { Provider } from './context.js';
import { CAUTION_LIFETIME } from './records/cautions.js';
import { ASKED } from './reviews/asking.js';

/** Deletes what has outlived its purpose. docs/data.md lists the periods. */
export async function prune({ db, now }: Provider): Promise<void> {
  const past = { lt: now() };
  await db.receivedRequest.deleteMany({ where: { keepUntil: past } });
  await db.withdrawnAnswer.deleteMany({ where: { keepUntil: past } });
  await db.inboxEntry.deleteMany({ where: { expiresAt: past } });
  // A request for a review goes once its member has been told, or a day later.
  await db.draft.deleteMany({
    where: {
      expiresAt: past,
      OR: [{ kind: { not: ASKED.name } }, { expiresAt: { lt: after(now(), -DAY) } }],
    },
  });
  await pruneChallenges(db.providerChallenge, now());
  await db.askedAges.deleteMany({ where: { expiresAt: past } });
  await db.counter.deleteMany({ where: { expiresAt: past } });
  await db.caution.deleteMany({ where: { createdAt: { lt: after(now(), -CAUTION_LIFETIME) } } });
  await db.marker.deleteMany({ where: { expiresAt: past } });
}
