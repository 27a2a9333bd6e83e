import type { MiddlewareHandler } from 'hono';
import { MINUTE, SECOND } from '../../protocol/time.js';
import { RetryLater } from './errors.js';

/** It protects this process, so it counts in memory. Zero is no limit. */
export function limitRate(perMinute: number, now: () => Date): MiddlewareHandler {
  let since = -Infinity;
  let count = 0;
  return async (_, next) => {
    const time = now().getTime();
    if (time < since || time >= since + MINUTE) [since, count] = [time, 0];
    if (perMinute > 0 && ++count > perMinute) {
      const seconds = Math.ceil((since + MINUTE - time) / SECOND);
      throw new RetryLater(
        'rate_limited',
        `The limit is ${perMinute} requests a minute. Try again in ${seconds} seconds.`,
        seconds,
      );
    }
    await next();
  };
}
