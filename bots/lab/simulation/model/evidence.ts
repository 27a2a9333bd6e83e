/** What the sources have said of one person, and what any fair provider must make of it. */

export type Source = 'self' | 'review' | 'roster' | 'app' | 'passport' | 'signIn';
export const LEVELS = ['self-declared', 'reviewed', 'verified'] as const;

/** The index in `LEVELS` that each source counts as, or -1 while the operator does not accept it. */
export type Trust = Record<Source, number> & { links: boolean };

export const FULL_TRUST: Trust = {
  self: 0,
  review: 1,
  roster: 1,
  app: 2,
  passport: 2,
  signIn: 2,
  links: true,
};

export interface Finding {
  source: Source;
  /** They were born on a day from `from` to `to`. */
  from: number;
  to: number;
  /** False if it may not have been kept. */
  certain: boolean;
  /** False if it was found on a linked account. */
  own: boolean;
  reviewer?: string;
  /** The number of a passport that may vouch for this account only. */
  document?: string;
}

export type Verdict = 'yes' | 'no' | 'unsure';

export const disagree = (a: Finding, b: Finding): boolean => a.to < b.from || b.to < a.from;

/** A reviewer's exact date settles all that came before it, except the word of a service that names the person. */
function settlingReview(findings: Finding[]): Finding | undefined {
  const review = findings.findLast(({ source }) => source === 'review');
  if (!review?.certain || !review.own || review.from !== review.to) return undefined;
  const isSettled = (other: Finding, index: number): boolean =>
    !disagree(other, review) || (other.source !== 'signIn' && index < findings.indexOf(review));
  return findings.every(isSettled) ? review : undefined;
}

/** Whether they were born by `cutoff`, at a level of `least` or more. Where sources quarrel, either answer may do. */
export function weigh(findings: Finding[], cutoff: number, least: number, trust: Trust): Verdict {
  const levelOf = ({ source, own }: Finding): number => Math.min(trust[source], own || trust.links ? 2 : 0);
  const supporters = findings.filter((each) => each.to <= cutoff && levelOf(each) >= least);
  if (supporters.length === 0) return 'no';
  const quarrels = (finding: Finding): Finding[] => findings.filter((other) => disagree(finding, other));
  if (findings.every((each) => quarrels(each).length === 0))
    return supporters.some(({ certain }) => certain) ? 'yes' : 'unsure';
  const review = settlingReview(findings);
  if (review && review.from > cutoff) return 'no';
  if (review && supporters.includes(review)) return 'yes';
  const ownWordOnly = (some: Finding[]): boolean => some.every(({ source }) => source === 'self');
  const refutes = (each: Finding): boolean =>
    each.certain && each.own && each.from > cutoff && levelOf(each) > 0 && ownWordOnly(quarrels(each));
  return ownWordOnly(supporters) && findings.some(refutes) ? 'no' : 'unsure';
}
