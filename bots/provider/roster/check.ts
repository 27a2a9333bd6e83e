import { chooseColumns, describeColumn, missingId } from './columns.js';
import { DateColumn, type GivenOrder, type Meaning } from './date-column.js';
import { doubtDates } from './doubts/dates.js';
import { OtherColumns } from './doubts/other-columns.js';
import { RoundingWatch } from './doubts/rounding.js';
import { SectionWatch } from './doubts/sections.js';
import { ShapeWatch } from './doubts/shape.js';
import { TelegramWatch } from './doubts/telegram-ids.js';
import { looksLikeData } from './header.js';
import { NO_PLATFORM, readId } from './ids.js';
import { Problems } from './problems.js';
import { selectRows } from './selection.js';
import {
  type Column,
  type Dated,
  isBlank,
  MAX_ROWS,
  type Problem,
  type ReadOptions,
  type Row,
  type Table,
  tooLarge,
  Unreadable,
} from './table.js';

export interface RosterRow {
  account: string;
  dateOfBirth: string;
}

/** All or nothing: with any problem there are no rows. */
export interface Roster {
  rows: RosterRow[];
  problems: Problem[];
  /** How many more there are than those listed. */
  moreProblems?: number;
  /** Which columns were read, in words. Absent when the file was refused as a whole. */
  used?: string;
  /** How the dates were read and how many rows were left out, in words. */
  notes?: string[];
}

interface Entry {
  line: number;
  accounts: string[];
  meanings: Meaning[];
  american: boolean;
}

const AMBIGUOUS =
  'can be read day first or month first, and no row settles which. Add --date-order day-first or --date-order month-first, or write the dates as YYYY-MM-DD.';
const GUESSED =
  'can be read day first or month first, and the rows that show an order are too few, or may come from another country. Write it as YYYY-MM-DD, or add --date-order day-first or --date-order month-first if every row is written that way.';
const HALF_CONVERTED =
  'is text, while the date cells all have a day under 13: the spreadsheet may have swapped their days and months. Import the original file, or enter the dates again.';
const hiddenRows = (count: number): string =>
  `This row is hidden, by a filter or by hand (hidden rows: ${count}). Add --hidden-rows include to import them, or --hidden-rows skip to leave them out.`;

/** A line of dashes under a header, or the fence around a list that was pasted from chat. */
function isRule({ cells }: Row): boolean {
  return cells.every((cell) => typeof cell === 'string' && /^[\s`=:-]*$/.test(cell));
}

/** The entries whose dates are settled, and one row for each account, in the order of the file. */
function settle(
  entries: Entry[],
  dates: DateColumn,
  { index }: Column,
  problems: Problems,
): { people: Dated[]; rows: RosterRow[] } {
  const seen = new Map<string, Dated>();
  const people: Dated[] = [];
  let unsettled: number | undefined;
  for (const { line, accounts, meanings, american } of entries) {
    const date = dates.settle(meanings);
    if (date === undefined) unsettled ??= line;
    else if (typeof date !== 'string') problems.at(line, index, date.fault);
    else if (dates.isGuess(meanings, american)) problems.at(line, index, GUESSED);
    else {
      const earlier = accounts.flatMap((account) => seen.get(account) ?? []);
      const other = earlier.find((each) => each.date !== date);
      if (other)
        problems.at(
          line,
          index,
          `differs from line ${other.line}, which has the same account. Correct or remove one.`,
        );
      const person = { line, date };
      if (earlier.length === 0) people.push(person);
      for (const account of accounts) if (!seen.has(account)) seen.set(account, person);
    }
  }
  if (unsettled) problems.at(unsettled, index, AMBIGUOUS);
  const swapped = dates.halfConverted();
  if (swapped) problems.at(swapped, index, HALF_CONVERTED);
  return { people, rows: Array.from(seen, ([account, { date }]) => ({ account, dateOfBirth: date })) };
}

function givenOrder({ order }: Column, { dateOrder }: ReadOptions): GivenOrder | undefined {
  return dateOrder ? { order: dateOrder, by: '--date-order' } : order && { order, by: 'the heading' };
}

function describe({ sheet }: Table, columns: Column[], given?: GivenOrder): string {
  const where = sheet === undefined ? '' : ` in sheet ${JSON.stringify(sheet)}`;
  const order = given ? ` (${given.order}, as ${given.by} says)` : '';
  return `Columns used${where}: ${columns.map(describeColumn).join('; ')}${order}.`;
}

export async function checkRows(table: Table, options: ReadOptions): Promise<Roster> {
  const { header } = table;
  const { date, ids } = chooseColumns(header, options.named ?? {});
  const given = givenOrder(date, options);
  const dates = new DateColumn(options.now, table.spellings, given);
  const rounding = new RoundingWatch();
  const telegram = new TelegramWatch();
  const entries: Entry[] = [];
  const problems = new Problems(options.accept);
  const selection = selectRows(table, options);
  const shapes = new ShapeWatch(table, [...ids, date], problems);
  const sections = new SectionWatch(table, ids, date, problems);
  const others = new OtherColumns(table, date, [...ids, date, ...selection.columns]);
  let leftOut = 0;
  const hidden: number[] = [];
  const idCells = { all: 0, withoutPlatform: 0 };

  function check(row: Row): void {
    const { line, cells, hidden: isHidden } = row;
    shapes.checkQuotes(row);
    const filled = ids.filter(({ index }) => !isBlank(cells[index]));
    // A subheading or a note, unless it is a row that was saved with another delimiter.
    const unsplit =
      table.format === 'text' && cells.length < header.cells.length && cells.some(looksLikeData);
    if (filled.length === 0 && isBlank(cells[date.index]) && !unsplit) {
      sections.noteTitle(row);
      return;
    }
    if (!selection.has(row)) {
      leftOut += 1;
      return;
    }
    if (isHidden && options.hiddenRows !== 'include') {
      hidden.push(line);
      return;
    }
    if (filled.length === 0)
      problems.at(line, ids[0]?.index ?? 0, 'has no id. Fill it in, or remove the row.');
    const accounts: string[] = [];
    for (const column of filled) {
      const { index } = column;
      const id = readId(cells[index] ?? '', column);
      idCells.all += 1;
      if (id === NO_PLATFORM) idCells.withoutPlatform += 1;
      if ('fault' in id) problems.at(line, index, id.fault);
      else {
        rounding.add(id, line, index);
        telegram.add(id, line, index);
        accounts.push(id.account);
      }
    }
    const american = others.add(row);
    const meanings = dates.read(cells[date.index], line, american);
    if ('fault' in meanings) problems.at(line, date.index, meanings.fault);
    else if (accounts.length > 0) {
      shapes.add(row);
      sections.add(row);
      // Sliced, because an array that has grown holds spare room.
      entries.push({ line, accounts: accounts.slice(), meanings, american });
    }
  }

  let count = 0;
  for await (const row of table.rows) {
    if (row.line <= header.line || sections.noteHeader(row) || isRule(row)) continue;
    if (++count > MAX_ROWS) throw tooLarge(`${MAX_ROWS.toLocaleString('en')} rows`);
    check(row);
  }
  // Only its cells can show that a column such as "ID" or "Member" holds no accounts.
  if (idCells.all > 0 && idCells.withoutPlatform === idCells.all)
    throw new Unreadable(missingId(header), header.line);
  if (hidden[0] && !options.hiddenRows) problems.add({ line: hidden[0], message: hiddenRows(hidden.length) });
  if (entries.length + problems.count === 0)
    throw new Unreadable(
      leftOut > 0
        ? 'No row is left. Check the values given to --only and --skip-lines.'
        : 'There are no rows under the header. Save the roster again.',
      header.line,
    );
  const { people, rows } = settle(entries, dates, date, problems);
  shapes.finish();
  others.finish(people, options.now, problems);
  doubtDates(people, date.index, options.now, problems);
  rounding.finish(table.format === 'xlsx', problems);
  telegram.finish(problems);
  const more = problems.count - problems.first.length;
  return {
    rows: problems.count > 0 ? [] : rows,
    problems: problems.first,
    ...(more > 0 && { moreProblems: more }),
    used: describe(table, [...ids, date], given),
    notes: [dates.describe(), ...(leftOut > 0 ? [`Rows left out, as you asked: ${leftOut}.`] : [])],
  };
}
