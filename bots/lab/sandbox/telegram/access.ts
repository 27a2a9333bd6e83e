import { z } from 'zod';
import type { Chat } from './chat.js';
import { badRequest, forbidden, parse, Refusal } from './errors.js';
import { claimWindow } from './join-requests.js';
import type { Account, Bot, Dialog, Upload } from './model.js';
import { hasRight, type Right } from './standing.js';
import { dialogOf, type State } from './state.js';

export interface Call {
  state: State<Chat>;
  bot: Bot;
  uploads: Map<string, Upload>;
  hungUp: AbortSignal;
}

export type Method = (call: Call, params: unknown) => unknown;

export function method<Shape extends z.ZodRawShape>(
  shape: Shape,
  run: (call: Call, params: z.output<z.ZodObject<Shape>>) => unknown,
): Method {
  const form = z.object(shape);
  return (call, params) => run(call, parse(form, params));
}

export const integer = z.union([
  z.int(),
  z
    .string()
    .regex(/^-?\d+$/)
    .transform(Number),
]);
export const chatId = z.union([integer, z.string().toLowerCase()]);
type ChatId = z.output<typeof chatId>;

/** A chat that the bot is in or, with `orPublic`, one that anybody can look up. */
export function findPlace({ state, bot }: Call, id: ChatId, { orPublic = false } = {}): Chat | Dialog {
  const account = typeof id === 'number' ? state.accounts.get(id) : undefined;
  if (account?.kind === 'bot') forbidden("bots can't send messages to bots");
  if (account) return dialogOf(account, bot);
  const chat = state.chats.get(id);
  if (!chat || !(chat.username || chat.standings.has(bot))) badRequest('chat not found');
  if (typeof id === 'number' && id !== chat.id)
    throw new Refusal(400, 'Bad Request: group chat was upgraded to a supergroup chat', {
      migrate_to_chat_id: chat.id,
    });
  if (chat.statusOf(bot) === 'kicked') forbidden(`bot was kicked from the ${chat.type} chat`);
  if (!chat.isMember(bot) && !(orPublic && chat.username))
    forbidden(`bot is not a member of the ${chat.type} chat`);
  return chat;
}

export function findChat(call: Call, id: ChatId): Chat {
  const place = findPlace(call, id);
  return place.type === 'private' ? badRequest('method is not available in private chats') : place;
}

export function findAccount({ state }: Call, id: number): Account {
  return state.accounts.get(id) ?? badRequest('user not found');
}

export function requireRight({ bot }: Call, chat: Chat, right: Right, refusal: string): void {
  if (!hasRight(chat.standingOf(bot), right)) badRequest(refusal);
}

export function findWritable(call: Call, id: ChatId): Chat | Dialog {
  const place = findPlace(call, id);
  if (place.type === 'private') {
    if (place.user.unapprovable === 'deactivated') forbidden('user is deactivated');
    if (place.blocked) forbidden('bot was blocked by the user');
    if (!place.started && !claimWindow(call.state, place))
      forbidden("bot can't initiate conversation with a user");
  } else if (!place.canSend(call.bot)) {
    badRequest(
      place.type === 'channel'
        ? 'need administrator rights in the channel chat'
        : 'not enough rights to send text messages to the chat',
    );
  }
  return place;
}
