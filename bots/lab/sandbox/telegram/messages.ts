import type { Account, Bot, Entity, Message, Place, User } from './model.js';
import { messagePayload } from './payloads.js';
import { isAdmin } from './standing.js';
import type { State } from './state.js';

export type Draft = Partial<
  Pick<
    Message,
    'text' | 'entities' | 'keyboard' | 'forceReply' | 'file' | 'replyTo' | 'topic' | 'service' | 'senderChat'
  >
>;

export function postMessage(state: State, chat: Place, author: Account, draft: Draft): Message {
  const serial = ++state.serial;
  const message: Message = {
    ...draft,
    id: ++chat.lastMessageId,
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
  chat.messages.set(message.id, message);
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
  return chat.isMember(user) && (kept || chat.beforeUpgrade.has(message));
}

export function messagesFor(user: User): Message[] {
  const chats = [...user.chats].filter((chat) => chat.isMember(user));
  return [
    ...[...user.dialogs.values(), ...chats].flatMap(({ messages }) => [...messages.values()]),
    ...chats.flatMap(({ beforeUpgrade }) => [...beforeUpgrade]),
  ].sort((a, b) => a.serial - b.serial);
}
