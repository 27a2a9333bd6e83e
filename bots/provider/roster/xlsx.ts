import { DAY, SECOND } from '../../../protocol/time.js';
import { type Archive, type Attributes, damaged, openArchive, type Visitor } from './archive.js';
import { noHeader } from './columns.js';
import { findHeader } from './header.js';
import {
  type Cell,
  columnIndex,
  type Header,
  isBlank,
  type Progress,
  type ReadOptions,
  type Row,
  type Table,
  Unreadable,
} from './table.js';
import { readWorkbook, type Sheet, stringReader, type Workbook } from './workbook.js';

const MAX_COLUMNS = 16_384;
const LAST_SERIAL = 2_950_000;

function dateFromSerial(serial: number, from1904: boolean): string {
  // The 1900 system counts a 29 February 1900, so real birthdays run from 30 December 1899.
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  return new Date(epoch + Math.round((serial * DAY) / SECOND) * SECOND).toISOString();
}

function cellFrom({ t: type = 'n', s: style = '0' }: Attributes, value: string, book: Workbook): Cell {
  if (value === '') return '';
  if (type === 's') {
    const text = book.strings[Number(value)];
    if (text === undefined) throw damaged();
    return text;
  }
  if (type === 'd') return { date: value };
  if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
  if (type !== 'n') return value;
  const number = Number(value);
  const isDate = book.dateStyles[Number(style)] && number > 0 && number < LAST_SERIAL;
  return isDate ? { date: dateFromSerial(number, book.from1904) } : { number };
}

async function* rowsOf(
  archive: Archive,
  book: Workbook,
  sheet: Sheet,
  progress?: Progress,
): AsyncGenerator<Row> {
  const ready: Row[] = [];
  const inline = stringReader();
  let row: Row = { line: 0, cells: [] };
  let cell: Attributes = {};
  let [column, value] = [-1, ''];
  const visitor: Visitor = {
    open(name, attributes) {
      // A row or cell with no reference follows the one before it.
      if (name === 'row') {
        const hidden = ['1', 'true'].includes(attributes.hidden ?? '');
        row = { line: Number(attributes.r ?? row.line + 1), cells: [], hidden };
        column = -1;
        if (!(row.line >= 1)) throw damaged();
      } else if (name === 'c') {
        cell = attributes;
        value = '';
        column = attributes.r ? columnIndex(attributes.r.replace(/\d+$/, '')) : column + 1;
        if (!(column >= 0 && column < MAX_COLUMNS)) throw damaged();
      } else inline.open(name, attributes);
    },
    close(name, text) {
      if (name === 'v') value = text;
      else if (name === 'is') value = inline.take();
      else if (name === 'c') {
        const content = cellFrom(cell, value, book);
        if (!isBlank(content)) row.cells[column] = content;
      } else if (name !== 'row') inline.close(name, text);
      else if (row.cells.length > 0) ready.push(row);
    },
  };
  for await (const _ of archive.steps(sheet.path, visitor, progress)) yield* ready.splice(0);
}

/** Also with doubtful headings, or a sheet of parents with plain ones would win over the members' own. */
function holdsRoster({ complete, headings }: Header): boolean {
  return complete || ['id', 'date'].every((kind) => headings.some(({ about }) => about === kind));
}

/** The one visible sheet that has a header, or the sheet that is named. */
export async function openXlsx(bytes: Buffer, options: ReadOptions): Promise<Table> {
  const { sheet: wanted, named = {}, progress } = options;
  const archive = await openArchive(bytes);
  const book = await readWorkbook(archive);
  const spellings = (text: string): string[] => [text];
  const names = (sheets: Sheet[]): string => sheets.map(({ name }) => JSON.stringify(name)).join(', ');
  const candidates = book.sheets.filter(({ name, hidden }) =>
    wanted === undefined ? !hidden : name.toLowerCase() === wanted.toLowerCase(),
  );
  if (candidates.length === 0)
    throw new Unreadable(`There is no such sheet. Choose among ${names(book.sheets)} with --sheet.`);
  const found: (Sheet & { header: Header })[] = [];
  for (const sheet of candidates) {
    const header = await findHeader(rowsOf(archive, book, sheet), spellings, named);
    if (header) found.push({ ...sheet, header });
  }
  const rosters = found.filter(({ header }) => holdsRoster(header));
  const sheet = rosters[0] ?? found.sort((a, b) => b.header.score - a.header.score)[0];
  if (!sheet) throw noHeader();
  if (rosters.length > 1)
    throw new Unreadable(`The sheets ${names(rosters)} each hold a roster. Choose one with --sheet.`);
  return {
    format: 'xlsx',
    sheet: sheet.name,
    header: sheet.header,
    rows: rowsOf(archive, book, sheet, progress),
    spellings,
  };
}
