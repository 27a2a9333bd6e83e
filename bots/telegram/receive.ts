import { createHmac, timingSafeEqual } from 'node:crypto';
import { type Api, GrammyError } from 'grammy';
import type { Hono } from 'hono';
import { Refusal } from '../../protocol/errors.js';
import { SECOND } from '../../protocol/time.js';
import { readJson } from '../runtime/http/server.js';
import { loop, pause, type Service } from '../runtime/jobs/loop.js';
import { RetryLater } from '../runtime/jobs/retry.js';
import { describeError, type Log } from '../runtime/log.js';
import { call } from './api.js';

/** The two ways in. Either confirms an update to Telegram only after `take` has stored it. */

export interface Intake {
  kinds: NonNullable<Parameters<Api['getUpdates']>[0]>['allowed_updates'];
  take(update: unknown): Promise<void>;
  log: Log;
}

export interface Receiver extends Service {
  /** Whether the updates that waited during an outage are in, so that no deadline fires ahead of them. */
  isCurrent(): Promise<boolean>;
}

const FULL_PAGE = 100;
export const POLL_SECONDS = 25;
const MAX_UPDATE_BYTES = 256 * 1024;

export async function poll(api: Api, { kinds, take, log }: Intake): Promise<Receiver> {
  let offset: number | undefined;
  let state: 'behind' | 'current' | 'failing' = 'behind';
  async function fetchUpdates(timeout: number, signal?: AbortSignal): Promise<number> {
    // grammY types the signal by its own polyfill.
    const updates = await api
      .getUpdates({ offset, timeout, allowed_updates: kinds }, signal as never)
      .catch((error) => {
        state = 'failing';
        if (!(error instanceof GrammyError) || error.error_code !== 409) throw error;
        throw new Refusal(
          'telegram_conflict',
          "Another process is reading this bot's updates. Stop it, or set TELEGRAM_WEBHOOK_URL on both.",
        );
      });
    state = 'behind';
    for (const update of updates) {
      await take(update);
      // Not the highest so far: after a quiet week, Telegram starts again from a random id.
      offset = update.update_id + 1;
    }
    // A busy group never leaves a poll empty.
    if (updates.length < FULL_PAGE) state = 'current';
    return updates.length;
  }
  await api.deleteWebhook({ drop_pending_updates: false });
  try {
    await fetchUpdates(0);
  } catch (error) {
    log.warn(describeError(error), 'could not fetch the waiting Telegram updates yet');
  }
  const { stop } = loop({ name: 'polling Telegram', interval: 0, log }, async (signal) => {
    // The pause matters only for a server that answers a long poll at once.
    if ((await fetchUpdates(state === 'current' ? POLL_SECONDS : 0, signal)) === 0) await pause(50, signal);
  });
  return { stop, isReady: () => state !== 'failing', isCurrent: async () => state === 'current' };
}

export async function hook(
  api: Api,
  { kinds, take, log }: Intake,
  routes: Hono,
  base: string,
  path: string,
): Promise<Receiver> {
  // Derived from the token, so that every replica has it and there is nothing more to configure.
  const secret = Buffer.from(createHmac('sha256', api.token).update('webhook').digest('hex'));
  // First, so that a start that fails leaves no route behind.
  await api.setWebhook(base.replace(/\/+$/, '') + path, {
    secret_token: String(secret),
    allowed_updates: kinds,
  });
  let [reached, lastError] = [true, Infinity];
  routes.post(path, async (c) => {
    const given = Buffer.from(c.req.header('x-telegram-bot-api-secret-token') ?? '');
    if (given.length !== secret.length || !timingSafeEqual(given, secret)) {
      return c.json({ code: 'unauthorized', message: 'The secret token is wrong.' }, 401);
    }
    reached = true;
    try {
      await take(await readJson(c, MAX_UPDATE_BYTES));
    } catch (error) {
      if (!(error instanceof RetryLater)) throw error;
      return c.json({ code: 'busy', message: 'Send this update again shortly.' }, 503);
    }
    return c.body(null, 200);
  });
  const watching = loop({ name: 'watching the Telegram webhook', interval: 15 * SECOND, log }, async () => {
    const { pending_update_count: waiting, last_error_date: failedAt = 0 } = await call(api.getWebhookInfo());
    const was = reached;
    reached = waiting === 0 || (reached && failedAt <= lastError);
    lastError = failedAt;
    if (was && !reached)
      log.warn({ waiting }, 'Telegram cannot deliver to TELEGRAM_WEBHOOK_URL, so deadlines are paused');
  });
  return {
    ...watching,
    // Not `isReady`: a proxy that took this process out for it would never let it recover.
    isReached: () => reached,
    isCurrent: async () => (await call(api.getWebhookInfo())).pending_update_count === 0,
  };
}
