import type { Button } from '../../chat/chat.js';
import { platformOf } from '../../chat/chat.js';
import type { Gate, Member, Prisma, Seat } from '../../runtime/generated/client.js';
import { type Consumer, isTrusted, type Tx } from '../context.js';
import { buttonLabel } from '../gates/describe.js';
import { type GateIn, suffices, type Vouched } from '../gates/terms.js';
import { type Channel, PARTIAL_FAULTS } from '../platform.js';
import { type State, stateSchema } from './rules/state.js';
import type { Situation } from './rules/terms.js';

/** A seat's row, and what the rules are shown of it. */

export type SeatIn = Seat & { gate: GateIn; member: Member };

export interface Admission extends Vouched {
  admittedAt: Date;
  admittedUntil: Date;
  basis: string | null;
  basisLost?: boolean;
  credential?: string | null;
}

export const SEAT_IN = { gate: { include: { community: true } }, member: true } as const;

/** The seats whose access the platform has yet to change. */
export const CHANGING: Prisma.SeatWhereInput = { phase: { in: ['entering', 'leaving', 'barring'] } };
/** Newcomers who are in the community. */
export const HELD_INSIDE: Prisma.SeatWhereInput = {
  AND: [
    { state: { path: ['phase', 'is'], equals: 'newcomer' } },
    { state: { path: ['phase', 'where'], equals: 'inside' } },
  ],
};
/** Members from before the gate, whose time is up: muted, or about to lose the role. */
export const UNCHECKED: Prisma.SeatWhereInput = {
  OR: [
    { state: { path: ['phase', 'unchecked'], equals: true } },
    { state: { path: ['phase', 'why'], equals: 'unchecked' } },
  ],
};

export function findSeat(tx: Tx, id: string): Promise<SeatIn | null> {
  return tx.seat.findUnique({ where: { id }, include: SEAT_IN });
}

export const stateOf = ({ state }: Pick<Seat, 'state'>): State => stateSchema.parse(state);

export function isAdmitted<S extends Seat>(seat: S, now: Date): seat is S & Admission {
  return seat.admittedUntil !== null && seat.admittedUntil > now;
}

/** The time that counts towards deadlines. It falls behind the real time with each pause. */
export function clockOf({ heldSince, pausedMs }: Gate, now: Date): number {
  return (heldSince ?? now).getTime() - pausedMs;
}

/** The platform's handle from their last press, while it is fresh. */
export function replyHandleOf({ replyTo, replyUntil }: Seat, now: Date): string | undefined {
  return replyTo && replyUntil && replyUntil > now ? replyTo : undefined;
}

function faultOf({ fault }: Gate): Situation['fault'] {
  if (!fault) return null;
  if (fault === 'removeRoleUnusable') return 'noTidying';
  if (!PARTIAL_FAULTS.includes(fault)) return 'stopped';
  return fault === 'cannotInvite' ? 'noApprovals' : 'noRemovals';
}

export function situationOf(consumer: Consumer, seat: Seat & { gate: GateIn }, now: Date): Situation {
  const { gate, admittedAt, admittedUntil, pressed } = seat;
  const platform = consumer.platforms[platformOf(gate.community.ref)];
  return {
    now: now.getTime(),
    role: gate.role,
    removeRole: gate.removeRole,
    on: gate.enabled,
    abandoned: gate.community.removedAt !== null,
    fault: faultOf(gate),
    deadlineMinutes: gate.deadlineMinutes,
    newcomersSince: gate.newcomersSince.getTime(),
    reopenedAt: gate.reopenedAt?.getTime() ?? null,
    clock: clockOf(gate, now),
    paused: gate.heldSince !== null,
    admission:
      admittedAt && admittedUntil
        ? {
            from: +admittedAt,
            until: +admittedUntil,
            trusted: isTrusted(consumer, seat),
            suffices: suffices(seat, gate),
            lost: seat.basisLost,
          }
        : null,
    pressed,
    screened: platform?.isScreened?.(replyHandleOf(seat, now)) ?? false,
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
