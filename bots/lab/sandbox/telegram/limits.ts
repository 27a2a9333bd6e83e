import type { Limit, Windows } from '../windows.js';
import { Refusal } from './errors.js';
import type { Bot, Place } from './model.js';

const OVERALL: Limit = { calls: 30, seconds: 1 };
/** About one a second, with short bursts allowed. */
const IN_A_CHAT: Limit = { calls: 5, seconds: 5 };
const IN_A_GROUP: Limit = { calls: 20, seconds: 60 };
/** Guesses, for one bot in one chat: Telegram limits these calls, and publishes no sizes. */
export const MEMBER_LIMITS = {
  /** Restrictions, bans and unbans together. */
  restricting: { calls: 30, seconds: 10 },
  /** Approvals and declines together. */
  approving: { calls: 30, seconds: 10 },
} as const satisfies Record<string, Limit>;
export const KICK_MS = 1100;

export function tooManyRequests(retry_after: number): Refusal {
  return new Refusal(429, `Too Many Requests: retry after ${retry_after}`, { retry_after });
}

/** Counts a message. Telegram does not say whether ephemeral ones are exempt, so they are not. */
export function meterMessage(windows: Windows, bot: Bot, chat: Place): void {
  const limits: [string, Limit][] = [
    ['', OVERALL],
    [`chat ${chat.id}`, IN_A_CHAT],
  ];
  if (chat.type !== 'private') limits.push([`group ${chat.id}`, IN_A_GROUP]);
  for (const [key, limit] of limits) meter(windows, `${bot.id} ${key}`, limit);
}

export function meterMembers(
  windows: Windows,
  bot: Bot,
  chat: Place,
  kind: keyof typeof MEMBER_LIMITS,
): void {
  meter(windows, `${bot.id} ${kind} ${chat.id}`, MEMBER_LIMITS[kind]);
}

function meter(windows: Windows, key: string, limit: Limit): void {
  const { allowed, resetAfter } = windows.take(key, limit);
  // Whole seconds, as Telegram sends it, unless a test has shortened the window.
  if (!allowed) throw tooManyRequests(windows.scale < 1 ? resetAfter : Math.ceil(resetAfter));
}
