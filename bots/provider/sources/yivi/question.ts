import { cutoffFor } from '../../../../protocol/age.js';
import { Refusal } from '../../../../protocol/errors.js';
import { after, DAY } from '../../../../protocol/time.js';
import type { Disclosed } from '../../../../protocol/yivi/disclosure.js';
import type { Fact, Finding } from '../../records/evidence.js';

/** What a document is asked, and what its answer proves. Pure rules. */

export const OLDEST_ASKED = 21;
/** Yivi also has 65, whose no would tell nothing and whose yes few could give. */
export const AGES = [12, 16, 18, OLDEST_ASKED];

/** Each kind of document, and its name for the country. */
export const COUNTRY_ATTRIBUTES: Record<string, string> = {
  'pbdf.pbdf.passport': 'country',
  'pbdf.pbdf.idcard': 'country',
  'pbdf.pbdf.drivinglicence': 'issuingMemberState',
};

export interface Question {
  /** The age that the member has to prove. */
  needed: number;
  /** Whether the document's number and country are asked for too. */
  unique: boolean;
}

/** The lowest that settles `needed`, which is at most `OLDEST_ASKED`. */
export function ageAsked(needed: number): number {
  return AGES.find((age) => age >= needed) ?? OLDEST_ASKED;
}

/** Not for someone whose document has just said no to the higher age that it would be asked again. */
export function couldAnswer(needed: number, findings: Finding[], now: Date): boolean {
  const age = ageAsked(needed);
  const lately = cutoffFor(age, after(now, -7 * DAY));
  const saidNo = ({ source, born, date }: Finding): boolean =>
    source === 'yivi' && born === 'after' && date >= lately;
  return age === needed || (age > needed && !findings.some(saidNo));
}

/** All of one of these lists must be disclosed. */
export function attributesFor({ needed, unique }: Question): string[][] {
  return Object.entries(COUNTRY_ATTRIBUTES).map(([credential, country]) =>
    [`over${ageAsked(needed)}`, ...(unique ? ['documentNumber', country] : [])].map(
      (name) => `${credential}.${name}`,
    ),
  );
}

/** We know only the week of the answer, so a no counts from its start, and a yes from its end. */
export function readAnswer(
  { credential, signedAt, values }: Disclosed,
  { needed, unique }: Question,
  now: Date,
): { fact: Fact; identity?: string } {
  const age = ageAsked(needed);
  const answer = values[`over${age}`];
  const parts = [values[COUNTRY_ATTRIBUTES[credential] ?? ''], values.documentNumber].map((part) =>
    part?.trim().toUpperCase(),
  );
  if ((answer !== 'Yes' && answer !== 'No') || (unique && !parts.every(Boolean)))
    throw new Refusal('attribute_missing', 'The document has no usable value for what was asked.');
  const fact: Fact =
    answer === 'Yes'
      ? { born: 'by', date: cutoffFor(age, new Date(Math.min(+signedAt + 7 * DAY - 1, +now))) }
      : { born: 'after', date: cutoffFor(age, signedAt) };
  return { fact, identity: unique ? JSON.stringify([credential, ...parts]) : undefined };
}
