import { setTimeout } from 'node:timers/promises';

export type Range = readonly [leastMs: number, mostMs: number];

/** What a call or an event takes on either platform. */
export const PLATFORM_DELAY: Range = [50, 250];

/** The time that calls and events spend on their way, in which others can act. */
export class Latency {
  /** Tests shorten it. Only the benchmark sets none, so that releases can be compared. */
  range: Range = PLATFORM_DELAY;
  /** A simulation puts its seeded dice here. */
  random: () => number = Math.random;

  draw(): number {
    const [least, most] = this.range;
    return least + this.random() * (most - least);
  }

  /** A call takes effect between two such halves: the way there, and the way back. */
  async half(): Promise<void> {
    if (this.range[1] > 0) await setTimeout(this.draw() / 2);
  }
}
