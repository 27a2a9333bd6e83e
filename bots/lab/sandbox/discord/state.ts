import type { Latency } from '../latency.js';
import { Gateway } from './gateway.js';
import type {
  Account,
  Attachment,
  Bot,
  Change,
  Channel,
  DmChannel,
  GuildView,
  Message,
  Upload,
  User,
} from './model.js';

const DISCORD_EPOCH = 1_420_070_400_000;

/** Everything that the simulated service knows, indexed so that no request scans it. */
export class State<Guild extends GuildView = GuildView> {
  now: () => Date = () => new Date();
  readonly origin: string;
  readonly gateway: Gateway;
  readonly accounts = new Map<string, Account>();
  readonly botsByToken = new Map<string, Bot>();
  readonly guilds = new Map<string, Guild>();
  readonly channels = new Map<string, Channel>();
  readonly messages = new Map<string, Message>();
  readonly messagesByNonce = new Map<string, Message>();
  readonly attachments = new Map<string, Attachment>();
  readonly listeners = new Set<(change: Change) => void>();
  readonly #memberships = new Map<Account, Set<Guild>>();
  readonly #timelines = new Map<User | Channel, Message[]>();
  readonly #dms = new Map<string, DmChannel>();
  readonly #installs = new Map<User, Set<Bot>>();
  #acting: Bot | undefined;
  /** Handed out before any new id. */
  readonly reservedIds: string[] = [];
  #lastId = 0n;

  constructor(origin: string, latency: Latency) {
    this.origin = origin;
    this.gateway = new Gateway(this, latency);
  }

  /** Snowflakes carry the time, which clients read back out of them. */
  nextId(): string {
    const now = BigInt(Date.now() - DISCORD_EPOCH) << 22n;
    this.#lastId = now > this.#lastId ? now : this.#lastId + 1n;
    return this.reservedIds.shift() ?? String(this.#lastId);
  }

  guildsOf(account: Account): Set<Guild> {
    return ensure(this.#memberships, account, () => new Set());
  }

  /** The apps that a user has added to their own account. */
  installsOf(user: User): Set<Bot> {
    return ensure(this.#installs, user, () => new Set());
  }

  /** Whether a DM can pass between them, in either direction. */
  inTouch(user: User, bot: Bot): boolean {
    return this.installsOf(user).has(bot) || this.shareGuild(user, bot);
  }

  shareGuild(user: User, bot: Bot): boolean {
    return [...this.guildsOf(user)].some((guild) => guild.isMember(bot));
  }

  /** A channel's public messages, or those that only one user can see. */
  timeline(audience: User | Channel): Message[] {
    return ensure(this.#timelines, audience, () => []);
  }

  dm(user: User, bot: Bot): DmChannel {
    return ensure(this.#dms, `${user.id}:${bot.id}`, () => {
      const channel: DmChannel = { kind: 'dm', id: this.nextId(), user, bot };
      this.channels.set(channel.id, channel);
      return channel;
    });
  }

  attach({ name, data, contentType = 'application/octet-stream' }: Upload): Attachment {
    const id = this.nextId();
    const url = `${this.origin}/attachments/${id}/${encodeURIComponent(name)}`;
    const attachment = { id, name, data: Buffer.from(data), contentType, url };
    this.attachments.set(id, attachment);
    return attachment;
  }

  /** Puts down to `bot` the changes that `work` makes before it returns. */
  actingAs<T>(bot: Bot | undefined, work: () => T): T {
    const before = this.#acting;
    this.#acting = bot;
    try {
      return work();
    } finally {
      this.#acting = before;
    }
  }

  changed(change: Change): void {
    const told = this.#acting ? { ...change, by: this.#acting } : change;
    // What a listener does in turn is not the bot's doing.
    this.actingAs(undefined, () => {
      for (const listener of this.listeners) listener(told);
    });
  }
}

export function compareIds(a: string, b: string): number {
  return a.length - b.length || Number(a > b) - Number(a < b);
}

function ensure<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}
