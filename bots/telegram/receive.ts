import { createHmac, timingSafeEqual } from 'node:crypto';
import { type Api, GrammyError } from 'grammy';
import type { Hono } from 'hono';
import { Refusal } from '../../protocol/errors.js';
import { readJson } from '../runtime/http/server.js';
import { loop, pause, type Service } from '../runtime/jobs/loop.js';
import { describeError, type Log } from '../runtime/log.js';

/** The two ways in. Either confirms an update to Telegram only after `take` has stored it. */

export interface Intake {
  kinds: NonNullable<Parameters<Api['getUpdates']>[0]>['allowed_updates'];
  take(update: unknown): Promise<void>;
  log: Log;
}

export const POLL_SECONDS = 25;
const MAX_UPDATE_BYTES = 256 * 1024;

/** Resolves once the updates that waited during a restart are in, so that no deadline fires ahead of them. */
export async function poll(api: Api, { kinds, take, log }: Intake): Promise<Service> {
  let offset: number | undefined;
  async function fetchUpdates(timeout: number, signal?: AbortSignal): Promise<number> {
    // grammY types the signal by its own polyfill.
    const updates = await api
      .getUpdates({ offset, timeout, allowed_updates: kinds }, signal as never)
      .catch((error) => {
        if (!(error instanceof GrammyError) || error.error_code !== 409) throw error;
        throw new Refusal(
          'telegram_conflict',
          "Another process is reading this bot's updates. Stop it, or set TELEGRAM_WEBHOOK_URL on both.",
        );
      });
    for (const update of updates) {
      await take(update);
      // Not the highest so far: after a quiet week, Telegram starts again from a random id.
      offset = update.update_id + 1;
    }
    return updates.length;
  }
  await api.deleteWebhook({ drop_pending_updates: false });
  try {
    while ((await fetchUpdates(0)) > 0);
  } catch (error) {
    log.warn(describeError(error), 'could not fetch the waiting Telegram updates yet');
  }
  return loop({ name: 'polling Telegram', interval: 0, log }, async (signal) => {
    // The pause matters only for a server that answers a long poll at once.
    if ((await fetchUpdates(POLL_SECONDS, signal)) === 0) await pause(50, signal);
  });
}

export async function hook(
  api: Api,
  { kinds, take }: Intake,
  routes: Hono,
  base: string,
  path: string,
): Promise<Service> {
  // Derived from the token, so that every replica has it and there is nothing more to configure.
  const secret = Buffer.from(createHmac('sha256', api.token).update('webhook').digest('hex'));
  // First, so that a start that fails leaves no route behind.
  await api.setWebhook(base.replace(/\/+$/, '') + path, {
    secret_token: String(secret),
    allowed_updates: kinds,
  });
  routes.post(path, async (c) => {
    const given = Buffer.from(c.req.header('x-telegram-bot-api-secret-token') ?? '');
    if (given.length !== secret.length || !timingSafeEqual(given, secret)) {
      return c.json({ code: 'unauthorized', message: 'The secret token is wrong.' }, 401);
    }
    await take(await readJson(c, MAX_UPDATE_BYTES));
    return c.body(null, 200);
  });
  return { stop: async () => {} };
}
