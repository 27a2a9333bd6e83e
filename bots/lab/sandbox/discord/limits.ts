import type { Limit, Windows } from '../windows.js';
import { refuse } from './errors.js';
import type { ApiRequest, Bot, Message } from './model.js';

/** Discord publishes only the global limit. The others are as bot authors report them. */
const GLOBAL: Limit = { calls: 50, seconds: 1 };
export const ROLE_CHANGES: Limit = { calls: 10, seconds: 10 };
const OLD_EDITS: Limit = { calls: 3, seconds: 6 };
const OLD_AFTER_MS = 3_600_000;
/** Opening a DM is one bucket for the whole bot. These three sizes are guesses. */
const DM_BUCKET: Limit = { calls: 5, seconds: 1 };
export const DMS_BEFORE_40003: Limit = { calls: 120, seconds: 60 };
const LONG_LIMIT_SECONDS = 600;

const BUCKETS: [name: string, route: RegExp, limit: Limit][] = [
  ['roles', /^(PUT|DELETE) \/guilds\/:id\/members\/:id\/roles\/:id$/, ROLE_CHANGES],
  ['messages', /^POST \/channels\/:id\/messages$/, { calls: 5, seconds: 5 }],
  ['edits', /^PATCH \/channels\/:id\/messages\/:id$/, { calls: 5, seconds: 5 }],
  ['deletes', /^DELETE \/channels\/:id\/messages\/:id$/, { calls: 5, seconds: 1 }],
  ['kicks', /^DELETE \/guilds\/:id\/members\/:id$/, { calls: 5, seconds: 1 }],
  ['member', /^GET \/guilds\/:id\/members\/:id$/, { calls: 5, seconds: 1 }],
  ['members', /^GET \/guilds\/:id\/members$/, { calls: 10, seconds: 10 }],
  ['dms', /^POST \/users\/@me\/channels$/, DM_BUCKET],
];

export interface Limits {
  readonly windows: Windows;
  /** Only the benchmark turns this off, so that releases can be compared. `Bot.dmRefusal` holds either way. */
  limitsOpeningDms: boolean;
}

/** A 429 from a limit inside a route, of which the bucket's headers give no warning. */
export class HiddenLimit extends Error {
  constructor(
    message: string,
    readonly retryAfter: number,
    readonly code?: number,
  ) {
    super(message);
  }

  /** The answer, beside the headers of the route's own bucket. */
  answer(bucket: Metered['headers'] = {}): Metered {
    const { refusal, headers } = limited(this.retryAfter, false, bucket);
    return { headers, refusal: { ...refusal, message: this.message, code: this.code } };
  }
}

export interface Metered {
  headers: Record<string, string>;
  /** The body of a 429. */
  refusal?: object;
}

function limited(retryAfter: number, global: boolean, headers: Metered['headers']): Metered {
  return {
    refusal: { message: 'You are being rate limited.', retry_after: retryAfter, global },
    headers: {
      ...headers,
      // Whole seconds, as Discord sends it, unless a test has shortened the window.
      'retry-after': String(retryAfter < 0.1 ? retryAfter : Math.ceil(retryAfter)),
      'x-ratelimit-scope': global ? 'global' : 'user',
    },
  };
}

function bucketHeaders(
  name: string,
  limit: number,
  remaining: number,
  resetAfter: number,
): Metered['headers'] {
  return {
    'x-ratelimit-bucket': name,
    'x-ratelimit-limit': String(limit),
    'x-ratelimit-remaining': String(remaining),
    'x-ratelimit-reset': String(Date.now() / 1000 + resetAfter),
    'x-ratelimit-reset-after': String(resetAfter),
  };
}

export function injectedLimit(retryAfter: number): Metered {
  const { 'x-ratelimit-bucket': _name, ...headers } = bucketHeaders('', 1, 0, retryAfter);
  return limited(retryAfter, false, headers);
}

/** Counts a call. Interaction responses carry no bot token, and are exempt. */
export function meter({ windows, limitsOpeningDms }: Limits, { bot, method, path }: ApiRequest): Metered {
  if (!bot) return { headers: {} };
  const overall = windows.take(bot.id, GLOBAL);
  if (!overall.allowed) return limited(overall.resetAfter, true, { 'x-ratelimit-global': 'true' });
  const route = `${method} ${path.replace(/\d{5,}/g, ':id')}`;
  const bucket = BUCKETS.find(
    ([, pattern, size]) => pattern.test(route) && (limitsOpeningDms || size !== DM_BUCKET),
  );
  const [name, , limit] = bucket ?? [btoa(route), '', GLOBAL];
  const major = /^\/(?:guilds|channels)\/(\d+)/.exec(path)?.[1];
  const { allowed, remaining, resetAfter } = windows.take(`${bot.id} ${name} ${major}`, limit);
  const headers = bucketHeaders(name, limit.calls, remaining, resetAfter);
  return allowed ? { headers } : limited(resetAfter, false, headers);
}

export function meterOpeningDm({ windows, limitsOpeningDms }: Limits, bot: Bot): void {
  if (bot.dmRefusal === 'longLimit')
    throw new HiddenLimit('You are being rate limited.', LONG_LIMIT_SECONDS * windows.scale);
  if (bot.dmRefusal === 'tooFast') refuse('dmsTooFast');
  if (limitsOpeningDms && !windows.take(`${bot.id} opened DMs`, DMS_BEFORE_40003).allowed)
    refuse('dmsTooFast');
}

/** Counts an edit of a message that is over an hour old. That each channel has its own count is a guess. */
export function meterEdit({ windows }: Limits, { author, channel, createdAt }: Message, now: Date): void {
  if (now.getTime() - createdAt.getTime() <= OLD_AFTER_MS) return;
  const { allowed, resetAfter } = windows.take(`${author.id} old edits ${channel.id}`, OLD_EDITS);
  if (!allowed)
    throw new HiddenLimit(
      'Maximum number of edits to messages older than 1 hour reached.',
      resetAfter,
      30046,
    );
}
