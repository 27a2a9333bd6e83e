import type { Limit, Windows } from '../windows.js';
import type { ApiRequest } from './model.js';

/** Discord publishes only the global limit. The others are as bot authors report them. */
const GLOBAL: Limit = { calls: 50, seconds: 1 };
export const ROLE_CHANGES: Limit = { calls: 10, seconds: 10 };
const BUCKETS: [name: string, route: RegExp, limit: Limit][] = [
  ['roles', /^(PUT|DELETE) \/guilds\/:id\/members\/:id\/roles\/:id$/, ROLE_CHANGES],
  ['messages', /^POST \/channels\/:id\/messages$/, { calls: 5, seconds: 5 }],
  ['edits', /^PATCH \/channels\/:id\/messages\/:id$/, { calls: 5, seconds: 5 }],
  ['deletes', /^DELETE \/channels\/:id\/messages\/:id$/, { calls: 5, seconds: 1 }],
  ['kicks', /^DELETE \/guilds\/:id\/members\/:id$/, { calls: 5, seconds: 1 }],
  ['member', /^GET \/guilds\/:id\/members\/:id$/, { calls: 5, seconds: 1 }],
  ['members', /^GET \/guilds\/:id\/members$/, { calls: 10, seconds: 10 }],
];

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
export function meter(windows: Windows, { bot, method, path }: ApiRequest): Metered {
  if (!bot) return { headers: {} };
  const overall = windows.take(bot.id, GLOBAL);
  if (!overall.allowed) return limited(overall.resetAfter, true, { 'x-ratelimit-global': 'true' });
  const route = `${method} ${path.replace(/\d{5,}/g, ':id')}`;
  const [name, , limit] = BUCKETS.find(([, pattern]) => pattern.test(route)) ?? [btoa(route), '', GLOBAL];
  const major = /^\/(?:guilds|channels)\/(\d+)/.exec(path)?.[1];
  const { allowed, remaining, resetAfter } = windows.take(`${bot.id} ${name} ${major}`, limit);
  const headers = bucketHeaders(name, limit.calls, remaining, resetAfter);
  return allowed ? { headers } : limited(resetAfter, false, headers);
}
