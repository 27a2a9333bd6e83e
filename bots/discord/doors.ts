import {
  type APIChannel,
  type APIGuild,
  type APIGuildMember,
  type APIUser,
  GuildMFALevel,
  PermissionFlagsBits,
  type REST,
  Routes,
} from 'discord.js';
import { idOf, type Messenger } from '../chat/chat.js';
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
import { unpackHandle } from './reply-handle.js';
import { type Line, send } from './rest.js';

const MEMBERS_PAGE = 1000;
/** Discord publishes no figure. Bot authors report 10 in 10 s for a server. */
const ROLE_CHANGES_PER_MINUTE = 60;

interface Self {
  id(): string;
  /** Whether the bot hears who joins. */
  hasMemberEvents(): boolean;
}

async function findMember(rest: REST, ref: string, userId: string): Promise<APIGuildMember | undefined> {
  return unless<APIGuildMember>(NO_MEMBER, rest.get(Routes.guildMember(idOf(ref), userId))).catch((error) => {
    throw isRefusal(error, NO_SERVER) ? new GateFault('notInCommunity') : error;
  });
}

async function standingIn(
  rest: REST,
  self: Self,
  ref: string,
): Promise<{ guild: APIGuild; me: APIGuildMember } | undefined> {
  const guild = await unless<APIGuild>(NO_SERVER, rest.get(Routes.guild(idOf(ref))));
  const me = guild && (await findMember(rest, ref, self.id()));
  return guild && me && { guild, me };
}

export async function inspectServer(rest: REST, self: Self, door: Door): Promise<Fault | undefined> {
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

/** A Discord gate guards a role. */
export function discordDoors(line: Line, messenger: Messenger, self: Self): ConsumerPlatform {
  const { rest } = line;
  const inspect = (door: Door): Promise<Fault | undefined> => inspectServer(rest, self, door);

  /** False if they are not there. A refusal is the gate's fault only if the bot really lacks something. */
  async function moderate(door: Door, request: Promise<unknown>, alsoFine: number[] = []): Promise<boolean> {
    try {
      return (await unless([...NO_MEMBER, ...alsoFine], request)) !== undefined;
    } catch (error) {
      if (isRefusal(error, [CODE.TwoFactorAuthenticationIsRequired])) throw new GateFault('needsTwoFactor');
      const fault =
        isRefusal(error, [CODE.MissingPermissions, CODE.UnknownRole, ...NO_SERVER]) && (await inspect(door));
      throw fault ? new GateFault(fault) : error;
    }
  }

  // One role for each call: setting the whole list would undo what others changed meanwhile.
  function changeRole(
    method: 'put' | 'delete',
    door: Door,
    account: string,
    role = door.role,
  ): Promise<boolean> {
    const route = Routes.guildMemberRole(idOf(door.ref), idOf(account), role);
    const request = rest[method](route, { reason: 'ofage age gate' });
    return moderate(
      { ...door, deadlineMinutes: null },
      request,
      method === 'delete' ? [CODE.UnknownRole] : [],
    );
  }

  async function mayPost(ref: string, channelId: string): Promise<boolean> {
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

  return {
    ...messenger,
    changesPerMinute: ROLE_CHANGES_PER_MINUTE,
    inspect,
    rolesOf: async (ref, userId) => (await findMember(rest, ref, userId))?.roles,
    seesMembers: self.hasMemberEvents,
    post: ({ channel, locale }, reply) => send(line, channel, reply, locale, NO_CHANNEL),
    async edit({ channel, locale }, id, reply) {
      const { body } = renderReply(reply, locale, line.commandIds);
      const request = rest.patch(Routes.channelMessage(channel, id), { body });
      return (await unless([...NO_CHANNEL, CODE.UnknownMessage], request)) !== undefined;
    },
    unpost: async ({ channel }, id) =>
      void (await unless(
        [...NO_CHANNEL, CODE.UnknownMessage],
        rest.delete(Routes.channelMessage(channel, id)),
      )),
    look: async ({ ref, channel }) => ((await mayPost(ref, channel)) ? 'open' : 'lost'),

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

    async admit(door, { account, replyTo }) {
      // A role would let someone skip the server's own screening.
      if (!unpackHandle(replyTo)?.screened && (await findMember(rest, door.ref, idOf(account)))?.pending)
        return 'later';
      if (!(await changeRole('put', door, account))) return 'absent';
      if (door.removeRole) await changeRole('delete', door, account, door.removeRole);
      return 'done';
    },

    expel: async (door, { account }) => void (await changeRole('delete', door, account)),

    async turnAway(door, { account, joinedAt }, before) {
      const member = await findMember(rest, door.ref, idOf(account));
      const rejoined = joinedAt !== null && Date.parse(member?.joined_at ?? '') > joinedAt.getTime();
      if (!member || rejoined || member.roles.includes(door.role)) return false;
      // Someone who was given a role above the bot's cannot be removed, and must not be told that they were.
      const { guild, me } = (member.roles.length > 0 && (await standingIn(rest, self, door.ref))) || {};
      const outranked = (role: Ranked): boolean =>
        !guild || !me || rolesOf(guild, me).some((own) => isAbove(own, role));
      if (guild && !rolesOf(guild, member).every(outranked)) return false;
      await before(null);
      const reason = 'Did not verify in time';
      return moderate(door, rest.delete(Routes.guildMember(idOf(door.ref), idOf(account)), { reason }));
    },
  };
}

export function listed({ user, joined_at, pending = false, roles }: APIGuildMember): Listed {
  return { account: `discord:${user.id}`, joinedAt: new Date(joined_at ?? 0), screening: pending, roles };
}
