import type { Problems } from '../problems.js';
import { type Column, isBlank, type Row, type Table, textOf } from '../table.js';
import { speaksAgainst } from './other-columns.js';

/** A title or a header in the middle of a list speaks for the rows under it. */
export class SectionWatch {
  private title?: number;
  private otherHeader?: number;

  constructor(
    private readonly table: Table,
    private readonly ids: Column[],
    private readonly date: Column,
    private readonly problems: Problems,
  ) {}

  /** Returns whether the row is a header, the first one again or another. */
  noteHeader({ line, cells }: Row): boolean {
    const repeats = ({ index }: Column): boolean => cells[index] === this.table.header.cells[index];
    if (!this.ids.some(repeats)) return false;
    this.otherHeader = [...this.ids, this.date].every(repeats) ? undefined : line;
    return true;
  }

  /** For a row with no id and no date. */
  noteTitle({ line, cells }: Row): void {
    const filled = cells.filter((cell) => !isBlank(cell));
    if (filled.length === 1)
      this.title = this.table.spellings(textOf(filled[0])).some(speaksAgainst) ? line : undefined;
  }

  add({ line }: Row): void {
    const { title, otherHeader, date, problems } = this;
    const remedy = 'Move these rows to another file, or leave them out with --skip-lines.';
    if (title) {
      const fault = `may not have passed your check, going by the title on line ${title}. ${remedy}`;
      problems.doubt('status', [line], date.index, fault);
    }
    if (otherHeader) {
      const fault = `may hold something else here, since line ${otherHeader} has other headings. ${remedy}`;
      problems.doubt('shape', [line], date.index, fault);
    }
  }
}
