import type { Account, InviteLink, Message, Place, StoredFile } from './model.js';
import { PERMISSIONS, type Permission, RIGHTS, type Standing } from './standing.js';

/** The false users behind every anonymous admin, and behind everyone who writes as a channel. */
const ANONYMOUS_ADMIN = { id: 1087968824, is_bot: true, first_name: 'Group', username: 'GroupAnonymousBot' };
const AS_CHANNEL = { id: 136817688, is_bot: true, first_name: 'Channel', username: 'Channel_Bot' };

export function flags(all: readonly string[], granted: readonly string[]): Record<string, boolean> {
  return Object.fromEntries(all.map((name) => [name, granted.includes(name)]));
}

export function userPayload(account: Account): object {
  const { id, name } = account;
  return account.kind === 'bot'
    ? { id, is_bot: true, first_name: name, username: account.username }
    : { id, is_bot: false, first_name: name, language_code: account.languageCode };
}

export function chatPayload(chat: Place): object {
  if (chat.type === 'private') return { id: chat.id, type: chat.type, first_name: chat.user.name };
  const { id, type, title, username, forum } = chat;
  return { id, type, title, username, is_forum: forum || undefined };
}

/**
 * What the chat denies everyone reads as denied in a restriction too. That is a guess on the harsh side:
 * Telegram's open code passes on what its closed server says.
 */
export function memberPayload(
  account: Account,
  standing: Standing,
  inChat: readonly Permission[] = PERMISSIONS,
): object {
  const base = { status: standing.status, user: userPayload(account) };
  switch (standing.status) {
    case 'creator':
      return { ...base, is_anonymous: standing.anonymous, custom_title: standing.title };
    case 'administrator':
      return {
        ...base,
        is_anonymous: standing.anonymous,
        custom_title: standing.title,
        can_be_edited: false,
        can_manage_chat: true,
        ...flags(RIGHTS, standing.rights),
      };
    case 'restricted':
      return {
        ...base,
        tag: standing.tag,
        is_member: standing.isMember,
        until_date: standing.until,
        ...flags(
          PERMISSIONS,
          standing.permissions.filter((name) => inChat.includes(name)),
        ),
      };
    case 'kicked':
      return { ...base, until_date: standing.until };
    default:
      return base;
  }
}

export function linkPayload({ url, creator, name, createsJoinRequest, revoked = false }: InviteLink): object {
  return {
    invite_link: url,
    creator: userPayload(creator),
    name,
    creates_join_request: createsJoinRequest,
    is_primary: false,
    is_revoked: revoked,
  };
}

export function filePayload({ id, data }: StoredFile): object {
  return { file_id: id, file_unique_id: id.slice(0, 12), file_size: data.length };
}

function contentPayload({ service, file, text, entities }: Message): object {
  if (service) return service;
  const marks = entities.length ? entities : undefined;
  if (!file) return { text, entities: marks };
  const caption = { caption: text || undefined, caption_entities: marks };
  return file.kind === 'photo'
    ? { ...caption, photo: [{ ...filePayload(file), width: 512, height: 512 }] }
    : { ...caption, document: { ...filePayload(file), file_name: file.name } };
}

function senderPayload({ chat, senderChat, author }: Message): object {
  if (chat.type === 'channel') return { sender_chat: chatPayload(chat) };
  if (!senderChat) return { from: userPayload(author) };
  return { from: senderChat === chat ? ANONYMOUS_ADMIN : AS_CHANNEL, sender_chat: chatPayload(senderChat) };
}

export function messagePayload(message: Message, nested = false): object {
  const { chat, chatId, keyboard, replyTo, topic } = message;
  return {
    message_id: message.id,
    date: message.date,
    edit_date: message.editDate,
    chat:
      chat.type === 'private' || chat.id === chatId
        ? chatPayload(chat)
        : { id: chatId, type: 'group', title: chat.title },
    ...senderPayload(message),
    ...(topic !== undefined && { message_thread_id: topic, is_topic_message: true }),
    ...(replyTo && !nested && { reply_to_message: messagePayload(replyTo, true) }),
    ...contentPayload(message),
    ...message.extra,
    ...(keyboard.length > 0 && { reply_markup: { inline_keyboard: keyboard } }),
  };
}
