import { INTENT } from './gateway.js';
import type { Account, Bot, GuildChannel, GuildView, Member, Role, Thread, User } from './model.js';
import {
  channelPayload,
  guildCreatePayload,
  memberPayload,
  type Payload,
  rolePayload,
  userPayload,
} from './payloads.js';
import { EVERYDAY_PERMISSIONS, type Permissions, toBits } from './permissions.js';
import { compareIds, type State } from './state.js';
import { archive, isThread } from './threads.js';

interface RoleOptions {
  position?: number;
  permissions?: Permissions;
  managed?: boolean;
}

/** A server. Its methods act as its owner would, unchecked, and tell the bots in it. */
export class Guild implements GuildView {
  readonly id: string;
  readonly name: string;
  readonly owner: User;
  readonly everyone: Role;
  /** The default channel. */
  readonly channel: GuildChannel;
  readonly channels: GuildChannel[] = [];
  readonly threads: Thread[] = [];
  readonly roles = new Map<string, Role>();
  /** Those that Onboarding gives to whoever picks them. With none, Onboarding is off. */
  readonly onboardingRoles = new Set<Role>();
  readonly members = new Map<string, Member>();
  locale = 'en-US';
  /** For moderation, which binds a bot through its owner. */
  requiresTwoFactor = false;
  readonly #state: State;
  readonly #bots = new Map<Bot, Role>();
  readonly #banned = new Set<User>();
  #membersById: Member[] | undefined;

  constructor(state: State, name: string, owner: User) {
    this.#state = state;
    this.id = state.nextId();
    this.name = name;
    this.owner = owner;
    this.everyone = this.#createRole(this.id, '@everyone', {
      position: 0,
      permissions: EVERYDAY_PERMISSIONS,
    });
    this.channel = this.addChannel('general');
    this.join(owner);
  }

  addChannel(name: string): GuildChannel {
    const id = this.#state.nextId();
    const channel: GuildChannel = { kind: 'channel', id, name, guild: this, overwrites: new Map() };
    this.channels.push(channel);
    this.#state.channels.set(id, channel);
    this.#announce('CHANNEL_CREATE', channelPayload(channel));
    return channel;
  }

  addThread(
    name: string,
    { parent = this.channel, idleMinutes = 1440 }: Partial<Pick<Thread, 'parent' | 'idleMinutes'>> = {},
  ): Thread {
    const id = this.#state.nextId();
    const archivesAt = new Date(this.#state.now().getTime() + idleMinutes * 60_000);
    const thread: Thread = { ...parent, id, name, parent, idleMinutes, archivesAt };
    this.threads.push(thread);
    this.#state.channels.set(id, thread);
    this.#announce('THREAD_CREATE', channelPayload(thread));
    return thread;
  }

  archive(thread: Thread): void {
    archive(this.#state, thread);
  }

  isArchived(thread: Thread): boolean {
    return thread.archivesAt <= this.#state.now();
  }

  overwrite(
    channel: GuildChannel,
    target: Account | Role,
    { allow = [], deny = [] }: { allow?: Permissions; deny?: Permissions },
  ): void {
    if (isThread(channel)) throw new Error('A thread has no overwrites of its own. Change its parent.');
    channel.overwrites.set(target.id, {
      forRole: target.kind === 'role',
      allow: toBits(allow),
      deny: toBits(deny),
    });
    this.#announce('CHANNEL_UPDATE', channelPayload(channel));
  }

  /** Denies one account these permissions in a channel. An empty list unlocks it. */
  lockChannel(channel: GuildChannel, account: Account, deny: Permissions = ['ViewChannel']): void {
    this.overwrite(channel, account, { deny });
  }

  deleteChannel(channel: GuildChannel): void {
    if (!this.#state.channels.delete(channel.id)) return;
    for (const thread of this.threads.filter(({ parent }) => parent === channel)) this.deleteChannel(thread);
    const list: GuildChannel[] = isThread(channel) ? this.threads : this.channels;
    list.splice(list.indexOf(channel), 1);
    this.#announce(isThread(channel) ? 'THREAD_DELETE' : 'CHANNEL_DELETE', channelPayload(channel));
  }

  addRole(name: string, options: RoleOptions = {}): Role {
    return this.#createRole(this.#state.nextId(), name, options);
  }

  updateRole(role: Role, changes: RoleOptions & { name?: string }): void {
    role.name = changes.name ?? role.name;
    role.position = changes.position ?? role.position;
    role.managed = changes.managed ?? role.managed;
    role.permissions = toBits(changes.permissions ?? role.permissions);
    this.#announce('GUILD_ROLE_UPDATE', { role: rolePayload(role) });
  }

  deleteRole(role: Role): void {
    this.roles.delete(role.id);
    this.onboardingRoles.delete(role);
    for (const { account, roles } of this.members.values()) {
      if (roles.delete(role)) this.#roleChanged('taken', account, role);
    }
    this.#announce('GUILD_ROLE_DELETE', { role_id: role.id });
  }

  /** Returns the managed role that holds the bot's permissions. Like any new role, it starts at the bottom. */
  addBot(bot: Bot, permissions: Permissions = []): Role {
    if (this.#bots.has(bot)) throw new Error(`${bot.name} is already in ${this.name}.`);
    const role = this.#createRole(this.#state.nextId(), bot.name, { permissions, managed: true }, bot.id);
    this.#admit(bot, false, [role]);
    this.#bots.set(bot, role);
    this.#state.gateway.dispatch(bot, this.id, 'GUILD_CREATE', guildCreatePayload(this, bot), INTENT.guilds);
    return role;
  }

  removeBot(bot: Bot): void {
    const role = this.#bots.get(bot);
    if (!role) return;
    this.#bots.delete(bot);
    this.#remove(bot);
    this.deleteRole(role);
    this.#state.gateway.dispatch(bot, this.id, 'GUILD_DELETE', { id: this.id }, INTENT.guilds);
  }

  join(user: User, { pending = false }: { pending?: boolean } = {}): void {
    if (this.#banned.has(user)) throw new Error(`${user.name} is banned from ${this.name}.`);
    if (!this.isMember(user)) this.#admit(user, pending, []);
  }

  /** Adds someone who has been here for a year, so no event tells of it. */
  seat(user: User, roles: Role[] = []): void {
    const joinedAt = new Date(this.#state.now().getTime() - 365 * 86_400_000).toISOString();
    this.members.set(user.id, { account: user, pending: false, roles: new Set(roles), joinedAt });
    this.#membersById = undefined;
    this.#state.guildsOf(user).add(this);
  }

  finishScreening(user: User): void {
    const member = this.#member(user);
    member.pending = false;
    this.#memberUpdated(member);
  }

  /** The member picks every answer that Onboarding offers. */
  onboard(user: User): void {
    for (const role of this.onboardingRoles) this.giveRole(user, role);
  }

  leave(user: User): void {
    if (this.isMember(user)) this.#remove(user);
  }

  ban(user: User): void {
    this.#banned.add(user);
    this.leave(user);
  }

  unban(user: User): void {
    this.#banned.delete(user);
  }

  isBanned(user: User): boolean {
    return this.#banned.has(user);
  }

  giveRole(account: Account, role: Role): void {
    const member = this.#member(account);
    if (!this.roles.has(role.id)) throw new Error(`${this.name} has no role ${role.name}.`);
    if (member.roles.has(role)) return;
    member.roles.add(role);
    this.#memberUpdated(member);
    this.#roleChanged('given', account, role);
  }

  takeRole(account: Account, role: Role): void {
    const member = this.#member(account);
    if (!member.roles.delete(role)) return;
    this.#memberUpdated(member);
    this.#roleChanged('taken', account, role);
  }

  hasRole(account: Account, role: Role): boolean {
    return this.members.get(account.id)?.roles.has(role) ?? false;
  }

  isMember(account: Account): boolean {
    return this.members.has(account.id);
  }

  /** One page in id order. The sorted list is kept until someone joins or leaves. */
  membersAfter(id: string, limit: number): Member[] {
    this.#membersById ??= [...this.members.values()].sort((a, b) => compareIds(a.account.id, b.account.id));
    const sorted = this.#membersById;
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compareIds(sorted[middle]?.account.id ?? '', id) > 0) high = middle;
      else low = middle + 1;
    }
    return sorted.slice(low, low + limit);
  }

  #createRole(id: string, name: string, options: RoleOptions, botId?: string): Role {
    const { position = 1, permissions = [], managed = false } = options;
    const role: Role = { kind: 'role', id, name, position, permissions: toBits(permissions), managed, botId };
    this.roles.set(id, role);
    this.#announce('GUILD_ROLE_CREATE', { role: rolePayload(role) });
    return role;
  }

  #member(account: Account): Member {
    const member = this.members.get(account.id);
    if (!member) throw new Error(`${account.name} is not in ${this.name}.`);
    return member;
  }

  #admit(account: Account, pending: boolean, roles: Role[]): void {
    const member = { account, pending, roles: new Set(roles), joinedAt: this.#state.now().toISOString() };
    this.members.set(account.id, member);
    this.#membersById = undefined;
    this.#state.guildsOf(account).add(this);
    this.#announce('GUILD_MEMBER_ADD', memberPayload(member), INTENT.members);
    this.#state.changed({ type: 'member', action: 'joined', guild: this, user: account });
  }

  #remove(account: Account): void {
    this.members.delete(account.id);
    this.#membersById = undefined;
    this.#state.guildsOf(account).delete(this);
    this.#announce('GUILD_MEMBER_REMOVE', { user: userPayload(account) }, INTENT.members);
    this.#state.changed({ type: 'member', action: 'left', guild: this, user: account });
  }

  #memberUpdated(member: Member): void {
    const data = { ...memberPayload(member), guild_id: this.id };
    for (const bot of this.#bots.keys()) {
      // A bot hears of changes to itself whatever its intents.
      const intent = bot === member.account ? INTENT.none : INTENT.members;
      this.#state.gateway.dispatch(bot, this.id, 'GUILD_MEMBER_UPDATE', data, intent);
    }
  }

  #roleChanged(action: 'given' | 'taken', user: Account, role: Role): void {
    this.#state.changed({ type: 'role', action, guild: this, user, role });
  }

  #announce(event: string, data: Payload, intent: number = INTENT.guilds): void {
    for (const bot of this.#bots.keys()) {
      this.#state.gateway.dispatch(bot, this.id, event, { ...data, guild_id: this.id }, intent);
    }
  }
}
