import { HOUR, MINUTE } from '../../protocol/time.js';
import type { Context } from '../exchange/party.js';

/** A rush can be refused for up to a minute. A pause longer than this is a quarantine in all but name. */
const LASTING = 2 * MINUTE;

/** How long until one DM is tried, and what the operator is told. */
const KINDS = {
  paused: {
    retryAfter: 2 * MINUTE,
    words:
      'Discord refuses to open DMs for this bot, so it sends none. If that lasts, appeal to Discord support.',
  },
  flagged: {
    retryAfter: HOUR,
    words: 'Discord has quarantined this bot, so it sends no DMs. Appeal to Discord support.',
  },
};

/** What Discord has said of a bot's DMs since the last one that it allowed. */
export class Quarantine {
  private refused: { kind: keyof typeof KINDS; from: number; retryAt: number } | undefined;
  private logged = false;
  /** Undefined at first, since an earlier process may have reported one. */
  private reported: boolean | undefined;

  constructor(
    private readonly context: Pick<Context, 'log' | 'now'>,
    private readonly onChange: (quarantined: boolean) => unknown,
  ) {}

  private get now(): number {
    return this.context.now().getTime();
  }

  /** By the clock alone, so a pause turns into a quarantine even if nothing more is tried. */
  get holds(): boolean {
    return this.refused !== undefined && this.refused.from <= this.now;
  }

  /** Milliseconds until a DM may be tried. */
  get wait(): number {
    return Math.max(0, (this.refused?.retryAt ?? 0) - this.now);
  }

  pause(milliseconds: number): void {
    const { now } = this;
    const from = milliseconds >= LASTING ? now : (this.refused?.from ?? now + LASTING);
    const retryAt = now + (from <= now ? KINDS.paused.retryAfter : milliseconds);
    this.refused = { kind: 'paused', from, retryAt };
  }

  flag(): void {
    this.refused = { kind: 'flagged', from: this.now, retryAt: this.now + KINDS.flagged.retryAfter };
  }

  /** Discord has allowed what it refused. */
  async lift(): Promise<void> {
    // Whoever asked may have seen it before it was reported.
    if (this.holds) this.reported = true;
    this.refused = undefined;
    this.reported ??= true;
    await this.report();
  }

  /** Tells the operator and `onChange` of any change. */
  async report(): Promise<void> {
    const { holds, refused } = this;
    const { log } = this.context;
    if (refused && holds && !this.logged) log.error(KINDS[refused.kind].words);
    if (!holds && this.logged) log.info("This bot's DMs work again.");
    this.logged = holds;
    if (holds === (this.reported ?? false)) return;
    await this.onChange(holds);
    this.reported = holds;
  }
}
