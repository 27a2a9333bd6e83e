import { randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import {
  type Call,
  chatId,
  findAccount,
  findChat,
  findPlace,
  integer,
  type Method,
  method,
  requireRight,
} from './access.js';
import type { Chat } from './chat.js';
import { badRequest, forbidden } from './errors.js';
import { KICK_MS, meterMembers } from './limits.js';
import { STALE_QUERY } from './message-methods.js';
import type { Account, InviteLink } from './model.js';
import { chatPayload, flags, linkPayload, memberPayload } from './payloads.js';
import { granted } from './permissions.js';
import { PERMISSIONS } from './standing.js';

const QUERY_SECONDS = 10;
const KICK_BAN_SECONDS = 60;
const CANNOT_RESTRICT = 'not enough rights to restrict/unrestrict chat member';
const GIFTS = [
  'unlimited_gifts',
  'limited_gifts',
  'unique_gifts',
  'premium_subscription',
  'gifts_from_channels',
];

const member = { chat_id: chatId, user_id: integer };
const sender = { chat_id: chatId, sender_chat_id: integer };
const until_date = integer.transform((seconds) => new Date(Math.min(seconds, 2 ** 31) * 1000)).optional();

function mayRestrict(call: Call, chat: Chat): void {
  requireRight(call, chat, 'can_restrict_members', CANNOT_RESTRICT);
  meterMembers(call.state.windows, call.bot, chat, 'restricting');
}

function moderated(call: Call, chat: Chat, userId: number): Account {
  mayRestrict(call, chat);
  const account = findAccount(call, userId);
  if (account === call.bot) badRequest("can't restrict self");
  if (chat.statusOf(account) === 'creator') badRequest("can't remove chat owner");
  if (chat.admins.has(account)) badRequest('user is an administrator of the chat');
  return account;
}

function decide(call: Call, chat: Chat, userId: number, approve: boolean): true {
  requireRight(call, chat, 'can_invite_users', 'CHAT_ADMIN_REQUIRED');
  meterMembers(call.state.windows, call.bot, chat, 'approving');
  const user = findAccount(call, userId);
  if (approve && chat.isMember(user)) badRequest('USER_ALREADY_PARTICIPANT');
  if (user.kind === 'bot' || !chat.everAsked.has(user)) badRequest('USER_ID_INVALID');
  if (user.unapprovable === 'deactivated') forbidden('user is deactivated');
  if (!chat.hasJoinRequest(user)) badRequest('HIDE_REQUESTER_MISSING');
  if (approve && user.unapprovable) badRequest('USER_CHANNELS_TOO_MUCH');
  if (approve) chat.approveJoinRequest(user, { by: call.bot });
  else chat.closeJoinRequest(user);
  return true;
}

function setSenderBanned(call: Call, id: number | string, senderId: number, banned: boolean): true {
  const chat = findChat(call, id);
  if (chat.type === 'group') badRequest('method is available for supergroup and channel chats only');
  mayRestrict(call, chat);
  const channel = call.state.chats.get(senderId);
  if (channel?.type !== 'channel') badRequest('PARTICIPANT_ID_INVALID');
  chat.bannedSenders[banned ? 'add' : 'delete'](channel);
  return true;
}

function ownLink(call: Call, chat: Chat, url: string): InviteLink {
  requireRight(call, chat, 'can_invite_users', 'not enough rights to manage chat invite link');
  const link = chat.inviteLinks.find((each) => each.url === url && each.creator === call.bot);
  return link && !link.revoked ? link : badRequest('INVITE_HASH_EXPIRED');
}

export const memberMethods: Record<string, Method> = {
  getChatMemberCount: method({ chat_id: chatId }, (call, { chat_id }) => {
    const chat = findPlace(call, chat_id);
    return chat.type === 'private'
      ? 2
      : [...chat.standings.keys()].filter((each) => chat.isMember(each)).length;
  }),

  getChat: method({ chat_id: chatId }, (call, { chat_id }) => {
    const chat = findPlace(call, chat_id, { orPublic: true });
    if (chat.type === 'private' && !chat.started && chat.joinRequests.size === 0)
      badRequest('chat not found');
    return {
      ...chatPayload(chat),
      accent_color_id: 0,
      max_reaction_count: 11,
      accepted_gift_types: flags(GIFTS, []),
      ...(chat.type !== 'private' && {
        linked_chat_id: chat.linked?.id,
        join_to_send_messages: (chat.type === 'supergroup' && (!chat.linked || chat.joinToSend)) || undefined,
        join_by_request: chat.joinByRequest || undefined,
        permissions: chat.type === 'channel' ? undefined : flags(PERMISSIONS, chat.permissions),
      }),
    };
  }),

  getChatMember: method(member, (call, { chat_id, user_id }) => {
    const chat = findChat(call, chat_id);
    const account = findAccount(call, user_id);
    return memberPayload(account, chat.standingOf(account), chat.permissions);
  }),

  getChatAdministrators: method(
    { chat_id: chatId, return_bots: z.boolean().optional() },
    (call, { chat_id, return_bots }) => {
      const chat = findChat(call, chat_id);
      return [...chat.admins]
        .filter((admin) => admin.kind === 'user' || admin === call.bot || return_bots)
        .map((admin) => memberPayload(admin, chat.standingOf(admin)));
    },
  ),

  createChatInviteLink: method(
    {
      chat_id: chatId,
      name: z.string().max(32).optional(),
      member_limit: z.int().min(1).max(99_999).optional(),
      creates_join_request: z.boolean().default(false),
    },
    (call, { chat_id, name, member_limit, creates_join_request: createsJoinRequest }) => {
      const chat = findChat(call, chat_id);
      requireRight(call, chat, 'can_invite_users', 'not enough rights to manage chat invite link');
      if (createsJoinRequest && member_limit)
        badRequest("member limit can't be specified for links requiring administrator approval");
      const url = `https://t.me/+${randomBytes(12).toString('base64url')}`;
      const link = { url, creator: call.bot, name, createsJoinRequest };
      chat.inviteLinks.push(link);
      return linkPayload(link);
    },
  ),

  editChatInviteLink: method(
    {
      chat_id: chatId,
      invite_link: z.string(),
      name: z.string().max(32).optional(),
      creates_join_request: z.boolean().default(false),
    },
    (call, { chat_id, invite_link, name, creates_join_request: createsJoinRequest }) =>
      linkPayload(
        Object.assign(ownLink(call, findChat(call, chat_id), invite_link), { name, createsJoinRequest }),
      ),
  ),

  revokeChatInviteLink: method(
    { chat_id: chatId, invite_link: z.string() },
    (call, { chat_id, invite_link }) =>
      linkPayload(Object.assign(ownLink(call, findChat(call, chat_id), invite_link), { revoked: true })),
  ),

  approveChatJoinRequest: method(member, (call, { chat_id, user_id }) =>
    decide(call, findChat(call, chat_id), user_id, true),
  ),

  declineChatJoinRequest: method(member, (call, { chat_id, user_id }) =>
    decide(call, findChat(call, chat_id), user_id, false),
  ),

  answerChatJoinRequestQuery: method(
    { chat_join_request_query_id: z.string(), result: z.enum(['approve', 'decline', 'queue']) },
    (call, { chat_join_request_query_id: id, result }) => {
      const { state, bot } = call;
      const query = state.joinQueries.get(id);
      if (query?.bot !== bot || state.seconds - query.request.date > QUERY_SECONDS) badRequest(STALE_QUERY);
      state.joinQueries.delete(id);
      return (
        result === 'queue' ||
        decide(call, findChat(call, query.request.chat.id), query.request.user.id, result === 'approve')
      );
    },
  ),

  restrictChatMember: method(
    {
      ...member,
      permissions: z.record(z.string(), z.boolean()),
      use_independent_chat_permissions: z.boolean().default(false),
      until_date,
    },
    (call, params) => {
      const chat = findChat(call, params.chat_id);
      if (chat.type !== 'supergroup') badRequest('method is available only for supergroups');
      const account = moderated(call, chat, params.user_id);
      const permissions = granted(params.permissions, params.use_independent_chat_permissions);
      chat.restrict(account, { permissions, until: params.until_date, by: call.bot });
      return true;
    },
  ),

  banChatMember: method({ ...member, until_date }, (call, { chat_id, user_id, until_date }) => {
    const chat = findChat(call, chat_id);
    const account = moderated(call, chat, user_id);
    if (chat.type === 'group' && !chat.isMember(account)) badRequest('USER_NOT_PARTICIPANT');
    chat.ban(account, { until: until_date, by: call.bot });
    return true;
  }),

  unbanChatMember: method(
    { ...member, only_if_banned: z.boolean().optional() },
    async (call, { chat_id, user_id, only_if_banned }) => {
      const chat = findChat(call, chat_id);
      if (chat.type === 'group') badRequest('method is available for supergroup and channel chats only');
      if (only_if_banned && chat.statusOf(findAccount(call, user_id)) !== 'kicked') return true;
      const account = moderated(call, chat, user_id);
      if (chat.isMember(account)) {
        // TDLib cannot make a member `left` at once. It bans them, waits, and lifts whatever ban is there by then.
        chat.ban(account, { until: new Date((call.state.seconds + KICK_BAN_SECONDS) * 1000), by: call.bot });
        await setTimeout(KICK_MS * call.state.windows.scale);
        requireRight(call, chat, 'can_restrict_members', CANNOT_RESTRICT);
      }
      chat.remove(account, { by: call.bot });
      return true;
    },
  ),

  banChatSenderChat: method(sender, (call, { chat_id, sender_chat_id }) =>
    setSenderBanned(call, chat_id, sender_chat_id, true),
  ),

  unbanChatSenderChat: method(sender, (call, { chat_id, sender_chat_id }) =>
    setSenderBanned(call, chat_id, sender_chat_id, false),
  ),
};
