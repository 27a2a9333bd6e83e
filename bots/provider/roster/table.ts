/** What the readers of both formats hand to the checks. */

export const MAX_FILE_BYTES = 32_000_000;
export const MAX_UNPACKED_BYTES = 200_000_000;
export const MAX_ROWS = 200_000;
/** Empty rows count too. A little over a spreadsheet's own limit, since some save every row they have. */
export const MAX_LINES = 1_100_000;
/** The header is among this many filled rows at the top. */
export const HEAD_ROWS = 50;

/** Only a workbook has typed cells. `date` is ISO 8601, with the time of day if there is one. */
export type Cell = string | { number: number } | { date: string };

export interface Row {
  line: number;
  /** May have holes. */
  cells: Cell[];
  /** By hand or by a filter, in a workbook. */
  hidden?: boolean;
}

/** Every text that a cell can stand for. More than one only when the code page is unknown. */
export type Spellings = (text: string) => string[];

export interface Table {
  format: 'text' | 'xlsx';
  delimiter?: string;
  sheet?: string;
  header: Header;
  /** The filled rows, from the top of the file. */
  rows: AsyncIterable<Row>;
  spellings: Spellings;
}

export const ROLES = ['discord', 'telegram', 'account', 'date'] as const;
export type Role = (typeof ROLES)[number];

/** The columns that the operator has named, each by its heading or its letter. */
export type Named = Partial<Record<Role, string>>;

export type DateOrder = 'day-first' | 'month-first';
export type Order = DateOrder | 'year-first';

/** The kinds of doubt that `--accept` can settle. */
export const DOUBTS = ['shape', 'status', 'dates', 'ids'] as const;
export type Doubt = (typeof DOUBTS)[number];

/** A row whose date of birth is settled. */
export interface Dated {
  line: number;
  date: string;
}

export interface ReadOptions {
  now: Date;
  named?: Named;
  dateOrder?: DateOrder;
  sheet?: string;
  hiddenRows?: 'include' | 'skip';
  accept?: Doubt[];
  /** A row counts if each of these columns has one of the values given for it. */
  only?: { column: string; value: string }[];
  skipLines?: number[];
  progress?: Progress;
}

export interface Heading {
  text: string;
  /** What it speaks of, whoever's that may be. */
  about?: 'date' | 'id';
  /** Set only when it is about the member. */
  use?: { role: Role; rank: number };
  /** Whether it says "your" or "the member's". */
  voice?: 'you' | 'member';
  order?: Order;
}

export interface Column extends Heading {
  index: number;
  role: Role;
  rank: number;
}

export interface Header extends Row {
  headings: (Heading & { index: number })[];
  /** The best candidates for each role. Two for one role are a problem. */
  columns: Column[];
  /** Whether there is both an id and a date among the columns. */
  complete: boolean;
  score: number;
}

/** The message quotes no cell under the header, which could hold a date of birth. Line 0 is the whole file. */
export interface Problem {
  line: number;
  message: string;
}

/** What is wrong with a cell, to follow the name of its column. */
export interface Fault {
  fault: string;
}

export type Progress = (done: number, total: number) => void;

/** A problem after which nothing more can be read. */
export class Unreadable extends Error {
  constructor(
    message: string,
    readonly line = 0,
  ) {
    super(message);
  }
}

export function tooLarge(limit: string): Unreadable {
  return new Unreadable(`The file is over the limit of ${limit}. Split it, and keep only the ids and dates.`);
}

export function isBlank(cell: Cell | undefined): boolean {
  return cell === undefined || (typeof cell === 'string' && cell.trim() === '');
}

export function textOf(cell: Cell = ''): string {
  return typeof cell === 'string' ? cell : 'date' in cell ? cell.date : String(cell.number);
}

/** As a spreadsheet labels it: A, B, ... AA. */
export function columnName(index: number): string {
  return (index < 26 ? '' : columnName(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

export function columnIndex(letters: string): number {
  return [...letters].reduce((sum, letter) => sum * 26 + Number.parseInt(letter, 36) - 9, 0) - 1;
}

export function problemAt(line: number, index: number, fault: string): Problem {
  return { line, message: `Column ${columnName(index)} ${fault}` };
}
