import { REQUEST_LIFETIME } from '../../../protocol/bound.js';
import { MINUTE } from '../../../protocol/time.js';
import type { Gate, Seat, Stage, Waiting } from '../../runtime/generated/client.js';
import type { Vouched } from '../gates/terms.js';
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

export type SeatState =
  /** The bot was removed from the community. */
  | { is: 'abandoned' }
  /** Their revocation was lifted, and our ban has to follow. */
  | { is: 'pardoned' }
  /** The gate is off, so whatever holds them has to go. */
  | { is: 'released' }
  /** The admission has run out, and the audit has yet to say so. */
  | { is: 'lapsed' }
  /** The gate has a fault that the admins must mend first. */
  | { is: 'blocked' }
  /** `entering` until the platform has let them in. */
  | { is: 'entering' | 'admitted'; admission: Admission }
  /** The platform has yet to shut them out. */
  | { is: 'leaving' }
  | ({ is: 'newcomer' | 'overdue' } & Newcomer)
  | { is: 'out' };

export const NOT_WAITING = { waiting: null, stage: null, deadline: null, promptId: null };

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

export function stateOf(seat: SeatIn, now: Date): SeatState {
  const { gate, member, pending, waiting: where, stage, deadline } = seat;
  if (gate.community.removedAt) return { is: 'abandoned' };
  if (gate.enabled && seat.admittedUntil && seat.admittedUntil <= now) return { is: 'lapsed' };
  if (gate.fault && !PARTIAL_FAULTS.includes(gate.fault)) return { is: 'blocked' };
  if (seat.hold === 'banned') return { is: 'pardoned' };
  // A gate that is off removes nobody, except someone who asked for that by erasing their data.
  if (!gate.enabled && !(member.erased && pending)) return { is: 'released' };
  if (isAdmitted(seat, now)) return { is: pending ? 'entering' : 'admitted', admission: seat };
  if (pending) return { is: 'leaving' };
  if (!where || !stage) return { is: 'out' };
  // The admin may have dropped the deadline since.
  const timed = minutesAllowed(gate, where) !== null;
  return { is: timed && deadline && deadline <= now ? 'overdue' : 'newcomer', where, stage };
}
