import type { Api } from 'grammy';
import { idOf } from '../chat/chat.js';
import { startLink } from '../chat/invites.js';
import {
  type ChatGuard,
  type ConsumerPlatform,
  type Door,
  type Exposure,
  type Fault,
  GateFault,
} from '../consumer/platform.js';
import type { Context } from '../exchange/party.js';
import { call, isRefusal, NO_RIGHTS, NO_SUCH_USER, NOT_IN_CHAT, unless } from './api.js';
import { noticeboard } from './noticeboard.js';
import { permissionsFor, sanctionOf } from './restrictions.js';
import { createMessenger, type Speaker } from './send.js';
import { isAdmin, isInChat } from './update-schema.js';

const INVITE = { name: 'ofage age gate', creates_join_request: true };
const LINK_GONE = /INVITE_HASH_EXPIRED|INVITE_REVOKED|invite link not found/i;
/** The request was handled or withdrawn, its account is gone, or they never asked. */
const NO_REQUEST = [/HIDE_REQUESTER_MISSING/, /user is deactivated/, /USER_ID_INVALID/];
/** Ten at once, with a look before each, and a removal takes over a second. */
const CHANGES_PER_MINUTE = 180;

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
  { log }: Pick<Context, 'log'>,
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

    async sanction(door, account, to, from) {
      const ids = idsOf(door, account);
      const until_date = to?.until || undefined;
      if (to?.is === 'banned') await attempt(door, api.banChatMember(...ids, { until_date }));
      else if (!to && from?.is === 'banned')
        await attempt(door, api.unbanChatMember(...ids, { only_if_banned: true }));
      else {
        const options = { use_independent_chat_permissions: true, until_date };
        await attempt(door, api.restrictChatMember(...ids, permissionsFor(to?.allowed), options));
      }
    },
    approve: (door, account) =>
      attempt(door, api.approveChatJoinRequest(...idsOf(door, account)), ...NO_REQUEST).then(
        (approved) => (approved ? 'yes' : 'no'),
        (error) => {
          if (isRefusal(error, [/USER_ALREADY_PARTICIPANT/])) return 'yes';
          if (isRefusal(error, [/CHANNELS_TOO_MUCH/])) return 'tooManyChats';
          throw error;
        },
      ),
    decline: async (door, account) =>
      (await attempt(
        door,
        api.declineChatJoinRequest(...idsOf(door, account)),
        /USER_ALREADY_PARTICIPANT/,
        ...NO_REQUEST,
      )) === true,
  };

  return {
    ...createMessenger(speaker),
    ...board,
    changesPerMinute: CHANGES_PER_MINUTE,
    guard,
    inspect,
    isCurrent,

    async sight(door, account) {
      const member = await attempt(door, api.getChatMember(...idsOf(door, account)), NO_SUCH_USER);
      if (!member) return { present: false, untouchable: false };
      const sanction = isBasicGroup(door) ? undefined : sanctionOf(member);
      return { present: isInChat(member), untouchable: isAdmin(member), sanction };
    },

    async kick(door, account) {
      const ids = idsOf(door, account);
      // Unbanning a member removes them and lets them return. In a basic group, banning does that.
      const request = isBasicGroup(door) ? api.banChatMember(...ids) : api.unbanChatMember(...ids);
      return (await attempt(door, request, NO_SUCH_USER)) === true;
    },
  };
}
