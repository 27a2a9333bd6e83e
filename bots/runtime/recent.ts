import { SECOND } from '../../protocol/time.js';

const FRESH_MS = 5 * SECOND;

/** Shares a look-up for a few seconds, so that a flood of events is not a flood of calls. */
export function recent<T, Key = number>(
  now: () => Date,
  look: (key: Key) => Promise<T>,
): (key: Key) => Promise<T> {
  const known = new Map<Key, { result: Promise<T>; until: number }>();
  return (key) => {
    const time = now().getTime();
    for (const [id, { until }] of known) if (until <= time) known.delete(id);
    const earlier = known.get(key);
    if (earlier) return earlier.result;
    const result = look(key).catch((error) => {
      known.delete(key);
      throw error;
    });
    known.set(key, { result, until: time + FRESH_MS });
    return result;
  };
}
