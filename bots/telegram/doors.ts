import type { Api } from 'grammy';
import type { ChatMember, ChatMemberRestricted } from 'grammy/types';
import { z } from 'zod';
import { idOf } from '../chat/chat.js';
import {
  type Channel,
  type ChatGuard,
  type ConsumerPlatform,
  type Door,
  type Fault,
  GateFault,
  type Visitor,
} from '../consumer/platform.js';
import { unlessRefused } from './api.js';
import { MAIN_CHAT, TOPIC } from './calls.js';
import { createMessenger, type Destination, type Speaker, send } from './send.js';
import { isAdmin, isInChat } from './update-schema.js';

// Omitted permissions count as false, and a restriction is lifted only when all of them are true.
const PERMISSIONS = [
  'can_send_messages',
  'can_send_audios',
  'can_send_documents',
  'can_send_photos',
  'can_send_videos',
  'can_send_video_notes',
  'can_send_voice_notes',
  'can_send_polls',
  'can_send_other_messages',
  'can_add_web_page_previews',
  'can_react_to_messages',
  'can_edit_tag',
  'can_change_info',
  'can_invite_users',
  'can_pin_messages',
  'can_manage_topics',
] as const;

/** Telegram reads an end under 30 s away as "forever". */
const SHORTEST_RESTRICTION_SECONDS = 35;

const numberOf = (ref: string): number => Number(idOf(ref));
/** Supergroups and channels have ids below -10¹². */
const isBasicGroup = (door: Door): boolean => numberOf(door.ref) > -1e12;

function looksLikeOurMute(member: ChatMember): boolean {
  return member.status === 'restricted' && !member.can_send_messages && !member.until_date;
}

/** A moderator's restriction, in a form that can be stored and put back. */
const restrictionSchema = z.object({ allowed: z.array(z.string()), until: z.int() });
type Restriction = z.infer<typeof restrictionSchema>;

const UNRESTRICTED: Restriction = { allowed: [...PERMISSIONS], until: 0 };

function restrictionOf(member: ChatMemberRestricted): Restriction {
  return { allowed: PERMISSIONS.filter((name) => member[name]), until: member.until_date };
}

/** What a moderator last imposed: the present restriction, unless that is our own mute. */
function moderatorsRestriction(member: ChatMember, { muted, restriction }: Visitor): Restriction | undefined {
  if (muted && looksLikeOurMute(member))
    return restriction ? restrictionSchema.parse(JSON.parse(restriction)) : undefined;
  return member.status === 'restricted' ? restrictionOf(member) : undefined;
}

function destinationOf({ ref, channel, locale }: Channel): Destination {
  if (channel.startsWith(TOPIC))
    return { chatId: numberOf(ref), threadId: Number(channel.slice(TOPIC.length)), locale };
  return { chatId: channel === MAIN_CHAT ? numberOf(ref) : Number(channel), locale };
}

export async function inspectChat(api: Api, botId: number, door: Door): Promise<Fault | undefined> {
  const me = await unlessRefused(api.getChatMember(numberOf(door.ref), botId));
  if (!me || !isInChat(me)) return 'notInCommunity';
  if (me.status !== 'administrator' || !me.can_invite_users) return 'cannotInvite';
  return me.can_restrict_members ? undefined : 'cannotRestrict';
}

/** A Telegram gate guards the whole chat. */
export function telegramDoors(speaker: Speaker, now: () => Date): ConsumerPlatform {
  const { api } = speaker;
  const inspect = (door: Door): Promise<Fault | undefined> => inspectChat(api, speaker.id, door);

  /** A refusal is the gate's fault if the bot lacks a right. Otherwise it concerns only this one member. */
  async function attempt<T>(door: Door, request: Promise<T>): Promise<T | undefined> {
    const result = await unlessRefused(request);
    const fault = result === undefined ? await inspect(door) : undefined;
    if (fault) throw new GateFault(fault);
    return result;
  }

  const find = (door: Door, account: string): Promise<ChatMember | undefined> =>
    attempt(door, api.getChatMember(numberOf(door.ref), numberOf(account)));

  /** With no restriction, or one that has run out, this lifts everything. */
  async function restrict(door: Door, account: string, restriction?: Restriction): Promise<void> {
    const seconds = Math.ceil(now().getTime() / 1000);
    const { allowed, until } =
      restriction && (restriction.until === 0 || restriction.until > seconds) ? restriction : UNRESTRICTED;
    const permissions = Object.fromEntries(PERMISSIONS.map((name) => [name, allowed.includes(name)]));
    const until_date = until ? Math.max(until, seconds + SHORTEST_RESTRICTION_SECONDS) : undefined;
    const options = { use_independent_chat_permissions: true, until_date };
    await attempt(door, api.restrictChatMember(numberOf(door.ref), numberOf(account), permissions, options));
  }

  async function unmute(door: Door, visitor: Visitor, member: ChatMember | undefined): Promise<void> {
    if (visitor.muted && member && looksLikeOurMute(member))
      await restrict(door, visitor.account, moderatorsRestriction(member, visitor));
  }

  const guard: ChatGuard = {
    async invite(door) {
      const chat = await api.getChat(numberOf(door.ref));
      const { invite_link } = await api.createChatInviteLink(chat.id, {
        name: 'ofage age gate',
        creates_join_request: true,
      });
      return {
        link: invite_link,
        walkIns: chat.type !== 'supergroup' ? 'unguarded' : chat.join_by_request ? 'none' : 'muted',
      };
    },
    async look(door, account) {
      const member = await find(door, account);
      const name = member?.user.first_name ?? '';
      if (!member || !isInChat(member) || isAdmin(member)) return { state: 'exempt', name };
      if (member.status !== 'restricted') return { state: isBasicGroup(door) ? 'restricted' : 'free', name };
      if (member.can_send_messages)
        return { state: 'free', name, restriction: JSON.stringify(restrictionOf(member)) };
      return {
        state: 'restricted',
        name,
        restrictedUntil: member.until_date ? new Date(member.until_date * 1000) : undefined,
      };
    },
    mute: (door, account) => restrict(door, account, { allowed: [], until: 0 }),
    unmute: async (door, visitor) => unmute(door, visitor, await find(door, visitor.account)),
  };

  async function turnAway(door: Door, visitor: Visitor): Promise<boolean> {
    const { account, waiting } = visitor;
    const [chatId, userId] = [numberOf(door.ref), numberOf(account)];
    const member = await find(door, account);
    if (!member || !isInChat(member)) {
      return (
        waiting === 'outside' && (await attempt(door, api.declineChatJoinRequest(chatId, userId))) === true
      );
    }
    if (isAdmin(member)) return false;
    // Unbanning a member removes them and lets them return. In a basic group, banning does that.
    const removed = await attempt(
      door,
      isBasicGroup(door) ? api.banChatMember(chatId, userId) : api.unbanChatMember(chatId, userId),
    );
    const restriction = moderatorsRestriction(member, visitor);
    // Removal also wiped a moderator's restriction, so put it back as it was.
    if (removed && restriction) await restrict(door, account, restriction);
    return removed === true;
  }

  return {
    ...createMessenger(speaker),
    guard,
    inspect,
    turnAway,
    expel: async (door, visitor) => void (await turnAway(door, visitor)),

    async admit(door, visitor) {
      const { account } = visitor;
      const member = await find(door, account);
      if (!member || member.status === 'kicked') return 'absent';
      await unmute(door, visitor, member);
      if (isInChat(member)) return 'done';
      // They may have asked to join before the gate existed, or while it was off.
      const approved = await attempt(door, api.approveChatJoinRequest(numberOf(door.ref), numberOf(account)));
      return approved ? 'done' : 'absent';
    },

    async post(to, reply) {
      const { threadId, ...chat } = destinationOf(to);
      // The topic may have been closed or deleted since.
      const inTopic = threadId ? await unlessRefused(send(speaker, { ...chat, threadId }, reply)) : undefined;
      return (inTopic ?? (await unlessRefused(send(speaker, chat, reply))))?.toString();
    },

    unpost: async (from, id) =>
      void (await unlessRefused(api.deleteMessage(destinationOf(from).chatId, Number(id)))),
  };
}
