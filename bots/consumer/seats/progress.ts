import { z } from 'zod';
import { MINUTE } from '../../../protocol/time.js';
import type { Community } from '../../runtime/generated/client.js';
import type { Consumer } from '../context.js';
import { raise } from '../gates/troubles.js';
import type { SeatIn } from './seat.js';

/** Whether a community's lines are getting anywhere. */

const STUCK_AFTER = 5 * MINUTE;
/** A line that has not failed for this long has emptied. */
const FORGOTTEN_AFTER = 10 * MINUTE;
const NOTED_EVERY = MINUTE;

/** For each line in which nobody is getting through: its first failure, and its latest. */
const stallsSchema = z.record(z.string(), z.object({ since: z.number(), last: z.number() }));

const isStuck = (stall?: { since: number; last: number }): boolean =>
  !!stall && stall.last - stall.since >= STUCK_AFTER;

function stallsOf({ stalls }: Community, now: Date): z.infer<typeof stallsSchema> {
  const all = Object.entries(stallsSchema.parse(stalls));
  return Object.fromEntries(all.filter(([, { last }]) => +now - last < FORGOTTEN_AFTER));
}

/** Admins do not hear of `messages`: news that is stuck there would show that someone had answered. */
export function hasStuckLine(community: Community, now: Date): boolean {
  return Object.entries(stallsOf(community, now)).some(
    ([line, stall]) => line !== 'messages' && isStuck(stall),
  );
}

export async function watchProgress(
  consumer: Consumer,
  runs: { seat: SeatIn; line: string; stalled?: boolean }[],
): Promise<void> {
  const { db, log } = consumer;
  const community = runs[0]?.seat.gate.community;
  if (!community) return;
  const [{ id }, now] = [community, consumer.now()];
  const stalls = stallsOf(community, now);
  for (const line of new Set(runs.map((run) => run.line))) {
    const earlier = stalls[line];
    if (runs.some((run) => run.line === line && !run.stalled)) {
      if (earlier)
        await db.$executeRaw`UPDATE consumer.communities SET stalls = stalls - ${line}::text WHERE id = ${id}::uuid`;
    } else if (!earlier || +now - earlier.last >= NOTED_EVERY) {
      const stall = { since: earlier?.since ?? +now, last: +now };
      await db.$executeRaw`
        UPDATE consumer.communities SET stalls = stalls || ${JSON.stringify({ [line]: stall })}::jsonb WHERE id = ${id}::uuid`;
      if (!isStuck(stall) || isStuck(earlier)) continue;
      log.error({ community: id, line }, "a community's line has made no progress for 5 minutes");
      if (line !== 'messages') await raise(consumer, id, 'lineStuck');
    }
  }
}
