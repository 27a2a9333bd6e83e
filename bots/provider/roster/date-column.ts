import { type DateProblem, readDate } from '../sources/dates.js';
import { chanceOf } from './doubts/chance.js';
import { plainText } from './ids.js';
import { type Cell, type Fault, isBlank, type Order, type Spellings, textOf } from './table.js';

/** An order that was stated, and by what, as in "the heading". */
export interface GivenOrder {
  order: Order;
  by: string;
}

/** One date that a cell can mean, and the order that the column must have for that. */
export interface Meaning {
  date: string;
  order?: Order;
}

const EXAMPLE = 'Write it as YYYY-MM-DD.';
const FAULTS: Record<DateProblem, string> = {
  dateUnreadable: `is not a date. ${EXAMPLE}`,
  dateIncomplete: `lacks the day, the month or the year. ${EXAMPLE}`,
  dateImpossible: 'holds a date that the calendar does not have. Correct it.',
  dateInFuture: 'holds a date in the future. Correct it.',
  dateTooOld: 'holds a date more than 120 years ago. Correct it.',
};
const MIDNIGHT =
  /(?:T|,? )(?:0?0:00(?::00(?:[.,]0+)?)?|12:00(?::00)? ?a\.? ?m\.?) ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;
/** With fewer date cells, days that all fall before the 13th are mere chance. */
const TELLING_DATE_CELLS = 3;
/** Of the birthdays that can be swapped or show their order, this share can be swapped. */
const SWAPPABLE = 132 / 353;
const MOST_REMEMBERED = 50_000;

const dependsOnOrder = (meanings: Meaning[]): boolean =>
  meanings.some(({ date }) => date !== meanings[0]?.date);

function meaningsOf(text: string, now: Date): Meaning[] | Fault {
  const day = plainText(text).replace(MIDNIGHT, '');
  // Another hour may be midnight in another time zone, and so another day.
  if (/\d:\d\d/.test(day)) return { fault: `has a time of day, which makes the day uncertain. ${EXAMPLE}` };
  if (/^\d{5}([.,]\d+)?$/.test(day))
    return { fault: 'holds a number, not a date. Format the column to show the day, month and year.' };
  const readings = readDate(day, now);
  if (typeof readings === 'string') return { fault: FAULTS[readings] };
  if (!/^\d\d[-/. ]+\d\d?[-/. ]+\d\d?$/.test(day)) return readings;
  return readings.map(({ date, order }) => ({ date, order: order ?? 'year-first' }));
}

/** Reads the cells first and settles them afterwards, since the last row may be the one that shows the order. */
export class DateColumn {
  private readonly known = new Map<string, Meaning[] | Fault>();
  private readonly votes = new Map<Order, { count: number; line: number }>();
  private readonly dateCells = { swappable: 0, certain: 0 };
  private readonly styles = new Set<string>();
  /** Whether the rows that show an order are of people in the United States, of others, or of both. */
  private readonly shownBy = new Set<boolean>();
  private dependent = 0;

  constructor(
    private readonly now: Date,
    private readonly spellings: Spellings,
    private readonly given?: GivenOrder,
  ) {}

  read(cell: Cell | undefined, line: number, american: boolean): Meaning[] | Fault {
    if (cell === undefined || isBlank(cell))
      return { fault: 'has no date of birth. Fill it in, or remove the row.' };
    const text = textOf(cell);
    const meanings = this.known.get(text) ?? this.parse(text.slice(0, 200));
    if (this.known.size < MOST_REMEMBERED) this.known.set(text, meanings);
    if ('fault' in meanings) return meanings;
    const [{ date, order }] = meanings as [Meaning];
    if (typeof cell !== 'string' && 'date' in cell)
      this.dateCells[date.slice(8) > '12' ? 'certain' : 'swappable'] += 1;
    if (typeof cell === 'string') this.styles.add(/^\W*\d\d?([-/. ])\s*\d\d?\D/.exec(text)?.[1] ?? 'other');
    if (dependsOnOrder(meanings)) this.dependent += 1;
    if (order && meanings.length === 1) {
      this.shownBy.add(american);
      const vote = this.votes.get(order) ?? { count: 0, line };
      this.votes.set(order, { ...vote, count: vote.count + 1 });
    }
    return meanings;
  }

  private parse(text: string): Meaning[] | Fault {
    const results = this.spellings(text).map((spelling) => meaningsOf(spelling, this.now));
    return results.find(Array.isArray) ?? (results[0] as Fault);
  }

  private shown(): [Order, { count: number; line: number }] | [] {
    return [...this.votes].sort(([, a], [, b]) => b.count - a.count)[0] ?? [];
  }

  /** Whether other rows are too weak a guide to the order of this one, as when everyone typed their own date. */
  isGuess(meanings: Meaning[], american: boolean): boolean {
    const [order, vote] = this.shown();
    if (this.given || !vote || !dependsOnOrder(meanings)) return false;
    const { dependent, styles } = this;
    // Nobody writes the month first between dots.
    if (order === 'day-first' && !['/', '-', ' '].some((mark) => styles.has(mark))) return false;
    return (
      !this.shownBy.has(american) ||
      (styles.size > 1 && vote.count < dependent) ||
      (vote.count < dependent && chanceOf(dependent, (dependent + vote.count) * SWAPPABLE) < 0.01)
    );
  }

  describe(): string {
    const [order, vote] = this.shown();
    const depending = `Rows that depend on it: ${this.dependent}.`;
    if (this.given) return `Order of dates: ${this.given.order}. ${depending}`;
    if (vote)
      return `Order of dates: ${order}. Rows that show it: ${vote.count}, from line ${vote.line}. ${depending}`;
    return `Order of dates: none is shown. ${depending}`;
  }

  /** Undefined when the cell can mean two dates and nothing says which. */
  settle(meanings: Meaning[]): string | Fault | undefined {
    const [first] = meanings as [Meaning];
    const [shown, vote] = this.shown();
    const order = this.given?.order ?? shown;
    const fitting = meanings.find((meaning) => !meaning.order || (order && meaning.order === order));
    if (!order) return dependsOnOrder(meanings) ? undefined : first.date;
    if (fitting) return fitting.date;
    const reason = this.given ? `${this.given.by} says` : `line ${vote?.line} shows`;
    return { fault: `is not ${order}, as ${reason} the column to be. ${EXAMPLE}` };
  }

  /**
   * A spreadsheet that expects the other order swaps day and month where it can, and leaves the rest as
   * text. Returns the first line with such a text.
   */
  halfConverted(): number | undefined {
    const { swappable, certain } = this.dateCells;
    return certain === 0 && swappable >= TELLING_DATE_CELLS ? [...this.votes.values()][0]?.line : undefined;
  }
}
