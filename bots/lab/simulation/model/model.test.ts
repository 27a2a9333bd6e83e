import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Account, GRACE } from './account.js';
import { passportAgeFor, passportSays } from './apps.js';
import { DAY, dateText, HOUR, lastBirthday } from './calendar.js';
import { type Finding, FULL_TRUST, type Source, weigh } from './evidence.js';

const NOW = Date.parse('2027-06-15T12:00Z');
const CUTOFF = lastBirthday(18, NOW);
const GATE = { minAge: 18, level: 1 };

function says(source: Source, age: number, more: Partial<Finding> = {}): Finding {
  const day = lastBirthday(age, NOW);
  return { source, from: day, to: day, certain: true, own: true, ...more };
}
const atLeast18 = (source: Source): Finding => says(source, 18, { from: -Infinity });

test('the model imports nothing from outside its folder', () => {
  const folder = new URL('.', import.meta.url);
  const imports = readdirSync(folder)
    .filter((name) => !name.endsWith('.test.ts'))
    .flatMap((name) => [
      ...readFileSync(new URL(name, folder), 'utf8').matchAll(/\b(?:from|import)[ (]'(.+?)'/g),
    ])
    .map(([, path]) => path);
  expect(imports).not.toEqual([]);
  for (const path of imports) expect(path).toMatch(/^\.\/[\w-]+\.js$/);
});

test.each([
  ['2028-02-29T00:00Z', '2010-02-28'],
  ['2026-02-28T23:59Z', '2008-02-28'],
  ['2026-03-01T00:00Z', '2008-03-01'],
])('at %s, the youngest adult was born on %s', (time, born) => {
  expect(dateText(lastBirthday(18, Date.parse(time)))).toBe(born);
});

test.each([
  ['a yes from this week', '2009-06-14', '2027-06-14', 'to', '2009-06-15'],
  ['an older yes', '1990-01-01', '2027-06-04', 'to', '2009-06-09'],
  ['a no from before their birthday', '2009-06-05', '2027-06-04', 'from', '2009-06-04'],
] as const)('a passport gives a bound: %s', (_, born, added, end, bound) => {
  expect(dateText(passportSays(Date.parse(born) / DAY, 18, Date.parse(added), NOW)[end])).toBe(bound);
});

test('a passport is asked for the lowest age that settles the gate', () => {
  expect([13, 16, 17, 19, 22].map(passportAgeFor)).toEqual([16, 16, 18, 21, undefined]);
});

describe('a reviewed 18', () => {
  test.each([
    ['nothing', [], 'no'],
    ['their own word', [says('self', 30)], 'no'],
    ['a review on their birthday', [says('review', 18)], 'yes'],
    ['a review on its eve', [says('review', 18, { from: CUTOFF + 1, to: CUTOFF + 1 })], 'no'],
    ['a review that may not have been kept', [says('review', 30, { certain: false })], 'unsure'],
    ['two reviews that agree', [atLeast18('review'), atLeast18('review')], 'yes'],
    ["an app, and then a reviewer's younger date", [atLeast18('app'), says('review', 14)], 'no'],
    ["a passport, and then a reviewer's younger date", [atLeast18('passport'), says('review', 14)], 'no'],
    ["a sign-in, and then a reviewer's younger date", [says('signIn', 30), says('review', 14)], 'unsure'],
    ['a wrong review that was put right', [says('review', 14), says('review', 30)], 'yes'],
  ])('from %s', (_, findings, verdict) => {
    expect(weigh(findings, CUTOFF, 1, FULL_TRUST)).toBe(verdict);
  });

  test('counts only what the operator trusts', () => {
    expect(weigh([says('signIn', 30)], CUTOFF, 1, { ...FULL_TRUST, signIn: -1 })).toBe('no');
    expect(weigh([says('review', 30, { own: false })], CUTOFF, 1, { ...FULL_TRUST, links: false })).toBe(
      'no',
    );
  });
});

describe('a shared yes', () => {
  function admitted(): Account {
    const account = new Account();
    account.find(says('signIn', 30), NOW)();
    account.share({ ...GATE, gate: 0, cutoff: CUTOFF, days: 20, sharedAt: NOW, sure: true });
    account.settle(NOW);
    return account;
  }
  function standing(account: Account, time: number, demand = GATE): string {
    if (account.mustEnter(0, demand, time)) return 'must';
    return account.mayEnter(demand, time) ? 'may' : 'must not';
  }

  test('lasts for its days, and for the terms that it meets', () => {
    expect(standing(admitted(), NOW + 20 * DAY - HOUR)).toBe('must');
    expect(standing(admitted(), NOW + 20 * DAY)).toBe('may');
    expect(standing(admitted(), NOW + 20 * DAY + HOUR)).toBe('must not');
    expect(standing(admitted(), NOW, { ...GATE, minAge: 21 })).toBe('must not');
  });

  test('survives a finding that agrees', () => {
    const account = admitted();
    account.find(atLeast18('review'), NOW)();
    account.reweigh(FULL_TRUST, NOW);
    expect(standing(account, NOW)).toBe('must');
  });

  test('ends with its record, though a grant may be on its way until all has settled', () => {
    const account = admitted();
    account.forget(NOW, true);
    expect(standing(account, NOW)).toBe('must not');
    expect(account.mayEnter(GATE, NOW, true)).toBe(true);
    account.settle(NOW);
    expect(account.mayEnter(GATE, NOW, true)).toBe(false);
  });

  test('may outlast the setting that it rested on by a week', () => {
    const account = admitted();
    account.reweigh({ ...FULL_TRUST, signIn: -1 }, NOW);
    expect(standing(account, NOW + GRACE - HOUR)).toBe('may');
    expect(standing(account, NOW + GRACE + HOUR)).toBe('must not');
  });
});
