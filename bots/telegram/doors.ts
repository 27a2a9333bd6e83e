import type { Api } from 'grammy';
import type { ChatMember } from 'grammy/types';
import { SECOND } from '../../protocol/time.js';
import { idOf } from '../chat/chat.js';
import { startLink } from '../chat/invites.js';
import {
  type BeforeRemoval,
  type ChatGuard,
  type ConsumerPlatform,
  type Door,
  type Exposure,
  type Fault,
  GateFault,
  type Visitor,
} from '../consumer/platform.js';
import type { Context } from '../exchange/party.js';
import { RetryLater } from '../runtime/jobs/retry.js';
import { call, isRefusal, NO_RIGHTS, NO_SUCH_USER, NOT_IN_CHAT, unless } from './api.js';
import { noticeboard } from './noticeboard.js';
import {
  looksLikeOurMute,
  moderatorsRestriction,
  permissionsFor,
  type Restriction,
  readRestriction,
  restrictionOf,
} from './restrictions.js';
import { createMessenger, type Speaker } from './send.js';
import { isAdmin, isInChat } from './update-schema.js';

const INVITE = { name: 'ofage age gate', creates_join_request: true };
const LINK_GONE = /INVITE_HASH_EXPIRED|INVITE_REVOKED|invite link not found/i;
const REQUEST_GONE = /HIDE_REQUESTER_MISSING/;
/** Ten at once, and a removal takes over a second. */
const CHANGES_PER_MINUTE = 400;

const numberOf = (ref: string): number => Number(idOf(ref));
/** Supergroups and channels have ids below -10¹². */
const isBasicGroup = (door: Door): boolean => numberOf(door.ref) > -1e12;

export async function inspectChat(api: Api, botId: number, door: Door): Promise<Fault | undefined> {
  const me = await unless(
    [NOT_IN_CHAT, NO_RIGHTS, NO_SUCH_USER],
    api.getChatMember(numberOf(door.ref), botId),
  );
  if (!me || !isInChat(me)) return 'notInCommunity';
  if (me.status !== 'administrator' || !me.can_restrict_members) return 'cannotRestrict';
  return me.can_invite_users ? undefined : 'cannotInvite';
}

/** The other bots that can approve a join request. */
async function approversIn(api: Api, botId: number, door: Door): Promise<string[]> {
  const request = api.getChatAdministrators(numberOf(door.ref), { return_bots: true });
  const admins = (await unless([NO_RIGHTS, /member list is inaccessible/], request)) ?? [];
  return admins
    .filter((admin) => admin.status === 'administrator' && admin.can_invite_users)
    .flatMap(({ user }) => (user.is_bot && user.id !== botId ? [`@${user.username}`] : []));
}

async function exposuresOf(api: Api, botId: number, door: Door): Promise<Exposure[]> {
  const { type, username, linked_chat_id, join_by_request, join_to_send_messages } = await call(
    api.getChat(numberOf(door.ref)),
  );
  const bots = await approversIn(api, botId, door);
  const found: (Exposure | false)[] = [
    username !== undefined && { kind: 'public' },
    type !== 'supergroup' && { kind: 'walkInsUnguarded' },
    type === 'supergroup' && !join_by_request && { kind: 'walkInsMuted' },
    type === 'supergroup' &&
      linked_chat_id !== undefined && { kind: join_to_send_messages ? 'commentsRead' : 'commenters' },
    type === 'channel' &&
      linked_chat_id !== undefined && { kind: 'discussion', ref: `telegram:${linked_chat_id}` },
    bots.length > 0 && { kind: 'approvers', bots },
  ];
  return found.filter((exposure) => exposure !== false);
}

/** A Telegram gate guards the whole chat. `isCurrent` says whether we have heard all that has happened there. */
export function telegramDoors(
  speaker: Speaker,
  { now, log }: Pick<Context, 'now' | 'log'>,
  isCurrent: () => Promise<boolean>,
): ConsumerPlatform {
  const { api } = speaker;
  const { whisper, ...board } = noticeboard(speaker, log);
  const inspect = (door: Door): Promise<Fault | undefined> => inspectChat(api, speaker.id, door);
  const idsOf = (door: Door, account: string): [number, number] => [numberOf(door.ref), numberOf(account)];

  /** A refusal is the gate's fault only if the bot really lacks a right. */
  function attempt<T>(door: Door, request: Promise<T>, ...expected: RegExp[]): Promise<T | undefined> {
    return unless(expected, request).catch(async (error) => {
      const fault = isRefusal(error, [NOT_IN_CHAT, NO_RIGHTS]) && (await inspect(door));
      throw fault ? new GateFault(fault) : error;
    });
  }

  const find = (door: Door, account: string): Promise<ChatMember | undefined> =>
    attempt(door, api.getChatMember(...idsOf(door, account)), NO_SUCH_USER);

  async function restrict(door: Door, account: string, restriction?: Restriction): Promise<void> {
    const { permissions, until_date } = permissionsFor(restriction, now());
    const options = { use_independent_chat_permissions: true, until_date };
    await attempt(door, api.restrictChatMember(...idsOf(door, account), permissions, options));
  }

  async function unmute(door: Door, visitor: Visitor, member: ChatMember | undefined): Promise<void> {
    if (visitor.muted && member && looksLikeOurMute(member))
      await restrict(door, visitor.account, moderatorsRestriction(member, visitor));
    // A removal wiped it, and got no further.
    else if (member?.status === 'left' && visitor.restriction)
      await restrict(door, visitor.account, readRestriction(visitor.restriction));
  }

  async function remove(door: Door, visitor: Visitor, before?: BeforeRemoval): Promise<boolean> {
    const { account, waiting } = visitor;
    const ids = idsOf(door, account);
    const member = await find(door, account);
    const inChat = member !== undefined && isInChat(member);
    if (inChat ? isAdmin(member) : waiting !== 'outside') return false;
    const restriction = inChat ? moderatorsRestriction(member, visitor) : undefined;
    await before?.(JSON.stringify(restriction) ?? null);
    if (!inChat)
      return (
        (await attempt(door, api.declineChatJoinRequest(...ids), REQUEST_GONE, /user is deactivated/)) ===
        true
      );
    // Unbanning a member removes them and lets them return. In a basic group, banning does that.
    await attempt(
      door,
      isBasicGroup(door) ? api.banChatMember(...ids) : api.unbanChatMember(...ids),
      NO_SUCH_USER,
    );
    // Removal also wiped a moderator's restriction, so put it back as it was.
    if (restriction) await restrict(door, account, restriction);
    return true;
  }

  const guard: ChatGuard = {
    whisper,
    startLink: (action) => startLink(speaker.username, action),
    countMembers: (door) => call(api.getChatMemberCount(numberOf(door.ref))),
    exposures: (door) => exposuresOf(api, speaker.id, door),
    async invite(door, earlier) {
      const kept =
        earlier && (await unless([LINK_GONE], api.editChatInviteLink(numberOf(door.ref), earlier, INVITE)));
      return (kept || (await call(api.createChatInviteLink(numberOf(door.ref), INVITE)))).invite_link;
    },
    uninvite: async (door, link) =>
      void (await attempt(door, api.revokeChatInviteLink(numberOf(door.ref), link), LINK_GONE)),

    async sight(door, { account, waiting }) {
      const member = await find(door, account);
      if (
        !member ||
        member.status === 'kicked' ||
        isAdmin(member) ||
        isInChat(member) !== (waiting === 'inside')
      )
        return { state: 'exempt' };
      if (member.status !== 'restricted') return { state: isBasicGroup(door) ? 'restricted' : 'free' };
      if (member.can_send_messages)
        return { state: 'free', restriction: JSON.stringify(restrictionOf(member)) };
      return {
        state: 'restricted',
        restrictedUntil: member.until_date ? new Date(member.until_date * 1000) : undefined,
      };
    },
    mute: (door, account) => restrict(door, account, { allowed: [], until: 0 }),
    unmute: async (door, visitor) => unmute(door, visitor, await find(door, visitor.account)),

    async ban(door, visitor, claim) {
      // A basic group keeps no bans. There, someone who comes back is removed again.
      if (isBasicGroup(door)) return void (await remove(door, visitor));
      const member = await find(door, visitor.account);
      if (!member || member.status === 'kicked' || isAdmin(member)) return;
      if (await claim(JSON.stringify(moderatorsRestriction(member, visitor)) ?? ''))
        await attempt(door, api.banChatMember(...idsOf(door, visitor.account)));
    },
    async unban(door, { account, restriction }) {
      await attempt(door, api.unbanChatMember(...idsOf(door, account), { only_if_banned: true }));
      if (restriction) await restrict(door, account, readRestriction(restriction));
    },
  };

  return {
    ...createMessenger(speaker),
    ...board,
    changesPerMinute: CHANGES_PER_MINUTE,
    guard,
    inspect,
    expel: async (door, visitor, before) => void (await remove(door, visitor, before)),

    async turnAway(door, visitor, before) {
      // They may have left and come back, or been let in by a moderator, in an update that is still on its way.
      if (!(await isCurrent())) throw new RetryLater(SECOND, 'community');
      return remove(door, visitor, before);
    },

    async admit(door, visitor) {
      const { account } = visitor;
      const member = await find(door, account);
      if (!member || member.status === 'kicked') return 'absent';
      await unmute(door, visitor, member);
      if (isInChat(member)) return 'done';
      // They may have asked to join before the gate existed, or while it was off.
      return attempt(door, api.approveChatJoinRequest(...idsOf(door, account)), REQUEST_GONE).then(
        (approved) => (approved ? 'done' : 'absent'),
        (error) => {
          if (isRefusal(error, [/USER_ALREADY_PARTICIPANT/])) return 'done';
          throw error;
        },
      );
    },
  };
}
