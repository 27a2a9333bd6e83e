import { lines, type Message, say, type Value } from './say.js';

/** An assurance level, in words that need no glossary. */
export function assuranceWords(assurance: string): Message {
  if (assurance === 'verified') return say('assuranceVerified');
  return say(assurance === 'reviewed' ? 'assuranceReviewed' : 'assuranceSelf');
}

/** In the largest unit that is exact. */
export function durationOf(minutes: number): Value {
  if (minutes % 60 !== 0) return { count: minutes, unit: 'minute' };
  return minutes % 1440 !== 0 || minutes === 1440
    ? { count: minutes / 60, unit: 'hour' }
    : { count: minutes / 1440, unit: 'day' };
}

/** A refused token, for the person who pasted it. */
export function tokenProblem(code: string): Message {
  if (['token_malformed', 'token_too_large', 'version_unsupported'].includes(code))
    return say('tokenDamaged');
  return code === 'expired' ? say('tokenExpired') : say('tokenRefused', { code });
}

const MINUTES_IN: Record<string, number> = { m: 1, h: 60, d: 1440 };

/** `30m`, `48h` or `14d`, also spelt out. */
export function readMinutes(typed: string): number | undefined {
  const [, count, unit = ''] = /^(\d{1,6})\s*(m|min(?:ute)?s?|h|hours?|d|days?)$/i.exec(typed) ?? [];
  return Number(count) * (MINUTES_IN[unit.charAt(0).toLowerCase()] ?? 0) || undefined;
}

/** How long erased data outlives an erasure, given how many daily backups are kept. */
export function backupWords(kept: number): Message {
  return lines(
    kept > 0 && say('erasedInBackups', { days: { count: kept, unit: 'day' } }),
    say('erasedInCopies'),
  );
}
