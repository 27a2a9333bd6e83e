import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from './errors.js';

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
  // As Telegram's do, ids start anywhere.
  #lastId = randomInt(1e9);
  #webhook: { url: string; stop: AbortController } | undefined;
  /** Wakes whichever is waiting: a long poll or the webhook's sender. */
  #wake: ((conflict?: Refusal) => void) | undefined;

  get size(): number {
    return this.#pending.size;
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
    this.#pending.add({ update });
    if (twice) this.#pending.add({ update });
    this.#wake?.();
  }

  async poll(offset: number, limit: number, seconds: number, hungUp: AbortSignal): Promise<object[]> {
    if (this.#webhook)
      throw new Refusal(
        409,
        "Conflict: can't use getUpdates method while webhook is active; use deleteWebhook to delete the webhook first",
      );
    this.#interrupt('other getUpdates request; make sure that only one bot instance is running');
    for (const entry of this.#pending) {
      if (offset < 0 ? this.size <= -offset : entry.update.update_id >= offset) break;
      this.#pending.delete(entry);
    }
    if (this.size === 0 && seconds > 0) await this.#wait(hungUp, seconds);
    const batch: object[] = [];
    for (const { update } of this.#pending) if (batch.push(update) === limit) break;
    return batch;
  }

  setWebhook(url: string, secret: string | undefined): void {
    this.deleteWebhook();
    this.#interrupt('setWebhook request');
    this.#webhook = { url, stop: new AbortController() };
    void this.#deliver(url, secret, this.#webhook.stop.signal);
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

  async #deliver(url: string, secret: string | undefined, signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const [entry] = this.#pending;
      if (!entry) await this.#wait(signal);
      else if (await post(url, secret, entry.update, signal)) this.#pending.delete(entry);
      else {
        this.lastError = {
          last_error_date: Math.floor(Date.now() / 1000),
          last_error_message: 'Connection refused',
        };
        await sleep(this.retryMs, undefined, { ref: false });
      }
    }
  }
}

async function post(
  url: string,
  secret: string | undefined,
  update: object,
  stop: AbortSignal,
): Promise<boolean> {
  // A signal for each request, because fetch leaves its listener on a long-lived one.
  const request = new AbortController();
  const abort = (): void => request.abort();
  stop.addEventListener('abort', abort);
  try {
    const response = await fetch(url, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        ...(secret && { 'x-telegram-bot-api-secret-token': secret }),
      },
      body: JSON.stringify(update),
      // Telegram follows no redirects, and one could lead off loopback.
      redirect: 'error',
      signal: request.signal,
    });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  } finally {
    stop.removeEventListener('abort', abort);
  }
}
