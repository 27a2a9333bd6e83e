import {
  type APIChannel,
  type APIGuild,
  type APIGuildMember,
  type APIGuildOnboarding,
  type APIMessage,
  type APIUser,
  GuildMFALevel,
  PermissionFlagsBits,
  type REST,
  Routes,
} from 'discord.js';
import { idOf } from '../chat/chat.js';
import {
  type ConsumerPlatform,
  type Door,
  type Fault,
  GateFault,
  type Listed,
} from '../consumer/platform.js';
import { isAbove, type Ranked, rightsOf, rolesOf } from './permissions.js';
import { CODE, call, isRefusal, NO_CHANNEL, NO_MEMBER, NO_SERVER, unless } from './refusals.js';
import { renderReply } from './render.js';
import type { Line } from './rest.js';

/** Looking at a server. Nothing here changes it. */

const MEMBERS_PAGE = 1000;

type Reader = Pick<REST, 'get'>;

/** Discord allows a server 5 look-ups of a member in a second, which ten gates would not keep to. */
export function snapshotOf(rest: Reader): Reader {
  const answers = new Map<string, Promise<unknown>>();
  return {
    get(route, options) {
      const key = `${route}?${options?.query}`;
      const answer = answers.get(key) ?? rest.get(route, options);
      answers.set(key, answer);
      return answer;
    },
  };
}

/** Kept until a restart, since every press shows one. */
export function botNames(rest: Reader): (userId: string) => Promise<string> {
  const names = new Map<string, string>();
  return async (userId) => {
    const name = names.get(userId) ?? (await call<APIUser>(rest.get(Routes.user(userId)))).username;
    names.set(userId, name);
    return name;
  };
}

export interface Self {
  id(): string;
  /** Whether the bot hears who joins. */
  hasMemberEvents(): boolean;
}

export async function findMember(
  rest: Reader,
  ref: string,
  userId: string,
): Promise<APIGuildMember | undefined> {
  return unless<APIGuildMember>(NO_MEMBER, rest.get(Routes.guildMember(idOf(ref), userId))).catch((error) => {
    throw isRefusal(error, NO_SERVER) ? new GateFault('notInCommunity') : error;
  });
}

export async function standingIn(
  rest: Reader,
  self: Self,
  ref: string,
): Promise<{ guild: APIGuild; me: APIGuildMember } | undefined> {
  const guild = await unless<APIGuild>(NO_SERVER, rest.get(Routes.guild(idOf(ref))));
  const me = guild && (await findMember(rest, ref, self.id()));
  return guild && me && { guild, me };
}

export async function inspectServer(rest: Reader, self: Self, door: Door): Promise<Fault | undefined> {
  const { guild, me } = (await standingIn(rest, self, door.ref)) ?? {};
  if (!guild || !me) return 'notInCommunity';
  const role = guild.roles.find(({ id }) => id === door.role);
  const rights = rightsOf(guild, me);
  if (!role) return 'roleMissing';
  const isBelowUs = (other: Ranked): boolean =>
    rolesOf(guild, me).some((own) => own.id !== guild.id && isAbove(own, other));
  if (role.managed || role.id === guild.id) return 'roleUnassignable';
  if (!rights.has(PermissionFlagsBits.ManageRoles)) return 'cannotManageRoles';
  if (!isBelowUs(role)) return 'roleTooHigh';
  // For a bot, this field speaks of its owner.
  if (
    guild.mfa_level === GuildMFALevel.Elevated &&
    (await call<APIUser>(rest.get(Routes.user()))).mfa_enabled === false
  )
    return 'needsTwoFactor';
  if (door.deadlineMinutes !== null && !self.hasMemberEvents()) return 'noMemberEvents';
  if (door.deadlineMinutes !== null && !rights.has(PermissionFlagsBits.KickMembers)) return 'cannotKick';
  // One that was deleted needs no taking off.
  const unwanted = guild.roles.find(({ id }) => id === door.removeRole);
  return unwanted && (unwanted.managed || !isBelowUs(unwanted)) ? 'removeRoleUnusable' : undefined;
}

async function mayPost(rest: Reader, self: Self, ref: string, channelId: string): Promise<boolean> {
  const channel = await unless<APIChannel>(NO_CHANNEL, rest.get(Routes.channel(channelId)));
  const { guild, me } = (channel && (await standingIn(rest, self, ref))) ?? {};
  if (!channel || !guild || !me) return false;
  const { ViewChannel, SendMessages, SendMessagesInThreads } = PermissionFlagsBits;
  // A thread has no overwrites of its own.
  const thread = 'thread_metadata' in channel ? channel : undefined;
  const ruled = thread?.parent_id
    ? await unless<APIChannel>(NO_CHANNEL, rest.get(Routes.channel(thread.parent_id)))
    : channel;
  const rights = rightsOf(
    guild,
    me,
    ruled && 'permission_overwrites' in ruled ? ruled.permission_overwrites : [],
  );
  return (
    !thread?.thread_metadata?.locked &&
    rights.has([ViewChannel, thread ? SendMessagesInThreads : SendMessages])
  );
}

export function inspection(
  { commandIds }: Line,
  rest: Reader,
  self: Self,
): Pick<
  ConsumerPlatform,
  'inspect' | 'look' | 'compare' | 'rolesOf' | 'countHolders' | 'onboardingGives' | 'listMembers'
> {
  return {
    inspect: (door) => inspectServer(rest, self, door),
    look: async ({ ref, channel }) => ((await mayPost(rest, self, ref, channel)) ? 'open' : 'lost'),
    rolesOf: async (ref, userId) => (await findMember(rest, ref, userId))?.roles,

    async compare({ channel, locale }, id, reply) {
      try {
        const { content } = await call<APIMessage>(rest.get(Routes.channelMessage(channel, id)));
        return content === renderReply(reply, locale, commandIds).body.content ? 'current' : 'outdated';
      } catch (error) {
        if (isRefusal(error, [CODE.UnknownChannel, CODE.UnknownMessage])) return 'gone';
        if (isRefusal(error, NO_CHANNEL)) return 'hidden';
        throw error;
      }
    },

    async countHolders({ ref, role }) {
      const counts = await call<Record<string, number>>(rest.get(Routes.guildRoleMemberCounts(idOf(ref))));
      return counts[role] ?? 0;
    },

    async onboardingGives({ ref, role }) {
      const { enabled, prompts } = await call<APIGuildOnboarding>(
        rest.get(Routes.guildOnboarding(idOf(ref))),
      );
      return (
        enabled && prompts.some(({ options }) => options.some(({ role_ids }) => role_ids.includes(role)))
      );
    },

    async listMembers(ref, after) {
      if (!self.hasMemberEvents()) return undefined;
      const query = new URLSearchParams({ limit: String(MEMBERS_PAGE), after });
      const page = await unless<APIGuildMember[]>(
        [CODE.UnknownGuild],
        rest.get(Routes.guildMembers(idOf(ref)), { query }),
      );
      return (
        page && {
          members: page.filter(({ user }) => !user.bot).map(listed),
          next: page[MEMBERS_PAGE - 1]?.user.id,
        }
      );
    },
  };
}

export function listed({ user, joined_at, pending = false, roles }: APIGuildMember): Listed {
  return { account: `discord:${user.id}`, joinedAt: new Date(joined_at ?? 0), screening: pending, roles };
}
