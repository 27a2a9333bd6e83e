import { ageAt, calendarDate, dateOf, MAX_AGE } from '../../../protocol/age.js';
import { folded, monthNamed } from './months.js';

/** Dates of birth as people type them. Where the text can mean two dates, both come back. */

export interface Reading {
  date: string;
  /** Set when this reading depends on which of two numbers is the day. */
  order?: 'day-first' | 'month-first';
}

export type DateProblem =
  'dateUnreadable' | 'dateIncomplete' | 'dateImpossible' | 'dateInFuture' | 'dateTooOld';

interface Parts {
  year: string;
  month: string | number;
  day: string;
  order?: Reading['order'];
}

const MAX_LENGTH = 80;
// Ordinal endings, and the small words that dates are written with.
const FILLER = new Set(
  `st nd rd th of the de del er o le il e ste r roku go tanggal tgl bulan tahun г года год р року рік го
   年 月 日 日生 日生まれ 生 西暦 년 월 일 م من سنة عام ميلادي`
    .split(/\s+/)
    .map(folded),
);
/** Japan's eras, by name and by initial, with the year that each began and how many it had. */
const ERAS: [name: RegExp, first: number, years: number][] = [
  [/^(明治?|m)$/, 1868, 45],
  [/^(大正?|t)$/, 1912, 15],
  [/^(昭和?|s)$/, 1926, 64],
  [/^(平成?|h)$/, 1989, 31],
  [/^(令和?|r)$/, 2019, 99],
];

function isYear(number: string): boolean {
  return number.length > 2 || Number(number) > 31;
}

function numeric([first = '', second = '', third = '']: string[], yearMayLead: boolean): Parts[] {
  const yearFirst = { year: first, month: second, day: third };
  if (isYear(first)) return [yearFirst];
  return [
    { year: third, month: second, day: first, order: 'day-first' },
    { year: third, month: first, day: second, order: 'month-first' },
    ...(yearMayLead && first.length === 2 && third.length === 2 ? [yearFirst] : []),
  ];
}

/** Unicode keeps each script's ten digits in a row, from zero. */
export function withPlainDigits(text: string): string {
  return text.replace(/(?![0-9])\p{Nd}/gu, (digit) => {
    const point = digit.codePointAt(0) ?? 0;
    let before = 0;
    while (/\p{Nd}/u.test(String.fromCodePoint(point - before - 1))) before += 1;
    return String(before % 10);
  });
}

/** Such as 平成10年4月12日 or H10.4.12. An era's first year is written 元. */
function inEra(text: string): Parts[] | undefined {
  const [, name = '', count, month = '', day = ''] =
    /^\s*(\p{L}{1,2}?)[. ]*(元|\d\d?)[年./ -]+(\d\d?)[月./ -]+(\d\d?)[日生まれ.\s]*$/u.exec(text) ?? [];
  const [, first, years = 0] = ERAS.find(([pattern]) => pattern.test(name)) ?? [];
  if (!first) return undefined;
  const year = count === '元' ? 1 : Number(count);
  return year >= 1 && year <= years ? [{ year: String(first + year - 1), month, day }] : [];
}

function partsOf(typed: string): Parts[] | DateProblem {
  const text = folded(withPlainDigits(typed));
  const japanese = inEra(text);
  if (japanese) return japanese;
  const numbers: string[] = text.match(/\d+/g) ?? [];
  const words = (text.match(/\p{L}+/gu) ?? []).filter((word) => !FILLER.has(word));
  const month = words.length === 1 ? monthNamed(words[0] ?? '') : undefined;
  if (words.length > 0 && !month) return 'dateUnreadable';
  const [digits = '', second = '', third = ''] = numbers;
  if (!month && numbers.length === 1 && digits.length === 8) {
    const split = (...cuts: number[]): string[] =>
      [0, ...cuts].map((cut, index) => digits.slice(cut, cuts[index]));
    return [...numeric(split(4, 6), false), ...numeric(split(2, 4), false)];
  }
  const needed = month ? 2 : 3;
  if (numbers.length !== needed)
    return numbers.length < needed && (month || digits) ? 'dateIncomplete' : 'dateUnreadable';
  if (month)
    return [isYear(digits) ? { year: digits, month, day: second } : { year: second, month, day: digits }];
  return /[年년]/.test(typed)
    ? [{ year: digits, month: second, day: third }]
    : numeric(numbers, text.includes('-'));
}

function dateFrom({ year, month, day }: Parts, today: string): string | undefined {
  if (day.length > 2 || String(month).length > 2) return undefined;
  const inYear = (number: number): string | undefined => calendarDate(number, Number(month), Number(day));
  if (year.length !== 2) return year.length === 4 ? inYear(Number(year)) : undefined;
  // Two digits mean the latest such year that has been.
  const recent = Number(today.slice(0, 2) + year);
  const date = inYear(recent);
  return date && date <= today ? date : inYear(recent - 100);
}

/** Every date of birth that the text can mean, or why there is none. */
export function readDate(typed: string, now: Date): Reading[] | DateProblem {
  const parts = typed.length > MAX_LENGTH ? 'dateUnreadable' : partsOf(typed);
  if (typeof parts === 'string') return parts;
  const today = dateOf(now);
  const real = parts.flatMap(({ order, ...rest }): Reading[] => {
    const date = dateFrom(rest, today);
    return date ? [{ date, order }] : [];
  });
  const possible = real.filter(({ date }) => date <= today && ageAt(date, now) <= MAX_AGE);
  if (possible.length > 0) return possible;
  if (real.length === 0) return 'dateImpossible';
  return (real[0] as Reading).date > today ? 'dateInFuture' : 'dateTooOld';
}

/** The different dates among some readings: 04/04/1998 is one. */
export function datesIn(readings: Reading[]): string[] {
  return [...new Set(readings.map(({ date }) => date))];
}
