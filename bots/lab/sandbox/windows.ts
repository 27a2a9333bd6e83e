export interface Limit {
  calls: number;
  seconds: number;
}

interface Allowance {
  allowed: boolean;
  remaining: number;
  /** Seconds until the window starts again. */
  resetAfter: number;
}

/** Rate limits as fixed windows, each of which opens with its first call. */
export class Windows {
  /** Tests shorten every window, and every slow call, by this factor. */
  scale = 1;
  readonly #open = new Map<string, { used: number; endsAt: number }>();

  /** For a clock that has jumped past the end of every window. */
  reset(): void {
    this.#open.clear();
  }

  take(key: string, { calls, seconds }: Limit): Allowance {
    const now = performance.now();
    let window = this.#open.get(key);
    if (!window || window.endsAt <= now) {
      window = { used: 0, endsAt: now + seconds * 1000 * this.scale };
      this.#open.set(key, window);
    }
    window.used += 1;
    const resetAfter = Math.ceil(window.endsAt - now) / 1000;
    return { allowed: window.used <= calls, remaining: Math.max(0, calls - window.used), resetAfter };
  }
}
