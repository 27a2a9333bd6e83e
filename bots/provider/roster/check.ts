import { chooseColumns, describeColumn, missingId } from './columns.js';
import { DateColumn, type GivenOrder, type Meaning } from './date-column.js';
import { looksLikeData } from './header.js';
import { NO_PLATFORM, RoundingWatch, readId } from './ids.js';
import {
  type Column,
  isBlank,
  MAX_ROWS,
  type Problem,
  problemAt,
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
  /** Which columns were read, in words. Absent when the file was refused as a whole. */
  used?: string;
}

interface Entry {
  line: number;
  accounts: string[];
  meanings: Meaning[];
}

const AMBIGUOUS =
  'can be read day first or month first, and no row settles which. Add --date-order day-first or --date-order month-first, or write the dates as YYYY-MM-DD.';
const HALF_CONVERTED =
  'is text, while the date cells all have a day under 13: the spreadsheet may have swapped their days and months. Import the original file, or enter the dates again.';
const hiddenRows = (count: number): string =>
  `This row is hidden, by a filter or by hand (hidden rows: ${count}). Add --hidden-rows include to import them, or --hidden-rows skip to leave them out.`;

/** A line of dashes under a header, or the fence around a list that was pasted from chat. */
function isRule({ cells }: Row): boolean {
  return cells.every((cell) => typeof cell === 'string' && /^[\s`=:-]*$/.test(cell));
}

/** One row for each account, in the order of the file. */
function settle(entries: Entry[], dates: DateColumn, { index }: Column, problems: Problem[]): RosterRow[] {
  const seen = new Map<string, { line: number; date: string }>();
  let unsettled: number | undefined;
  for (const { line, accounts, meanings } of entries) {
    const date = dates.settle(meanings);
    if (date === undefined) unsettled ??= line;
    else if (typeof date !== 'string') problems.push(problemAt(line, index, date.fault));
    else {
      const other = accounts
        .map((account) => seen.get(account))
        .find((earlier) => earlier && earlier.date !== date);
      if (other)
        problems.push(
          problemAt(
            line,
            index,
            `differs from line ${other.line}, which has the same account. Correct or remove one.`,
          ),
        );
      for (const account of accounts) if (!seen.has(account)) seen.set(account, { line, date });
    }
  }
  if (unsettled) problems.push(problemAt(unsettled, index, AMBIGUOUS));
  const swapped = dates.halfConverted();
  if (swapped) problems.push(problemAt(swapped, index, HALF_CONVERTED));
  return Array.from(seen, ([account, { date }]) => ({ account, dateOfBirth: date }));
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
  const entries: Entry[] = [];
  const problems: Problem[] = [];
  const hidden: number[] = [];
  const idCells = { all: 0, withoutPlatform: 0 };

  function check({ line, cells, hidden: isHidden }: Row): void {
    const filled = ids.filter(({ index }) => !isBlank(cells[index]));
    // A subheading or a note, unless it is a row that was saved with another delimiter.
    const unsplit =
      table.format === 'text' && cells.length < header.cells.length && cells.some(looksLikeData);
    if (filled.length === 0 && isBlank(cells[date.index]) && !unsplit) return;
    if (isHidden && options.hiddenRows !== 'include') {
      hidden.push(line);
      return;
    }
    if (filled.length === 0)
      problems.push(problemAt(line, ids[0]?.index ?? 0, 'has no id. Fill it in, or remove the row.'));
    const accounts: string[] = [];
    for (const column of filled) {
      const { index } = column;
      const id = readId(cells[index] ?? '', column);
      idCells.all += 1;
      if (id === NO_PLATFORM) idCells.withoutPlatform += 1;
      if ('fault' in id) problems.push(problemAt(line, index, id.fault));
      else {
        rounding.add(id, line, index);
        accounts.push(id.account);
      }
    }
    const meanings = dates.read(cells[date.index], line);
    if ('fault' in meanings) problems.push(problemAt(line, date.index, meanings.fault));
    // Sliced, because an array that has grown holds spare room.
    else entries.push({ line, accounts: accounts.slice(), meanings });
  }

  let count = 0;
  for await (const row of table.rows) {
    const repeatsHeader = header.columns.every(({ index }) => row.cells[index] === header.cells[index]);
    if (row.line <= header.line || repeatsHeader || isRule(row)) continue;
    if (++count > MAX_ROWS) throw tooLarge(`${MAX_ROWS.toLocaleString('en')} rows`);
    check(row);
  }
  // Only its cells can show that a column such as "ID" or "Member" holds no accounts.
  if (idCells.all > 0 && idCells.withoutPlatform === idCells.all)
    throw new Unreadable(missingId(header), header.line);
  if (hidden[0] && !options.hiddenRows)
    problems.push({ line: hidden[0], message: hiddenRows(hidden.length) });
  if (entries.length + problems.length === 0)
    throw new Unreadable('There are no rows under the header. Save the roster again.', header.line);
  const rows = settle(entries, dates, date, problems);
  const all = problems.concat(rounding.problems(table.format === 'xlsx')).sort((a, b) => a.line - b.line);
  return { rows: all.length > 0 ? [] : rows, problems: all, used: describe(table, [...ids, date], given) };
}
