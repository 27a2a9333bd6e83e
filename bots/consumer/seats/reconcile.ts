import { after, DAY, HOUR, MINUTE, SECOND } from '../../../protocol/time.js';
import type { Prisma } from '../../runtime/generated/client.js';
import { PRIORITY } from '../../runtime/jobs/jobs.js';
import { isWorthLogging, Refused, RetryLater, retryDelay } from '../../runtime/jobs/retry.js';
import { describeError } from '../../runtime/log.js';
import { changeCommunity } from '../audit/append.js';
import type { Consumer } from '../context.js';
import { isTrusted } from '../context.js';
import { recordFault } from '../gates/faults.js';
import { raise } from '../gates/troubles.js';
import { GateFault } from '../platform.js';
import { dropErased } from '../prune.js';
import { endAdmissions, LAPSES, type News } from './admissions.js';
import { enter, leave, letGo, release, stayAdmitted } from './doors.js';
import { attendNewcomer, turnAway } from './newcomers.js';
import { clearNews, tell, tellInterim } from './news.js';
import { findSeat, note, SEAT_IN, type SeatIn, type Step, type StepWriter, stepWriter } from './seat.js';
import { isAdmitted, type Lapse, type SeatState, stateOf } from './state.js';
import { attendInvited } from './unchecked.js';

/**
 * The one thing that acts on a seat. It compares a seat with the clock, does what is due, and notes
 * when to look again. Running it twice, late or after a crash does no harm.
 */

/** How long a killed process keeps others away from a seat. */
const LEASE = 15 * SECOND;
/** A shorter wait is over before a word about it would be read. */
const WORTH_SAYING = 2 * SECOND;
/** How long news is kept for someone whom the platform keeps refusing to tell. */
const NEWS_LIFETIME = DAY;

async function act(
  consumer: Consumer,
  seat: SeatIn,
  state: Exclude<SeatState, { is: 'lapsed' }>,
): Promise<Step> {
  switch (state.is) {
    case 'abandoned':
      return { dueAt: null, news: null };
    case 'blocked':
      // The seat stays due, and the sweep returns to it after the repair.
      await tellInterim(consumer, seat, 'newsGrantDelayed');
      return {};
    case 'pardoned':
      return { ...(await letGo(consumer, seat)), dueAt: consumer.now() };
    case 'released':
      return release(consumer, seat);
    case 'entering':
      return enter(consumer, seat, state.admission);
    case 'admitted':
      return stayAdmitted(consumer, seat, state.admission);
    case 'leaving':
      return leave(consumer, seat);
    case 'invited':
      return attendInvited(consumer, seat, state.by);
    case 'newcomer':
      return attendNewcomer(consumer, seat, state);
    case 'overdue':
      return turnAway(consumer, seat, state);
    case 'out':
      return letGo(consumer, seat);
  }
}

/** When to try again. A seat that waits for its community's limit stays due, and so keeps its place in line. */
function afterFailure(consumer: Consumer, seat: SeatIn, error: unknown): Step {
  if (isWorthLogging(seat.failures, error))
    consumer.log.warn({ seat: seat.id, ...describeError(error) }, 'a platform call failed');
  const dueAt = after(consumer.now(), retryDelay(seat.failures, error));
  if (error instanceof RetryLater) return { dueAt: error.scope === 'nobody' ? dueAt : seat.dueAt };
  return { dueAt, failures: seat.failures + 1 };
}

const sharedLimit = (error: unknown): RetryLater | undefined =>
  error instanceof RetryLater && error.scope !== 'nobody' ? error : undefined;

/** News stays on the seat until it has been told. That of an admission waits until they are in. */
async function tellNews(
  consumer: Consumer,
  seat: SeatIn,
  step: Step,
): Promise<{ step: Step; limit?: RetryLater }> {
  const { news = seat.news, pending = seat.pending, waiting = seat.waiting } = step;
  if (pending && news === 'newsAdmitted') return { step };
  const stale =
    seat.newsAt !== null && after(seat.newsAt, NEWS_LIFETIME) < consumer.now() && seat.failures > 0;
  try {
    if (news && !stale)
      await tell(
        consumer,
        seat,
        news as News,
        news === 'newsAdmitted' || waiting === 'inside' || isAdmitted(seat, consumer.now()),
      );
  } catch (error) {
    const retry = afterFailure(consumer, seat, error);
    const sooner = step.dueAt instanceof Date && retry.dueAt instanceof Date && step.dueAt < retry.dueAt;
    return {
      step: { ...step, ...retry, ...(sooner && { dueAt: step.dueAt }), priority: seat.priority },
      limit: sharedLimit(error),
    };
  }
  const told = news ? { replyTo: null, replyUntil: null } : {};
  return { step: { ...step, ...told, news: null, newsAt: null, interim: null } };
}

function endLapsed(consumer: Consumer, { id, version, gate }: SeatIn, cause: Lapse): Promise<void> {
  return changeCommunity(consumer, gate.communityId, async (change) => {
    await endAdmissions(change, await change.tx.seat.findMany({ where: { id, version } }), {
      cause,
      news: LAPSES[cause],
    });
  });
}

/** `again` when the seat has to be looked at again straight away. */
async function settle(
  consumer: Consumer,
  seat: SeatIn,
  write: StepWriter,
): Promise<RetryLater | 'again' | undefined> {
  const { db } = consumer;
  const { id } = seat;
  const state = stateOf(seat, consumer.now(), isTrusted(consumer, seat));
  if (state.is === 'lapsed') return endLapsed(consumer, seat, state.cause).then(() => 'again');
  const onlyNews = !seat.pending && state.is !== 'overdue';
  const { step, limit } = await tellNews(consumer, seat, await act(consumer, seat, state));
  const rested = (step.pending ?? seat.pending) ? {} : { priority: PRIORITY.bulk, forced: false };
  // What `/ask` set may have had to wait for something else.
  const stillWaiting = state.is === 'newcomer' && step.waiting !== null;
  const resumes = step.dueAt === null && step.verifyBy !== null && state.is !== 'abandoned' && !stillWaiting;
  const invited = resumes ? { dueAt: seat.verifyBy } : {};
  const data = { failures: 0, refused: false, busyUntil: null, ...rested, ...step, ...invited };
  // A limit on messages must not pause the line for roles or removals.
  if (await write(seat, data)) return onlyNews ? limit : undefined;
  if (seat.news && step.news === null) await clearNews(consumer, seat);
  // What we just did on the platform may be the opposite of what is wanted now.
  // Not for an unchecked member: cancelling must not go on to take their role.
  const redo = seat.unchecked ? { admittedUntil: { not: null } } : {};
  if (seat.pending) await db.seat.updateMany({ where: { id, ...redo }, data: { pending: true } });
  return 'again';
}

async function postpone(consumer: Consumer, seat: SeatIn, error: unknown): Promise<void> {
  if (error instanceof GateFault && error.fault === 'roleMissing' && seat.forced) {
    // A role that no longer exists needs no taking away.
    await note(
      consumer.db,
      seat,
      { pending: false, forced: false, busyUntil: null },
      { version: seat.version },
    );
    return;
  }
  const refused = error instanceof Refused && (seat.pending || seat.waiting !== null);
  if (refused) {
    await raise(consumer, seat.gate.communityId, 'changeRefused', seat.gateId);
    await tellInterim(consumer, seat, 'newsRefused');
  } else if (error instanceof GateFault) await tellInterim(consumer, seat, 'newsGrantDelayed');
  else if (seat.interim === null && (sharedLimit(error)?.milliseconds ?? 0) > WORTH_SAYING)
    await tellInterim(consumer, seat, 'newsQueued');
  // The gate is off, or the fault holds up only some of its seats, so look by ourselves whether it has gone.
  const retry =
    error instanceof GateFault
      ? { dueAt: after(consumer.now(), seat.gate.enabled ? MINUTE : HOUR) }
      : afterFailure(consumer, seat, error);
  const { id, version } = seat;
  const { count } = await consumer.db.seat.updateMany({
    where: { id, version },
    data: { ...retry, refused, busyUntil: null },
  });
  // It changed meanwhile, and so is due now.
  if (count === 0) await consumer.db.seat.updateMany({ where: { id }, data: { busyUntil: null } });
}

async function reconcileOne(
  consumer: Consumer,
  first: SeatIn,
  write: StepWriter,
): Promise<RetryLater | undefined> {
  for (let seat: SeatIn | null = first; seat; seat = await findSeat(consumer.db, first.id)) {
    try {
      const result = await settle(consumer, seat, write);
      if (result !== 'again') return result;
    } catch (error) {
      if (error instanceof GateFault && seat.gate.enabled && seat.gate.fault !== error.fault) {
        await recordFault(consumer, seat.gate, error.fault);
        continue;
      }
      await postpone(consumer, seat, error);
      return sharedLimit(error);
    }
  }
  return undefined;
}

/**
 * Takes the seats that `which` selects, unless someone else has them: whoever does sees a newer version when
 * it finishes, and goes round again. Returns how many it took, and a limit that the rest would meet too.
 */
export async function reconcile(
  consumer: Consumer,
  which: Prisma.Sql,
): Promise<{ taken: number; limit?: RetryLater }> {
  const { db } = consumer;
  const now = consumer.now();
  const claimed = await db.$queryRaw<{ id: string }[]>`
    UPDATE consumer.seats SET "busyUntil" = ${after(now, LEASE)}
    WHERE id = ANY (${which}) AND "dueAt" IS NOT NULL AND ("busyUntil" IS NULL OR "busyUntil" < ${now})
    RETURNING id`;
  if (claimed.length === 0) return { taken: 0 };
  const seats = await db.seat.findMany({
    where: { id: { in: claimed.map(({ id }) => id) } },
    include: SEAT_IN,
    orderBy: [{ priority: 'asc' }, { dueAt: 'asc' }],
  });
  const write = stepWriter(db);
  const limits = await Promise.all(seats.map((seat) => reconcileOne(consumer, seat, write)));
  if (seats.some(({ member }) => member.erased)) await dropErased(db);
  return { taken: seats.length, limit: limits.find(Boolean) };
}
