import { z } from 'zod';
import { ASSURANCES, type Assurance, assuranceField, meetsAssurance } from '../../../protocol/fields.js';
import {
  type Answer,
  answerFrom,
  boundFor,
  contradicts,
  type Finding,
  seenFrom,
  standing,
} from '../records/evidence.js';

/** What stored findings count for under the operator's settings. Pure rules: no finding is ever changed. */

/** Stands for every issuer. */
export const ANYONE = '*';
/** Stands for the issuer of a finding that an earlier release stored without one. */
export const UNNAMED = '';

const issuersSchema = z.record(z.string(), assuranceField);
/** What each trusted issuer's word counts as. */
export type Issuers = z.infer<typeof issuersSchema>;

/** A source that is left out rests on no setting. `links` is `LINK_CARRIES_ASSURANCE`. */
export const trustSchema = z.object({ sources: z.record(z.string(), issuersSchema), links: z.boolean() });
export type Trust = z.infer<typeof trustSchema>;

type Issued = Finding & { issuer: string | null };

export function strongest(levels: (Assurance | undefined)[]): Assurance | undefined {
  return ASSURANCES.findLast((level) => levels.includes(level));
}

function levelOf({ source, issuer, assurance }: Issued, { sources }: Trust): Assurance | undefined {
  const issuers = sources[source];
  if (!issuers) return assurance;
  const level =
    issuers[issuer ?? UNNAMED] ?? issuers[ANYONE] ?? (issuer ? undefined : strongest(Object.values(issuers)));
  // A date that its owner could edit is not checked by a later change of setting.
  return level && assurance === 'self-declared' ? assurance : level;
}

/** The findings that count, each at the assurance that it has under `trust`. */
export function counted<F extends Issued>(findings: F[], trust: Trust): F[] {
  return findings.flatMap((finding) => {
    const assurance = levelOf(finding, trust);
    return assurance ? [{ ...finding, assurance }] : [];
  });
}

/** What speaks against a yes holds whether or not its source is still trusted, so that no slip lets a child in. */
export function answerUnder(
  trust: Trust,
  findings: Issued[],
  cutoff: string,
  account: string,
): Answer | undefined {
  const trusted = answerFrom(counted(findings, trust), cutoff, account, trust.links);
  const whole = answerFrom(findings, cutoff, account, trust.links);
  return trusted?.answer === false || whole?.answer ? trusted : whole;
}

/** One date that answers every age as `answerUnder` would, or more cautiously. */
export function boundUnder(trust: Trust, findings: Issued[], account: string): ReturnType<typeof boundFor> {
  const trusted = boundFor(counted(findings, trust), account, trust.links);
  const [own, whole] = [seenFrom(account, findings, trust.links), findings].map((each) =>
    standing(each).at(-1),
  );
  return (
    trusted && own && whole && { ...trusted, date: [trusted.date, own.date, whole.date].sort()[2] as string }
  );
}

/**
 * Whether the yes could hold again, were the settings put back. `widest` is all that they have ever trusted. A source
 * that is out of trust does not overrule the newest finding, or a child whom a reviewer has just found would stay in.
 */
export function couldHold(widest: Trust, findings: Issued[], yes: Yes): boolean {
  const newest = findings.at(-1);
  if (newest && contradicts(newest, { born: 'by', date: yes.cutoff })) return false;
  return [widest, { ...widest, sources: {} }].some((trust) => holds(trust, findings, yes));
}

/** A yes as it was signed. */
export interface Yes {
  account: string;
  cutoff: string;
  assurance: Assurance;
}

export function holds(trust: Trust, findings: Issued[], { account, cutoff, assurance }: Yes): boolean {
  const now = answerUnder(trust, findings, cutoff, account);
  return now?.answer === true && meetsAssurance(now.assurance, assurance);
}

/** All that either trusts, at the higher assurance. */
export function widen(earlier: Trust, later: Trust): Trust {
  const sources = structuredClone(earlier.sources);
  for (const [source, issuers] of Object.entries(later.sources)) {
    const merged = sources[source] ?? {};
    for (const [issuer, level] of Object.entries(issuers))
      merged[issuer] = strongest([level, merged[issuer]]) ?? level;
    sources[source] = merged;
  }
  return { sources, links: earlier.links || later.links };
}
