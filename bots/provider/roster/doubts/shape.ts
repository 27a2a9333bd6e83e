import type { Problems } from '../problems.js';
import { type Cell, type Column, isBlank, type Row, type Table } from '../table.js';

/** Finds rows whose cells have slid under the wrong headings, by comparing each row's shape with the others'. */

const WIDEST = 100;
const MOST_SHAPES = 5000;
const DATE =
  /^\W*(\d{1,4}[-/. ]+\d\d?[-/. ]+\d{2,4}|(\d\d?\W*)?\p{L}[\p{L} .]{2,16}(\d\d?\w{0,2},? )?\d{4})(?!\d)/u;
const SWALLOWED =
  'holds what looks like further rows, as when a quotation mark is not closed on its line. Remove the mark.';
const SLID =
  'holds a date or an id where none belongs, so the cells of this row may have slid sideways. Look for a missing cell or heading, or a comma in a name, or leave the row out with --skip-lines.';

/** One letter: a date, an id, other text, or blank. */
function kindOf(cell: Cell | undefined): string {
  if (cell === undefined || isBlank(cell)) return ' ';
  if (typeof cell !== 'string') return 'date' in cell ? 'd' : 't';
  if (/^\W*\d{17,20}\W*$/.test(cell)) return 'i';
  return cell.length < 40 && DATE.test(cell) ? 'd' : 't';
}

export class ShapeWatch {
  /** The lines of each shape, which has a letter for each cell. */
  private readonly shapes = new Map<string, number[]>();

  constructor(
    private readonly table: Table,
    private readonly used: Column[],
    private readonly problems: Problems,
  ) {}

  /** For every row, also one that is left out, since it may have swallowed others. */
  checkQuotes({ line, cells }: Row): void {
    const { delimiter, header } = this.table;
    if (!delimiter) return;
    const holdsRow = (cell: Cell): boolean =>
      typeof cell === 'string' &&
      /[\r\n]/.test(cell) &&
      /\d{6}/.test(cell) &&
      cell.split(delimiter).length >= header.cells.length;
    const index = cells.findIndex(holdsRow);
    if (index >= 0) this.problems.doubt('shape', [line], index, SWALLOWED);
  }

  add({ line, cells }: Row): void {
    const shape = Array.from(cells.slice(0, WIDEST), kindOf).join('');
    const lines = this.shapes.get(shape);
    if (lines) lines.push(line);
    else if (this.shapes.size < MOST_SHAPES || shape.length > this.table.header.cells.length)
      this.shapes.set(shape, [line]);
  }

  finish(): void {
    const { header } = this.table;
    const counts = new Map<string, number>();
    let rows = 0;
    for (const [shape, { length }] of this.shapes) {
      rows += length;
      for (const [index, kind] of [...shape].entries())
        counts.set(kind + index, (counts.get(kind + index) ?? 0) + length);
    }
    const isUsual = (kind: string, index: number): boolean => (counts.get(kind + index) ?? 0) * 2 > rows;
    const lastHeading = header.cells.findLastIndex((cell) => !isBlank(cell));
    for (const [shape, lines] of this.shapes) {
      const kinds = [...shape];
      // A date in a column that few rows fill is innocent, unless something else about the row is odd too.
      const wide = this.table.format === 'text' && shape.length > header.cells.length;
      const displaced = kinds.some((kind, at) => kind === 't' && (isUsual('d', at) || isUsual('i', at)));
      const leavesGap = (kind: string, index: number): boolean =>
        isUsual('t', index) && header.cells.some((_, at) => at >= shape.length && isUsual(kind, at));
      const stray = kinds.findIndex(
        (kind, index) =>
          'di'.includes(kind) &&
          !this.used.some((column) => column.index === index) &&
          (index > lastHeading || (!isUsual(kind, index) && (wide || displaced || leavesGap(kind, index)))),
      );
      if (stray >= 0) this.problems.doubt('shape', lines, stray, SLID);
    }
  }
}
