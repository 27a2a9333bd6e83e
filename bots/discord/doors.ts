import { Routes } from 'discord.js';
import { idOf, type Messenger } from '../chat/chat.js';
import { type ConsumerPlatform, type Door, type Fault, GateFault } from '../consumer/platform.js';
import {
  botNames,
  findMember,
  inspection,
  inspectServer,
  type Self,
  snapshotOf,
  standingIn,
} from './inspection.js';
import { noticeboard } from './noticeboard.js';
import { isAbove, type Ranked, rolesOf } from './permissions.js';
import { CODE, isRefusal, NO_MEMBER, NO_SERVER, unless } from './refusals.js';
import { unpackHandle } from './reply-handle.js';
import type { Line } from './rest.js';

/** Discord publishes no figure. Bot authors report 10 in 10 s for a server. */
const ROLE_CHANGES_PER_MINUTE = 60;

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

  return {
    ...messenger,
    ...noticeboard(line),
    ...inspection(line, rest, self),
    snapshot: () => inspection(line, snapshotOf(rest), self),
    botName: botNames(rest),
    changesPerMinute: ROLE_CHANGES_PER_MINUTE,
    seesMembers: self.hasMemberEvents,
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
