import { idOf } from '../../chat/chat.js';
import {
  asMessage,
  type Bot,
  type DiscordSandbox,
  type Guild,
  type GuildChannel,
  type Message,
  type Role,
  type User,
} from './discord/index.js';
import {
  nextMessage,
  type Person,
  type Room,
  type Seen,
  type Side,
  type Stage,
  type Values,
} from './stage.js';

export interface DiscordPerson extends Person {
  user: User;
  /** Adds the provider's app to their own account. */
  install(): void;
}

export interface DiscordRoom extends Room {
  guild: Guild;
  /** The role that `setUp` gates, and `hasAccess` looks for. */
  role: Role;
  botRole: Role;
  /** Where people run their commands, and so where `setUp` puts the panel. */
  channel: GuildChannel;
  /** A channel that everyone can read, and where only admins and the bots can post. */
  addPanelChannel(): GuildChannel;
  /** Drags the consumer's role up from the bottom, as an admin must. */
  raiseBot(): void;
}

export interface RoomOptions {
  /** Whether the provider is in the server too. */
  provider?: boolean;
  /** Whether the admin has run `raiseBot`. */
  raised?: boolean;
}

const RIGHTS = ['ManageRoles', 'KickMembers'] as const;
/** Well above the default for other roles. */
const RAISED_POSITION = 100;

export class DiscordStage implements Stage {
  readonly bots: Record<Side, Bot>;
  private readonly names = new Map<string, string>();

  constructor(readonly sandbox: DiscordSandbox) {
    this.bots = {
      consumer: sandbox.addBot('Gate bot', { membersIntent: true }),
      provider: sandbox.addBot('Age bot'),
    };
  }

  private seen({ id, author, content, buttons, files, visibleTo, channel }: Message): Seen {
    return {
      id,
      from: author === this.bots.consumer ? 'consumer' : 'provider',
      // As Discord's client shows it.
      text: content
        .replace(/(?<!\\)<@&?(\d+)>/g, (_, mentioned) => `@${this.names.get(mentioned) ?? mentioned}`)
        .replace(/(?<!\\)<(\/[\w ]+):\d+>/g, '$1')
        .replace(/\\(.)|\*\*|`|<(https:\S+)>|\u200b/g, '$1$2'),
      buttons: buttons.map(({ label, url }) => ({ label, url })),
      files: files.map(({ name, data }) => ({ name, data })),
      private: channel.kind === 'dm' || visibleTo !== undefined,
      inRoom: channel.kind !== 'dm',
    };
  }

  /** The sandbox's own message behind one that a person has seen. */
  raw(person: Person, { id }: Seen): Message {
    const message = this.sandbox.messagesFor((person as DiscordPerson).user).find((each) => each.id === id);
    if (!message) throw new Error(`${person.name} cannot see that message.`);
    return message;
  }

  addPerson(name: string, options: { locale?: string; id?: string } = {}): DiscordPerson {
    const { sandbox, bots } = this;
    const user = sandbox.addUser(name, options);
    this.names.set(user.id, name);
    const toOption = (option: string, value: Values[string], room?: DiscordRoom): unknown => {
      if (option === 'channel')
        return room && [...room.guild.channels, ...room.guild.threads].find(({ id }) => id === value);
      if (option.endsWith('role')) return room?.guild.roles.get(String(value));
      return typeof value === 'object' && 'account' in value ? (value as DiscordPerson).user : value;
    };
    const person: DiscordPerson = {
      name,
      user,
      account: `discord:${user.id}`,
      install: () => sandbox.install(user, bots.provider),
      command: async (bot, line, values = {}, room) => {
        const where = room as DiscordRoom | undefined;
        const given = Object.entries(values).map(([option, value]) => [
          option,
          toOption(option, value, where),
        ]);
        return this.seen(
          asMessage(await sandbox.command(user, bots[bot], line, Object.fromEntries(given), where?.channel)),
        );
      },
      press: async (message, label, text = '') => {
        const reply = await sandbox.press(user, this.raw(person, message), label);
        return this.seen(reply.kind === 'modal' ? await sandbox.submit(user, reply, text) : reply);
      },
      send: (bot, content) =>
        nextMessage(
          person,
          ({ from }) => from === bot,
          () =>
            typeof content === 'string'
              ? sandbox.sendDm(user, bots[bot], content)
              : sandbox.sendDm(user, bots[bot], '', content),
        ),
      messages: () =>
        sandbox
          .messagesFor(user)
          .filter(({ author, loading }) => author.kind === 'bot' && !loading)
          .map((each) => this.seen(each)),
      setReachable: (reachable) => {
        user.dmsOpen = reachable;
      },
    };
    return person;
  }

  addRoom(name: string, admin: Person, { provider = true, raised = true }: RoomOptions = {}): DiscordRoom {
    const { sandbox, bots } = this;
    const userOf = (person: Person): User => (person as DiscordPerson).user;
    const guild = sandbox.addGuild(name, userOf(admin));
    const role = guild.addRole('18+');
    this.names.set(role.id, role.name);
    if (provider) guild.addBot(bots.provider);
    const room: DiscordRoom = {
      name,
      admin,
      guild,
      role,
      botRole: guild.addBot(bots.consumer, [...RIGHTS]),
      ref: `discord:${guild.id}`,
      channel: guild.channel,
      addPanelChannel: () => {
        const channel = guild.addChannel('verify');
        const writing = ['SendMessages', 'SendMessagesInThreads'] as const;
        guild.overwrite(channel, guild.everyone, { deny: writing });
        for (const bot of Object.values(bots)) guild.overwrite(channel, bot, { allow: writing });
        return channel;
      },
      raiseBot: () => guild.updateRole(room.botRole, { position: RAISED_POSITION }),
      setUp: (minAge, values) =>
        admin.command('consumer', 'gate setup', { role: room.role.id, 'min-age': minAge, ...values }, room),
      join: (person) => guild.join(userOf(person)),
      leave: (person) => guild.leave(userOf(person)),
      ban: (person) => guild.ban(userOf(person)),
      isMember: (person) => guild.members.has(idOf(person.account)),
      hasAccess: (person) => guild.hasRole(userOf(person), room.role),
      setBotAllowed: (allowed) => guild.updateRole(room.botRole, { permissions: allowed ? [...RIGHTS] : [] }),
      setBotPresent: (present) => {
        if (present) room.botRole = guild.addBot(bots.consumer, [...RIGHTS]);
        else guild.removeBot(bots.consumer);
      },
      addLogChannel: () => {
        const log = guild.addChannel('log');
        const posts = (): Message[] =>
          sandbox.messagesFor(userOf(admin)).filter(({ channel }) => channel === log);
        const texts = (): string[] => posts().map((message) => this.seen(message).text);
        return { id: log.id, texts, lose: () => guild.deleteChannel(log) };
      },
    };
    if (raised) room.raiseBot();
    return room;
  }
}
