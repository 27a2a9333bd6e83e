import { REQUEST_LIFETIME } from '../../../protocol/bound.js';
import { MINUTE } from '../../../protocol/time.js';
import type { Gate, Seat, Stage, Waiting } from '../../runtime/generated/client.js';
import { suffices, type Vouched } from '../gates/terms.js';
import { PARTIAL_FAULTS } from '../platform.js';
import type { SeatIn } from './seat.js';

/** The states of a seat. This is the one place that reads its columns in combination. */

export interface Admission extends Vouched {
  admittedAt: Date;
  admittedUntil: Date;
  basis: string | null;
  credential?: string | null;
}

export interface Newcomer {
  where: Waiting;
  /**
   * `screening`: the platform's own checks come first. `arrived`: nothing is done yet. `held`: muted if need
   * be, and not asked yet. `asked`: their time runs. `unreached`: a join request that we could not write to.
   * `dismissed`: told that their time is up, and not removed yet.
   */
  stage: Stage;
}

export type Lapse = 'expired' | 'raised' | 'untrusted';

export type SeatState =
  /** The bot was removed from the community. */
  | { is: 'abandoned' }
  /** Their revocation was lifted, and our ban has to follow. */
  | { is: 'pardoned' }
  /** The gate is off, so whatever holds them has to go. */
  | { is: 'released' }
  /** The admission no longer holds, and the audit has yet to say so. */
  | { is: 'lapsed'; cause: Lapse }
  /** The gate has a fault that the admins must mend first. */
  | { is: 'blocked' }
  /** `entering` until the platform has let them in. */
  | { is: 'entering' | 'admitted'; admission: Admission }
  /** The platform has yet to shut them out. */
  | { is: 'leaving' }
  /** A moderator has given them until `by`. */
  | { is: 'invited'; by: Date }
  | ({ is: 'newcomer' | 'overdue' } & Newcomer)
  | { is: 'out' };

export const NOT_WAITING = { waiting: null, stage: null, deadline: null, promptId: null, unchecked: false };

export function isAdmitted<S extends Seat>(seat: S, now: Date): seat is S & Admission {
  return seat.admittedUntil !== null && seat.admittedUntil > now;
}

/** Someone who has not joined waits no longer than the age request that they were given. */
export function minutesAllowed(
  { deadlineMinutes }: Pick<Gate, 'deadlineMinutes'>,
  where: Waiting,
): number | null {
  return where === 'inside' ? deadlineMinutes : (deadlineMinutes ?? REQUEST_LIFETIME / MINUTE);
}

/** The admin may have dropped the deadline since, and none runs while we hold members up. */
export function deadlineRuns(gate: Gate, where: Waiting): boolean {
  return minutesAllowed(gate, where) !== null && gate.heldSince === null;
}

function lapseOf(seat: SeatIn, now: Date, trusted: boolean): Lapse | undefined {
  if (!seat.admittedUntil) return undefined;
  // Those who are in have a grace period, but nobody else is let in.
  if (!trusted && seat.pending) return 'untrusted';
  if (!seat.gate.enabled) return undefined;
  if (seat.admittedUntil <= now) return 'expired';
  return suffices(seat, seat.gate) ? undefined : 'raised';
}

/** `trusted` says whether the operator still trusts the provider behind its admission. */
export function stateOf(seat: SeatIn, now: Date, trusted: boolean): SeatState {
  const { gate, forced, pending, waiting: where, stage, deadline } = seat;
  if (gate.community.removedAt) return { is: 'abandoned' };
  const cause = lapseOf(seat, now, trusted);
  if (cause) return { is: 'lapsed', cause };
  if (gate.fault && !PARTIAL_FAULTS.includes(gate.fault)) return { is: 'blocked' };
  if (seat.hold === 'banned') return { is: 'pardoned' };
  if (!gate.enabled && !(forced && pending)) return { is: 'released' };
  if (isAdmitted(seat, now)) return { is: pending ? 'entering' : 'admitted', admission: seat };
  if (pending) return { is: 'leaving' };
  if (!where || !stage)
    return seat.verifyBy && !seat.hold ? { is: 'invited', by: seat.verifyBy } : { is: 'out' };
  return {
    is: deadlineRuns(gate, where) && deadline && deadline <= now ? 'overdue' : 'newcomer',
    where,
    stage,
  };
}
