import { describeError, type Log } from '../log.js';

/** Work that an event started. Its failures are logged, and a shutdown waits for it. */
export class InFlight {
  private readonly running = new Set<Promise<unknown>>();
  private readonly draining = new AbortController();
  /** Aborts when the shutdown begins. */
  readonly signal: AbortSignal = this.draining.signal;

  constructor(private readonly log: Log) {}

  run(what: string, work: () => Promise<unknown>): void {
    if (this.signal.aborted) return;
    const done = work()
      .catch((error) => this.log.warn(describeError(error), `${what} failed`))
      .finally(() => this.running.delete(done));
    this.running.add(done);
  }

  get idle(): boolean {
    return this.running.size === 0;
  }

  async drain(): Promise<void> {
    this.draining.abort();
    await Promise.all(this.running);
  }
}
