import { availableParallelism, loadavg } from 'node:os';

/** A limit on waiting, longer on a busy machine so that its slowness is not blamed on the bots. */
export function stretched(milliseconds: number): number {
  return milliseconds * Math.max(1, (loadavg()[0] ?? 0) / availableParallelism());
}
