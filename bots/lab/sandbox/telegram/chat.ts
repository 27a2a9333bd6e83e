import { openJoinRequest } from './join-requests.js';
import { postMessage } from './messages.js';
import type { Account, Bot, ChatType, ChatView, InviteLink, JoinRequest, Message, User } from './model.js';
import { chatPayload, linkPayload, memberPayload, userPayload } from './payloads.js';
import {
  effectiveUntil,
  hasRight,
  isAdmin,
  isPresent,
  lifted,
  PERMISSIONS,
  type Permission,
  type Right,
  type Standing,
  withPresence,
} from './standing.js';
import type { State } from './state.js';

export interface ChatOptions {
  type?: ChatType;
  username?: string;
}

const toSeconds = (date?: Date): number | undefined => date && Math.floor(date.getTime() / 1000);

/** A group or a channel. What a moderator does here is done by its owner, unless `by` names another. */
export class Chat implements ChatView {
  id: number;
  type: ChatType;
  readonly username: string | undefined;
  forum = false;
  /** Everyone who joins without an invite link has to ask. */
  joinByRequest = false;
  /** A channel's discussion group, or that group's channel. */
  linked: Chat | undefined;
  /** Without this, people comment in a discussion group and never join it. */
  joinToSend = false;
  /** The most that a member may do, whatever their own restriction allows. */
  permissions: readonly Permission[] = PERMISSIONS;
  readonly bannedSenders = new Set<Chat>();
  readonly everAsked = new Set<User>();
  readonly topics = new Set<number>();
  readonly closedTopics = new Set<number>();
  readonly ephemeral = new Set<Message>();
  readonly inviteLinks: InviteLink[] = [];
  readonly joinRequests = new Map<User, JoinRequest>();
  readonly standings = new Map<Account, Standing>();
  readonly admins = new Set<Account>();
  readonly bots = new Set<Bot>();
  readonly messages = new Map<number, Message>();
  /** People still see these, but bots can no longer reach them. */
  readonly beforeUpgrade = new Set<Message>();
  lastMessageId = 0;
  readonly #state: State;

  constructor(
    state: State,
    readonly title: string,
    readonly owner: User,
    { type = 'supergroup', username }: ChatOptions,
  ) {
    if (username && type === 'group') throw new Error('A basic group cannot have a username.');
    this.#state = state;
    this.type = type;
    this.username = username;
    this.id = this.#register(type);
    if (username) state.chats.set(`@${username.toLowerCase()}`, this);
    this.setStanding(owner, { status: 'creator', anonymous: false }, owner);
  }

  /** A timed restriction or ban lapses here, since Telegram sends no update when it does. */
  standingOf(account: Account): Standing {
    const standing = this.standings.get(account) ?? { status: 'left' };
    const lapsed = 'until' in standing && standing.until > 0 && standing.until <= this.#state.seconds;
    return lapsed ? lifted(standing) : standing;
  }

  statusOf(account: Account): Standing['status'] {
    return this.standingOf(account).status;
  }

  isMember(account: Account): boolean {
    return isPresent(this.standingOf(account));
  }

  canSend(account: Account, permission: Permission = 'can_send_messages'): boolean {
    const standing = this.standingOf(account);
    if (this.type === 'channel') return hasRight(standing, 'can_post_messages');
    return isPresent(standing) && this.#allows(standing, permission);
  }

  /** A ban on one channel covers every channel of its owner. */
  canSendAs(channel: Chat): boolean {
    return ![...this.bannedSenders].some(({ owner }) => owner === channel.owner);
  }

  canComment(user: User): boolean {
    const standing = this.standingOf(user);
    if (isPresent(standing) || !this.linked || this.joinToSend) return this.canSend(user);
    return standing.status !== 'kicked' && this.#allows(standing, 'can_send_messages');
  }

  linkDiscussion(group: Chat): void {
    this.linked = group;
    group.linked = this;
  }

  /** A user walks in, or the owner adds a bot. */
  join(account: Account): void {
    const standing = this.standingOf(account);
    if (account.kind === 'user') this.#refuseIfBanned(account);
    if (isPresent(standing)) return;
    this.setStanding(account, withPresence(standing, true), account.kind === 'bot' ? this.owner : account);
  }

  /** Comes in by a link that an admin made, which `joinByRequest` does not cover. */
  joinByLink(user: User, { creator = this.owner }: { creator?: Account } = {}): void {
    this.#refuseIfBanned(user);
    if (this.isMember(user)) return;
    // A bot is shown only the start of another admin's link.
    const link: InviteLink = { url: 'https://t.me/+AAAAAAAA...', creator, createsJoinRequest: false };
    this.setStanding(user, withPresence(this.standingOf(user), true), user, { link });
  }

  /** "Add members", which passes join requests by. Only an admin can add someone who is banned. */
  add(user: User, { by = this.owner }: { by?: User } = {}): void {
    if (!this.admins.has(by)) this.#refuseIfBanned(user);
    if (!this.isMember(user)) this.setStanding(user, withPresence(this.standingOf(user), true), by);
  }

  /** Adds someone who has always been here, so no update tells of it. */
  seat(user: User): void {
    this.standings.set(user, { status: 'member' });
    user.chats.add(this);
  }

  leave(account: Account): void {
    if (this.isMember(account))
      this.setStanding(account, withPresence(this.standingOf(account), false), account);
  }

  /** Puts someone out, free to come back. */
  remove(account: Account, { by = this.owner }: { by?: Account } = {}): void {
    this.setStanding(account, { status: 'left' }, by);
  }

  /** A basic group keeps no list of bans, so there it only removes. */
  ban(account: Account, { until, by = this.owner }: { until?: Date; by?: Account } = {}): void {
    const ends = effectiveUntil(toSeconds(until), this.#state.seconds);
    this.setStanding(
      account,
      this.type === 'group' ? { status: 'left' } : { status: 'kicked', until: ends },
      by,
    );
  }

  /** Overwrites whatever another admin had set, a ban included. With every permission, it lifts that. */
  restrict(
    account: Account,
    {
      until,
      permissions = [],
      by = this.owner,
    }: { until?: Date; permissions?: readonly Permission[]; by?: Account } = {},
  ): void {
    if (this.type !== 'supergroup') throw new Error('Only a supergroup can restrict its members.');
    const ends = effectiveUntil(toSeconds(until), this.#state.seconds);
    const isMember = this.isMember(account);
    const kept = PERMISSIONS.filter((name) => permissions.includes(name));
    if (kept.length === PERMISSIONS.length) this.unrestrict(account, { by });
    else this.setStanding(account, { status: 'restricted', isMember, permissions: kept, until: ends }, by);
  }

  /** Lifts a restriction or a ban. */
  unrestrict(account: Account, { by = this.owner }: { by?: Account } = {}): void {
    const standing = this.standingOf(account);
    if (!isAdmin(standing)) this.setStanding(account, lifted(standing), by);
  }

  /** Adds the account if need be, and replaces its rights. The owner keeps every right. */
  promote(
    account: Account,
    rights: readonly Right[] = [],
    { anonymous = false, title }: { anonymous?: boolean; title?: string } = {},
  ): void {
    const standing: Standing =
      account === this.owner
        ? { status: 'creator', anonymous, title }
        : { status: 'administrator', anonymous, title, rights };
    this.setStanding(account, standing, this.owner);
  }

  demote(account: Account): void {
    if (this.statusOf(account) !== 'administrator') return;
    // A bot can be in a channel only as an admin.
    const stays = account.kind === 'user' || this.type !== 'channel';
    this.setStanding(account, { status: stays ? 'member' : 'left' }, this.owner);
  }

  /** Asks through the newest link that creates requests. A `queryId` goes to the first bot that may invite. */
  requestToJoin(user: User, { queryId }: { queryId?: string } = {}): void {
    this.#refuseIfBanned(user);
    if (this.isMember(user)) throw new Error(`${user.name} is already in ${this.title}.`);
    this.closeJoinRequest(user);
    this.everAsked.add(user);
    openJoinRequest(this.#state, this, user, queryId);
  }

  hasJoinRequest(user: User): boolean {
    return this.joinRequests.has(user);
  }

  approveJoinRequest(user: User, { by = this.owner }: { by?: Account } = {}): void {
    const request = this.joinRequests.get(user);
    if (!request) throw new Error(`${user.name} has not asked to join ${this.title}.`);
    if (user.unapprovable) throw new Error(`${user.name} cannot be approved: ${user.unapprovable}.`);
    this.setStanding(user, withPresence(this.standingOf(user), true), by, request);
  }

  /** Declines it, or has the user take it back. Bots are told of neither. */
  closeJoinRequest(user: User): void {
    const request = this.joinRequests.get(user);
    if (!request) return;
    this.joinRequests.delete(user);
    for (const dialog of user.dialogs.values()) dialog.joinRequests.delete(request);
    this.#state.changed({ type: 'joinRequest', chat: this, user, open: false });
  }

  /** Turns a basic group into a supergroup, under a new id. */
  upgrade(): void {
    if (this.type !== 'group') throw new Error('Only a basic group can be upgraded.');
    const formerId = this.id;
    const id = this.#register('supergroup');
    postMessage(this.#state, this, this.owner, { service: { migrate_to_chat_id: id } });
    for (const message of this.messages.values()) this.beforeUpgrade.add(message);
    this.messages.clear();
    this.lastMessageId = 0;
    this.type = 'supergroup';
    this.id = id;
    postMessage(this.#state, this, this.owner, {
      service: { migrate_from_chat_id: formerId },
      senderChat: this,
    });
  }

  /** Upgrades a basic group first, as Telegram does. */
  enableTopics(): void {
    if (this.type !== 'supergroup') this.upgrade();
    this.forum = true;
  }

  /** Returns its `message_thread_id`. */
  addTopic(name: string): number {
    this.enableTopics();
    const topic = this.lastMessageId + 1;
    this.topics.add(topic);
    const service = { forum_topic_created: { name, icon_color: 0x6fb9f0 } };
    return postMessage(this.#state, this, this.owner, { service, topic }).id;
  }

  /** Every change of membership comes through here, to be announced. */
  setStanding(account: Account, standing: Standing, by: Account, via?: { link?: InviteLink }): void {
    const state = this.#state;
    const before = this.standingOf(account);
    if (JSON.stringify(before) === JSON.stringify(standing)) return;
    const present = isPresent(standing);
    this.standings.set(account, standing);
    this.admins[isAdmin(standing) ? 'add' : 'delete'](account);
    if (account.kind === 'bot') this.bots[present ? 'add' : 'delete'](account);
    else {
      account.chats.add(this);
      if (present || standing.status === 'kicked') this.closeJoinRequest(account);
    }

    const update = {
      chat: chatPayload(this),
      from: userPayload(by),
      date: state.seconds,
      old_chat_member: memberPayload(account, before, this.permissions),
      new_chat_member: memberPayload(account, standing, this.permissions),
      ...(via && (via.link ? { invite_link: linkPayload(via.link) } : { via_join_request: true })),
    };
    if (account.kind === 'bot') state.emit(account, 'my_chat_member', update);
    for (const bot of this.bots)
      if (bot !== account && this.admins.has(bot)) state.emit(bot, 'chat_member', update);
    if (present !== isPresent(before) && this.type !== 'channel') {
      const user = userPayload(account);
      const service = present ? { new_chat_members: [user] } : { left_chat_member: user };
      postMessage(state, this, via ? account : by, { service });
    }
    state.changed({ type: 'member', chat: this, account, standing, before, by });
  }

  #allows(standing: Standing, permission: Permission): boolean {
    if (isAdmin(standing)) return true;
    const own = standing.status === 'restricted' ? standing.permissions : PERMISSIONS;
    return own.includes(permission) && this.permissions.includes(permission);
  }

  #register(type: ChatType): number {
    const id = -(this.#state.nextId() + (type === 'group' ? 0 : 1e12));
    this.#state.chats.set(id, this);
    return id;
  }

  #refuseIfBanned(user: User): void {
    if (this.statusOf(user) === 'kicked') throw new Error(`${user.name} is banned from ${this.title}.`);
  }
}
