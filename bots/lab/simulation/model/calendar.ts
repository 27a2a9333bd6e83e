/** The model's own arithmetic, so that it cannot share a mistake with the product. Days count from 1970. */

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const dayOf = (time: number): number => Math.floor(time / DAY);
export const dateText = (day: number): string => new Date(day * DAY).toISOString().slice(0, 10);

/** The last day of birth that makes someone `age` years old at `time`. */
export function lastBirthday(age: number, time: number): number {
  const now = new Date(time);
  const [year, month] = [now.getUTCFullYear() - age, now.getUTCMonth()];
  const endOfMonth = Date.UTC(year, month + 1, 0);
  return dayOf(Math.min(Date.UTC(year, month, now.getUTCDate()), endOfMonth));
}
