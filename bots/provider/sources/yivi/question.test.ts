import { expect, test } from 'vitest';
import { ageAsked, attributesFor, readAnswer } from './question.js';

const signedAt = new Date('2026-12-10');
const passport = (values: Record<string, string>) => ({ credential: 'pbdf.pbdf.passport', signedAt, values });
const [adult, later] = [{ needed: 18, unique: false }, new Date('2027-03-01')];

test('the lowest age that settles the question is asked', () => {
  expect([1, 12, 13, 16, 17, 18, 19, 21].map(ageAsked)).toEqual([12, 12, 16, 16, 18, 18, 21, 21]);
});

test("a document's number is asked only for one account, with each kind's own name for the country", () => {
  expect(attributesFor(adult).map((ids) => ids.length)).toEqual([1, 1, 1]);
  expect(attributesFor({ needed: 13, unique: true })[2]).toEqual(
    ['over16', 'documentNumber', 'issuingMemberState'].map((name) => `pbdf.pbdf.drivinglicence.${name}`),
  );
});

test.each([
  ['No', later, { born: 'after', date: '2008-12-10' }],
  ['Yes', later, { born: 'by', date: '2008-12-16' }],
  ['Yes', new Date('2026-12-12T10:00Z'), { born: 'by', date: '2008-12-12' }],
])('%s, read on %s, proves %j', (over18, now, fact) => {
  expect(readAnswer(passport({ over18 }), adult, now)).toEqual({ fact, identity: undefined });
});

test.each([
  [{ over18: 'yes' }, false],
  [{ over21: 'Yes' }, false],
  [{ over18: 'Yes', documentNumber: ' ', country: 'NLD' }, true],
])('%j is no answer', (values, unique) => {
  expect(() => readAnswer(passport(values), { needed: 18, unique }, later)).toThrow(
    expect.objectContaining({ code: 'attribute_missing' }),
  );
});
