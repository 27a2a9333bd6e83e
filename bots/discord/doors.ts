import {
  type APIGuildMember,
  type APIRole,
  PermissionFlagsBits,
  PermissionsBitField,
  type REST,
  RESTJSONErrorCodes,
  Routes,
} from 'discord.js';
import { idOf } from '../chat/chat.js';
import { type ConsumerPlatform, type Door, type Fault, GateFault } from '../consumer/platform.js';
import { unpackHandle } from './reply-handle.js';
import { createMessenger, refusalCode, send, unlessRefused } from './rest.js';

const { UnknownMember, UnknownUser, UnknownRole, UnknownGuild, MissingAccess } = RESTJSONErrorCodes;
const TWO_FACTOR: number = RESTJSONErrorCodes.TwoFactorAuthenticationIsRequired;
const GONE: number[] = [UnknownMember, UnknownUser];

function isAbove(a: APIRole, b: APIRole): boolean {
  return a.position === b.position ? BigInt(a.id) < BigInt(b.id) : a.position > b.position;
}

function faultIn(door: Door, roles: APIRole[], me: APIGuildMember, memberEvents: boolean): Fault | undefined {
  const everyone = idOf(door.ref);
  const role = roles.find(({ id }) => id === door.role);
  const mine = roles.filter(({ id }) => id === everyone || me.roles.includes(id));
  const rights = new PermissionsBitField(mine.map(({ permissions }) => BigInt(permissions)));
  if (!role) return 'roleMissing';
  if (role.managed || role.id === everyone) return 'roleUnassignable';
  if (!rights.has(PermissionFlagsBits.ManageRoles)) return 'cannotManageRoles';
  if (!mine.some((own) => own.id !== everyone && isAbove(own, role))) return 'roleTooHigh';
  if (door.deadlineMinutes === null) return undefined;
  if (!memberEvents) return 'noMemberEvents';
  return rights.has(PermissionFlagsBits.KickMembers) ? undefined : 'cannotKick';
}

/** A Discord gate guards a role. */
export function discordDoors(rest: REST, selfId: () => string, memberEvents: boolean): ConsumerPlatform {
  async function findMember(ref: string, userId: string): Promise<APIGuildMember | undefined> {
    try {
      return (await rest.get(Routes.guildMember(idOf(ref), userId))) as APIGuildMember;
    } catch (error) {
      const code = refusalCode(error);
      if (GONE.includes(code)) return undefined;
      throw code === UnknownGuild || code === MissingAccess ? new GateFault('notInCommunity') : error;
    }
  }

  async function inspect(door: Door): Promise<Fault | undefined> {
    const roles = await unlessRefused<APIRole[]>(rest.get(Routes.guildRoles(idOf(door.ref))));
    const me = roles && (await findMember(door.ref, selfId()));
    return roles && me ? faultIn(door, roles, me, memberEvents) : 'notInCommunity';
  }

  // One role for each call: setting the whole list would undo what others changed meanwhile.
  async function changeRole(method: 'put' | 'delete', door: Door, account: string): Promise<boolean> {
    try {
      await rest[method](Routes.guildMemberRole(idOf(door.ref), idOf(account), door.role), {
        reason: 'ofage age gate',
      });
      return true;
    } catch (error) {
      const code = refusalCode(error);
      if (GONE.includes(code) || (code === UnknownRole && method === 'delete')) return false;
      if (code === TWO_FACTOR) throw new GateFault('needsTwoFactor');
      throw new GateFault((await inspect({ ...door, deadlineMinutes: null })) ?? 'cannotManageRoles');
    }
  }

  return {
    ...createMessenger(rest),
    inspect,
    hasMember: async (ref, userId) => (await findMember(ref, userId)) !== undefined,
    post: ({ channel, locale }, reply) => send(rest, channel, reply, locale),
    unpost: async ({ channel }, id) =>
      void (await unlessRefused(rest.delete(Routes.channelMessage(channel, id)))),

    async admit(door, { account, replyTo }) {
      // A role would let someone skip the server's own screening.
      if (!unpackHandle(replyTo)?.screened && (await findMember(door.ref, idOf(account)))?.pending)
        return 'later';
      return (await changeRole('put', door, account)) ? 'done' : 'absent';
    },

    expel: async (door, { account }) => void (await changeRole('delete', door, account)),

    async turnAway(door, { account, joinedAt }) {
      const member = await findMember(door.ref, idOf(account));
      const rejoined = joinedAt !== null && Date.parse(member?.joined_at ?? '') > joinedAt.getTime();
      if (!member || rejoined || member.roles.includes(door.role)) return false;
      try {
        await rest.delete(Routes.guildMember(idOf(door.ref), idOf(account)), {
          reason: 'Did not verify in time',
        });
        return true;
      } catch (error) {
        if (refusalCode(error) === TWO_FACTOR) throw new GateFault('needsTwoFactor');
        // With the gate in order, this member just outranks the bot.
        const fault = await inspect(door);
        if (fault) throw new GateFault(fault);
        return false;
      }
    },
  };
}
