import { withoutAccents } from '../sources/months.js';
import { headingsNamed } from './header.js';
import { plainText } from './ids.js';
import { type ReadOptions, type Row, type Table, textOf, Unreadable } from './table.js';

/** The rows that the operator wants, by `--only` and `--skip-lines`. */

export interface Selection {
  columns: { index: number }[];
  has(row: Row): boolean;
}

const plain = (text: string): string => withoutAccents(plainText(text));

export function selectRows(
  { header, spellings }: Table,
  { only = [], skipLines = [] }: ReadOptions,
): Selection {
  const wanted = new Map<number, string[]>();
  for (const { column, value } of only) {
    const [heading, rival] = headingsNamed(column, header, header.headings, spellings);
    if (!heading || rival)
      throw new Unreadable(
        '--only must name one column. Give its letter, as in --only "D=Approved".',
        header.line,
      );
    wanted.set(heading.index, [...(wanted.get(heading.index) ?? []), plain(value)]);
  }
  const columns = Array.from(wanted, ([index, values]) => ({ index, values }));
  return {
    columns,
    has: ({ line, cells }) =>
      !skipLines.includes(line) &&
      columns.every(({ index, values }) =>
        spellings(textOf(cells[index])).some((text) => values.includes(plain(text))),
      ),
  };
}
