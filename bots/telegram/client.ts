import type { Hono } from 'hono';
import { HOUR, MINUTE, SECOND } from '../../protocol/time.js';
import type { Party } from '../../protocol/txt-record.js';
import type { ChatBot } from '../chat/chat.js';
import type { Context } from '../exchange/party.js';
import type { Tasks } from '../runtime/jobs/jobs.js';
import { failure, loop, type Service } from '../runtime/jobs/loop.js';
import { Pace } from '../runtime/jobs/pace.js';
import { Refused, RetryLater } from '../runtime/jobs/retry.js';
import { describeError } from '../runtime/log.js';
import type { Tables, Transactional } from '../runtime/postgres/tables.js';
import {
  createApi,
  explainLogin,
  isRefusal,
  NO_RIGHTS,
  NO_SUCH_USER,
  tokenRejected,
  UNREACHABLE,
} from './api.js';
import { registerMenus, translateMenus } from './menus.js';
import { handleMessage, isForUs } from './messages.js';
import { handlePress } from './presses.js';
import { hook, type Intake, POLL_SECONDS, poll, type Receiver } from './receive.js';
import type { Speaker } from './send.js';
import { type Outgoing, transmit } from './send.js';
import { rationTurns, spaceOut } from './turns.js';
import { isWriting, type Update, updateSchema } from './update-schema.js';
import { type Stored, UpdateStore } from './update-store.js';

interface TelegramOptions {
  side: Party;
  context: Context & { db: Transactional<Tables<never>> };
  bot: ChatBot;
  token: string;
  routes: Hono;
  kinds: Intake['kinds'];
  /** Called before any update is read. It may return what to do about updates that are not conversation. */
  attach(
    speaker: Speaker,
    isCurrent: () => Promise<boolean>,
  ): ((update: Update) => (() => Promise<void>) | undefined) | undefined;
}

async function connectOrThrow({
  side,
  context,
  bot,
  token,
  routes,
  kinds,
  attach,
}: TelegramOptions): Promise<Service & { tasks: Tasks }> {
  const { settings, log } = context;
  const api = createApi(settings, token);
  const { id, username } = await api.getMe();
  const store = new UpdateStore(context.db, context.vault, side, id, log);
  const { failed, fail } = failure();
  const poller = createApi(settings, token, POLL_SECONDS + 10);
  for (const each of [api, poller]) {
    each.config.use(async (previous, ...args) => {
      const result = await previous(...args);
      if (!result.ok && result.error_code === 401)
        fail(tokenRejected(`TELEGRAM_${side.toUpperCase()}_TOKEN`));
      return result;
    });
  }

  /** False if it was refused or dropped. Throws if it is worth trying again. */
  async function reply(message: Outgoing): Promise<boolean> {
    if (message.expendable) spaceOut(speaker, message.chatId);
    try {
      await transmit(speaker, message);
      return true;
    } catch (error) {
      if (message.expendable && error instanceof RetryLater && error.milliseconds >= SECOND) return false;
      if (!(error instanceof Refused)) throw error;
      // Only an admin can whisper, and only to a member.
      const expected = message.chatId > 0 ? [UNREACHABLE] : message.onlyFor ? [NO_RIGHTS, NO_SUCH_USER] : [];
      if (!isRefusal(error, expected)) log.warn(describeError(error), 'Telegram refused a reply');
      return false;
    }
  }

  async function deliver(messages: Outgoing[]): Promise<boolean> {
    let all = true;
    for (const message of messages)
      if ((await reply(message).catch(() => store.postpone(message))) === false) all = false;
    return all;
  }

  const speaker: Speaker = { api, bot, id, username, deliver, pace: new Pace(context.now) };
  const turns = rationTurns(speaker, context.now);
  const hooked = Boolean(settings.TELEGRAM_WEBHOOK_URL);
  let receiving: Receiver | undefined;
  const eventFor = attach(speaker, async () => (await receiving?.isCurrent()) ?? false);

  async function take(raw: unknown): Promise<void> {
    const { data: update } = updateSchema.safeParse(raw);
    if (!update) return log.warn('ignored a Telegram update of an unknown shape');
    const event = eventFor?.(update);
    const { message, channel_post, callback_query } = update;
    const chat = (message ?? channel_post ?? callback_query?.message)?.chat;
    // What people write changes nothing when it comes twice, and there is too much to note.
    if (event) await (isWriting(message) ? event() : store.applyOnce(update, event, hooked));
    if (chat && isForUs(speaker, update))
      await store.queue(update, chat.id, (message ?? callback_query)?.from?.id);
  }

  async function converse(stored: Stored): Promise<void> {
    if ('outgoing' in stored) return void (await reply(stored.outgoing));
    const { message, channel_post, callback_query } = stored;
    const incoming = message ?? channel_post;
    if (incoming) await handleMessage(speaker, incoming, turns, log);
    else if (callback_query) await handlePress(speaker, callback_query, log);
  }

  await registerMenus(speaker).catch((error) =>
    log.warn(describeError(error), 'could not register the Telegram menus'),
  );
  const intake = { kinds, take, log };
  receiving = settings.TELEGRAM_WEBHOOK_URL
    ? await hook(api, intake, routes, settings.TELEGRAM_WEBHOOK_URL, `/telegram/${side}`)
    : await poll(poller, intake);
  const pruning = loop({ name: 'pruning Telegram updates', interval: HOUR, log }, () => store.prune());
  // With a webhook, nothing else would notice a token that was reset.
  const checking = loop({ name: 'checking the Telegram token', interval: 5 * MINUTE, log }, () =>
    api.getMe(),
  );
  const services = [receiving, pruning, checking, translateMenus(speaker, log)];
  return {
    failed,
    isReady: receiving.isReady,
    isReached: receiving.isReached ?? receiving.isReady,
    wake: receiving.wake,
    tasks: { [store.task]: (lane) => store.drain(lane, converse) },
    stop: async () => void (await Promise.all(services.map((each) => each.stop()))),
  };
}

export function connect(options: TelegramOptions): Promise<Service & { tasks: Tasks }> {
  return connectOrThrow(options).catch((error) => {
    throw explainLogin(error, `TELEGRAM_${options.side.toUpperCase()}_TOKEN`);
  });
}
