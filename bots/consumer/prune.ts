import { withSignature } from '../../protocol/signature.js';
import { after, DAY } from '../../protocol/time.js';
import { pruneChallenges } from '../exchange/challenges.js';
import { changeCommunity } from './audit/append.js';
import type { Checkpoint } from './audit/checkpoint.js';
import { hashEntry, isSignedBy } from './audit/entry.js';
import type { Consumer, Tx } from './context.js';
import { BUSY_SEAT, dropErased } from './erased.js';
import { CATCH_UP_WINDOW } from './seats/census.js';

/** From the bot's removal to the deletion of everything about the community. */
const GRACE = 30 * DAY;
/** How long a member who is in no audit entry is remembered. */
const IDLE_MEMBER = 30 * DAY;
/** A day more than the longest deadline. */
const ERASURE_LIMIT = 31 * DAY;
const MEMBERS_AT_ONCE = 2000;
const ENTRIES_AT_ONCE = 20_000;
const LONG_TRANSACTION = { timeout: 600_000 };

async function allowPruning(tx: Tx): Promise<void> {
  await tx.$executeRaw`SELECT set_config('ofage.pruning', 'on', true)`;
}

/** Replaces the oldest entries by a signed checkpoint. True if there may be more to do. */
function pruneChain(consumer: Consumer, communityId: string, before: Date): Promise<boolean> {
  return changeCommunity(consumer, communityId, async ({ tx }) => {
    const oldest = await tx.auditEntry.findMany({
      where: { communityId },
      select: { seq: true, at: true },
      orderBy: { seq: 'asc' },
      take: ENTRIES_AT_ONCE,
    });
    const kept = oldest.findIndex(({ at }) => at >= before);
    const seq = oldest[(kept === -1 ? oldest.length : kept) - 1]?.seq;
    if (seq === undefined) return false;
    const last = await tx.auditEntry.findFirstOrThrow({ where: { communityId, seq } });
    const keys = [consumer.key.publicKey, ...consumer.settings.CONSUMER_RETIRED_KEYS];
    // Otherwise backdating one entry would get us to sign away all that came before it.
    if (hashEntry(last) !== last.hash || !isSignedBy(last, keys)) {
      consumer.log.error(
        { communityId, seq },
        'an audit entry does not verify, so nothing was pruned: run `ofage audit verify`',
      );
      return false;
    }
    const checkpoint: Checkpoint = withSignature(
      { version: 'ofage.checkpoint.v1' as const, communityId, seq, hash: last.hash },
      consumer.key,
    );
    await allowPruning(tx);
    await tx.$executeRaw`
      WITH gone AS (
        DELETE FROM consumer.audit_entries WHERE "communityId" = ${communityId}::uuid AND seq <= ${seq}
        RETURNING member, details ->> 'by' AS moderator)
      UPDATE consumer.members SET "pruneAt" = ${before}
      WHERE id = ANY (ARRAY(SELECT member FROM gone UNION SELECT moderator FROM gone))`;
    await tx.community.update({ where: { id: communityId }, data: { checkpoint } });
    return kept === -1;
  });
}

async function pruneAudit(consumer: Consumer, before: Date): Promise<void> {
  const due = await consumer.db.$queryRaw<{ id: string }[]>`
    SELECT id FROM consumer.communities c
    WHERE (SELECT at FROM consumer.audit_entries WHERE "communityId" = c.id ORDER BY seq LIMIT 1) < ${before}`;
  for (const { id } of due) while (await pruneChain(consumer, id, before));
}

/** Looks at each member only when their row could next go, so the cost does not grow with the community. */
async function pruneMembers({ db }: Consumer, now: Date): Promise<boolean> {
  const due = await db.$queryRaw<{ id: string; named: boolean; admin: boolean }[]>`
    SELECT id, EXISTS (SELECT FROM consumer.audit_entries WHERE member = m.id)
        OR EXISTS (SELECT FROM consumer.audit_entries WHERE details ->> 'by' = m.id) AS named,
      EXISTS (SELECT FROM consumer.gates WHERE "communityId" = m."communityId" AND admin = m.account) AS admin
    FROM consumer.members m WHERE "pruneAt" <= ${now} ORDER BY "pruneAt" LIMIT ${MEMBERS_AT_ONCE}`;
  const idsOf = (rows: typeof due): string[] => rows.map(({ id }) => id);
  const unneeded = idsOf(due.filter(({ named, admin }) => !named && !admin));
  await db.member.deleteMany({
    where: { id: { in: unneeded }, seenAt: { lt: after(now, -IDLE_MEMBER) }, seats: { none: BUSY_SEAT } },
  });
  await db.$executeRaw`
    UPDATE consumer.members SET "pruneAt" = CASE WHEN id <> ALL (${idsOf(due.filter(({ named }) => named))}::text[])
      THEN greatest("seenAt" + ${`${IDLE_MEMBER} milliseconds`}::interval, ${after(now, DAY)}) END
    WHERE id = ANY (${idsOf(due)}::text[])`;
  return due.length === MEMBERS_AT_ONCE;
}

/** An erasure finishes even where the platform never lets us end the member's access. */
async function finishErasures({ db, log }: Consumer, now: Date): Promise<void> {
  await dropErased(db);
  const { count } = await db.member.deleteMany({
    where: { erased: true, seenAt: { lt: after(now, -ERASURE_LIMIT) } },
  });
  if (count > 0) log.warn({ count }, 'erased members were forgotten before their access could be ended');
  await db.erasure.deleteMany({ where: { at: { lt: after(now, -CATCH_UP_WINDOW) } } });
}

/** Deletes what has outlived its purpose. docs/data.md lists the periods. */
export async function prune(consumer: Consumer): Promise<void> {
  const { db, settings } = consumer;
  const now = consumer.now();
  await db.$transaction(async (tx) => {
    await allowPruning(tx);
    await tx.community.deleteMany({ where: { removedAt: { lt: after(now, -GRACE) } } });
  }, LONG_TRANSACTION);
  await db.sentRequest.deleteMany({
    where: { expiresAt: { lt: after(now, (1 - settings.REQUEST_RETENTION_DAYS) * DAY) } },
  });
  await db.seat.updateMany({
    where: { credential: { not: null }, admittedUntil: { lt: now } },
    data: { credential: null },
  });
  await pruneChallenges(db.consumerChallenge, now);
  await db.holder.deleteMany({ where: { expiresAt: { lt: now } } });
  await db.seat.updateMany({ where: { replyUntil: { lt: now } }, data: { replyTo: null, replyUntil: null } });
  if (settings.AUDIT_RETENTION_DAYS > 0)
    await pruneAudit(consumer, after(now, -settings.AUDIT_RETENTION_DAYS * DAY));
  await finishErasures(consumer, now);
  while (await pruneMembers(consumer, now));
}
