import type { Account, Bot, Entity, Message, Place, User } from './model.js';
import { messagePayload } from './payloads.js';
import { isAdmin } from './standing.js';
import type { State } from './state.js';

export type Draft = Partial<
  Pick<
    Message,
    | 'text'
    | 'entities'
    | 'keyboard'
    | 'forceReply'
    | 'file'
    | 'replyTo'
    | 'topic'
    | 'service'
    | 'senderChat'
    | 'pickers'
    | 'visibleTo'
    | 'silent'
    | 'extra'
  >
>;

export function postMessage(state: State, chat: Place, author: Account, draft: Draft): Message {
  const serial = ++state.serial;
  const message: Message = {
    ...draft,
    id: draft.visibleTo ? 0 : ++chat.lastMessageId,
    serial,
    revision: serial,
    chat,
    chatId: chat.id,
    author,
    date: state.seconds,
    text: draft.text ?? '',
    entities: draft.entities ?? [],
    keyboard: draft.keyboard ?? [],
    topic: draft.topic ?? draft.replyTo?.topic,
    replies: [],
  };
  if (draft.visibleTo && state.mishaps.loseEphemeral()) return message;
  if (draft.visibleTo && chat.type !== 'private') chat.ephemeral.add(message);
  else chat.messages.set(message.id, message);
  if (author.kind === 'bot') message.replyTo?.replies.push(message);
  for (const bot of audience(message))
    state.emit(bot, chat.type === 'channel' ? 'channel_post' : 'message', messagePayload(message));
  state.changed({ type: 'message', message });
  return message;
}

/** Bots never hear bots. One that is not an admin is in privacy mode, and hears only what is meant for it. */
function audience({ chat, author, service, text, replyTo }: Message): Bot[] {
  if (author.kind === 'bot' && !service) return [];
  if (chat.type === 'private') return [chat.bot];
  const command = /^\/\w+(?:@(\w+))?/.exec(text);
  return [...chat.bots].filter(
    (bot) =>
      service ||
      isAdmin(chat.standingOf(bot)) ||
      replyTo?.author === bot ||
      (command && (command[1] ?? bot.username).toLowerCase() === bot.username),
  );
}

export function commandEntities(text: string): Entity[] {
  return [...text.matchAll(/(?<!\S)\/\w{1,64}(?:@\w+)?(?![\w/])/g)].map((match) => ({
    type: 'bot_command',
    offset: match.index,
    length: match[0].length,
  }));
}

export function canSee(user: User, message: Message): boolean {
  const { chat } = message;
  const kept = chat.messages.get(message.id) === message;
  if (chat.type === 'private') return kept && chat.user === user;
  if (message.visibleTo)
    return message.visibleTo === user && chat.ephemeral.has(message) && chat.isMember(user);
  // A discussion group's threads show under its channel's posts.
  const reads =
    chat.isMember(user) || (message.replyTo !== undefined && chat.linked?.isMember(user) === true);
  return reads && (kept || chat.beforeUpgrade.has(message));
}

export function messagesFor(user: User): Message[] {
  const inChats = [...user.chats].flatMap((chat) => [
    ...chat.messages.values(),
    ...chat.beforeUpgrade,
    ...chat.ephemeral,
  ]);
  return [
    ...[...user.dialogs.values()].flatMap(({ messages }) => [...messages.values()]),
    ...inChats.filter((message) => canSee(user, message)),
  ].sort((a, b) => a.serial - b.serial);
}
