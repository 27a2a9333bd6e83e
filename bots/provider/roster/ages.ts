import { ageAt } from '../../../protocol/age.js';
import type { RosterRow } from './check.js';

const BANDS: [string, number][] = [
  ['under 13', 13],
  ['13 to 17', 18],
  ['18 to 24', 25],
  ['25 to 39', 40],
  ['40 or more', Number.POSITIVE_INFINITY],
];

/** The spread of ages in words, for the operator to hold against the community that they know. */
export function describeAges(rows: RosterRow[], now: Date): string {
  const bands = rows.map(({ dateOfBirth }) => {
    const age = ageAt(dateOfBirth, now);
    return BANDS.findIndex(([, below]) => age < below);
  });
  const counts = BANDS.map(([name], index) => `${name}: ${bands.filter((band) => band === index).length}`);
  return `Accounts by age: ${counts.join('; ')}.`;
}
