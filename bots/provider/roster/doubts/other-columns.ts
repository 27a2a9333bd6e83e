import { ageAt } from '../../../../protocol/age.js';
import { withoutAccents } from '../../sources/months.js';
import { namesAnother } from '../heading.js';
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
import { HINTS } from '../vocabulary.js';
import {
  ADULT,
  AGE,
  BESIDE_THE_POINT,
  BIRTH_YEAR,
  EVIDENCE,
  MINOR,
  NAME,
  NO,
  OUTCOME,
  PASSED,
  REFUSED,
  REMARKS,
  UNITED_STATES,
  WAITING,
  YES,
} from './words.js';

/** Listens to the columns that are not imported, since they may say that a row should not be. */

/** An age was true when it was written down, which may be years ago. */
const STALEST_AGE = 5;
const MOST_REMEMBERED = 10_000;
/** A column with this many different values holds no set of outcomes. */
const VARIED = 6;
const CORRECT = 'Correct one, or leave the row out with --skip-lines.';

type Says = 'refused' | 'harsh' | 'minor' | 'waiting' | 'passed' | 'yes' | 'no' | 'american' | 'nothing';

interface Watched {
  index: number;
  /** Under a `refusal`, such as "Banned", a yes speaks against the row. */
  holds: 'outcome' | 'refusal' | 'adult' | 'minor' | 'age' | 'year' | 'remarks' | 'anything';
  against: number[];
  /** These have a word such as "fake", which may as well be part of a band's name. */
  harsh: number[];
  /** These hold the same as the row's date of birth. */
  copies: number[];
  /** What each line says of the age: years, a year of birth, or only that this is a minor. */
  ages: Map<number, number | 'minor'>;
  values: Set<string>;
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
function doubtedIn(column: Watched, rows: number): number[] {
  const { holds, harsh, open, silent, passed, yeses, filled, values } = column;
  const unrelated = holds === 'anything' && passed === 0 && values.size >= VARIED && filled * 2 > rows;
  const against = column.against.concat(unrelated ? [] : harsh);
  if (holds !== 'outcome' && holds !== 'adult')
    return passed > silent.length + yeses ? against.concat(open, silent) : against;
  return against.concat(open, passed > 0 || (yeses > 0 && yeses * 2 >= filled) ? silent : []);
}

function says(text: string): Says {
  if (NO.test(text)) return 'no';
  if (MINOR.test(text)) return 'minor';
  if (HINTS.date.test(text) && namesAnother(text)) return 'refused';
  if (REFUSED.test(text)) return OUTCOME.test(text) || EVIDENCE.test(text) ? 'refused' : 'harsh';
  if (WAITING.test(text)) return OUTCOME.test(text) || ADULT.test(text) ? 'refused' : 'waiting';
  if (PASSED.test(text)) return 'passed';
  if (YES.test(text)) return 'yes';
  return UNITED_STATES.test(text) ? 'american' : 'nothing';
}

export function speaksAgainst(title: string): boolean {
  return ['refused', 'harsh', 'waiting'].includes(says(plain(title)));
}

function fitsAge({ holds, ages }: Watched, { line, date }: Dated, now: Date): boolean {
  const said = ages.get(line);
  if (said === undefined) return true;
  if (said === 'minor') return ageAt(date, now) < 18;
  if (holds === 'year') return date.startsWith(String(said));
  const gap = ageAt(date, now) - said;
  return gap >= -1 && gap <= STALEST_AGE;
}

function holdsOf(heading: string): Watched['holds'] {
  if (AGE.test(heading)) return 'age';
  if (BIRTH_YEAR.test(heading)) return 'year';
  if (MINOR.test(heading)) return 'minor';
  if (REFUSED.test(heading)) return 'refusal';
  if (OUTCOME.test(heading)) return 'outcome';
  if (ADULT.test(heading)) return 'adult';
  return heading === '' || REMARKS.test(heading) ? 'remarks' : 'anything';
}

export class OtherColumns {
  private readonly watched: Watched[] = [];
  private readonly known = new Map<string, Says>();

  /** `settled` are the columns that are imported, or that `--only` names. */
  constructor(
    private readonly table: Table,
    private readonly date: Column,
    settled: Pick<Column, 'index'>[],
  ) {
    // One more than the header has, for remarks that were typed beside the table.
    for (let index = 0; index <= table.header.cells.length; index += 1) {
      const headings = table.spellings(textOf(table.header.cells[index])).map(plain);
      const aside = headings.some((text) => NAME.test(text) || BESIDE_THE_POINT.test(text));
      if (aside || settled.some((column) => column.index === index)) continue;
      const holds = headings.map(holdsOf).find((each) => each !== 'anything') ?? 'anything';
      this.watched.push({
        index,
        holds,
        against: [],
        harsh: [],
        copies: [],
        ages: new Map(),
        values: new Set(),
        open: [],
        silent: [],
        passed: 0,
        yeses: 0,
        filled: 0,
      });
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
      const text = textOf(cells[index]).trim();
      if ((holds === 'age' && /^\d\d?$/.test(text)) || (holds === 'year' && /^\d{4}$/.test(text)))
        column.ages.set(line, Number(text));
      if (said === 'minor' || (holds === 'minor' && said === 'yes')) column.ages.set(line, 'minor');
      if (text && text === textOf(cells[this.date.index]).trim()) column.copies.push(line);
      if (text && column.values.size < VARIED) column.values.add(text);
      if (!isBlank(cells[index])) column.filled += 1;
      if (said === 'refused' || (holds === 'refusal' && said === 'yes')) column.against.push(line);
      else if (said === 'harsh') column.harsh.push(line);
      else if (said === 'no' || said === 'waiting') column.open.push(line);
      else if (said === 'passed') column.passed += 1;
      else if (said === 'yes') column.yeses += 1;
      else column.silent.push(line);
    }
    return american;
  }

  finish(rows: Dated[], now: Date, problems: Problems): void {
    for (const column of this.watched) {
      const { index, holds, copies, filled } = column;
      const fault = `suggests that this person has not passed your check. Say which rows count with --only "${columnName(index)}=VALUE", or leave this one out with --skip-lines.`;
      // "Not an adult" agrees with a minor's date.
      const minors = holds === 'adult' ? rows.filter(({ date }) => ageAt(date, now) < 18) : [];
      const excused = new Set(minors.map(({ line }) => line));
      for (const line of column.against.concat(column.harsh)) excused.delete(line);
      const doubted = doubtedIn(column, rows.length).filter((line) => !excused.has(line));
      problems.doubt('status', doubted, index, fault);
      // A column that mostly agrees has asked for the date twice.
      if (copies.length * 2 < filled)
        problems.doubt(
          'dates',
          copies,
          index,
          `is the same as the date of birth, which may be a copy of it. ${CORRECT}`,
        );
      const differing = rows.filter((row) => !fitsAge(column, row, now));
      problems.doubt(
        'dates',
        differing.map(({ line }) => line),
        index,
        `gives an age that does not fit the date of birth. ${CORRECT}`,
      );
    }
  }
}
