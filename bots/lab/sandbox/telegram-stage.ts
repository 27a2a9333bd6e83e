import {
  type Person,
  type Room,
  type SandboxFile,
  type Seen,
  type Side,
  type Stage,
  until,
  type Values,
} from './stage.js';
import type {
  Bot,
  Chat,
  ChatOptions,
  Message,
  Right,
  SendOptions,
  TelegramSandbox,
  User,
} from './telegram/index.js';

export interface TelegramPerson extends Person {
  user: User;
}

export interface TelegramRoom extends Room {
  chat: Chat;
}

const RIGHTS: Right[] = ['can_invite_users', 'can_restrict_members', 'can_delete_messages'];
const POINTER = 'Continue in private';
/** How long to hold out for a marked reply before taking another message, which a job may have sent. */
const REPLY_GRACE_MS = 3000;

const userOf = (person: Person): User => (person as TelegramPerson).user;

export class TelegramStage implements Stage {
  readonly bots: Record<Side, Bot>;
  private alerts = 0;

  constructor(readonly sandbox: TelegramSandbox) {
    this.bots = { consumer: sandbox.addBot('Gate bot'), provider: sandbox.addBot('Age bot') };
  }

  private seen({ serial, author, text, keyboard, file, chat, visibleTo }: Message): Seen {
    return {
      id: String(serial),
      from: author === this.bots.consumer ? 'consumer' : 'provider',
      text,
      buttons: keyboard.flat().map(({ text: label, url }) => ({ label, url })),
      files: file ? [{ name: file.name, data: file.data }] : [],
      private: chat.type === 'private' || visibleTo !== undefined,
      inRoom: chat.type !== 'private',
    };
  }

  /** The sandbox's own message behind one that a person has seen. */
  raw(person: Person, { id }: Seen): Message {
    const message = this.sandbox.messagesFor(userOf(person)).find(({ serial }) => String(serial) === id);
    if (!message) throw new Error(`${person.name} cannot see that message.`);
    return message;
  }

  /** Sends a message and waits for a bot's answer to it. */
  private async ask(user: User, to: Chat | Bot, text: string, options?: SendOptions): Promise<Seen> {
    const sent = this.sandbox.send(user, to, text, options);
    const patience = Date.now() + REPLY_GRACE_MS;
    const unmarked = (): Message | undefined =>
      sent.chat.type === 'private' && Date.now() > patience
        ? [...sent.chat.messages.values()].find(
            ({ author, revision, replyTo, serial }) =>
              author === to && revision > sent.serial && (serial < sent.serial || !replyTo),
          )
        : undefined;
    return this.seen(await until(`a reply to ${user.name}`, () => sent.replies[0] ?? unmarked()));
  }

  private async follow(user: User, url: string): Promise<Seen> {
    const [, username, payload] = /^(?:https:\/\/)?t\.me\/(\w+)(?:\?start=([\w-]{1,64}))?$/.exec(url) ?? [];
    const bot = Object.values(this.bots).find((each) => each.username === username);
    if (!bot) throw new Error(`${url} is not a valid link to either bot.`);
    return this.ask(user, bot, payload ? `/start ${payload}` : '/start');
  }

  private async command(user: User, side: Side, name: string, values: Values, room?: Room): Promise<Seen> {
    const chat = side === 'consumer' ? (room as TelegramRoom | undefined)?.chat : undefined;
    // Someone who is muted or outside cannot type in a group, so they name it in private, as for a channel.
    const inGroup = chat && chat.type !== 'channel' && chat.canSend(user);
    const { text, file } = typeCommand(name, chat && !inGroup ? { ...values, chat: chat.id } : values);
    const reply = await this.ask(user, inGroup ? chat : this.bots[side], text, { file });
    const pointer = reply.inRoom && reply.buttons.find(({ label }) => label === POINTER)?.url;
    return pointer ? this.follow(user, pointer) : reply;
  }

  private async press(person: TelegramPerson, seen: Seen, label: string, text?: string): Promise<Seen> {
    const { user } = person;
    // A link works for whoever holds it, even if they cannot see the message.
    const link = seen.buttons.find((button) => button.label === label)?.url;
    if (link) return this.follow(user, link);

    const pressed = this.raw(person, seen);
    const { author: bot, revision } = pressed;
    const fresh: Message[] = [];
    const stop = this.sandbox.onChange((change) => {
      if (change.type !== 'message' || change.message.author !== bot || change.message.service) return;
      const { chat, replyTo } = change.message;
      const answersAnother = replyTo && replyTo !== pressed && replyTo.author !== user;
      if (!answersAnother && (chat === pressed.chat || chat.id === user.id)) fresh.push(change.message);
    });
    const answer = await this.sandbox.press(user, pressed, label).finally(stop);

    const prompt = fresh.findLast(({ forceReply }) => forceReply);
    if (prompt && text !== undefined)
      return this.ask(user, prompt.chat.type === 'private' ? prompt.chat.bot : (prompt.chat as Chat), text, {
        replyTo: prompt,
      });
    if (answer.url) return this.follow(user, answer.url);
    if (pressed.revision !== revision) return this.seen(pressed);
    const produced = fresh.find(({ replyTo }) => replyTo === pressed) ?? prompt ?? fresh.at(-1);
    if (produced || !answer.text) return this.seen(produced ?? pressed);
    return {
      ...seen,
      id: `alert-${++this.alerts}`,
      text: answer.text,
      buttons: [],
      files: [],
      private: true,
    };
  }

  addPerson(name: string, { locale, id }: { locale?: string; id?: string } = {}): TelegramPerson {
    const { sandbox, bots } = this;
    const user = sandbox.addUser(name, {
      id: id ? Number(id) : undefined,
      languageCode: locale?.toLowerCase(),
    });
    const person: TelegramPerson = {
      name,
      user,
      account: `telegram:${user.id}`,
      command: (bot, line, values = {}, room) => this.command(user, bot, line, values, room),
      press: (message, label, text) => this.press(person, message, label, text),
      send: (bot, content) =>
        typeof content === 'string'
          ? this.ask(user, bots[bot], content)
          : this.ask(user, bots[bot], '', { file: content }),
      messages: () =>
        sandbox
          .messagesFor(user)
          .filter(({ author, service }) => author.kind === 'bot' && !service)
          .map((each) => this.seen(each)),
      setReachable: (reachable) => {
        for (const bot of Object.values(bots)) sandbox[reachable ? 'unblock' : 'block'](user, bot);
      },
    };
    return person;
  }

  addRoom(name: string, admin: Person, options: ChatOptions = {}): TelegramRoom {
    const { sandbox } = this;
    const { consumer } = this.bots;
    const chat = sandbox.addChat(name, userOf(admin), options);
    chat.promote(consumer, RIGHTS);
    const room: TelegramRoom = {
      name,
      admin,
      chat,
      get ref() {
        return `telegram:${chat.id}`;
      },
      setUp: (minAge, values) =>
        admin.command('consumer', 'gate setup', { 'min-age': minAge, ...values }, room),
      join: (person) => chat.join(userOf(person)),
      leave: (person) => chat.leave(userOf(person)),
      ban: (person) => chat.ban(userOf(person)),
      isMember: (person) => chat.isMember(userOf(person)),
      hasAccess: (person) => (chat.type === 'channel' ? room.isMember(person) : chat.canSend(userOf(person))),
      setBotAllowed: (allowed) => chat.promote(consumer, allowed ? RIGHTS : ['can_delete_messages']),
      setBotPresent: (present) => (present ? chat.promote(consumer, RIGHTS) : chat.remove(consumer)),
      addLogChannel: () => {
        const log = sandbox.addChat(`${name} log`, userOf(admin), { type: 'channel' });
        log.promote(consumer, ['can_post_messages']);
        const texts = (): string[] => [...log.messages.values()].map(({ text }) => text);
        return { id: String(log.id), texts, lose: () => log.remove(consumer) };
      },
    };
    return room;
  }
}

/** `/name`, then the age if there is one, then `key=value` pairs. A file travels with it as a document. */
function typeCommand(
  name: string,
  { 'min-age': minAge, ...values }: Values,
): { text: string; file?: SandboxFile } {
  const words = minAge === undefined ? [`/${name}`] : [`/${name}`, String(minAge)];
  let file: SandboxFile | undefined;
  for (const [key, value] of Object.entries(values)) {
    if (typeof value === 'boolean') words.push(`${key}=${value ? 'yes' : 'no'}`);
    else if (typeof value !== 'object')
      words.push(/^\S+$/.test(String(value)) ? `${key}=${value}` : `${key}="${value}"`);
    else if ('account' in value) words.push(`${key}=${userOf(value).id}`);
    else file = value;
  }
  return { text: words.join(' '), file };
}
