import fc from 'fast-check';
import { test } from 'vitest';
import { cutoffFor, dateOf } from '../../../protocol/age.js';
import { ASSURANCES, meetsAssurance } from '../../../protocol/fields.js';
import { after, DAY } from '../../../protocol/time.js';
import { type Answer, ASSURANCE_OF, answerFrom, type Finding, type Source } from './evidence.js';

/** Histories in which the clock moves. They start just before a leap day, and people are born around a birthday. */

const START = new Date('2028-02-27T12:00:00Z');
const AGES = [13, 16, 18, 21];
const RUNS = { seed: 14, numRuns: 1000 };

const birth = fc
  .tuple(fc.constantFrom(12, 13, 16, 18, 20, 21, 40), fc.integer({ min: -3, max: 3 }))
  .map(([years, days]) => dateOf(after(new Date(cutoffFor(years, START)), days * DAY)));
const check = fc.record({
  source: fc.constantFrom(...(Object.keys(ASSURANCE_OF) as Source[]), 'review', 'age-app'),
  account: fc.constantFrom('a', 'a', 'b'),
  wait: fc.constantFrom(0, 0, 1, 1, 2, 30, 365, 1100),
  age: fc.constantFrom(...AGES),
  exact: fc.boolean(),
  lowered: fc.boolean(),
});
type Check = typeof check extends fc.Arbitrary<infer T> ? T : never;

const BORROWED: Source[] = ['age-app', 'yivi'];

/** What the source says on that day of someone with that date of birth. */
function found({ source, account, age, exact, lowered }: Check, born: string, now: Date): Finding {
  const assurance = lowered && ['oidc', ...BORROWED].includes(source) ? 'reviewed' : ASSURANCE_OF[source];
  const cutoff = cutoffFor(age, now);
  const bounds =
    BORROWED.includes(source) || (!exact && (source === 'oidc' || (source === 'review' && born <= cutoff)));
  return bounds
    ? { source, account, assurance, born: born <= cutoff ? 'by' : 'after', date: cutoff }
    : { source, account, assurance, born: 'on', date: born };
}

function play(checks: [Check, string][]): { findings: Finding[]; cutoffs: string[]; now: Date } {
  let now = START;
  const cutoffs = new Set(AGES.map((age) => cutoffFor(age, now)));
  const findings = checks.map(([each, born]) => {
    now = after(now, each.wait * DAY);
    for (const age of AGES) cutoffs.add(cutoffFor(age, now));
    return found(each, born, now);
  });
  return { findings, cutoffs: [...cutoffs], now };
}

const strength = (answer?: Answer): number => (answer?.answer ? ASSURANCES.indexOf(answer.assurance) : -1);
const checks = fc.array(check, { minLength: 1, maxLength: 6 });
const quarrels = fc.array(fc.tuple(check, birth), { maxLength: 5 });

test('while sources tell the truth, every answer is true, and no yes is ever lost or weakened', () => {
  fc.assert(
    fc.property(birth, checks, fc.boolean(), (born, all, carryOver) => {
      const { findings, cutoffs } = play(all.map((each) => [each, born]));
      return cutoffs.every((cutoff) => {
        let best = -1;
        return findings.every((finding, index) => {
          const answer = answerFrom(findings.slice(0, index + 1), cutoff, 'a', carryOver);
          const level = finding.account === 'a' || carryOver ? ASSURANCES.indexOf(finding.assurance) : 0;
          if (finding.born !== 'after' && finding.date <= cutoff) best = Math.max(best, level);
          return strength(answer) === best && (!answer || answer.answer === born <= cutoff);
        });
      });
    }),
    RUNS,
  );
});

test('whatever came before, a true yes that a review gave survives all true findings after it', () => {
  fc.assert(
    fc.property(birth, quarrels, check, checks, (born, wrong, some, later) => {
      const review: Check = { ...some, source: 'review', account: 'a', exact: true };
      const mendable = wrong.filter(
        ([{ source, lowered }]) => source !== 'credential' && (source !== 'oidc' || lowered),
      );
      const { findings, cutoffs } = play([
        ...mendable,
        ...[review, ...later].map((each): [Check, string] => [each, born]),
      ]);
      return cutoffs.every((cutoff) =>
        findings.every((_, index) => {
          if (index < mendable.length) return true;
          const answer = answerFrom(findings.slice(0, index + 1), cutoff, 'a', false);
          return born <= cutoff ? strength(answer) >= 1 : !answer?.answer;
        }),
      );
    }),
    RUNS,
  );
});

test("in any order, a borrowed app gives no yes against a source that checked the person's date", () => {
  fc.assert(
    fc.property(birth, check, quarrels, fc.nat(5), fc.boolean(), (born, own, others, at, carryOver) => {
      fc.pre(!BORROWED.includes(own.source) && meetsAssurance(ASSURANCE_OF[own.source], 'reviewed'));
      const apps = others.map(([each, lender]): [Check, string] => [
        { ...each, source: each.exact ? 'yivi' : 'age-app' },
        lender,
      ]);
      const { findings, cutoffs } = play(apps.toSpliced(at, 0, [{ ...own, exact: true }, born]));
      return cutoffs.every(
        (cutoff) => born <= cutoff || !answerFrom(findings, cutoff, 'a', carryOver)?.answer,
      );
    }),
    RUNS,
  );
});
