import { Prisma } from '../../runtime/generated/client.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import type { Consumer } from '../context.js';
import { PARTIAL_FAULTS } from '../platform.js';
import { watchProgress } from './progress.js';
import { runSeats } from './runner.js';

/**
 * A community's backlog waits in its seats, and not in jobs. It has several lines, since they meet different
 * limits. One job works through each line, most urgent first, and stops for as long as a limit says.
 */

const SEATS_AT_ONCE = 10;
/** Then the community's other chores get their turn. */
const TURN_MS = 1000;

function isFree(now: Date): Prisma.Sql {
  return Prisma.sql`(s."busyUntil" IS NULL OR s."busyUntil" < ${now})
    AND (g.fault IS NULL OR g.fault = ANY (${PARTIAL_FAULTS}::text[]))`;
}

/** SQL for whether the seat `s`, at the gate `g`, has work due in its line. */
export function isDue(now: Date): Prisma.Sql {
  return Prisma.sql`s."dueAt" <= ${now} AND ${isFree(now)}`;
}

/** SQL for whether its time has run out. Those seats make the line `deadlines`, which stands still in a pause. */
export function isOverdue(now: Date): Prisma.Sql {
  return Prisma.sql`s.deadline <= ${now} AND g."heldSince" IS NULL
    AND s.deadline + g."pausedMs" * interval '1 ms' <= ${now} AND ${isFree(now)}`;
}

/** For seats that someone is waiting on. What meets a limit joins the backlog. */
export async function runNow(consumer: Consumer, ids: string): Promise<void> {
  await watchProgress(consumer, await runSeats(consumer, Prisma.sql`${ids.split(',')}::uuid[]`));
}

/** `id` is `<community id>/<line>`. */
export async function workOff(consumer: Consumer, id: string): Promise<void> {
  const [communityId, line] = id.split('/');
  for (const turnEnds = Date.now() + TURN_MS; Date.now() < turnEnds; ) {
    const now = consumer.now();
    const inLine = line === 'deadlines' ? isOverdue(now) : Prisma.sql`${isDue(now)} AND s.line = ${line}`;
    const runs = await runSeats(
      consumer,
      Prisma.sql`ARRAY(
      SELECT s.id FROM consumer.seats s JOIN consumer.gates g ON g.id = s."gateId"
      WHERE g."communityId" = ${communityId}::uuid AND ${inLine}
      ORDER BY s.priority, s."dueAt" LIMIT ${SEATS_AT_ONCE})`,
    );
    await watchProgress(consumer, runs);
    const limit = runs.find((run) => run.limit)?.limit;
    if (limit) throw limit;
    if (runs.length === 0) return;
  }
  throw new RetryLater(0);
}
