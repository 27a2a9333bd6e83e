import { after, MINUTE, SECOND } from '../../../protocol/time.js';
import { retryDelay } from '../../runtime/jobs/jobs.js';
import { describeError } from '../../runtime/log.js';
import { changeCommunity } from '../audit/append.js';
import { type Consumer, platformFor } from '../context.js';
import { recordFault } from '../gates/faults.js';
import { doorOf } from '../gates/terms.js';
import { DEADLINE_FAULTS, GateFault } from '../platform.js';
import { type Admission, endAdmissions, isAdmitted, type News, renewalOpens } from './admissions.js';
import { attendNewcomer, NOT_WAITING, releaseNewcomer, tidyPrompt } from './newcomers.js';
import { remind, type Step, tellNews } from './news.js';
import { findSeat, type SeatIn, visitorOf } from './seat.js';

/**
 * The one job that acts on a platform. It compares a seat with the clock, does what is due, and notes
 * when to look again. Running it twice, late or after a crash does no harm.
 */

/** How long a killed process keeps others away from a seat. */
const LEASE = 15 * SECOND;

async function keepAdmitted(consumer: Consumer, seat: SeatIn & Admission): Promise<Step> {
  const { gate, admittedUntil } = seat;
  const platform = platformFor(consumer, gate.community.ref);
  const result = seat.pending ? await platform.admit(doorOf(gate), visitorOf(seat, consumer.now())) : 'done';
  if (result === 'later') return { data: { dueAt: after(consumer.now(), MINUTE) } };
  await tidyPrompt(consumer, seat);
  const due = !seat.reminded && renewalOpens(seat) <= consumer.now();
  if (due) await remind(consumer, seat, admittedUntil);
  const reminded = seat.reminded || due;
  return {
    data: {
      ...NOT_WAITING,
      muted: false,
      pending: false,
      reminded,
      dueAt: reminded ? admittedUntil : renewalOpens(seat),
    },
    outcome: seat.news as News | null,
    absent: result === 'absent',
  };
}

async function keepOut(consumer: Consumer, seat: SeatIn): Promise<Step> {
  const platform = platformFor(consumer, seat.gate.community.ref);
  const outcome = seat.news as News | null;
  if (seat.pending) await platform.expel(doorOf(seat.gate), visitorOf(seat, consumer.now()));
  // Where the gate guards the whole chat, expelling has removed the newcomer too.
  const removed = seat.pending && platform.guard !== undefined;
  if (seat.waiting && !removed) {
    const step = await attendNewcomer(consumer, seat);
    return { data: { ...step.data, pending: false }, outcome: step.outcome ?? outcome };
  }
  await tidyPrompt(consumer, seat);
  return { data: { ...NOT_WAITING, muted: seat.muted && !removed, pending: false, dueAt: null }, outcome };
}

function decide(consumer: Consumer, seat: SeatIn): Promise<Step> | Step {
  const { gate } = seat;
  if (gate.community.removedAt) return { data: { dueAt: null } };
  // A gate that is off removes nobody, except someone who asked for that by erasing their data.
  if (!gate.enabled && !(seat.member.erased && seat.pending)) return releaseNewcomer(consumer, seat);
  // The seat stays due, and the sweep returns to it after the repair.
  if (gate.fault && !DEADLINE_FAULTS.includes(gate.fault))
    return {
      data: {},
      outcome: seat.news === 'newsAdmitted' ? 'newsGrantDelayed' : (seat.news as News | null),
    };
  return isAdmitted(seat, consumer.now()) ? keepAdmitted(consumer, seat) : keepOut(consumer, seat);
}

function expire(consumer: Consumer, { id, gate }: SeatIn): Promise<void> {
  return changeCommunity(consumer, gate.communityId, async (change) => {
    const lapsed = await change.tx.seat.findMany({ where: { id, admittedUntil: { lte: change.now } } });
    await endAdmissions(change, lapsed, { cause: 'expired', news: 'newsExpired' });
  });
}

/** False when the seat has to be looked at again straight away. */
async function settle(consumer: Consumer, seat: SeatIn): Promise<boolean> {
  const { db } = consumer;
  const { id, version, gate } = seat;
  if (gate.enabled && !gate.community.removedAt && seat.admittedUntil && !isAdmitted(seat, consumer.now())) {
    await expire(consumer, seat);
    return false;
  }
  const { data, outcome, absent } = await decide(consumer, seat);
  const told = outcome ? { news: null, replyTo: null, replyUntil: null } : {};
  const { count } = await db.seat.updateMany({
    where: { id, version },
    data: { ...data, ...told, failures: 0, busyUntil: null },
  });
  if (count === 0) {
    // What we just did on the platform may be the opposite of what is wanted now.
    if (seat.pending) await db.seat.updateMany({ where: { id }, data: { pending: true } });
    return false;
  }
  if (gate.faultSince && !gate.fault && (seat.pending || seat.waiting))
    await db.gate.updateMany({ where: { id: gate.id, fault: null }, data: { faultSince: null } });
  if (outcome) await tellNews(consumer, seat, outcome, absent);
  return true;
}

export async function reconcile(consumer: Consumer, id: string): Promise<void> {
  const { db } = consumer;
  const now = consumer.now();
  // Whoever holds the seat sees a newer version when it finishes, and goes round again.
  const claimed = await db.$executeRaw`
    UPDATE consumer.seats SET "busyUntil" = ${after(now, LEASE)}
    WHERE id = ${id}::uuid AND "dueAt" IS NOT NULL AND ("busyUntil" IS NULL OR "busyUntil" < ${now})`;
  for (let seat = claimed > 0 ? await findSeat(db, id) : null; seat; seat = await findSeat(db, id)) {
    try {
      if (await settle(consumer, seat)) return;
    } catch (error) {
      if (error instanceof GateFault) {
        await recordFault(consumer, seat.gate, error.fault);
        continue;
      }
      if (seat.failures % 100 === 0)
        consumer.log.warn({ seat: id, ...describeError(error) }, 'a platform call failed');
      const dueAt = after(consumer.now(), retryDelay(seat.failures, error));
      await db.seat.updateMany({
        where: { id },
        data: { failures: { increment: 1 }, busyUntil: null, dueAt },
      });
      return;
    }
  }
}
