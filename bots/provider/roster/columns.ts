import { type Column, columnName, type Header, type Named, ROLES, type Role, Unreadable } from './table.js';

/** Settles on the columns of a header, or says what is missing and how to name it. */

const WHAT: Record<Role, string> = {
  date: 'date of birth',
  discord: 'Discord id',
  telegram: 'Telegram id',
  account: 'account',
};
const ID_FLAGS = '--discord-column or --telegram-column';
const LONGEST_QUOTE = 60;
const MOST_LISTED = 12;

/** Digits are masked, in case the row that was taken for a header holds somebody's date of birth. */
function label({ index, text }: Header['headings'][number]): string {
  const line = text
    .replace(/[\s\p{C}]+/gu, ' ')
    .replace(/\d/g, '#')
    .trim();
  return `${columnName(index)} "${line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE)}…` : line}"`;
}

const list = (headings: Header['headings']): string => headings.slice(0, MOST_LISTED).map(label).join(', ');

export function describeColumn(column: Column): string {
  return `${WHAT[column.role]} from column ${label(column)}`;
}

export function noHeader(): Unreadable {
  return new Unreadable(
    `No header row was found. Above the data, name one column "Discord ID" or "Telegram ID", and another "Date of birth". If they have other headings, give those with --date-column and ${ID_FLAGS}.`,
    1,
  );
}

function missingDate({ headings }: Header): string {
  const candidates = headings.filter(({ about }) => about === 'date');
  const advice =
    candidates.length > 0
      ? `Not clearly the member's own whole date of birth: ${list(candidates)}. If one is, name it with --date-column. Otherwise add`
      : 'An age cannot stand in for it. Name the column with --date-column, or add';
  return `The date of birth column is missing. ${advice} a column "Date of birth".`;
}

export function missingId({ headings }: Header): string {
  const candidates = headings.filter(({ about, use }) => about === 'id' || use?.role === 'account');
  const advice =
    candidates.length > 0
      ? `Not clearly the member's own id on one platform: ${list(candidates)}. If one is, name it with ${ID_FLAGS}. Otherwise add`
      : `Name the column with ${ID_FLAGS}, or add`;
  return `The Discord or Telegram id column is missing. ${advice} a column "Discord ID" or "Telegram ID".`;
}

function conflictIn({ columns, headings }: Header, named: Named): string | undefined {
  for (const role of ROLES) {
    const rivals = columns.filter((column) => column.role === role);
    if (rivals.length > 1)
      return `Columns ${list(rivals)} could each be the ${WHAT[role]}. Give the letter of one with --${role}-column.`;
    if (rivals.length === 0 && named[role] !== undefined)
      return `The column that --${role}-column names is missing. Give the letter or heading of one of ${list(headings)}.`;
  }
  if (new Set(columns.map(({ index }) => index)).size < columns.length)
    return 'Two options name the same column. Give each its own, or use --account-column for ids of both platforms.';
  // "Student's Discord ID" beside "Your date of birth" is a form that somebody else filled in.
  const voiced = columns.filter(({ voice, role }) => voice && named[role] === undefined);
  if (voiced.some(({ voice }) => voice === 'you') && voiced.some(({ voice }) => voice === 'member'))
    return `Columns ${list(voiced)} may be about different people. If both are the member's, name the date with --date-column.`;
  return undefined;
}

export function chooseColumns(header: Header, named: Named): { date: Column; ids: Column[] } {
  const conflict = conflictIn(header, named);
  if (conflict) throw new Unreadable(conflict, header.line);
  const date = header.columns.find(({ role }) => role === 'date');
  const ids = header.columns.filter(({ role }) => role !== 'date');
  if (date && ids.length > 0) return { date, ids };
  const missing = [ids.length === 0 && missingId(header), !date && missingDate(header)];
  throw new Unreadable(missing.filter(Boolean).join(' '), header.line);
}
