import { expect, test } from 'vitest';
import { factsIn } from './claims.js';

test.each([
  [{ birthdate: '1998-04-12', age_over_18: true }, 'on 1998-04-12'],
  [{ birthdate: '1998' }, 'after 1997-12-31, by 1998-12-31'],
  [{ birthdate: '2008', age_over_18: true }, 'after 2007-12-31, by 2008-10-01'],
  [{ birthdate: '0000-04-12' }, ''],
  [{ birthdate: '0000-04-12', age_over_18: 'true' }, 'by 2008-10-01'],
  [{ age_over_16: true, age_over_18: true, age_over_21: false }, 'after 2005-10-01, by 2008-10-01'],
  [{ age_over_18: false }, 'after 2008-10-01'],
  [{ age_over_999: true, birthdate: '2030-01-01' }, ''],
  [{ birthdate: '1998-02-30' }, ''],
  [{}, ''],
])('%j', (claims, facts) => {
  const found = factsIn(claims, new Date('2026-10-01T09:00:00Z'));
  expect(found.map(({ born, date }) => `${born} ${date}`).join(', ')).toBe(facts);
});
