import type { Api } from 'grammy';
import type { ChatMember } from 'grammy/types';
import type { Call, Permission } from '../chat/chat.js';
import { Stop } from '../chat/dispatch.js';
import { say } from '../chat/messages/say.js';
import { call, NO_RIGHTS, NO_SUCH_USER, NOT_IN_CHAT, unless } from './api.js';
import { type Chat, type IncomingMessage, isAdmin, isInChat, type User } from './update-schema.js';

/** Who is calling, about which community, and what they may do there. */

/** A gate lets people in and removes them, so managing one takes both rights. */
const RIGHTS = {
  manage: ['can_invite_users', 'can_restrict_members'],
  moderate: ['can_restrict_members'],
} as const;

/** A place's `channel`: the community's own chat, or one of its topics. A log channel is a chat id. */
export const MAIN_CHAT = 'main';
export const TOPIC = 'topic:';

const NOT_FOUND = [NOT_IN_CHAT, NO_SUCH_USER, NO_RIGHTS];

function has(member: ChatMember | undefined, permission: Permission): boolean {
  return (
    member?.status === 'creator' ||
    (member?.status === 'administrator' && RIGHTS[permission].every((right) => member[right]))
  );
}

export function personalCall({ id, first_name, language_code = 'en' }: User): Call {
  return { account: `telegram:${id}`, name: first_name, locale: language_code, may: async () => false };
}

function inChat(call: Call, { id, title }: Pick<Chat, 'id' | 'title'>, threadId?: number): Call {
  const channel = threadId ? `${TOPIC}${threadId}` : MAIN_CHAT;
  return {
    ...call,
    place: { ref: `telegram:${id}`, name: title ?? String(id), locale: call.locale, channel },
  };
}

export function groupCall(api: Api, user: User, chat: Chat, threadId?: number): Call {
  const may: Call['may'] = async (permission) =>
    has(await unless(NOT_FOUND, api.getChatMember(chat.id, user.id)), permission);
  return { ...inChat(personalCall(user), chat, threadId), may };
}

/** A press always shows who made it. An anonymous admin's must not end up in the audit under their name. */
export async function pressedCall(api: Api, user: User, chat: Chat, threadId?: number): Promise<Call> {
  const member = await unless(NOT_FOUND, api.getChatMember(chat.id, user.id));
  const hidden = member && 'is_anonymous' in member && member.is_anonymous;
  return {
    ...inChat(personalCall(user), chat, threadId),
    ...(hidden && { account: `telegram:${chat.id}`, name: undefined, anonymous: true }),
    may: async (permission) => has(member, permission),
  };
}

export async function moderatorsOf(api: Api, chatId: number): Promise<number[]> {
  const admins = (await unless(NOT_FOUND, api.getChatAdministrators(chatId))) ?? [];
  return admins.filter((admin) => has(admin, 'moderate')).map(({ user }) => user.id);
}

/** Telegram hides which admin it was, so every admin who could have sent it must have the right. */
export function anonymousCall(
  api: Api,
  { chat, author_signature }: IncomingMessage,
  threadId?: number,
): Call {
  const couldHaveSent = (admin: ChatMember): boolean => {
    if (admin.user.is_bot || (admin.status !== 'administrator' && admin.status !== 'creator')) return false;
    return chat.type === 'channel'
      ? admin.status === 'creator' || admin.can_post_messages === true
      : admin.is_anonymous && admin.custom_title === author_signature;
  };
  const may: Call['may'] = async (permission) => {
    const senders = (await call(api.getChatAdministrators(chat.id))).filter(couldHaveSent);
    return senders.length > 0 && senders.every((admin) => has(admin, permission));
  };
  return inChat({ account: `telegram:${chat.id}`, anonymous: true, locale: 'en', may }, chat, threadId);
}

async function findChat(
  api: Api,
  userId: number,
  name: string,
): Promise<{ chat: Chat; member: ChatMember } | undefined> {
  const handle = /^-\d{1,16}$/.test(name)
    ? Number(name)
    : /^(?:@|(?:https:\/\/)?t\.me\/)(\w{1,64})$/.exec(name)?.[1];
  const chat = handle
    ? await unless(NOT_FOUND, api.getChat(typeof handle === 'number' ? handle : `@${handle}`))
    : undefined;
  const member =
    chat && chat.id < 0 ? await unless(NOT_FOUND, api.getChatMember(chat.id, userId)) : undefined;
  return chat && member && isInChat(member) ? { chat, member } : undefined;
}

/** For a private message about a community. Anyone can type an id, so they must be in that chat. */
export async function remoteCall(api: Api, user: User, name: string): Promise<Call> {
  const found = await findChat(api, user.id, name);
  if (!found) throw new Stop(say('chatUnknown'));
  return {
    ...inChat(personalCall(user), found.chat),
    may: async (permission) => has(found.member, permission),
  };
}

/** Without this check, an admin could point the log at a stranger's chat. */
export async function ownChannel(api: Api, user: User | undefined, name: string): Promise<string> {
  const found = user && (await findChat(api, user.id, name));
  if (!found || !isAdmin(found.member)) throw new Stop(say('logNotYours'));
  return String(found.chat.id);
}
