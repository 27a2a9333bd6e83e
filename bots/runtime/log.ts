import { type DestinationStream, destination, type Logger, pino } from 'pino';
import { Refusal } from '../../protocol/errors.js';
import { Refused } from './jobs/retry.js';

export type Log = Logger;

export function createLog(
  level: string,
  stream: DestinationStream = destination({ fd: 2, sync: true }),
): Log {
  return pino({ level, base: null, timestamp: pino.stdTimeFunctions.isoTime }, stream);
}

const scalar = (value: unknown): unknown => (typeof value === 'object' ? undefined : value);

/**
 * What may be logged of an error. Libraries put tokens, message text and query values in their messages
 * and properties, so only our own refusals keep their wording.
 */
export function describeError(error: unknown): Record<string, unknown> {
  if (error instanceof Refusal) return { code: error.code, reason: error.message };
  if (error instanceof Refused) return { method: error.method, code: error.code, reason: error.description };
  if (!(error instanceof Error)) return { error: typeof error };
  const { code, status, error_code } = error as { code?: unknown; status?: unknown; error_code?: unknown };
  const frames = error.stack?.replace(error.message, '').match(/^\s+at .+:\d+:\d+\)?$/gm) ?? [];
  return {
    error: error.name,
    code: scalar(code),
    status: scalar(status ?? error_code),
    at: frames.slice(0, 4).map((at) => at.trim()),
  };
}
