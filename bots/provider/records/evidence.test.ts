import { expect, test } from 'vitest';
import { ASSURANCE_OF, answerFrom } from './evidence.js';

/** `review 2008<=` is a reviewer's "born on or before 2008", and `2008>` is "born after"; `@b` marks the linked account. */
function answer(claims: string[], cutoffYear: number, carryOver = false) {
  const parsed = claims.map((claim) => {
    const [, source, year, bound, other] = /([\w-]+) (\d+)(<=|>)?( @b)?/.exec(claim)!;
    return {
      source,
      assurance: ASSURANCE_OF[source!],
      date: `${year}-06-01`,
      born: { '<=': 'by', '>': 'after' }[bound!] ?? 'on',
      account: other ? 'b' : 'a',
    };
  });
  const result = answerFrom(parsed as any, `${cutoffYear}-06-01`, 'a', carryOver);
  return result ? `${result.answer ? 'yes' : 'no'} ${result.assurance}` : 'unknown';
}

test.each([
  [[], 2008, 'unknown'],
  [['self 2008'], 2008, 'yes self-declared'],
  [['self 1990', 'roster 2010'], 2008, 'no reviewed'],
  [['oidc 1990', 'review 2010', 'self 2010'], 2008, 'yes verified'],
  [['roster 2010', 'roster 1990'], 2008, 'no reviewed'],
  [['review 1990', 'roster 2010'], 2008, 'no reviewed'],
  [['roster 2010', 'roster 1990', 'review 1990'], 2008, 'yes reviewed'],
  [['oidc 2010', 'credential 1990'], 2008, 'no verified'],
  [['oidc 2010', 'credential 1990', 'review 1990'], 2008, 'yes verified'],
  [['oidc 2010', 'review 1990'], 2008, 'no verified'],
  [['review 2008<='], 2008, 'yes reviewed'],
  [['review 2008<='], 2005, 'unknown'],
  [['self 1990', 'review 2008<='], 2005, 'yes self-declared'],
  [['self 2011', 'review 2008<='], 2005, 'unknown'],
  [['roster 1990', 'review 2008<='], 2005, 'yes reviewed'],
  [['roster 2010', 'review 2008<='], 2008, 'yes reviewed'],
  [['review 2005<=', 'review 2008<='], 2005, 'yes reviewed'],
  [['review 2005<=', 'review 2007'], 2005, 'no reviewed'],
  [['age-app 2008<=', 'review 2012'], 2008, 'no reviewed'],
  [['review 2012', 'age-app 2008<='], 2008, 'no reviewed'],
  [['age-app 2008<=', 'roster 2012'], 2008, 'no reviewed'],
  [['age-app 2008<=', 'review 2013>'], 2008, 'unknown'],
  [['age-app 2008<=', 'review 2012 @b'], 2008, 'no reviewed'],
  [['age-app 2008<=', 'self 2012'], 2008, 'yes verified'],
  [['age-app 2008<=', 'review 2012', 'review 1990'], 2008, 'yes verified'],
  [['age-app 2013>', 'review 1990'], 2008, 'yes reviewed'],
  [['age-app 2013>', 'review 2008<=', 'age-app 2008<='], 2008, 'yes verified'],
  [['age-app 2013>', 'review 1990 @b'], 2008, 'unknown'],
  [['age-app 2013>', 'roster 1990'], 2008, 'unknown'],
  [['review 1990', 'age-app 2013>'], 2008, 'unknown'],
  [['self 2011', 'review 1990 @b'], 2008, 'no self-declared'],
  [['oidc 2008>', 'roster 1990'], 2008, 'unknown'],
  [['self 1990', 'oidc 2008>'], 2008, 'unknown'],
  [['oidc 2008>', 'review 1990'], 2008, 'unknown'],
  [['oidc 2008>', 'self 2010'], 2011, 'yes self-declared'],
  [['oidc 2008>', 'review 1990', 'oidc 1990'], 2008, 'yes verified'],
  [['roster 2013>', 'review 1990'], 2008, 'yes reviewed'],
  [['review 1990', 'oidc 2008> @b'], 2008, 'unknown'],
  [['self 1990', 'roster 2010', 'oidc 2008<='], 2005, 'unknown'],
  [['oidc 1990 @b'], 2008, 'yes self-declared'],
  [['self 2011', 'oidc 1990 @b'], 2008, 'no self-declared'],
  [['review 2008<=', 'oidc 2011 @b'], 2008, 'no verified'],
])('%j asked about %i gives %s', (claims, cutoff, expected) => {
  expect(answer(claims, cutoff)).toBe(expected);
});

test('assurance can carry over to the linked account', () => {
  expect(answer(['oidc 1990 @b'], 2008, true)).toBe('yes verified');
});
