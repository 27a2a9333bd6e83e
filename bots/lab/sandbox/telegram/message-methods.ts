import { z } from 'zod';
import {
  type Call,
  chatId,
  findAccount,
  findPlace,
  findWritable,
  integer,
  type Method,
  method,
} from './access.js';
import type { Chat } from './chat.js';
import { badRequest, forbidden, Refusal } from './errors.js';
import { meterMessage } from './limits.js';
import {
  checkCaption,
  checkText,
  entities,
  inlineKeyboard,
  parseMode,
  replyMarkup,
} from './message-rules.js';
import { type Draft, postMessage } from './messages.js';
import type { StoredFile, User } from './model.js';
import { messagePayload } from './payloads.js';
import { hasRight } from './standing.js';

export const STALE_QUERY = 'query is too old and response timeout expired or query ID is invalid';
const DELETABLE_SECONDS = 48 * 3600;
const MAX_UPLOAD = { document: 50 * 1024 * 1024, photo: 10 * 1024 * 1024 };

const envelope = {
  chat_id: chatId,
  message_thread_id: integer.optional(),
  disable_notification: z.boolean().optional(),
  ephemeral_message_parameters: z.object({ receiver_user_id: integer }).optional(),
  parse_mode: parseMode,
  reply_markup: replyMarkup.optional(),
  reply_parameters: z
    .object({ message_id: integer, allow_sending_without_reply: z.boolean().optional() })
    .optional(),
};
type Envelope = z.output<z.ZodObject<typeof envelope>>;

const written = {
  text: z.string(),
  entities,
  link_preview_options: z.object({ is_disabled: z.boolean().optional() }).optional(),
};
const captioned = { ...envelope, caption: z.string().default(''), caption_entities: entities };

function receiverIn(call: Call, chat: Chat | undefined, id: number): User {
  if (!chat?.admins.has(call.bot) || chat.type === 'channel') badRequest('CHAT_ADMIN_REQUIRED');
  const user = findAccount(call, id);
  return user.kind === 'user' && chat.isMember(user) ? user : badRequest('USER_NOT_PARTICIPANT');
}

function send(call: Call, params: Envelope, draft: Draft): object {
  const { message_thread_id: topic, reply_parameters: reply, reply_markup: markup } = params;
  const chat = findWritable(call, params.chat_id);
  if (topic !== undefined && (chat.type === 'private' || !chat.topics.has(topic)))
    badRequest('message thread not found');
  const group = chat.type === 'private' ? undefined : chat;
  if (topic && group?.closedTopics.has(topic) && !hasRight(group.standingOf(call.bot), 'can_manage_topics'))
    badRequest('TOPIC_CLOSED');
  if (markup?.keyboard && group) badRequest('chats can be requested in private chats only');
  const receiver = params.ephemeral_message_parameters?.receiver_user_id;
  const visibleTo = receiver === undefined ? undefined : receiverIn(call, group, receiver);
  const replyTo = reply && chat.messages.get(reply.message_id);
  if (reply && !replyTo && !reply.allow_sending_without_reply) badRequest('message to be replied not found');
  if (markup?.force_reply && chat.type === 'channel') badRequest('inline keyboard expected');
  meterMessage(call.state.windows, call.bot, chat);
  return messagePayload(
    postMessage(call.state, chat, call.bot, {
      ...draft,
      topic,
      replyTo,
      keyboard: markup?.inline_keyboard,
      forceReply: markup?.force_reply,
      pickers: markup?.keyboard?.flat(),
      visibleTo,
      silent: params.disable_notification,
    }),
  );
}

function sendFile(
  call: Call,
  params: z.output<z.ZodObject<typeof captioned>>,
  kind: StoredFile['kind'],
  reference: string,
): object {
  checkCaption(params.caption, params.caption_entities);
  const upload = reference.startsWith('attach://')
    ? (call.uploads.get(reference.slice('attach://'.length)) ??
      badRequest(`there is no ${kind} in the request`))
    : (call.state.files.get(reference) ?? badRequest('wrong file identifier/HTTP URL specified'));
  if (upload.data.length === 0) badRequest('file must be non-empty');
  if (upload.data.length > MAX_UPLOAD[kind]) throw new Refusal(413, 'Request Entity Too Large');
  const file = call.state.store(upload, kind);
  return send(call, params, { file, text: params.caption, entities: params.caption_entities });
}

export const messageMethods: Record<string, Method> = {
  sendMessage: method({ ...envelope, ...written }, (call, params) => {
    checkText(params.text, params.entities);
    return send(call, params, { text: params.text, entities: params.entities });
  }),

  sendDocument: method({ ...captioned, document: z.string() }, (call, params) =>
    sendFile(call, params, 'document', params.document),
  ),

  sendPhoto: method({ ...captioned, photo: z.string() }, (call, params) =>
    sendFile(call, params, 'photo', params.photo),
  ),

  editMessageText: method(
    {
      ...written,
      chat_id: chatId,
      message_id: integer,
      parse_mode: parseMode,
      reply_markup: z.object({ inline_keyboard: inlineKeyboard }).optional(),
    },
    (call, { chat_id, message_id, text, entities, reply_markup }) => {
      const { state, bot } = call;
      checkText(text, entities);
      const chat = findPlace(call, chat_id);
      if (chat.type === 'private' && chat.blocked) forbidden('bot was blocked by the user');
      const message = chat.messages.get(message_id) ?? badRequest('message to edit not found');
      if (message.author !== bot || message.forceReply) badRequest("message can't be edited");
      if (message.file || message.service) badRequest('there is no text in the message to edit');
      const keyboard = reply_markup?.inline_keyboard ?? [];
      if (
        JSON.stringify([text, entities, keyboard]) ===
        JSON.stringify([message.text, message.entities, message.keyboard])
      )
        badRequest(
          'message is not modified: specified new message content and reply markup are exactly the same as a current content and reply markup of the message',
        );
      meterMessage(state.windows, bot, chat);
      Object.assign(message, { text, entities, keyboard, editDate: state.seconds, revision: ++state.serial });
      state.changed({ type: 'edit', message });
      return messagePayload(message);
    },
  ),

  deleteMessage: method({ chat_id: chatId, message_id: integer }, (call, { chat_id, message_id }) => {
    const { state, bot } = call;
    const chat = findPlace(call, chat_id);
    const message = chat.messages.get(message_id) ?? badRequest('message to delete not found');
    const allowed =
      chat.type === 'private' ||
      message.author === bot ||
      hasRight(chat.standingOf(bot), 'can_delete_messages');
    if (!allowed || state.seconds - message.date >= DELETABLE_SECONDS) badRequest("message can't be deleted");
    chat.messages.delete(message_id);
    state.changed({ type: 'delete', message });
    return true;
  }),

  answerCallbackQuery: method(
    {
      callback_query_id: z.string(),
      text: z.string().max(200, 'MESSAGE_TOO_LONG').optional(),
      show_alert: z.boolean().default(false),
      url: z.string().optional(),
    },
    ({ state, bot }, { callback_query_id, text, show_alert, url }) => {
      const callback = state.callbacks.get(callback_query_id);
      if (callback?.bot !== bot) badRequest(STALE_QUERY);
      const opens = url && /^(?:https:\/\/)?t\.me\/(\w+)\?start=/.exec(url)?.[1];
      if (url && opens?.toLowerCase() !== bot.username) badRequest('URL_INVALID');
      callback.settle({ text, alert: show_alert, url });
      return true;
    },
  ),
};
