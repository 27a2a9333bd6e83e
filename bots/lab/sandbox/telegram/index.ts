import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Latency } from '../latency.js';
import { Traffic } from '../traffic.js';
import type { Windows } from '../windows.js';
import { Chat, type ChatOptions } from './chat.js';
import { type Controls, serve } from './http.js';
import { seededShare } from './losses.js';
import { MAX_CAPTION, MAX_TEXT } from './message-rules.js';
import { canSee, commandEntities, messagesFor, postMessage } from './messages.js';
import type { Bot, CallbackAnswer, Change, Message, RecordedRequest, Upload, User } from './model.js';
import { chatPayload, memberPayload, messagePayload, userPayload } from './payloads.js';
import { isAdmin, type Standing } from './standing.js';
import { dialogOf, State } from './state.js';
import { UpdateQueue } from './updates.js';

export type { Chat, ChatOptions } from './chat.js';
export type * from './model.js';
export type { Permission, Right, Standing } from './standing.js';

export interface SendOptions {
  /** The text becomes its caption. */
  file?: Upload;
  asPhoto?: boolean;
  replyTo?: Message;
  topic?: number;
  /** As the group itself. By default, whether the admin was promoted as anonymous. */
  anonymous?: boolean;
  /** In a group, under the name of a channel. A mute does not stop it. */
  asChannel?: Chat;
  /** Whose message this is a forward of. */
  forwardedFrom?: User;
}

const ANSWER_TIMEOUT_MS = 20_000;

/** Telegram's Bot API on loopback, with methods to act as the people on it. */
export class TelegramSandbox implements Controls {
  /** For grammY's `apiRoot`. */
  readonly apiUrl: string;
  /** In the order in which they took effect. */
  readonly requests: RecordedRequest[] = [];
  recordRequests = true;
  /** How often a file was fetched. */
  downloads = 0;
  /** Sees each API request just before it takes effect. It can delay it, or return a fault to send in its place. */
  intercept?: Controls['intercept'];
  /** Delivers an update twice, under one `update_id`. */
  duplicateEvents: boolean | (() => boolean) = false;
  /** Whether an update of this type never reaches a bot. By default, a seeded share of `chat_member`. */
  loseUpdate: (type: string) => boolean = (type) => type === 'chat_member' && this.#lostMembers();
  /** Whether nobody sees an ephemeral message, though its call succeeds. By default, a seeded share. */
  loseEphemeral: () => boolean = seededShare('ephemeral');
  readonly latency = new Latency();
  readonly #lostMembers = seededShare('chat_member');
  readonly #traffic = new Traffic();
  readonly #server: Server;
  readonly #state = new State<Chat>({
    duplicate: () =>
      typeof this.duplicateEvents === 'function' ? this.duplicateEvents() : this.duplicateEvents,
    loseUpdate: (type) => this.loseUpdate(type),
    loseEphemeral: () => this.loseEphemeral(),
  });

  static async start(): Promise<TelegramSandbox> {
    // Outlasting the client's keep-alive means that it never reuses a connection as it closes.
    const server = createServer({ keepAliveTimeout: 120_000 }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    return new TelegramSandbox(server);
  }

  private constructor(server: Server) {
    this.apiUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    this.#server = server.on('request', (request, response) => {
      const answer = (): Promise<void> => serve(this.#state, this, request, response);
      // A long poll is always open.
      (request.url?.endsWith('/getUpdates') ? answer() : this.#traffic.during(answer)).catch(() =>
        response.destroy(),
      );
    });
  }

  /** The clock that dates messages, and that restrictions and join requests run out by. */
  set clock(now: () => Date) {
    this.#state.now = now;
  }

  get windows(): Windows {
    return this.#state.windows;
  }

  /** Grows with every call and update. */
  get activity(): number {
    return this.#traffic.total + this.#state.events;
  }

  /** Whether these bots have confirmed every update, and no call of theirs is under way. */
  async drained(bots: Bot[]): Promise<boolean> {
    return this.#traffic.open === 0 && bots.every(({ updates }) => updates.size === 0);
  }

  /** For a script, which waits for each message and cannot go on without it. */
  loseNothing(): void {
    this.loseUpdate = () => false;
    this.loseEphemeral = () => false;
  }

  /** The next things to be made get these ids, to match a stored database. */
  reserveIds(...ids: number[]): void {
    this.#state.reservedIds.push(...ids);
  }

  async close(): Promise<void> {
    for (const bot of this.#state.botsByToken.values()) bot.updates.deleteWebhook();
    for (const callback of this.#state.callbacks.values()) callback.settle();
    await new Promise((resolve) => this.#server.close(resolve).closeAllConnections());
  }

  /** Returns a function that stops the listening. */
  onChange(listener: (change: Change) => void): () => void {
    this.#state.listeners.add(listener);
    return () => this.#state.listeners.delete(listener);
  }

  addBot(name: string): Bot {
    const id = this.#state.nextId();
    const token = `${id}:${randomBytes(26).toString('base64url')}`;
    const username = name
      .toLowerCase()
      .replace(/\W+/g, '_')
      .replace(/(_?bot)?$/, '_bot');
    const bot: Bot = {
      kind: 'bot',
      id,
      name,
      username,
      token,
      commands: new Map(),
      updates: new UpdateQueue(this.latency),
    };
    this.#state.accounts.set(id, bot);
    this.#state.botsByToken.set(token, bot);
    return bot;
  }

  /** Returns a function that makes the old token good again. */
  resetToken(bot: Bot): () => void {
    this.#state.botsByToken.delete(bot.token);
    bot.updates.lockOut();
    return () => this.#state.botsByToken.set(bot.token, bot);
  }

  addUser(name: string, options: Partial<Pick<User, 'id' | 'languageCode'>> = {}): User {
    const { id = this.#state.nextId(), languageCode = 'en' } = options;
    if (!Number.isSafeInteger(id) || id <= 0) throw new Error(`${id} cannot be a Telegram user's id.`);
    if (this.#state.accounts.has(id)) throw new Error(`The id ${id} is taken.`);
    const user: User = { kind: 'user', id, name, languageCode, dialogs: new Map(), chats: new Set() };
    this.#state.accounts.set(id, user);
    return user;
  }

  addChat(title: string, owner: User, options: ChatOptions = {}): Chat {
    return new Chat(this.#state, title, owner, options);
  }

  /** Writing to a bot unblocks and starts it. Writing in a channel makes a post. */
  send(user: User, to: Chat | Bot, text: string, options: SendOptions = {}): Message {
    const { file, asPhoto, replyTo, topic, forwardedFrom } = options;
    const standing = to instanceof Chat ? to.standingOf(user) : undefined;
    const limit = file ? MAX_CAPTION : MAX_TEXT;
    if (text.length > limit) throw new Error(`Telegram takes at most ${limit} characters here.`);
    if (!text && !file) throw new Error('A message needs text or a file.');
    const senderChat = to instanceof Chat ? senderIn(to, user, options) : undefined;
    const chat = to instanceof Chat ? to : dialogOf(user, to);
    if (chat.type === 'private') {
      this.unblock(user, chat.bot);
      chat.started = true;
    }
    return postMessage(this.#state, chat, user, {
      text,
      entities: commandEntities(text),
      file: file && this.#state.store(file, asPhoto ? 'photo' : 'document'),
      replyTo,
      topic,
      senderChat,
      extra: {
        forward_origin: forwardedFrom && {
          type: 'user',
          date: this.#state.seconds,
          sender_user: userPayload(forwardedFrom),
        },
        author_signature: standing && senderChat === to && isAdmin(standing) ? standing.title : undefined,
      },
    });
  }

  /** Posts in a channel, which Telegram forwards to its discussion group. Returns that forward. */
  publish(channel: Chat, text: string): Message {
    if (!channel.linked) throw new Error(`${channel.title} has no discussion group.`);
    const { id, date, entities } = this.send(channel.owner, channel, text);
    const forward_origin = { type: 'channel', date, chat: chatPayload(channel), message_id: id };
    const extra = { forward_origin, is_automatic_forward: true };
    return postMessage(this.#state, channel.linked, channel.owner, {
      text,
      entities,
      senderChat: channel,
      extra,
    });
  }

  /** Comments under a channel's post, with or without joining its discussion group. */
  comment(user: User, group: Chat, post: Message, text: string): Message {
    if (!group.canComment(user)) throw new Error(`${user.name} cannot comment in ${group.title}.`);
    user.chats.add(group);
    return postMessage(this.#state, group, user, {
      text,
      replyTo: post,
      extra: { message_thread_id: post.id },
    });
  }

  /** Picks a chat with the button of a reply keyboard. */
  pick(user: User, { chat: dialog, pickers = [] }: Message, chat: Chat): Message {
    const button = pickers.find(
      ({ request_chat }) => request_chat.chat_is_channel === (chat.type === 'channel'),
    );
    if (!button) throw new Error(`That message has no button to pick a ${chat.type}.`);
    const chat_shared = { request_id: button.request_chat.request_id, chat_id: chat.id };
    return postMessage(this.#state, dialog, user, { service: { chat_shared } });
  }

  /** Presses a callback button, and resolves when the bot answers the query. */
  async press(user: User, message: Message, label: string): Promise<CallbackAnswer> {
    const state = this.#state;
    const { author: bot } = message;
    const data = message.keyboard.flat().find(({ text }) => text === label)?.callback_data;
    if (!canSee(user, message)) throw new Error(`${user.name} cannot see that message.`);
    if (bot.kind !== 'bot' || !data) throw new Error(`That message has no callback button "${label}".`);
    const id = String(state.nextId());
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => settle(), ANSWER_TIMEOUT_MS);
      const settle = (answer?: CallbackAnswer): void => {
        clearTimeout(timer);
        state.callbacks.delete(id);
        if (answer) resolve(answer);
        else reject(new Error(`${bot.name} did not answer the press of "${label}".`));
      };
      state.callbacks.set(id, { bot, settle });
      state.emit(bot, 'callback_query', {
        id,
        from: userPayload(user),
        message: messagePayload(message),
        chat_instance: String(message.chatId),
        data,
      });
    });
  }

  block(user: User, bot: Bot): void {
    this.#setBlocked(user, bot, true);
  }

  unblock(user: User, bot: Bot): void {
    this.#setBlocked(user, bot, false);
  }

  /** Everything that the user can see now, oldest first. */
  messagesFor(user: User): Message[] {
    return messagesFor(user);
  }

  #setBlocked(user: User, bot: Bot, blocked: boolean): void {
    const dialog = dialogOf(user, bot);
    if (dialog.blocked === blocked) return;
    dialog.blocked = blocked;
    if (!dialog.started) return;
    const standing = (out: boolean): Standing =>
      out ? { status: 'kicked', until: 0 } : { status: 'member' };
    this.#state.emit(bot, 'my_chat_member', {
      chat: chatPayload(dialog),
      from: userPayload(user),
      date: this.#state.seconds,
      old_chat_member: memberPayload(bot, standing(!blocked)),
      new_chat_member: memberPayload(bot, standing(blocked)),
    });
  }
}

/** Checks that the user may write this, and returns the chat that stands in for them, if any. */
function senderIn(chat: Chat, user: User, { anonymous, asChannel, topic }: SendOptions): Chat | undefined {
  const standing = chat.standingOf(user);
  const allowed = asChannel
    ? chat.type === 'supergroup' && chat.isMember(user) && chat.canSendAs(asChannel)
    : chat.canSend(user);
  if (!allowed) throw new Error(`${asChannel?.title ?? user.name} cannot write in ${chat.title}.`);
  if (topic !== undefined && !chat.topics.has(topic)) throw new Error(`${chat.title} has no topic ${topic}.`);
  if (anonymous && !isAdmin(standing)) throw new Error('Only an admin can write anonymously.');
  return asChannel ?? ((anonymous ?? (isAdmin(standing) && standing.anonymous)) ? chat : undefined);
}
