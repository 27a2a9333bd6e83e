import { z } from 'zod';
import { ASSURANCES, type Assurance, dateField, meetsAssurance } from '../../../protocol/fields.js';

/** How the sources' findings about one person add up to an answer. Pure rules. */

/** They were born `on` the date, `by` it at the latest, or `after` it. */
export const factSchema = z.object({ born: z.enum(['by', 'on', 'after']), date: dateField });
export type Fact = z.infer<typeof factSchema>;

export const ASSURANCE_OF = {
  self: 'self-declared',
  review: 'reviewed',
  roster: 'reviewed',
  oidc: 'verified',
  credential: 'verified',
  'age-app': 'verified',
  yivi: 'verified',
} as const satisfies Record<string, Assurance>;

export type Source = keyof typeof ASSURANCE_OF;

export interface Finding extends Fact {
  source: Source;
  assurance: Assurance;
  /** The account that the source vouched for. */
  account: string;
}

export interface StoredFinding extends Finding {
  id: string;
  createdAt: Date;
  reviewer: string | null;
  issuer: string | null;
  credential: string | null;
}

export interface Answer {
  answer: boolean;
  assurance: Assurance;
}

/** Whether `a` has them born later than `b` allows. */
function isYounger(a: Fact, b: Fact): boolean {
  if (a.born === 'by' || b.born === 'after') return false;
  return a.born === 'on' ? a.date > b.date : a.date >= b.date;
}

export const contradicts = (a: Fact, b: Fact): boolean => isYounger(a, b) || isYounger(b, a);

/** An age app or a document's chip does not say whose it is, so it may be a parent's or a child's. */
export const namesNobody = ({ source }: Finding): boolean => source === 'age-app' || source === 'yivi';

/** Whether `a` wins if it has them younger than `b` does. */
function prevails(a: Finding, b: Finding): boolean {
  return meetsAssurance(a.assurance, namesNobody(b) ? 'reviewed' : b.assurance);
}

/**
 * A review replaces earlier findings that it contradicts: those of its level, and a no from a source that names nobody. Among
 * stronger ones it only breaks a tie, by agreeing with one of their dates. One that counts as self-declared replaces nothing.
 */
function afterReviews<F extends Finding>(findings: F[]): F[] {
  let kept: F[] = [];
  for (const review of findings) {
    if (review.source === 'review' && review.assurance === 'reviewed') {
      const breaksTie = findings.some(
        ({ born, date, assurance }) =>
          assurance === 'verified' && born === 'on' && review.born === 'on' && date === review.date,
      );
      const yields = (earlier: Finding): boolean =>
        earlier.assurance === 'verified'
          ? breaksTie || (namesNobody(earlier) && earlier.born === 'after')
          : earlier.assurance === 'reviewed';
      kept = kept.filter((earlier) => !(yields(earlier) && contradicts(earlier, review)));
    }
    kept.push(review);
  }
  return kept;
}

/** The "born after" findings that no review has replaced. */
export function limitsIn<F extends Finding>(findings: F[]): F[] {
  return afterReviews(findings).filter(({ born }) => born === 'after');
}

/** A limit rules out what contradicts it, at its own level and below. Any checked finding rules out a borrowed app. */
export function rulesOut(younger: Finding, finding: Finding): boolean {
  return (
    (younger.born === 'after' || namesNobody(finding)) &&
    prevails(younger, finding) &&
    isYounger(younger, finding)
  );
}

/**
 * The dates that count, strongest first; `findings` is oldest first. An exact date ends the list. Behind
 * a bound, a weaker date still counts if it agrees, since it may settle a higher age.
 */
export function standing<F extends Finding>(findings: F[]): F[] {
  const kept = afterReviews(findings);
  const dated = kept
    .filter((each) => each.born !== 'after' && !kept.some((other) => rulesOut(other, each)))
    .sort((a, b) => a.date.localeCompare(b.date));
  const result: F[] = [];
  for (const level of ASSURANCES.toReversed()) {
    const equals = dated.filter(({ assurance }) => assurance === level);
    // Between equal sources the younger date stands. Among mere bounds, the one that says most.
    const finding = equals.findLast(({ born }) => born === 'on') ?? equals[0];
    if (finding && !result.some((stronger) => finding.date > stronger.date)) result.push(finding);
    // Even when overruled, or a still weaker source could make them older than this one said.
    if (finding?.born === 'on') break;
  }
  return result;
}

function evaluate(findings: Finding[], cutoff: string): Answer | undefined {
  // A bound can prove a yes, but never a no.
  const finding = standing(findings).find(({ born, date }) => born === 'on' || date <= cutoff);
  return finding && { answer: finding.date <= cutoff, assurance: finding.assurance };
}

/** Starts the `account` of a finding whose account has been replaced. Its assurance never carries over. */
export const FORMER = 'former:';

/** An adult could link a child's account, so what was checked on the other account is only their word here. */
export function seenFrom<F extends Finding>(account: string, findings: F[], carryOver: boolean): F[] {
  return findings.map((finding) =>
    (carryOver && !finding.account.startsWith(FORMER)) || finding.account === account
      ? finding
      : { ...finding, assurance: 'self-declared' },
  );
}

/** Whether they were born on or before `cutoff`. Undefined when the record cannot tell. */
export function answerFrom(
  findings: Finding[],
  cutoff: string,
  account: string,
  carryOver: boolean,
): Answer | undefined {
  const own = evaluate(seenFrom(account, findings, carryOver), cutoff);
  const whole = evaluate(findings, cutoff);
  // What speaks against a yes holds for both accounts, at its full strength.
  return own?.answer === false || whole?.answer ? own : whole;
}

export function hasStronger(findings: Finding[], than: Finding): boolean {
  return findings.some((each) => !prevails(than, each));
}

/** One date that answers every age as `answerFrom` would, or more cautiously. */
export function boundFor(
  findings: Finding[],
  account: string,
  carryOver: boolean,
): Pick<Finding, 'date' | 'assurance'> | undefined {
  const [own] = standing(seenFrom(account, findings, carryOver));
  const whole = standing(findings).at(-1);
  return own && whole && { date: [own.date, whole.date].sort()[1] as string, assurance: own.assurance };
}
