import type { Seen } from '../sandbox/stage.js';
import { GaveUp } from './scene.js';

export const offers = (seen: Seen, label: string): boolean =>
  seen.buttons.some((each) => each.label === label);

/** Gives up unless the reply says so. */
export function expectWords(seen: Seen, words: RegExp): Seen {
  if (words.test(seen.text)) return seen;
  throw new GaveUp(`Expected ${words}, and read: ${seen.text.slice(0, 100)}`);
}
