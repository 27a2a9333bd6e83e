/**
 * Drops ever smaller runs of steps for as long as the failure stays, or until `deadline`. Several candidates
 * are tried at once, since a replay mostly waits.
 */
export async function shrink<T>(
  steps: T[],
  fails: (candidate: T[]) => Promise<boolean> | boolean,
  { deadline, atOnce = 1 }: { deadline: number; atOnce?: number },
): Promise<T[]> {
  let best = steps;
  for (let size = Math.ceil(best.length / 2); size >= 1; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    // From the end, since what follows a failure cannot have caused it.
    for (let end = best.length; end > 0 && Date.now() < deadline; ) {
      const ends = Array.from({ length: atOnce }, (_, index) => end - index * size).filter(
        (each) => each > 0,
      );
      const candidates = ends.map((each) => [
        ...best.slice(0, Math.max(0, each - size)),
        ...best.slice(each),
      ]);
      const hit = (await Promise.all(candidates.map(fails))).indexOf(true);
      best = candidates[hit] ?? best;
      end = (ends.at(hit) as number) - size;
    }
  }
  return best;
}
