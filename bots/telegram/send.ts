import { type Api, InputFile } from 'grammy';
import { type ChatBot, idOf, type Messenger, type Reply } from '../chat/chat.js';
import { retryDelay } from '../runtime/jobs/jobs.js';
import { pause } from '../runtime/jobs/loop.js';
import { describeError, type Log } from '../runtime/log.js';
import { unlessRefused } from './api.js';
import { renderReply, type Surface } from './render.js';

/** A connected bot. */
export interface Speaker {
  api: Api;
  bot: ChatBot;
  id: number;
  username: string;
}

export interface Destination extends Pick<Surface, 'locale' | 'about'> {
  chatId: number;
  threadId?: number;
  replyTo?: number;
}

const MAX_CAPTION = 1024;
export const NO_PREVIEW = { link_preview_options: { is_disabled: true } };

export function surfaceOf({ bot, username }: Speaker, { chatId, locale, about }: Destination): Surface {
  return { bot, username, locale, about, inPublic: chatId < 0 };
}

export async function send(speaker: Speaker, to: Destination, reply: Reply): Promise<number> {
  const { api } = speaker;
  const { text, entities, reply_markup } = renderReply(reply, surfaceOf(speaker, to));
  const where = {
    message_thread_id: to.threadId,
    reply_parameters: to.replyTo ? { message_id: to.replyTo, allow_sending_without_reply: true } : undefined,
  };
  const { file } = reply;
  const captioned = file !== undefined && text.length <= MAX_CAPTION;
  const message = captioned
    ? undefined
    : await api.sendMessage(to.chatId, text, { ...where, ...NO_PREVIEW, entities, reply_markup });
  if (!file) return message?.message_id ?? 0;
  const caption = captioned ? { caption: text, caption_entities: entities, reply_markup } : {};
  return (await api.sendDocument(to.chatId, new InputFile(file.content, file.name), { ...where, ...caption }))
    .message_id;
}

export function createMessenger(speaker: Speaker): Messenger {
  return {
    async tell({ account, locale, replyTo }, reply) {
      return (
        (await unlessRefused(send(speaker, { chatId: Number(replyTo ?? idOf(account)), locale }, reply))) !==
        undefined
      );
    },
  };
}

/** Within the lease on the update. */
const REPLY_PATIENCE_MS = 11_000;

/** The command has already run, so its reply is retried here for a while, and then given up. */
export async function deliver(log: Log, attempt: () => Promise<unknown>): Promise<void> {
  const giveUpAt = Date.now() + REPLY_PATIENCE_MS;
  for (let failures = 0; ; failures += 1) {
    try {
      await unlessRefused(attempt());
      return;
    } catch (error) {
      const delay = retryDelay(failures, error);
      if (Date.now() + delay > giveUpAt)
        return log.warn(describeError(error), 'a Telegram reply could not be sent');
      await pause(delay);
    }
  }
}
