import { type APIGuild, type APIGuildMember, Routes } from 'discord.js';
import { idOf, type Messenger } from '../chat/chat.js';
import { type ConsumerPlatform, type Door, type Fault, GateFault } from '../consumer/platform.js';
import { recent } from '../runtime/recent.js';
import {
  botNames,
  findMember,
  inspection,
  inspectServer,
  listed,
  type Self,
  snapshotOf,
  standingIn,
} from './inspection.js';
import { noticeboard } from './noticeboard.js';
import { isAbove, rolesOf } from './permissions.js';
import { CODE, isRefusal, NO_MEMBER, NO_SERVER, unless } from './refusals.js';
import { unpackHandle } from './reply-handle.js';
import type { Line } from './rest.js';

/** Discord publishes no figure. Bot authors report 10 in 10 s for a server. */
const ROLE_CHANGES_PER_MINUTE = 60;

/** Someone who was given a role above the bot's cannot be removed, and must not be told that they were. */
function outranks(member: APIGuildMember, { guild, me }: { guild: APIGuild; me: APIGuildMember }): boolean {
  const own = rolesOf(guild, me);
  return (
    member.roles.length > 0 && rolesOf(guild, member).some((role) => !own.some((ours) => isAbove(ours, role)))
  );
}

/** A Discord gate guards a role. */
export function discordDoors(
  line: Line,
  messenger: Messenger,
  self: Self,
  now: () => Date,
): ConsumerPlatform {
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

  // Shared, or a raid's looks would use up the limit and leave none of them a call to finish with.
  const standingAt = recent(now, (ref: string) => standingIn(rest, self, ref));

  return {
    ...messenger,
    ...noticeboard(line),
    ...inspection(line, rest, self),
    snapshot: () => inspection(line, snapshotOf(rest), self),
    botName: botNames(rest),
    changesPerMinute: ROLE_CHANGES_PER_MINUTE,
    seesMembers: self.hasMemberEvents,
    isScreened: (replyTo) => unpackHandle(replyTo)?.screened ?? false,

    async sight({ ref }, account, rank) {
      const standing = rank ? await standingAt(ref) : undefined;
      const member = await findMember(rest, ref, idOf(account));
      if (!member) return { present: false, untouchable: false };
      const { joinedAt, screening, roles } = listed(member);
      const untouchable = standing !== undefined && outranks(member, standing);
      return { present: true, untouchable, joinedAt: +joinedAt, screening, roles };
    },

    // One role for each call: setting the whole list would undo what others changed meanwhile.
    setRole(door, account, role, has) {
      const route = Routes.guildMemberRole(idOf(door.ref), idOf(account), role);
      const request = rest[has ? 'put' : 'delete'](route, { reason: 'ofage age gate' });
      return moderate({ ...door, deadlineMinutes: null }, request, has ? [] : [CODE.UnknownRole]);
    },

    kick(door, account) {
      const reason = 'Did not verify in time';
      return moderate(door, rest.delete(Routes.guildMember(idOf(door.ref), idOf(account)), { reason }));
    },
  };
}
