import { createHash } from 'node:crypto';

/** A guess: Telegram does not say how much goes missing. */
export const LOST_SHARE = 0.02;

/** Says yes to a share of its calls, and to the same ones for the same seed. */
export function seededShare(seed: string, share: number = LOST_SHARE): () => boolean {
  let calls = 0;
  return () => createHash('sha256').update(`${seed} ${++calls}`).digest().readUInt32BE() < share * 2 ** 32;
}
