import { createHash } from 'node:crypto';

/** Seeded choices. Each name has its own stream, so timing in one part does not shift another's choices. */
export class Dice {
  private rolls = 0;

  constructor(private readonly seed: string) {}

  fork(name: string): Dice {
    return new Dice(`${this.seed}/${name}`);
  }

  /** A whole number from `min` to `max`, both included. */
  between(min: number, max: number): number {
    const hash = createHash('sha256')
      .update(`${this.seed}#${this.rolls++}`)
      .digest();
    return min + (hash.readUInt32BE() % (max - min + 1));
  }

  chance(percent: number): boolean {
    return this.between(1, 100) <= percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)] as T;
  }

  shuffle<T>(items: readonly T[]): T[] {
    const left = [...items];
    return items.flatMap(() => left.splice(this.between(0, left.length - 1), 1));
  }
}
