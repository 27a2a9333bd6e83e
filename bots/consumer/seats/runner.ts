import { setImmediate } from 'node:timers/promises';
import { after, HOUR, MINUTE, SECOND } from '../../../protocol/time.js';
import type { Prisma } from '../../runtime/generated/client.js';
import { pause } from '../../runtime/jobs/loop.js';
import { isWorthLogging, Refused, RetryLater, retryDelay } from '../../runtime/jobs/retry.js';
import { describeError } from '../../runtime/log.js';
import type { Consumer, Tx } from '../context.js';
import { dropErased } from '../erased.js';
import { recordFault } from '../gates/faults.js';
import { raise } from '../gates/troubles.js';
import { GateFault, PARTIAL_FAULTS } from '../platform.js';
import { perform } from './perform.js';
import { URGENCY } from './rules/life.js';
import type { State } from './rules/state.js';
import { step } from './rules/step.js';
import type { Event, Failure, Known, Placed } from './rules/terms.js';
import { findSeat, SEAT_IN, type SeatIn, situationOf, stateOf } from './seat.js';
import { type Columns, save, type Write, writeFor } from './store.js';

/** Asks the rules, writes down what they say, makes their call, and tells them what came of it. It decides nothing. */

/** How long a killed process keeps others away from a seat. */
const LEASE = 15 * SECOND;
/** No seat needs nearly so many. The rest waits for the sweep. */
const MOST_STEPS = 60;

export interface Run {
  /** The line that the seat was taken from. */
  line: string;
  /** A limit that others in that line would meet too. */
  limit?: RetryLater;
  /** A call in that line met a limit or an error. */
  stalled?: boolean;
}

/** Seats that reach a step at the same moment, as in a rush, share one statement. */
function writerFor(db: Tx): (write: Write) => Promise<boolean> {
  let batch: { writes: Write[]; saved: Promise<Set<string>> } | undefined;
  return async (write) => {
    const writes: Write[] = [];
    batch ??= {
      writes,
      saved: setImmediate().then(() => {
        batch = undefined;
        return save(db, writes, false);
      }),
    };
    batch.writes.push(write);
    return (await batch.saved).has(write.id);
  };
}

async function failureOf(
  consumer: Consumer,
  seat: SeatIn,
  state: State,
  call: Placed,
  error: unknown,
): Promise<Failure> {
  const { gate } = seat;
  if (error instanceof GateFault) {
    if (gate.enabled && gate.fault !== error.fault) await recordFault(consumer, gate, error.fault);
    // Where the fault does not stop the whole gate, the seat has to look by itself whether it has gone.
    const waitMs = gate.enabled ? Number(PARTIAL_FAULTS.includes(error.fault)) * MINUTE : HOUR;
    return { why: error.fault === 'roleMissing' ? error.fault : 'fault', waitMs };
  }
  const failures = (call.do === 'tell' ? state.news?.retry : state.retry)?.failures ?? 0;
  const waitMs = retryDelay(failures, error);
  if (isWorthLogging(failures, error))
    consumer.log.warn({ seat: seat.id, call: call.do, ...describeError(error) }, 'a platform call failed');
  if (error instanceof RetryLater) return { why: error.scope === 'nobody' ? 'limit' : 'queue', waitMs };
  if (!(error instanceof Refused)) return { why: 'error', waitMs };
  if (call.line !== 'messages' && call.do !== 'tell')
    await raise(consumer, gate.communityId, 'changeRefused', gate.id);
  return { why: 'refused', waitMs };
}

/** `behind` is a limit that its next change of role is known to meet, or has to leave to a seat that has begun. */
async function run(
  consumer: Consumer,
  first: SeatIn,
  write: ReturnType<typeof writerFor>,
  behind?: RetryLater,
): Promise<Run> {
  const outcome: Run = { line: first.line };
  let [seat, state]: [SeatIn | null, State] = [first, stateOf(first)];
  let [event, known, columns]: [Event, Known, Columns] = [{ is: 'due' }, {}, {}];
  for (let steps = 0; seat && steps < MOST_STEPS; steps += 1) {
    const now = consumer.now();
    const next = step(state, event, situationOf(consumer, seat, now), known);
    const { call } = next;
    const justClaimed = steps === 0 && after(now, LEASE - SECOND) < (seat.busyUntil ?? now);
    const asClaimed = justClaimed && call && JSON.stringify(next.state) === JSON.stringify(state);
    const row = writeFor(seat, next.state, next, now, { ...columns, busyUntil: call && after(now, LEASE) });
    if (!asClaimed && !(await write(row))) {
      // What we did still counts. What we saw may be older than what has changed the seat.
      if (event.is === 'answered' && ['look', 'confirm'].includes(event.call.do)) event = { is: 'due' };
      await pause(steps);
      seat = await findSeat(consumer.db, first.id);
      [state, known] = [seat ? stateOf(seat) : state, {}];
      continue;
    }
    if (!call) break;
    if (!asClaimed) seat = { ...seat, ...row, state: next.state, version: seat.version + 1 };
    [state, known, columns] = [next.state, next.known, {}];
    try {
      if (behind && call.do === 'give') throw behind;
      const result = await perform(consumer, seat, call);
      event = { is: 'answered', call, result };
      // The handle rewrites one message, so later news must not use it again.
      if (call.do === 'tell' && !call.inPassing) columns = { replyTo: null, replyUntil: null };
    } catch (error) {
      event = { is: 'failed', call, ...(await failureOf(consumer, seat, state, call, error)) };
      if (call.line === outcome.line && event.why === 'queue') outcome.limit = error as RetryLater;
      outcome.stalled ||= call.line === outcome.line && ['queue', 'limit', 'error'].includes(event.why);
    }
    // Either may have changed the gate.
    if (call.do === 'confirm' || event.is === 'failed')
      seat = { ...seat, gate: (await findSeat(consumer.db, first.id))?.gate ?? seat.gate };
  }
  // They erased their data while the role was on its way, and no seat is left to take it back.
  if (!seat && event.is === 'answered' && event.call.do === 'give')
    await perform(consumer, first, { do: 'take' });
  return outcome;
}

/** For each community, the end of the line of seats in this process that need two changes of role. */
const turns = new Map<string, Promise<unknown>>();

/** A seat that has begun finishes before another begins, or a limit could leave every one of them half done. */
function runInTurn(consumer: Consumer, seat: SeatIn, write: ReturnType<typeof writerFor>): Promise<Run> {
  const { communityId } = seat.gate;
  const work = async (): Promise<Run> => {
    const where = {
      gate: { communityId, fault: null },
      priority: URGENCY.begun,
      dueAt: { lte: consumer.now() },
    };
    const begun = await consumer.db.seat.findFirst({ where, select: { id: true } });
    return run(consumer, seat, write, begun ? new RetryLater(3 * SECOND, 'community') : undefined);
  };
  const turn = (turns.get(communityId) ?? Promise.resolve()).then(work, work);
  turns.set(communityId, turn);
  return turn.finally(() => turns.get(communityId) === turn && turns.delete(communityId));
}

/**
 * Takes the seats that `which` selects, unless someone else has them: whoever does meets a newer version at its next
 * write, and goes on from there.
 */
export async function runSeats(consumer: Consumer, which: Prisma.Sql): Promise<(Run & { seat: SeatIn })[]> {
  const { db } = consumer;
  const now = consumer.now();
  const claimed = await db.$queryRaw<{ id: string }[]>`
    UPDATE consumer.seats SET "busyUntil" = ${after(now, LEASE)}
    WHERE id = ANY (${which}) AND ("busyUntil" IS NULL OR "busyUntil" < ${now})
    RETURNING id`;
  if (claimed.length === 0) return [];
  const seats = await db.seat.findMany({
    where: { id: { in: claimed.map(({ id }) => id) } },
    include: SEAT_IN,
    orderBy: [{ priority: 'asc' }, { dueAt: 'asc' }],
  });
  const write = writerFor(db);
  const runs = await Promise.all(
    seats.map(async (seat) => {
      const twoChanges = seat.phase === 'entering' && seat.gate.removeRole !== null;
      return { seat, ...(await (twoChanges ? runInTurn : run)(consumer, seat, write)) };
    }),
  );
  if (seats.some(({ member }) => member.erased)) await dropErased(db);
  return runs;
}
