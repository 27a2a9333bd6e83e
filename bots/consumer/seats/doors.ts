import { after, MINUTE } from '../../../protocol/time.js';
import { type Consumer, platformFor } from '../context.js';
import { doorOf } from '../gates/terms.js';
import { isRevoked, revocationKey } from '../members.js';
import { type News, renewalOpens } from './admissions.js';
import { carryOver } from './carry-over.js';
import { clearNews, inPassing, remind, tell, tellInterim } from './news.js';
import { note, type SeatIn, type Step, visitorOf } from './seat.js';
import { type Admission, isAdmitted, NOT_WAITING } from './state.js';

/** Letting members in and shutting them out, on the platform. */

export async function stayAdmitted(consumer: Consumer, seat: SeatIn, admission: Admission): Promise<Step> {
  const due = !seat.reminded && renewalOpens(admission) <= consumer.now();
  if (due) await remind(consumer, seat, admission.admittedUntil);
  const reminded = seat.reminded || due;
  return { ...NOT_WAITING, reminded, dueAt: reminded ? admission.admittedUntil : renewalOpens(admission) };
}

export async function enter(consumer: Consumer, seat: SeatIn, admission: Admission): Promise<Step> {
  const { gate } = seat;
  // Once a join request is handled, the bot may no longer write to its sender.
  if (seat.waiting === 'outside' && seat.interim !== 'newsRefused')
    await tellInterim(consumer, seat, 'newsApproving');
  const result = await platformFor(consumer, gate.community.ref).admit(
    doorOf(gate),
    visitorOf(seat, consumer.now()),
  );
  if (result === 'later') {
    await tellInterim(consumer, seat, 'newsAfterScreening');
    return { dueAt: after(consumer.now(), MINUTE) };
  }
  const dueAt = seat.reminded ? admission.admittedUntil : renewalOpens(admission);
  const entered = { ...NOT_WAITING, hold: null, restriction: null, pending: false, roleLost: false, dueAt };
  if (seat.news !== 'newsAdmitted') return entered;
  if (result === 'absent') return { ...entered, news: 'newsVerified' satisfies News };
  return seat.interim === 'newsApproving' ? { ...entered, news: null } : entered;
}

export async function leave(consumer: Consumer, seat: SeatIn): Promise<Step> {
  const { db } = consumer;
  const platform = platformFor(consumer, seat.gate.community.ref);
  const [door, visitor] = [doorOf(seat.gate), visitorOf(seat, consumer.now())];
  if (!platform.guard) {
    const elsewhere = { memberId: seat.memberId, admittedUntil: { gt: consumer.now() } };
    if (
      seat.unchecked &&
      (await db.seat.count({ where: elsewhere })) > 0 &&
      (await carryOver(consumer, seat))
    )
      return {};
    await platform.expel(door, visitor);
    return { pending: false, unchecked: false, dueAt: seat.waiting && consumer.now() };
  }
  // Out of the chat, they may be out of reach.
  const inChat = seat.waiting === null || seat.waiting === 'inside';
  if (seat.news && (await inPassing(consumer, tell(consumer, seat, seat.news as News, inChat))))
    await clearNews(consumer, seat);
  const where = revocationKey(consumer, seat.member);
  const claim = async (ban: string): Promise<boolean> =>
    (await db.revocation.updateMany({ where, data: { ban } })).count > 0;
  if (await isRevoked(consumer, db, seat.member)) await platform.guard.ban(door, visitor, claim);
  else
    await platform.expel(
      door,
      visitor,
      async (restriction) => void (restriction && (await note(db, seat, { restriction }))),
    );
  // If they had left already, our mute is still there for the next step to lift.
  return {
    ...NOT_WAITING,
    pending: false,
    joinedAt: null,
    dueAt: (seat.hold ?? seat.restriction) === null ? null : consumer.now(),
  };
}

/** Undoes our mute or ban, for someone whom nothing here holds any more. */
export async function letGo(consumer: Consumer, seat: SeatIn): Promise<Step> {
  const { guard } = platformFor(consumer, seat.gate.community.ref);
  const [door, visitor] = [doorOf(seat.gate), visitorOf(seat, consumer.now())];
  if (seat.hold ?? seat.restriction)
    await (seat.hold === 'banned' ? guard?.unban(door, visitor) : guard?.unmute(door, visitor));
  return { hold: null, restriction: null, dueAt: null };
}

/** For a gate that was turned off. Nobody checked the join requests that wait, so they are declined. */
export async function release(consumer: Consumer, seat: SeatIn): Promise<Step> {
  const platform = platformFor(consumer, seat.gate.community.ref);
  const farewell = async (): Promise<void> =>
    void (await inPassing(consumer, tell(consumer, seat, 'newsRequestClosed')));
  if (seat.pending && isAdmitted(seat, consumer.now())) return enter(consumer, seat, seat);
  if (seat.waiting === 'outside')
    await platform.turnAway(doorOf(seat.gate), visitorOf(seat, consumer.now()), farewell);
  const joinedAt = seat.waiting === 'outside' || seat.waiting === 'commenting' ? null : undefined;
  return {
    ...NOT_WAITING,
    joinedAt,
    verifyBy: null,
    ...(await letGo(consumer, seat)),
    news: seat.news === 'newsNo' ? undefined : null,
  };
}
