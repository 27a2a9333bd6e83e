import { setImmediate } from 'node:timers/promises';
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

/** False if somebody changed the seat meanwhile. */
export type StepWriter = (seat: Pick<Seat, 'id' | 'version'>, step: Step) => Promise<boolean>;

/** Seats that finish at the same moment with the same step, as in a rush, share one statement. */
export function stepWriter(db: Tx): StepWriter {
  const waiting = new Map<string, { ids: string[]; written: Promise<{ id: string }[]> }>();
  return async ({ id, version }, data) => {
    const key = JSON.stringify([version, data]);
    const ids: string[] = [];
    const batch = waiting.get(key) ?? {
      ids,
      written: setImmediate().then(() => {
        waiting.delete(key);
        return db.seat.updateManyAndReturn({
          where: { id: { in: ids }, version },
          data,
          select: { id: true },
        });
      }),
    };
    waiting.set(key, batch);
    batch.ids.push(id);
    return (await batch.written).some((each) => each.id === id);
  };
}
