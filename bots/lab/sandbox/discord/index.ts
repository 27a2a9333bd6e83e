import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { Latency } from '../latency.js';
import { Traffic } from '../traffic.js';
import { Windows } from '../windows.js';
import { type OptionValues, typeCommand } from './command-input.js';
import { fillModal, type ModalValues, pressButton } from './component-input.js';
import { parseForm } from './errors.js';
import { INTENT } from './gateway.js';
import { Guild } from './guild.js';
import { type Controls, serve } from './http.js';
import { Interactions } from './interactions.js';
import { messageForm } from './message-rules.js';
import { createMessage, messagesFor } from './messages.js';
import type { Bot, Change, Channel, Message, RecordedRequest, Reply, Upload, User } from './model.js';
import { messagePayload } from './payloads.js';
import { State } from './state.js';

export type { Guild } from './guild.js';
export type * from './model.js';
export type { Permission, Permissions } from './permissions.js';

/** Discord's REST API and gateway on loopback, with methods to act as the people on it. */
export class DiscordSandbox implements Controls {
  /** For discord.js's `rest.api`. */
  readonly apiUrl: string;
  readonly requests: RecordedRequest[] = [];
  recordRequests = true;
  /** How often an attachment was fetched. */
  downloads = 0;
  /** Sees each API request just before it takes effect. It can delay it, or return a fault to send in its place. */
  intercept: Controls['intercept'];
  limitsOpeningDms = true;
  /** How many of the next gateway handshakes are answered with 503. */
  failHandshakes = 0;
  readonly windows = new Windows();
  readonly latency = new Latency();
  readonly #traffic = new Traffic();
  readonly #server: Server;
  readonly #sockets: WebSocketServer;
  readonly #state: State<Guild>;
  readonly #interactions: Interactions;

  /** `deferTimeoutMs` bounds how long an action waits for the bot to follow up on a defer. */
  static async start({ deferTimeoutMs = 20_000 }: { deferTimeoutMs?: number } = {}): Promise<DiscordSandbox> {
    // Outlasting the client's keep-alive means that it never reuses a connection as it closes.
    const server = createServer({ keepAliveTimeout: 120_000 }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    return new DiscordSandbox(server, deferTimeoutMs);
  }

  private constructor(server: Server, deferTimeoutMs: number) {
    const state = new State<Guild>(
      `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
      this.latency,
    );
    this.apiUrl = `${state.origin}/api`;
    this.#state = state;
    this.#interactions = new Interactions(state, deferTimeoutMs);
    const context = { state, interactions: this.#interactions, controls: this };
    this.#server = server.on('request', (request, response) => {
      this.#traffic.during(() => serve(context, request, response)).catch(() => response.destroy());
    });
    this.#sockets = new WebSocketServer({
      server,
      verifyClient: (_client, done) => void this.#traffic.during(() => this.#handshake(done)),
    }).on('connection', (socket) => state.gateway.accept(socket));
  }

  async #handshake(done: (accepted: boolean, status?: number) => void): Promise<void> {
    await this.latency.half();
    const fails = this.failHandshakes > 0;
    if (fails) this.failHandshakes -= 1;
    await this.latency.half();
    done(!fails, 503);
  }

  /** The clock that dates messages and arrivals, and archives threads. */
  set clock(now: () => Date) {
    this.#state.now = now;
  }

  /** Grows with every call and event. */
  get activity(): number {
    return this.#traffic.total + this.#state.gateway.events;
  }

  /** Whether the bots have read every event, and no call of theirs is under way. */
  async drained(): Promise<boolean> {
    return (await this.#state.gateway.drained()) && this.#traffic.open === 0;
  }

  /** The next things to be made get these ids, to match a stored database. */
  reserveIds(...ids: string[]): void {
    this.#state.reservedIds.push(...ids);
  }

  async close(): Promise<void> {
    this.#interactions.expireAll();
    for (const socket of this.#sockets.clients) socket.terminate();
    this.#state.gateway.drop(false);
    this.#sockets.close();
    await new Promise((resolve) => this.#server.close(resolve).closeAllConnections());
  }

  addBot(name: string, { membersIntent = false }: { membersIntent?: boolean } = {}): Bot {
    const id = this.#state.nextId();
    const parts = [Buffer.from(id), randomBytes(4), randomBytes(28)];
    const token = parts.map((part) => part.toString('base64url')).join('.');
    const standing = { quarantined: false, ownerHasTwoFactor: false, application: {}, loginsLeft: 1000 };
    const bot: Bot = {
      kind: 'bot',
      id,
      name,
      token,
      membersIntent,
      commands: [],
      dmRefusal: undefined,
      ...standing,
    };
    this.#state.accounts.set(id, bot);
    this.#state.botsByToken.set(token, bot);
    return bot;
  }

  /** Returns a function that makes the old token good again. */
  resetToken(bot: Bot): () => void {
    this.#state.botsByToken.delete(bot.token);
    this.#state.gateway.expel(bot, 4004, 'Authentication failed');
    return () => this.#state.botsByToken.set(bot.token, bot);
  }

  takeMembersIntent(bot: Bot): void {
    bot.membersIntent = false;
    this.#state.gateway.expel(bot, 4014, 'Disallowed intent(s)');
  }

  addUser(name: string, options: Partial<Pick<User, 'id' | 'locale' | 'dmsOpen'>> = {}): User {
    const { id = this.#state.nextId(), locale = 'en-US', dmsOpen = true } = options;
    if (this.#state.accounts.has(id)) throw new Error(`The id ${id} is taken.`);
    const user: User = { kind: 'user', id, name, locale, dmsOpen };
    this.#state.accounts.set(id, user);
    return user;
  }

  /** Adds an app to the user's own account: its commands go everywhere with them, and it can send them DMs. */
  install(user: User, bot: Bot): void {
    this.#state.installsOf(user).add(bot);
  }

  uninstall(user: User, bot: Bot): void {
    this.#state.installsOf(user).delete(bot);
  }

  /** Whether they share a server, or the user has installed the app. Otherwise no DM passes between them. */
  inTouch(user: User, bot: Bot): boolean {
    return this.#state.inTouch(user, bot);
  }

  addGuild(name: string, owner: User): Guild {
    const guild = new Guild(this.#state, name, owner);
    this.#state.guilds.set(guild.id, guild);
    return guild;
  }

  /**
   * Runs a slash command such as `gate setup`, in the bot's DM unless a channel is given. Like `press`
   * and `submit`, it waits through a defer and resolves with what the user then sees.
   */
  async command(
    user: User,
    bot: Bot,
    line: string,
    values: OptionValues = {},
    channel?: Channel,
  ): Promise<Reply> {
    const invocation = { user, bot, line, values, channel: channel ?? this.#state.dm(user, bot) };
    return this.#interactions.start(typeCommand(this.#state, invocation));
  }

  async press(user: User, message: Reply, label: string): Promise<Reply> {
    return this.#interactions.start(pressButton(user, message, label));
  }

  async submit(user: User, modal: Reply, values: ModalValues): Promise<Message> {
    return asMessage(await this.#interactions.start(fillModal(user, modal, values)));
  }

  sendDm(user: User, bot: Bot, text: string, file?: Upload): Message {
    if (!this.inTouch(user, bot))
      throw new Error(`${user.name} shares no server with ${bot.name}, and has not installed it.`);
    const draft = { ...parseForm(messageForm, { content: text }), uploads: file && [file] };
    const message = createMessage(this.#state, { author: user, channel: this.#state.dm(user, bot) }, draft);
    const data = { ...messagePayload(message), channel_type: 1 };
    this.#state.gateway.dispatch(bot, undefined, 'MESSAGE_CREATE', data, INTENT.directMessages);
    return message;
  }

  /** Everything that the user can see now, oldest first. */
  messagesFor(user: User): Message[] {
    return messagesFor(this.#state, user);
  }

  /** Returns a function that removes the listener. */
  onChange(listener: (change: Change) => void): () => void {
    this.#state.listeners.add(listener);
    return () => this.#state.listeners.delete(listener);
  }

  /** Milliseconds from each action to the bot's first response. */
  get ackLatencies(): number[] {
    return this.#interactions.ackLatencies;
  }

  /** Whether the shard for this guild, or else the one for DMs, has an open connection. */
  isConnected(bot: Bot, guild?: Guild): boolean {
    return this.#state.gateway.isConnected(bot, guild?.id);
  }

  /** Sends gateway events twice: all of them, or those for which a function returns true. */
  get duplicateEvents(): boolean | (() => boolean) {
    return this.#state.gateway.duplicateEvents;
  }

  set duplicateEvents(value: boolean | (() => boolean)) {
    this.#state.gateway.duplicateEvents = value;
  }

  /** Disconnects every bot. Events are replayed when it resumes, or lost if it cannot. */
  dropGateway({ resumable = true }: { resumable?: boolean } = {}): void {
    this.#state.gateway.drop(resumable);
  }

  /** Ends every interaction so far, as the passing of 15 minutes would. */
  expireInteractions(): void {
    this.#interactions.expireAll();
  }
}

/** Narrows a reply for callers that expect no modal. */
export function asMessage(reply: Reply): Message {
  if (reply.kind === 'modal') throw new Error(`Expected a message, but got the modal "${reply.title}".`);
  return reply;
}
