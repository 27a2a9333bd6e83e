import { setTimeout } from 'node:timers/promises';
import { Refusal } from '../../../protocol/errors.js';
import { describeError, type Log } from '../log.js';

/** Anything that runs until it is told to finish its work and stop. */
export interface Service {
  stop(): Promise<void>;
  /** Left out by a service that holds no connection of its own. */
  isReady?(): boolean;
  /** For a bot that is ready, and that its platform still may not get through to. */
  isReached?(): boolean;
  /** Left out by a service whose work is all in the database. */
  isIdle?(): boolean;
  /** The flags of jobs that are due, and that it leaves until a platform's limit is over. */
  paused?(): string[];
  /** Ends any wait between two runs, for a clock that has jumped. */
  wake?(): void;
  /** Resolves if it cannot go on until the operator has mended something. */
  failed?: Promise<Refusal>;
}

/** Waits, and returns early once the signal aborts. */
export function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return setTimeout(milliseconds, undefined, { signal }).catch(() => {});
}

/** A platform answered a starting bot with a 429 or a 5xx. */
export class PlatformBusy extends Refusal {
  constructor(
    platform: string,
    setting: string,
    readonly retryAfterMs = 0,
  ) {
    super('platform_busy', `${platform} is failing, or limiting the calls of ${setting}. Try again shortly.`);
  }
}

const START_PATIENCE_MS = 60_000;

/** Does not wait for a start that is called off. Should it still succeed, the service is stopped. */
function unlessStopped<T extends Service>(start: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(signal?.reason);
    signal?.addEventListener('abort', giveUp);
    start()
      .then((service) => (signal?.aborted ? service.stop() : resolve(service)))
      .catch(reject)
      .finally(() => signal?.removeEventListener('abort', giveUp));
  });
}

/** Starts a bot, and outlasts a minute of trouble at its platform. Any other failure is final. */
export async function patiently<T extends Service>(
  log: Log,
  start: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const giveUpAt = Date.now() + START_PATIENCE_MS;
  for (let backOff = 250; ; backOff = Math.min(2 * backOff, 4000)) {
    try {
      return await unlessStopped(start, signal);
    } catch (error) {
      if (!(error instanceof PlatformBusy)) throw error;
      const wait = Math.max(backOff, error.retryAfterMs);
      if (Date.now() + wait > giveUpAt) throw error;
      log.warn(describeError(error), 'a bot could not start, and will be retried');
      await pause(wait, signal);
    }
  }
}

const PAUSE_AFTER_FAILURE = 1000;

/** Runs `step` again and again, `interval` apart. A run of failures is logged once. */
export function loop(
  {
    name,
    interval,
    log,
    retryAfter = PAUSE_AFTER_FAILURE,
  }: { name: string; interval: number; log: Log; retryAfter?: number },
  step: (signal: AbortSignal) => Promise<unknown>,
): Service {
  const stopping = new AbortController();
  const { signal } = stopping;
  let waiting: AbortController | undefined;
  let woken = false;
  const done = (async () => {
    let failing = false;
    while (!signal.aborted) {
      try {
        woken = false;
        await step(signal);
        if (failing) log.info(`${name} works again`);
        failing = false;
      } catch (error) {
        if (!failing && !signal.aborted)
          log.warn(describeError(error), `${name} failed, and will be retried`);
        failing = true;
      }
      if (woken || signal.aborted || (!failing && interval === 0)) continue;
      waiting = new AbortController();
      await pause(failing ? retryAfter : interval, waiting.signal);
      waiting = undefined;
    }
  })();
  return {
    // A loop with no interval is a long poll, which is always in a step.
    isIdle: () => interval === 0 || (waiting !== undefined && !woken),
    wake() {
      woken = true;
      waiting?.abort();
    },
    stop() {
      stopping.abort();
      waiting?.abort();
      return done;
    },
  };
}

/** For a `Service`'s `failed`. */
export function failure(): { failed: Promise<Refusal>; fail(refusal: Refusal): void } {
  let fail: (refusal: Refusal) => void = () => {};
  const failed = new Promise<Refusal>((resolve) => {
    fail = resolve;
  });
  return { failed, fail };
}
