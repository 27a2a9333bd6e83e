import { randomInt } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Latency } from '../latency.js';
import { Refusal } from './errors.js';
import { post, type Webhook } from './webhook.js';

const OFF_BY_DEFAULT = ['chat_member', 'message_reaction', 'message_reaction_count'];

interface Entry {
  update: { update_id: number };
}

/** One bot's updates, kept until it confirms them by an offset or by a webhook's 2xx. */
export class UpdateQueue {
  /** Empty means the default set. It is applied when an update is made, not when it is fetched. */
  allowed: string[] = [];
  lastError: { last_error_date: number; last_error_message: string } | undefined;
  /** Telegram waits longer and longer before it tries a webhook again. */
  retryMs = 100;
  readonly #pending = new Set<Entry>();
  /** Made, but not yet to be had. */
  readonly #delayed = new Set<Entry>();
  #lastArrival: Promise<unknown> = Promise.resolve();
  // As Telegram's do, ids start anywhere.
  #lastId = randomInt(1e9);
  #webhook: { url: string; stop: AbortController } | undefined;
  /** Wakes whichever is waiting: a long poll or the webhook's sender. */
  #wake: ((conflict?: Refusal) => void) | undefined;

  constructor(private readonly latency: Latency) {}

  /** Every update that is not confirmed, those still on their way included. */
  get size(): number {
    return this.#pending.size + this.#delayed.size;
  }

  get webhookUrl(): string | undefined {
    return this.#webhook?.url;
  }

  /** Whether a long poll is open or a webhook is set. */
  get listening(): boolean {
    return this.#wake !== undefined || this.#webhook !== undefined;
  }

  push(kind: string, payload: object, twice: boolean): void {
    if (this.allowed.length ? !this.allowed.includes(kind) : OFF_BY_DEFAULT.includes(kind)) return;
    const update = { update_id: ++this.#lastId, [kind]: payload };
    const entries: Entry[] = twice ? [{ update }, { update }] : [{ update }];
    for (const entry of entries) this.#delayed.add(entry);
    const arrive = (): void => {
      const kept = entries.filter((entry) => this.#delayed.delete(entry));
      for (const entry of kept) this.#pending.add(entry);
      if (kept.length > 0) this.#wake?.();
    };
    const delay = this.latency.draw();
    if (delay === 0 && this.#delayed.size === entries.length) arrive();
    else this.#lastArrival = Promise.all([this.#lastArrival, sleep(delay)]).then(arrive);
  }

  async poll(offset: number, limit: number, seconds: number, hungUp: AbortSignal): Promise<object[]> {
    if (this.#webhook)
      throw new Refusal(
        409,
        "Conflict: can't use getUpdates method while webhook is active; use deleteWebhook to delete the webhook first",
      );
    this.#interrupt('other getUpdates request; make sure that only one bot instance is running');
    for (const entry of this.#pending) {
      if (offset < 0 ? this.#pending.size <= -offset : entry.update.update_id >= offset) break;
      this.#pending.delete(entry);
    }
    if (this.#pending.size === 0 && seconds > 0) await this.#wait(hungUp, seconds);
    const batch: object[] = [];
    for (const { update } of this.#pending) if (batch.push(update) === limit) break;
    return batch;
  }

  setWebhook(webhook: Webhook): void {
    this.deleteWebhook();
    this.#interrupt('setWebhook request');
    const stop = new AbortController();
    setMaxListeners(webhook.connections + 1, stop.signal);
    this.#webhook = { url: webhook.url, stop };
    void this.#deliver(webhook, stop.signal);
  }

  /** Answers an open long poll as Telegram does once the token has been reset. */
  lockOut(): void {
    this.#wake?.(this.#webhook ? undefined : new Refusal(401, 'Unauthorized'));
  }

  deleteWebhook(): void {
    this.#webhook?.stop.abort();
    this.#webhook = undefined;
  }

  drop(): void {
    this.#pending.clear();
    this.#delayed.clear();
  }

  #interrupt(by: string): void {
    this.#wake?.(new Refusal(409, `Conflict: terminated by ${by}`));
  }

  #wait(signal: AbortSignal, seconds = 60): Promise<void> {
    if (signal.aborted) return Promise.resolve();
    return new Promise((resolve, reject) => {
      const giveUp = (): void => wake();
      const timer = setTimeout(giveUp, seconds * 1000).unref();
      const wake = (conflict?: Refusal): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', giveUp);
        this.#wake = undefined;
        if (conflict) reject(conflict);
        else resolve();
      };
      signal.addEventListener('abort', giveUp);
      this.#wake = wake;
    });
  }

  /** Each update travels by itself, so a later one can overtake it. */
  async #deliver(webhook: Webhook, signal: AbortSignal): Promise<void> {
    const sending = new Set<Entry>();
    while (!signal.aborted) {
      for (const entry of this.#pending) {
        if (sending.size >= webhook.connections) break;
        if (sending.has(entry)) continue;
        sending.add(entry);
        void this.#attempt(webhook, entry, signal).then(() => {
          sending.delete(entry);
          if (!signal.aborted) this.#wake?.();
        });
      }
      await this.#wait(signal);
    }
  }

  async #attempt(webhook: Webhook, entry: Entry, signal: AbortSignal): Promise<void> {
    await this.latency.half();
    if (signal.aborted) return;
    if (await post(webhook, entry.update, signal)) this.#pending.delete(entry);
    else {
      this.lastError = {
        last_error_date: Math.floor(Date.now() / 1000),
        last_error_message: 'Connection refused',
      };
      await sleep(this.retryMs, undefined, { ref: false });
    }
  }
}
