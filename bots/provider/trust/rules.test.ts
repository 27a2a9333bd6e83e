import { expect, test } from 'vitest';
import { ASSURANCE_OF, type Source } from '../records/evidence.js';
import { ANYONE, answerUnder, boundUnder, couldHold, holds, type Trust, widen } from './rules.js';

const [ME, CUTOFF, ADULT, MINOR] = ['discord:1', '2008-01-01', '1990-01-01', '2012-01-01'];
const says = (source: Source, more = {}) => ({
  ...{ source, assurance: ASSURANCE_OF[source], account: ME, issuer: 'bank' as string | null },
  ...{ born: 'on' as const, date: ADULT, ...more },
});
const trusting = (sources: Trust['sources'], links = false): Trust => ({ sources, links });
const BANK = trusting({ oidc: { bank: 'verified' }, self: { [ANYONE]: 'self-declared' } }, true);
const NONE = trusting({ oidc: {}, self: {} });
const LOWERED = trusting({ oidc: { bank: 'reviewed' } });

test.each([
  ['a trusted service', BANK, [says('oidc')], 'verified'],
  ['a removed service', NONE, [says('oidc')], undefined],
  ['a replaced service', BANK, [says('oidc', { issuer: 'other' })], undefined],
  ['a lowered service', LOWERED, [says('oidc')], 'reviewed'],
  ['a sign-in from while it was lowered', BANK, [says('oidc', { assurance: 'reviewed' })], 'verified'],
  ['a date that its owner could edit', BANK, [says('oidc', { assurance: 'self-declared' })], 'self-declared'],
  ['no stored issuer, while one is trusted', BANK, [says('oidc', { issuer: null })], 'verified'],
  ['no stored issuer, and none trusted', NONE, [says('oidc', { issuer: null })], undefined],
  ['their own word, turned off', NONE, [says('self')], undefined],
  ['a review behind a removed service', NONE, [says('oidc'), says('review')], 'reviewed'],
  ['a link that carries', BANK, [says('review', { account: 'telegram:1' })], 'reviewed'],
  ['a link that does not', NONE, [says('review', { account: 'telegram:1' })], 'self-declared'],
] as const)('%s', (_, trust, findings, assurance) => {
  expect(answerUnder(trust, [...findings], CUTOFF, ME)).toEqual(assurance && { answer: true, assurance });
  expect(boundUnder(trust, [...findings], ME)).toEqual(assurance && { date: ADULT, assurance });
});

test('removing a service does not let in a minor whom it found', () => {
  const findings = [says('roster'), says('oidc', { date: MINOR })];
  expect(answerUnder(NONE, findings, CUTOFF, ME)?.answer).toBe(false);
  expect(boundUnder(NONE, findings, ME)?.date).toBe(MINOR);
});

test('only a yes that a setting could restore gets a grace period', () => {
  const yes = { account: ME, cutoff: CUTOFF, assurance: 'reviewed' } as const;
  const linked = [says('review', { account: 'telegram:1' })];
  for (const findings of [[says('oidc')], linked])
    expect([holds(NONE, findings, yes), couldHold(widen(BANK, NONE), findings, yes)]).toEqual([false, true]);
  expect([couldHold(NONE, linked, yes), couldHold(BANK, [says('self')], yes)]).toEqual([false, false]);
});

test('a finding against a doubted yes ends its grace period, and one that agrees does not', () => {
  const yes = { account: ME, cutoff: CUTOFF, assurance: 'verified' } as const;
  const after = (...later) => couldHold(BANK, [says('oidc'), ...later], yes);
  const minor = says('review', { date: MINOR });
  expect([after(minor), after(says('review')), after(minor, says('review'))]).toEqual([false, true, true]);
});

test("a linked account's review does not put a date in a credential that this account's own source denies", () => {
  const findings = [
    says('age-app', { born: 'after', date: CUTOFF }),
    says('review', { account: 'telegram:1' }),
  ];
  const trust = trusting({ 'age-app': {} });
  expect([answerUnder(trust, findings, CUTOFF, ME), boundUnder(trust, findings, ME)]).toEqual([
    undefined,
    undefined,
  ]);
});
