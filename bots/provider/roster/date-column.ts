import { type DateProblem, readDate } from '../sources/dates.js';
import { plainText } from './ids.js';
import { type Cell, type Fault, isBlank, type Order, type Spellings } from './table.js';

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

  constructor(
    private readonly now: Date,
    private readonly spellings: Spellings,
    private readonly given?: GivenOrder,
  ) {}

  read(cell: Cell | undefined, line: number): Meaning[] | Fault {
    if (cell === undefined || isBlank(cell))
      return { fault: 'has no date of birth. Fill it in, or remove the row.' };
    const text = typeof cell === 'string' ? cell : 'date' in cell ? cell.date : String(cell.number);
    const meanings = this.known.get(text) ?? this.parse(text.slice(0, 200));
    this.known.set(text, meanings);
    if ('fault' in meanings) return meanings;
    const [{ date, order }] = meanings as [Meaning];
    if (typeof cell !== 'string' && 'date' in cell)
      this.dateCells[date.slice(8) > '12' ? 'certain' : 'swappable'] += 1;
    if (order && meanings.length === 1) {
      const vote = this.votes.get(order) ?? { count: 0, line };
      this.votes.set(order, { ...vote, count: vote.count + 1 });
    }
    return meanings;
  }

  private parse(text: string): Meaning[] | Fault {
    const results = this.spellings(text).map((spelling) => meaningsOf(spelling, this.now));
    return results.find(Array.isArray) ?? (results[0] as Fault);
  }

  /** Undefined when the cell can mean two dates and nothing says which. */
  settle(meanings: Meaning[]): string | Fault | undefined {
    const [first] = meanings as [Meaning];
    const [shown, vote] = [...this.votes].sort(([, a], [, b]) => b.count - a.count)[0] ?? [];
    const order = this.given?.order ?? shown;
    const fitting = meanings.find((meaning) => !meaning.order || (order && meaning.order === order));
    const same = meanings.every(({ date }) => date === first.date);
    if (!order) return same ? first.date : undefined;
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
