import { DiscordAPIError, RateLimitError, RESTJSONErrorCodes } from 'discord.js';
import { pause } from '../runtime/jobs/loop.js';
import { Refused, RetryLater } from '../runtime/jobs/retry.js';

/** Discord's refusals, in the terms that jobs understand. */

export const CODE: typeof RESTJSONErrorCodes = RESTJSONErrorCodes;
/** Not in Discord's list: its answer to a bot that it has stopped from opening DMs. */
export const QUARANTINED = 20_026;

export const NO_MEMBER = [CODE.UnknownMember, CODE.UnknownUser];
export const NO_SERVER = [CODE.UnknownGuild, CODE.MissingAccess];
export const NO_CHANNEL = [
  CODE.UnknownChannel,
  CODE.MissingAccess,
  CODE.MissingPermissions,
  CODE.ThreadLocked,
];

/** Without its ids, or an interaction's token. */
function routeOf({ method, url }: DiscordAPIError): string {
  const path = new URL(url).pathname.replace(/^.*\/v\d+/, '');
  return `${method} ${path.replace(/\d{5,}/g, ':id').replace(/[\w-]{40,}/g, ':token')}`;
}

function translate(error: unknown): unknown {
  if (error instanceof RateLimitError) {
    const everywhere = error.global || error.majorParameter === 'global';
    const scope = everywhere ? 'bot' : error.route.startsWith('/guilds') ? 'community' : 'nobody';
    return new RetryLater(Math.max(error.retryAfter, error.timeToReset), scope);
  }
  if (!(error instanceof DiscordAPIError)) return error;
  if (error.code === CODE.OpeningDirectMessagesTooFast) return new RetryLater(10_000, 'bot');
  const description = 'message' in error.rawError ? error.rawError.message : '';
  return new Refused(routeOf(error), Number(error.code) || error.status, String(description).slice(0, 100));
}

export function call<T>(request: Promise<unknown>): Promise<T> {
  return (request as Promise<T>).catch((error) => {
    throw translate(error);
  });
}

export function isRefusal(error: unknown, codes: readonly number[]): boolean {
  return error instanceof Refused && codes.includes(error.code);
}

/** Undefined where Discord refuses with one of these codes. Any other refusal is thrown. */
export function unless<T>(codes: readonly number[], request: Promise<unknown>): Promise<T | undefined> {
  return call<T>(request).catch((error) => {
    if (isRefusal(error, codes)) return undefined;
    throw error;
  });
}

const PATIENCE_MS = 12_000;

/** Waits limits out. The default is for a reply that a person is waiting on, which holds no job's slot. */
export async function outlastingLimits<T>(
  work: () => Promise<T>,
  patienceMs: number = PATIENCE_MS,
): Promise<T> {
  for (const giveUpAt = Date.now() + patienceMs; ; ) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof RetryLater) || Date.now() + error.milliseconds > giveUpAt) throw error;
      await pause(error.milliseconds);
    }
  }
}
