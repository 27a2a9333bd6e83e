import { SECOND } from '../../protocol/time.js';

const FRESH_MS = 5 * SECOND;

/** Shares a look-up about a chat for a few seconds, so that a flood of messages is not a flood of calls. */
export function recent<T>(
  now: () => Date,
  look: (chatId: number) => Promise<T>,
): (chatId: number) => Promise<T> {
  const known = new Map<number, { result: Promise<T>; until: number }>();
  return (chatId) => {
    const time = now().getTime();
    for (const [id, { until }] of known) if (until <= time) known.delete(id);
    const earlier = known.get(chatId);
    if (earlier) return earlier.result;
    const result = look(chatId).catch((error) => {
      known.delete(chatId);
      throw error;
    });
    known.set(chatId, { result, until: time + FRESH_MS });
    return result;
  };
}
