import { Prisma } from '../../runtime/generated/client.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import type { Consumer } from '../context.js';
import { PARTIAL_FAULTS } from '../platform.js';
import { reconcile } from './reconcile.js';

/**
 * A community's backlog waits in its seats, and not in jobs. It has three lines, since they meet different
 * limits. One job works through each line, most urgent first, and stops for as long as a limit says.
 */

const SEATS_AT_ONCE = 10;
/** Then the community's other chores get their turn. */
const TURN_MS = 1000;

/** SQL for the line that the seat `s` is in. */
export function lineOf(now: Date): Prisma.Sql {
  return Prisma.sql`CASE
    WHEN s.pending OR s."admittedUntil" <= ${now} THEN 'doors'
    WHEN s.stage IS NOT NULL AND (s.news IS NULL OR s.deadline <= ${now}) THEN 'newcomers'
    ELSE 'messages' END`;
}

/** SQL for whether the seat `s`, at the gate `g`, can be worked on now. */
export function isDue(now: Date): Prisma.Sql {
  return Prisma.sql`s."dueAt" <= ${now} AND (s."busyUntil" IS NULL OR s."busyUntil" < ${now})
    AND (g.fault IS NULL OR g.fault = ANY (${PARTIAL_FAULTS}::text[]))`;
}

/** For seats that someone is waiting on. What meets a limit joins the backlog. */
export async function reconcileNow(consumer: Consumer, ids: string): Promise<void> {
  await reconcile(consumer, Prisma.sql`${ids.split(',')}::uuid[]`);
}

/** `id` is `<community id>/<line>`. */
export async function workOff(consumer: Consumer, id: string): Promise<void> {
  const [communityId, line] = id.split('/');
  for (const turnEnds = Date.now() + TURN_MS; Date.now() < turnEnds; ) {
    const now = consumer.now();
    const { taken, limit } = await reconcile(
      consumer,
      Prisma.sql`ARRAY(
      SELECT s.id FROM consumer.seats s JOIN consumer.gates g ON g.id = s."gateId"
      WHERE g."communityId" = ${communityId}::uuid AND ${isDue(now)} AND ${lineOf(now)} = ${line}
      ORDER BY s.priority, s."dueAt" LIMIT ${SEATS_AT_ONCE})`,
    );
    if (limit) throw limit;
    if (taken === 0) return;
  }
  throw new RetryLater(0);
}
