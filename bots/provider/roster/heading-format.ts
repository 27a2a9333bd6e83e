import type { Order } from './table.js';

/** A date format in a heading: DD/MM/YYYY, TT.MM.JJJJ, JJ/MM/AAAA, ДД.ММ.ГГГГ, "month/day/year", DMY. */

// JJ is a French day, and JJJJ a German year.
const DAY = '(?:day|dia|tag|jour|день|dd?|tt?|jj?(?!j)|дд?)';
const MONTH = '(?:month|mes|monat|mois|месяц|m{1,4}|м{1,2})';
const YEAR = '(?:year|ano|jahr|annee|год|y{1,4}|a{2,4}|j{2,4}|г{2,4})';

const format = (...parts: string[]): RegExp =>
  new RegExp(`(?<!\\p{L})${parts.join('[-/.,_ ]{0,3}')}(?!\\p{L})`, 'u');
const FORMATS: [Order, RegExp][] = [
  ['day-first', format(DAY, MONTH, YEAR)],
  ['month-first', format(MONTH, DAY, YEAR)],
  ['year-first', format(YEAR, MONTH, DAY)],
];

/** `text` is in lower case, without accents. A heading that offers two formats sets no order. */
export function takeFormat(text: string): { order?: Order; rest: string } {
  const found = FORMATS.filter(([, pattern]) => pattern.test(text));
  return {
    order: found.length === 1 ? found[0]?.[0] : undefined,
    rest: found.reduce((rest, [, pattern]) => rest.replace(pattern, ' '), text),
  };
}
