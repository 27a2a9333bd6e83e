import { DAY, lastBirthday } from './calendar.js';
import type { Finding } from './evidence.js';

/** What an app's yes or no to one age says of a date of birth. */

type Range = Pick<Finding, 'from' | 'to'>;

const WEEK = 7 * DAY;

/** The lowest age that Yivi knows which settles the gate's. */
export const passportAgeFor = (minAge: number): number | undefined =>
  [12, 16, 18, 21].find((age) => age >= minAge);

/** The answer was true at some time from `earliest` to `latest`. */
export function answered(yes: boolean, age: number, earliest: number, latest: number = earliest): Range {
  return yes
    ? { from: Number.NEGATIVE_INFINITY, to: lastBirthday(age, latest) }
    : { from: lastBirthday(age, earliest) + 1, to: Number.POSITIVE_INFINITY };
}

/** A passport answers as of when it was added to Yivi, and a proof shows only the week of that. */
export function passportSays(born: number, age: number, addedAt: number, now: number): Range {
  const week = addedAt - (addedAt % WEEK);
  return answered(born <= lastBirthday(age, addedAt), age, week, Math.min(week + WEEK - 1, now));
}
