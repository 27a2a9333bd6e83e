import { RetryLater } from './retry.js';

const SWEEP_AT = 5000;

/** Spaces out one process's calls. It only saves refusals, so forgetting it in a restart does no harm. */
export class Pace {
  /** For each key, when each recent call stops counting. */
  private readonly calls = new Map<string, number[]>();
  private readonly blocks = new Map<string, number>();

  constructor(private readonly now: () => Date) {}

  /** Counts a call for `windowMs`, and returns how many were counted already. Throws `RetryLater` at `most`. */
  take(key: string, most: number, windowMs: number, scope: RetryLater['scope']): number {
    const now = this.now().getTime();
    const recent = (this.calls.get(key) ?? []).filter((until) => until > now);
    const freeAt = Math.max(this.blocks.get(key) ?? 0, recent[recent.length - most] ?? 0);
    if (freeAt > now) throw new RetryLater(freeAt - now, scope);
    this.calls.set(key, [...recent, now + windowMs]);
    if (this.calls.size > SWEEP_AT) this.forget(now);
    return recent.length;
  }

  /** For when the platform has said how long to wait. */
  block(key: string, milliseconds: number): void {
    this.blocks.set(key, this.now().getTime() + milliseconds);
  }

  /** For a call that turned out not to count. */
  giveBack(key: string): void {
    this.calls.get(key)?.pop();
  }

  private forget(now: number): void {
    for (const [key, times] of this.calls) if ((times.at(-1) ?? 0) <= now) this.calls.delete(key);
    for (const [key, until] of this.blocks) if (until <= now) this.blocks.delete(key);
  }
}
