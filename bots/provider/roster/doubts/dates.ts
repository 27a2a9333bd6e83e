import { cutoffFor } from '../../../../protocol/age.js';
import { DAY } from '../../../../protocol/time.js';
import type { Problems } from '../problems.js';
import type { Dated } from '../table.js';
import { chanceOf, UNLIKELY } from './chance.js';

/** Whether the dates are spread as people's birthdays are. */

const BELIEVABLE_AGES = { from: 6, below: 100 };
/** What a program writes for no date at all, east and west of Greenwich. */
const ZEROS = ['1970-01-01', '1969-12-31'];
/** What a program that asks only for the day and month writes for the year. */
const DEFAULT_YEARS = [1970, 2000];
const FEWEST_PADDED = 4;

function tally(rows: Dated[], key: (date: string) => string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { date } of rows) counts.set(key(date), (counts.get(key(date)) ?? 0) + 1);
  return counts;
}

/** Each date is measured against the fullest year around it, since a school class shares many birthdays by chance. */
function standIns(rows: Dated[]): Set<string> {
  const [dates, years] = [tally(rows, (date) => date), tally(rows, (date) => date.slice(0, 4))];
  const median = [...dates.values()].sort((a, b) => a - b)[(dates.size - 1) >> 1] ?? 0;
  const usual = dates.size > 1 ? median : 1;
  const found = [...dates].filter(([date, count]) => {
    const year = Number(date.slice(0, 4));
    const inYear = Math.max(...[year - 1, year, year + 1].map((each) => years.get(String(each)) ?? 0));
    if (ZEROS.includes(date))
      return chanceOf(count, ((years.get(String(year)) ?? 0) - count + 1) / 365) < 0.05;
    return count >= 3 * usual && chanceOf(count, inYear / 365) * dates.size < UNLIKELY;
  });
  return new Set(found.map(([date]) => date));
}

function defaultYears(rows: Dated[]): string[] {
  const years = tally(rows, (date) => date.slice(0, 4));
  const count = (year: number): number => years.get(String(year)) ?? 0;
  return DEFAULT_YEARS.filter(
    (year) => chanceOf(count(year), count(year - 1) + count(year + 1) + 1) < UNLIKELY,
  ).map(String);
}

/** A year alone becomes 1 January, and a month alone its first day. Returns the ending that is too common. */
function padding(rows: Dated[]): string | undefined {
  const isTooCommon = (ending: string, share: number): boolean => {
    const dates = rows.flatMap(({ date }) => (date.endsWith(ending) ? [date] : []));
    const found = new Set(dates).size;
    return found >= FEWEST_PADDED && chanceOf(dates.length, rows.length * share) < UNLIKELY;
  };
  if (isTooCommon('-01-01', 1 / 365)) return '-01-01';
  // Wider than a thirtieth, since a long list shows even a slight unevenness.
  return isTooCommon('-01', 1 / 25) ? '-01' : undefined;
}

/** Dragging a cell down counts up by a day. A long list that is sorted by date has such runs too. */
function dragged(rows: Dated[]): Set<number> {
  const years = tally(rows, (date) => date.slice(0, 4));
  const lines = new Set<number>();
  let start = 0;
  for (const [at, { date }] of rows.entries()) {
    if (Date.parse(rows[at + 1]?.date ?? '') - Date.parse(date) === DAY) continue;
    const chance = ((years.get(date.slice(0, 4)) ?? 0) / 365) ** (at - start) * rows.length;
    if (at - start >= 3 && chance < UNLIKELY)
      for (const { line } of rows.slice(start, at + 1)) lines.add(line);
    start = at + 1;
  }
  return lines;
}

/** `rows` has each person once. */
export function doubtDates(rows: Dated[], index: number, now: Date, problems: Problems): void {
  const [latest, earliest] = [cutoffFor(BELIEVABLE_AGES.from, now), cutoffFor(BELIEVABLE_AGES.below, now)];
  const [repeated, ending, inRuns] = [standIns(rows), padding(rows), dragged(rows)];
  const years = defaultYears(rows);
  function faultOf({ line, date }: Dated): string | undefined {
    if (date > latest)
      return `makes this person younger than ${BELIEVABLE_AGES.from}, as when a date picker was left on its own year.`;
    if (date <= earliest) return `makes this person ${BELIEVABLE_AGES.below} or older.`;
    if (repeated.has(date))
      return 'holds what looks like a stand-in for a missing date: one that programs write for a blank, or that too many rows share.';
    if (ending && date.endsWith(ending))
      return 'falls on the first of a month, as too many rows do. Perhaps only the year or the month was known.';
    if (years.includes(date.slice(0, 4)))
      return 'has a year that programs write for a missing one, as too many rows do.';
    return inRuns.has(line) ? 'is one of a run of days, as when a cell is dragged down.' : undefined;
  }
  for (const row of rows) {
    const fault = faultOf(row);
    if (fault)
      problems.doubt(
        'dates',
        [row.line],
        index,
        `${fault} Correct it, or leave the row out with --skip-lines.`,
      );
  }
}
