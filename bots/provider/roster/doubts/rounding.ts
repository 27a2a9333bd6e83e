import { type Id, KEPT_DIGITS, RETYPE } from '../ids.js';
import type { Problems } from '../problems.js';
import { chanceOf, UNLIKELY } from './chance.js';

/**
 * An id that has been a number names another account. It bears a mark, but so do some real ids, so a mark
 * counts only when the file has more of them than chance explains.
 */

interface Mark {
  /** How often a real id has it. Undefined for an id that can tell nothing. */
  chance(id: string): number | undefined;
  isOn(id: string): boolean;
  /** For lists too short for chance to speak. `typed` says that the ids were stored as text. */
  isTelling(found: number, among: number, typed: boolean): boolean;
  fault: string;
}

const MARKS: Mark[] = [
  {
    // Fives and not tens: a snowflake often ends in zero bits, which supply the twos.
    chance: (id) => 5 ** (KEPT_DIGITS - id.length),
    isOn: (id) => Number(id.slice(KEPT_DIGITS)) === 0,
    isTelling: (found, among, typed) => !typed && found * 4 >= among,
    fault: `holds an id whose last digits are zeros, as when a spreadsheet has rounded it. ${RETYPE}`,
  },
  {
    // A double holds many real ids exactly, and prints most of those with 17 digits as they are.
    chance: (id) => (id.length > 17 && BigInt(Number(id)) !== BigInt(id) ? 0.04 : undefined),
    isOn: (id) => String(Number(id)) === id,
    isTelling: (found, among) => found === among && found > 1,
    fault:
      'holds an id that ends as it would if a script had rounded it, and so do too many others. Export the ids again, as text.',
  },
];

export class RoundingWatch {
  private readonly tallies = MARKS.map((mark) => ({
    mark,
    among: 0,
    expected: 0,
    suspects: new Map<string, { line: number; index: number }>(),
  }));

  add({ bare = '' }: Id, line: number, index: number): void {
    if (bare.length <= KEPT_DIGITS) return;
    for (const tally of this.tallies) {
      const chance = tally.mark.chance(bare);
      if (chance === undefined || tally.suspects.has(bare)) continue;
      tally.among += 1;
      tally.expected += chance;
      if (tally.mark.isOn(bare)) tally.suspects.set(bare, { line, index });
    }
  }

  finish(typed: boolean, problems: Problems): void {
    const shown = this.tallies.filter(
      ({ mark, suspects: { size }, among, expected }) =>
        chanceOf(size, expected) <= UNLIKELY || mark.isTelling(size, among, typed),
    );
    const named = new Set<string>();
    for (const { mark, suspects } of shown)
      for (const [id, { line, index }] of suspects) {
        if (!named.has(id)) problems.doubt('ids', [line], index, mark.fault);
        named.add(id);
      }
  }
}
