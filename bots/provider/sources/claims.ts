import { ageAt, cutoffFor, dateOf, MAX_AGE } from '../../../protocol/age.js';
import { ageField, dateField } from '../../../protocol/fields.js';
import { isChild } from '../records/cautions.js';
import type { Fact } from '../records/evidence.js';

function fromBirthdate(birthdate: unknown, now: Date): Fact | undefined {
  // OpenID Connect Core 5.1: the year may stand alone, or be withheld as 0000.
  const yearOnly = /^\d{4}$/.test(String(birthdate));
  const { data: earliest } = dateField.safeParse(yearOnly ? `${birthdate}-01-01` : birthdate);
  if (!earliest || earliest > dateOf(now) || ageAt(earliest, now) > MAX_AGE) return undefined;
  const exact: Fact = { born: 'on', date: earliest };
  // Someone who is a child whatever their birthday is treated as one, and nothing is kept.
  return yearOnly && !isChild(exact, now) ? { born: 'by', date: `${birthdate}-12-31` } : exact;
}

function cutoffsIn(claims: Record<string, unknown>, over: boolean, now: Date): string[] {
  return Object.entries(claims).flatMap(([name, value]) => {
    const { data: age } = ageField.safeParse(Number(/^age_over_(\d+)$/.exec(name)?.[1]));
    return age && String(value) === String(over) ? [cutoffFor(age, now)] : [];
  });
}

/** What a source's claims say about the person's birth: a date, or up to two bounds. All else in them is dropped. */
export function factsIn(claims: Record<string, unknown>, now: Date): Fact[] {
  const given = fromBirthdate(claims.birthdate, now);
  if (given?.born === 'on') return [given];
  const yearBefore = `${Number(claims.birthdate) - 1}-12-31`;
  const after = [...cutoffsIn(claims, false, now), ...(given ? [yearBefore] : [])].sort().at(-1);
  const [by] = [...cutoffsIn(claims, true, now), ...(given ? [given.date] : [])].sort();
  return [
    ...(after ? [{ born: 'after' as const, date: after }] : []),
    ...(by ? [{ born: 'by' as const, date: by }] : []),
  ];
}
