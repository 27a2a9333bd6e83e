import type { Actor, Button } from '../../chat/chat.js';
import type { Member, Prisma, Seat } from '../../runtime/generated/client.js';
import type { Tx } from '../context.js';
import { buttonLabel } from '../gates/describe.js';
import type { GateIn } from '../gates/terms.js';
import type { Channel, Visitor } from '../platform.js';

export type SeatIn = Seat & { gate: GateIn; member: Member };

/** Written only if nobody changed the seat meanwhile. */
export type Step = Prisma.SeatUncheckedUpdateManyInput;

export const SEAT_IN = { gate: { include: { community: true } }, member: true } as const;

export function findSeat(tx: Tx, id: string): Promise<SeatIn | null> {
  return tx.seat.findUnique({ where: { id }, include: SEAT_IN });
}

export function visitorOf(
  { member, waiting, joinedAt, hold, restriction, replyTo, replyUntil }: SeatIn,
  now: Date,
): Visitor & Actor {
  const fresh = replyUntil !== null && replyUntil > now && waiting !== 'commenting';
  return {
    account: member.account,
    locale: member.locale,
    waiting,
    joinedAt,
    muted: hold === 'muted',
    restriction,
    replyTo: (fresh && replyTo) || undefined,
  };
}

/** The gate's own channel, in the member's language. */
export function channelOf({ gate, member }: SeatIn): Channel {
  return { ref: gate.community.ref, channel: gate.channel, locale: member.locale };
}

/** Only the seat's own member can use it. */
export function takeButton(seat: Pick<SeatIn, 'id' | 'gate'>): Button {
  return { label: buttonLabel(seat.gate), action: `take_${seat.id}`, style: 'primary' };
}

/** Writes at once, for what must be known even if the rest of a step fails. */
export async function note(
  db: Tx,
  seat: SeatIn,
  data: Partial<Seat>,
  where: Prisma.SeatWhereInput = {},
): Promise<void> {
  await db.seat.updateMany({ where: { id: seat.id, ...where }, data });
  Object.assign(seat, data);
}
