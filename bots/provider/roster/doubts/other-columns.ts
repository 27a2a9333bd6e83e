import { ageAt } from '../../../../protocol/age.js';
import { withoutAccents } from '../../sources/months.js';
import type { Problems } from '../problems.js';
import {
  type Cell,
  type Column,
  columnName,
  type Dated,
  isBlank,
  type Row,
  type Table,
  textOf,
} from '../table.js';
import {
  AGE,
  BESIDE_THE_POINT,
  NAME,
  NO,
  OUTCOME,
  PASSED,
  REFUSED,
  UNITED_STATES,
  WAITING,
  YES,
} from './words.js';

/** Listens to the columns that are not imported, since they may say that a row should not be. */

/** An age was true when it was written down, which may be years ago. */
const STALEST_AGE = 5;
const MOST_REMEMBERED = 10_000;

type Says = 'refused' | 'waiting' | 'passed' | 'yes' | 'no' | 'american' | 'nothing';

interface Watched {
  index: number;
  /** Under a `refusal`, such as "Banned", a yes speaks against the row. */
  holds: 'outcome' | 'refusal' | 'age' | 'anything';
  against: number[];
  /** These count against their rows only if the column turns out to hold outcomes. */
  open: number[];
  silent: number[];
  passed: number;
  yeses: number;
  filled: number;
}

const plain = (text: string): string =>
  withoutAccents(text.slice(0, 200).replace(/(\p{Ll}{2})(\p{Lu})/gu, '$1 $2'))
    .replace(/[_?:*]/g, ' ')
    .trim();

/** The heading may say that a column holds outcomes, and so may most of its cells. */
function doubtedIn({ holds, against, open, silent, passed, yeses, filled }: Watched): number[] {
  if (holds !== 'outcome') return passed > silent.length + yeses ? against.concat(open, silent) : against;
  return against.concat(open, passed > 0 || (yeses > 0 && yeses * 2 >= filled) ? silent : []);
}

function says(text: string): Says {
  if (NO.test(text)) return 'no';
  if (REFUSED.test(text)) return 'refused';
  if (WAITING.test(text)) return OUTCOME.test(text) ? 'refused' : 'waiting';
  if (PASSED.test(text)) return 'passed';
  if (YES.test(text)) return 'yes';
  return UNITED_STATES.test(text) ? 'american' : 'nothing';
}

function holdsOf(heading: string): Watched['holds'] {
  if (AGE.test(heading)) return 'age';
  if (REFUSED.test(heading)) return 'refusal';
  return OUTCOME.test(heading) || /18 ?\+|\+ ?18/.test(heading) ? 'outcome' : 'anything';
}

export class OtherColumns {
  private readonly watched: Watched[] = [];
  private readonly known = new Map<string, Says>();
  private readonly ages = new Map<number, number>();

  /** `settled` are the columns that are imported, or that `--only` names. */
  constructor(
    private readonly table: Table,
    settled: Pick<Column, 'index'>[],
  ) {
    // One more than the header has, for remarks that were typed beside the table.
    for (let index = 0; index <= table.header.cells.length; index += 1) {
      const headings = table.spellings(textOf(table.header.cells[index])).map(plain);
      const aside = headings.some((text) => NAME.test(text) || BESIDE_THE_POINT.test(text));
      if (aside || settled.some((column) => column.index === index)) continue;
      const holds = headings.map(holdsOf).find((each) => each !== 'anything') ?? 'anything';
      this.watched.push({ index, holds, against: [], open: [], silent: [], passed: 0, yeses: 0, filled: 0 });
    }
  }

  private read(cell: Cell | undefined): Says {
    const text = textOf(cell);
    const said =
      this.known.get(text) ??
      this.table
        .spellings(text)
        .map((spelling) => says(plain(spelling)))
        .find((each) => each !== 'nothing') ??
      'nothing';
    if (text.length < 40 && this.known.size < MOST_REMEMBERED) this.known.set(text, said);
    return said;
  }

  /** Returns whether the row says that the person is in the United States. */
  add({ line, cells }: Row): boolean {
    let american = false;
    for (const column of this.watched) {
      const { index, holds } = column;
      const said = this.read(cells[index]);
      american ||= said === 'american';
      if (holds === 'age' && /^\s*\d\d?\s*$/.test(textOf(cells[index])))
        this.ages.set(line, Number(textOf(cells[index])));
      if (!isBlank(cells[index])) column.filled += 1;
      if (said === 'refused' || (holds === 'refusal' && said === 'yes')) column.against.push(line);
      else if (said === 'no' || said === 'waiting') column.open.push(line);
      else if (said === 'passed') column.passed += 1;
      else if (said === 'yes') column.yeses += 1;
      else column.silent.push(line);
    }
    return american;
  }

  finish(rows: Dated[], now: Date, problems: Problems): void {
    for (const column of this.watched) {
      const { index, holds } = column;
      const fault = `suggests that this person has not passed your check. Say which rows count with --only "${columnName(index)}=VALUE", or leave this one out with --skip-lines.`;
      problems.doubt('status', doubtedIn(column), index, fault);
      if (holds !== 'age') continue;
      const differing = rows.filter(({ line, date }) => {
        const gap = ageAt(date, now) - (this.ages.get(line) ?? Number.NaN);
        return gap < -1 || gap > STALEST_AGE;
      });
      problems.doubt(
        'dates',
        differing.map(({ line }) => line),
        index,
        'gives an age that does not fit the date of birth. Correct one, or leave the row out with --skip-lines.',
      );
    }
  }
}
