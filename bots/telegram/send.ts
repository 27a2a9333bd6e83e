import { type Api, InputFile } from 'grammy';
import type { ForceReply, InlineKeyboardMarkup, MessageEntity, ReplyKeyboardMarkup } from 'grammy/types';
import { z } from 'zod';
import { MINUTE, SECOND } from '../../protocol/time.js';
import { type ChatBot, idOf, type Messenger, type Reply } from '../chat/chat.js';
import type { Pace } from '../runtime/jobs/pace.js';
import { RetryLater } from '../runtime/jobs/retry.js';
import { call, isRefusal, UNREACHABLE, unless } from './api.js';
import { renderReply, type Surface } from './render.js';

/** A connected bot. */
export interface Speaker {
  api: Api;
  bot: ChatBot;
  id: number;
  username: string;
  pace: Pace;
  /** Sends the reply to a command that has run, now or as soon as Telegram takes it. False if it never will. */
  deliver(messages: Outgoing[]): Promise<boolean>;
}

/** How many of a group's 20 messages a minute may be used up before each kind waits. Admins get the rest. */
const SHARES = { personal: 10, notice: 15, admin: Number.POSITIVE_INFINITY };
const OVERALL_PER_SECOND = 30;

/** One message, ready to send or to keep. */
export const outgoingSchema = z.object({
  chatId: z.int(),
  threadId: z.int().optional(),
  replyTo: z.int().optional(),
  /** The message to change, in place of sending one. */
  editId: z.int().optional(),
  /** The one member who sees it. */
  onlyFor: z.int().optional(),
  silent: z.boolean().optional(),
  /** A reply to a member's command. It is dropped rather than kept waiting for the chat's limit. */
  expendable: z.boolean().optional(),
  share: z.enum(['personal', 'notice', 'admin']).optional(),
  text: z.string(),
  entities: z.custom<MessageEntity[]>().optional(),
  reply_markup: z.custom<InlineKeyboardMarkup | ReplyKeyboardMarkup | ForceReply>().optional(),
  file: z.object({ name: z.string(), base64: z.string() }).optional(),
});

export type Outgoing = z.infer<typeof outgoingSchema>;
export type Destination = Pick<Surface, 'locale' | 'about' | 'unstarted'> &
  Omit<Outgoing, 'text' | 'entities' | 'reply_markup' | 'file'> & { keyboard?: ReplyKeyboardMarkup };

const MAX_CAPTION = 1024;
const NO_PREVIEW = { link_preview_options: { is_disabled: true } };

export function compose(
  { bot, username }: Speaker,
  { locale, about, unstarted, keyboard, ...to }: Destination,
  reply: Reply,
): Outgoing[] {
  const rendered = renderReply(reply, { bot, username, locale, about, unstarted, inPublic: to.chatId < 0 });
  const message = {
    ...to,
    reply_markup: keyboard,
    ...rendered,
    silent: reply.ping?.length === 0 || undefined,
  };
  const file = reply.file && { name: reply.file.name, base64: reply.file.content.toString('base64') };
  if (!file) return [message];
  return rendered.text.length <= MAX_CAPTION ? [{ ...message, file }] : [message, { ...to, text: '', file }];
}

async function request(api: Api, message: Outgoing): Promise<number> {
  const { chatId, threadId, replyTo, editId, onlyFor, silent, text, entities, reply_markup, file } = message;
  if (editId && !file) {
    const extra = { ...NO_PREVIEW, entities, reply_markup: reply_markup as InlineKeyboardMarkup };
    const edited = await unless(
      [/message to edit not found|can't be edited|no text in the message/],
      api.editMessageText(chatId, editId, text, extra),
    ).catch((error) => {
      if (isRefusal(error, [/not modified/])) return true;
      throw error;
    });
    if (edited) return editId;
  }
  const options = {
    message_thread_id: threadId,
    reply_parameters: replyTo ? { message_id: replyTo, allow_sending_without_reply: true } : undefined,
    ephemeral_message_parameters: onlyFor ? { receiver_user_id: onlyFor } : undefined,
    disable_notification: silent,
    reply_markup,
  };
  if (!file)
    return (await call(api.sendMessage(chatId, text, { ...options, ...NO_PREVIEW, entities }))).message_id;
  const document = new InputFile(Buffer.from(file.base64, 'base64'), file.name);
  const caption = text ? { caption: text, caption_entities: entities } : {};
  return (await call(api.sendDocument(chatId, document, { ...options, ...caption }))).message_id;
}

/** Returns the message's id. */
export async function transmit({ api, pace }: Speaker, message: Outgoing): Promise<number> {
  const chat = String(message.chatId);
  const inGroup = message.chatId < 0;
  pace.take(
    chat,
    SHARES[inGroup ? (message.share ?? 'admin') : 'admin'],
    inGroup ? MINUTE : SECOND,
    inGroup ? 'community' : 'nobody',
  );
  try {
    pace.take('', OVERALL_PER_SECOND, SECOND, 'bot');
    return await request(api, message);
  } catch (error) {
    pace.giveBack(chat);
    if (error instanceof RetryLater && error.scope !== 'bot') pace.block(chat, error.milliseconds);
    throw error;
  }
}

/** The last message's id, or undefined after one of the `expected` refusals. */
export async function send(
  speaker: Speaker,
  to: Destination,
  reply: Reply,
  expected: readonly RegExp[],
): Promise<number | undefined> {
  let id: number | undefined;
  for (const message of compose(speaker, to, reply)) id = await unless(expected, transmit(speaker, message));
  return id;
}

export function createMessenger(speaker: Speaker): Messenger {
  return {
    async tell({ account, locale, replyTo }, reply) {
      // `replyTo` is a join request's, which lets us write for five minutes only.
      const to = { chatId: Number(replyTo ?? idOf(account)), locale, unstarted: replyTo !== undefined };
      return (await send(speaker, to, reply, [UNREACHABLE])) !== undefined;
    },
  };
}
