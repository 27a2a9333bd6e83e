import type { Hono } from 'hono';
import { HOUR } from '../../protocol/time.js';
import type { Party } from '../../protocol/txt-record.js';
import type { ChatBot } from '../chat/chat.js';
import type { Context } from '../exchange/party.js';
import type { Tasks } from '../runtime/jobs/jobs.js';
import { loop, type Service } from '../runtime/jobs/loop.js';
import { describeError } from '../runtime/log.js';
import type { Tables, Transactional } from '../runtime/postgres/tables.js';
import { createApi, explainLogin } from './api.js';
import { registerMenus } from './menus.js';
import { handleMessage, isForUs } from './messages.js';
import { handlePress } from './presses.js';
import { hook, type Intake, POLL_SECONDS, poll } from './receive.js';
import type { Speaker } from './send.js';
import { type Update, updateSchema } from './update-schema.js';
import { UpdateStore } from './update-store.js';

interface TelegramOptions {
  side: Party;
  context: Context & { db: Transactional<Tables<never>> };
  bot: ChatBot;
  token: string;
  routes: Hono;
  kinds: Intake['kinds'];
  /** Called before any update is read. It may return what to do about updates that are not conversation. */
  attach(speaker: Speaker): ((update: Update) => (() => Promise<void>) | undefined) | undefined;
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
  const speaker: Speaker = { api, bot, id, username };
  const eventFor = attach(speaker);
  const store = new UpdateStore(context.db, context.vault, side, id);

  async function take(raw: unknown): Promise<void> {
    const { data: update } = updateSchema.safeParse(raw);
    if (!update) return log.debug('ignored a Telegram update of an unknown shape');
    const event = eventFor?.(update);
    const chat = (update.message ?? update.channel_post ?? update.callback_query?.message)?.chat;
    if (event) await store.applyOnce(update, event);
    else if (chat && isForUs(speaker, update)) await store.queue(update, chat.id);
  }

  async function converse({ message, channel_post, callback_query }: Update): Promise<void> {
    const incoming = message ?? channel_post;
    if (incoming) await handleMessage(speaker, incoming, log);
    else if (callback_query) await handlePress(speaker, callback_query, log);
  }

  await registerMenus(speaker).catch((error) =>
    log.warn(describeError(error), 'could not register the Telegram menus'),
  );
  const intake = { kinds, take, log };
  const receiving = settings.TELEGRAM_WEBHOOK_URL
    ? await hook(api, intake, routes, settings.TELEGRAM_WEBHOOK_URL, `/telegram/${side}`)
    : await poll(createApi(settings, token, POLL_SECONDS + 10), intake);
  const pruning = loop({ name: 'pruning Telegram updates', interval: HOUR, log }, () => store.prune());
  return {
    tasks: { [store.task]: (lane) => store.drain(lane, converse) },
    stop: async () => void (await Promise.all([receiving.stop(), pruning.stop()])),
  };
}

export function connect(options: TelegramOptions): Promise<Service & { tasks: Tasks }> {
  return connectOrThrow(options).catch((error) => {
    throw explainLogin(error, `TELEGRAM_${options.side.toUpperCase()}_TOKEN`);
  });
}
