import { HOUR, MINUTE } from '../../../protocol/time.js';

/** Ends a job in place of sleeping in its slot. `scope` says who else has to wait as long. */
export class RetryLater extends Error {
  override readonly name = 'RetryLater';

  constructor(
    readonly milliseconds: number,
    readonly scope: 'nobody' | 'community' | 'bot' = 'nobody',
  ) {
    super('The platform asked for a pause.');
  }
}

/** A platform turned a call down, and would again. Its fields are safe to log. */
export class Refused extends Error {
  override readonly name = 'Refused';

  constructor(
    readonly method: string,
    readonly code: number,
    readonly description: string,
  ) {
    super(`${method} was refused.`);
  }
}

const LONGEST_RETRY_DELAY = 8000;

export function retryDelay(failures: number, error: unknown): number {
  if (error instanceof RetryLater) return error.milliseconds;
  // Discord blocks an address that is refused too often.
  if (error instanceof Refused) return Math.min(MINUTE * 2 ** failures, 6 * HOUR);
  // Capped low, so that work resumes within seconds of an outage however long it was.
  return Math.min(250 * 2 ** failures, LONGEST_RETRY_DELAY);
}

/** A long outage is logged now and then, and a refusal every time. */
export function isWorthLogging(failures: number, error: unknown): boolean {
  return error instanceof Refused || (failures % 100 === 0 && !(error instanceof RetryLater));
}
