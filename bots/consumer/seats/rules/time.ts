import { REQUEST_LIFETIME } from '../../../../protocol/bound.js';
import { DAY, MINUTE } from '../../../../protocol/time.js';
import type { Newcomer, State } from './state.js';
import type { Lapse, Situation } from './terms.js';

/** The periods in a seat's life. */

type Admitted = NonNullable<Situation['admission']>;

/** As long as a request for a review stays open. */
export const MORE_TIME = 7 * DAY;
/** For an admission that ran out while nobody could renew it. */
export const TIME_TO_RENEW = 7 * DAY;
/** A day less than the row of a member who never answered is kept. */
export const CARRIED_FOR = 29 * DAY;
/** A role that another bot gives this soon after someone joins is its greeting. Later it may be a quarantine. */
export const GREETING = 10 * MINUTE;

/** The reminder goes out, and renewal opens, a week before the end, or a quarter of a short admission. With a lost basis, at once. */
export function renewalOpens({ from, until, lost }: { from: number; until: number; lost?: boolean }): number {
  return lost ? from : until - Math.min(7 * DAY, (until - from) / 4);
}

export const isAdmitted = ({ admission, now }: Situation): boolean =>
  admission !== null && admission.until > now;

/** When their access ends. That is later than the admission, if it ran out while the gate was closed or just after. */
export function accessEnds(
  { phase }: State,
  { from, until, trusted }: Admitted,
  { reopenedAt }: Situation,
): number {
  const hadNoChance = reopenedAt !== null && from <= reopenedAt && until < reopenedAt + DAY;
  return hadNoChance && trusted && phase.is === 'in' ? reopenedAt + TIME_TO_RENEW : until;
}

export function lapseOf(seat: State, at: Situation): Lapse | undefined {
  const { admission } = at;
  if (!admission) return undefined;
  // Those who are in have a grace period, but nobody else is let in.
  if (!admission.trusted && seat.phase.is === 'entering') return 'untrusted';
  if (!at.on) return undefined;
  if (accessEnds(seat, admission, at) <= at.now) return 'expired';
  return admission.suffices ? undefined : 'raised';
}

/** Someone who has not joined waits no longer than the age request that they were given. */
export function minutesAllowed(
  { deadlineMinutes }: Pick<Situation, 'deadlineMinutes'>,
  { where, approved, unchecked }: Newcomer,
): number | null {
  if (unchecked) return null;
  return deadlineMinutes ?? (where !== 'inside' || approved ? REQUEST_LIFETIME / MINUTE : null);
}
