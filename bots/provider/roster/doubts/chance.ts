/** The chance of finding `found` or more of something rare, where `expected` are usual. A Chernoff bound. */
export function chanceOf(found: number, expected: number): number {
  return found > expected ? Math.exp(found - expected + found * Math.log(expected / found)) : 1;
}

/** About one clean file in 10,000 may meet a doubt that rests on chance. */
export const UNLIKELY = 1e-4;
