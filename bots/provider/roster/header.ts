import { namesAnother, RANK, readHeading } from './heading.js';
import { plainText } from './ids.js';
import {
  type Cell,
  type Column,
  columnIndex,
  HEAD_ROWS,
  type Header,
  isBlank,
  type Named,
  ROLES,
  type Row,
  type Spellings,
} from './table.js';

/** Finds the header row, and the columns in it that could be used. */

const LONGEST_HEADING = 500;
const LETTERS = /^[a-z]{1,2}$/i;

/** A long run of digits, as in an id. */
export function looksLikeData(cell: Cell): boolean {
  return typeof cell !== 'string' || /\d{6}/.test(cell);
}

/** An id or a date, as opposed to a heading that gives one as an example. */
function isValue(cell: Cell | undefined): boolean {
  return typeof cell === 'object' || /^\P{L}*\d\P{L}*$|^\W*(discord|telegram)\s*:\s*\d/iu.test(cell ?? '');
}

/** A merged cell such as "Parent" heads the columns from its own to the next filled one. */
function groupOf(above: Row | undefined, index: number): string {
  const filled = above?.cells.flatMap((cell, at) => (isBlank(cell) ? [] : [{ cell, at }])) ?? [];
  const isTitle = filled.length === 1 && filled[0]?.at === 0;
  const group = filled.filter(({ at }) => at <= index).at(-1)?.cell;
  return !isTitle && typeof group === 'string' ? group : '';
}

function headingsOf(row: Row, above: Row | undefined, spellings: Spellings): Header['headings'] {
  return row.cells.flatMap((cell, index) => {
    if (typeof cell !== 'string' || isBlank(cell) || isValue(cell) || cell.length > LONGEST_HEADING)
      return [];
    const heading = readHeading(cell, spellings);
    const group = heading.use && spellings(groupOf(above, index)).find(namesAnother);
    return [{ ...heading, index, ...(group && { use: undefined, text: `${group}: ${heading.text}` }) }];
  });
}

/** The headings that the operator means by a heading's text, or else by a column's letter. */
export function headingsNamed(
  name: string,
  row: Row,
  headings: Header['headings'],
  spellings: Spellings,
): Header['headings'] {
  const plain = (text: string): string => plainText(text).replace(/\s+/g, ' ').toLowerCase();
  const byText = headings.filter(({ index }) =>
    spellings(String(row.cells[index])).some((text) => plain(text) === plain(name)),
  );
  return byText.length > 0
    ? byText
    : headings.filter(({ index }) => LETTERS.test(name) && index === columnIndex(name));
}

function namedColumns(row: Row, headings: Header['headings'], spellings: Spellings, named: Named): Column[] {
  return ROLES.flatMap((role) => {
    const name = named[role];
    if (name === undefined) return [];
    return headingsNamed(name, row, headings, spellings).map((heading) => ({
      ...heading,
      role,
      rank: RANK.named,
    }));
  });
}

function asHeader(row: Row, above: Row | undefined, spellings: Spellings, named: Named): Header | undefined {
  const headings = headingsOf(row, above, spellings);
  const given = namedColumns(row, headings, spellings, named);
  const idsNamed = ROLES.some((role) => role !== 'date' && named[role] !== undefined);
  const found = headings
    .flatMap((heading) => (heading.use ? [{ ...heading, ...heading.use }] : []))
    .filter(({ role }) => (role === 'date' ? named.date === undefined : !idsNamed))
    .filter(({ index }) => !given.some((column) => column.index === index))
    .concat(given);
  const best = found.filter(
    ({ role, rank }) => !found.some((other) => other.role === role && other.rank > rank),
  );
  const top = Math.max(0, ...best.map(({ role, rank }) => (role === 'date' ? 0 : rank)));
  // Beside a platform's column, a club's own "ID" or "Account" is just another column.
  const columns = best.filter(({ role, rank }) => role === 'date' || rank >= Math.min(top, RANK.platform));
  const candidates = headings.filter(({ about }) => about).length + columns.length;
  if (candidates === 0) return undefined;
  const complete = top > 0 && columns.some(({ role }) => role === 'date');
  // A row that lacks a column still counts for something, so that the refusal can say which.
  const score = (complete ? 100 * top : 0) + 10 * Math.min(candidates, 9) + Math.min(headings.length, 9);
  return { ...row, headings, columns, complete, score };
}

/** A title can look like a header, so the best candidate above the first row of data is taken. */
export async function findHeader(
  rows: AsyncIterable<Row>,
  spellings: Spellings,
  named: Named,
): Promise<Header | undefined> {
  let best: Header | undefined;
  let above: Row | undefined;
  let seen = 0;
  for await (const row of rows) {
    if (best?.complete && row.cells.some(looksLikeData)) break;
    // An id and a date. A header below them would leave this row out in silence.
    const values = row.cells.filter(isValue);
    if (values.length > 1 && values.some((cell) => typeof cell === 'string' && looksLikeData(cell))) break;
    const header = asHeader(row, above, spellings, named);
    if (header && header.score > (best?.score ?? 0)) best = header;
    if (++seen === HEAD_ROWS) break;
    above = row;
  }
  return best;
}
