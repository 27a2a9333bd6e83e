import { pause } from '../../runtime/jobs/loop.js';

export function percentile(values: number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * fraction) - 1] ?? Number.NaN;
}

export const median = (values: number[]): number => percentile(values, 0.5);

export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Runs `count` tasks, `width` at a time. */
export async function inParallel(
  count: number,
  width: number,
  task: (index: number) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < count) await task(next++);
  };
  await Promise.all(Array.from({ length: width }, lane));
}

/** Times two things in turns, so that a busy moment on the machine falls on both. */
export async function inTurns(
  rounds: number,
  a: () => unknown,
  b: () => unknown,
): Promise<{ aMs: number; bMs: number; aOverB: number }> {
  // The first turn warms the compiler and the caches, and is not counted.
  await a();
  await b();
  const turns: [number, number][] = [];
  for (let round = 0; round < rounds; round += 1) turns.push([await timed(a), await timed(b)]);
  return {
    aMs: median(turns.map(([ms]) => ms)),
    bMs: median(turns.map(([, ms]) => ms)),
    aOverB: median(turns.map(([x, y]) => x / y)),
  };
}

/** Starts each task on schedule, whether or not earlier ones have finished. */
export async function atRate<T, R>(
  items: T[],
  perSecond: number,
  task: (item: T) => Promise<R>,
): Promise<PromiseSettledResult<R>[]> {
  return Promise.allSettled(
    items.map((item, index) => pause((index * 1000) / perSecond).then(() => task(item))),
  );
}
