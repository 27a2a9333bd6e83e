import { after, MINUTE, SECOND } from '../../../protocol/time.js';
import type { Prisma, Seat, Waiting } from '../../runtime/generated/client.js';
import type { Consumer } from '../context.js';
import { gatesIn } from '../gates/find.js';
import { type GateIn, isOpen } from '../gates/terms.js';
import { ensureMember, isRevoked, revocationKey, wasErasedSince } from '../members.js';
import { ensureSeat, type News, updateSeats } from './admissions.js';
import type { Step } from './seat.js';
import { isAdmitted, NOT_WAITING } from './state.js';

/** What adapters report about members. Events may come twice, or long after they happened. */

const CONTACT_WINDOW = 5 * MINUTE;

export interface Arrival {
  ref: string;
  account: string;
  name?: string;
  locale?: string;
  /** Null where a newcomer cannot be held or asked. */
  waiting: Waiting | null;
  /** The platform's own screening comes first. */
  screening?: boolean;
  at: Date;
  /** How to reach them while their join request is open, or the thread of their comment. */
  replyTo?: string;
  /** The arrival was found by listing members, so it may have been seen before. */
  listed?: boolean;
}

function change(
  consumer: Consumer,
  communityId: string,
  ids: string[],
  data: Step,
  priority?: number,
): Promise<void> {
  return consumer.db.$transaction((tx) =>
    updateSeats({ tx, communityId, now: consumer.now() }, ids, data, priority),
  );
}

function seatsOf(ref: string, account: string): Prisma.SeatWhereInput {
  return { member: { account, community: { ref } } };
}

/** A role without a deadline waits for the member to ask for it, so nothing is stored about them. */
export function isNewcomerAt(gate: GateIn, joinedAt: Date): boolean {
  return !gate.role || (gate.deadlineMinutes !== null && joinedAt >= gate.newcomersSince);
}

/** Leaving stops a newcomer's clock, and does not wind it back. Being turned away does. */
function timeLeft({ waiting, stage, deadline }: Seat, at: Date): Step {
  // The event of our own removal can overtake the call's answer, and then `turnAway`'s step is never written.
  if (stage === 'dismissed') return { secondsLeft: null, extended: false };
  if (waiting !== 'inside' || stage !== 'asked' || !deadline) return {};
  return { secondsLeft: deadline > at ? Math.ceil((deadline.getTime() - at.getTime()) / SECOND) : null };
}

export async function arriveAt(consumer: Consumer, gate: GateIn, arrival: Arrival): Promise<void> {
  const { ref, account, waiting, at, listed } = arrival;
  const known = await consumer.db.seat.findFirst({ where: { gateId: gate.id, ...seatsOf(ref, account) } });
  if (listed && known?.stage === 'screening' && !arrival.screening)
    await memberScreened(consumer, ref, account);
  // Only a first comment is an arrival.
  if (
    waiting === 'commenting' &&
    known &&
    ((known.joinedAt && known.waiting !== 'outside') || isAdmitted(known, consumer.now()))
  )
    return;
  if (
    known?.joinedAt &&
    known.joinedAt >= at &&
    !known.unchecked &&
    (listed || (waiting && known.waiting === waiting))
  )
    return;
  const arrived = {
    waiting,
    stage: waiting && (arrival.screening ? ('screening' as const) : ('arrived' as const)),
    joinedAt: at,
    replyTo: arrival.replyTo ?? null,
    replyUntil: after(at, CONTACT_WINDOW),
  };
  if (known && isAdmitted(known, consumer.now())) {
    if (!listed || at > known.admittedAt)
      await change(consumer, gate.communityId, [known.id], { ...arrived, pending: true });
    return;
  }
  if (!isNewcomerAt(gate, at)) return;
  if (listed && (await wasErasedSince(consumer, { communityId: gate.communityId, account }, at))) return;

  const shutOut =
    !gate.role && (await isRevoked(consumer, consumer.db, { communityId: gate.communityId, account }));
  if (!waiting && !known && !shutOut) return;
  const member = await ensureMember(consumer, gate.community, arrival);
  const seat = known ?? (await ensureSeat(consumer, gate.id, member.id));
  const revoked = shutOut ? { pending: true, news: 'newsRevoked' satisfies News } : {};
  await change(consumer, gate.communityId, [seat.id], {
    ...NOT_WAITING,
    ...(known && timeLeft(known, at)),
    ...arrived,
    ...revoked,
  });
}

export async function memberArrived(consumer: Consumer, arrival: Arrival): Promise<void> {
  for (const gate of (await gatesIn(consumer, arrival.ref)).filter(isOpen))
    await arriveAt(consumer, gate, arrival);
}

/** Notes the chat's own message about an arrival, to delete it if they are turned away. It may come first. */
export async function joinAnnounced(
  consumer: Consumer,
  arrival: Arrival,
  joinMessage: string,
): Promise<void> {
  const [gate] = await gatesIn(consumer, arrival.ref);
  if (!gate || gate.deadlineMinutes === null) return;
  const where = { gateId: gate.id, ...seatsOf(arrival.ref, arrival.account) };
  if ((await consumer.db.seat.count({ where })) === 0) await arriveAt(consumer, gate, arrival);
  await consumer.db.seat.updateMany({ where, data: { joinMessage } });
}

async function changeWhere(consumer: Consumer, where: Prisma.SeatWhereInput, data: Step): Promise<void> {
  const seats = await consumer.db.seat.findMany({
    where,
    select: { id: true, gate: { select: { communityId: true } } },
  });
  if (seats[0])
    await change(
      consumer,
      seats[0].gate.communityId,
      seats.map(({ id }) => id),
      data,
    );
}

/** The admission stays, for when they return. A pending deadline does not. */
export async function memberLeft(
  consumer: Consumer,
  ref: string,
  account: string,
  at = consumer.now(),
): Promise<void> {
  const where = { ...seatsOf(ref, account), joinedAt: { lte: at } };
  for (const seat of await consumer.db.seat.findMany({ where, include: { gate: true } }))
    await change(consumer, seat.gate.communityId, [seat.id], {
      ...NOT_WAITING,
      ...timeLeft(seat, at),
      joinedAt: null,
      spared: false,
    });
}

/** A moderator's restriction replaces ours. One who lifts every restriction lets the newcomer in. */
export async function memberModerated(
  consumer: Consumer,
  ref: string,
  account: string,
  freed: boolean,
): Promise<void> {
  const where: Prisma.SeatWhereInput = {
    ...seatsOf(ref, account),
    OR: [
      { hold: { not: null } },
      { restriction: { not: null } },
      { waiting: { in: ['inside', 'commenting'] } },
    ],
  };
  await changeWhere(consumer, where, {
    hold: null,
    restriction: null,
    ...(freed ? { ...NOT_WAITING, spared: true } : {}),
  });
  // Whatever they set also replaces our ban, which is then no longer ours to lift.
  const community = await consumer.db.community.findUnique({ where: { ref } });
  const key = community && revocationKey(consumer, { communityId: community.id, account });
  if (key) await consumer.db.revocation.updateMany({ where: key, data: { ban: null } });
}

/** The platform's own screening is over, so what waited for it can go ahead. */
export async function memberScreened(consumer: Consumer, ref: string, account: string): Promise<void> {
  const OR: Prisma.SeatWhereInput[] = [
    { stage: 'screening' },
    { interim: 'newsAfterScreening', dueAt: { gt: consumer.now() } },
  ];
  const seats = await consumer.db.seat.findMany({
    where: { ...seatsOf(ref, account), OR },
    include: { gate: true },
  });
  for (const { id, stage, gate } of seats)
    await change(consumer, gate.communityId, [id], stage === 'screening' ? { stage: 'arrived' } : {});
}
