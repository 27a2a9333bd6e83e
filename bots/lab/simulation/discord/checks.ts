import type { Change, Message } from '../../sandbox/discord/index.js';
import type { DiscordPerson } from '../../sandbox/discord-stage.js';
import { isRenewing, mayBeIn, mustBeIn } from '../checks/access.js';
import { checkGrant, checkPublic, checkRemoval, checkShutOut } from '../checks/conduct.js';
import { saysWorking } from '../checks/status.js';
import type { Community, Member, Venue } from '../community.js';
import { type Gate, SLACK } from '../community.js';
import type { Breach } from '../violations.js';
import { Server } from './venue.js';

/** What only a Discord server shows. */

/** More DMs for other communities than this, while a quiet one waits, is not taking turns. */
const FAIR_TURNS = 16;

function memberMoved(
  { community, quarantined }: Server,
  member: Member,
  joined: boolean,
  byUs: boolean,
): void {
  const { scene, gate, gates } = community;
  if (byUs) checkRemoval(member);
  for (const kept of [member.owed, member.excused, member.renewing]) kept.clear();
  Object.assign(member, { dueOut: undefined, extraTime: 0 });
  quarantined.delete(member);
  if (!joined) return;
  member.arrivedAt ??= community.clock;
  if (!scene.memberEvents) return;
  for (const each of gates) if (community.guards(each)) member.owed.add(each.index);
  const timed = community.guards(gate) && gate.terms.deadline > 0 && !community.hampered;
  if (timed && member.account.yeses.length === 0 && !member.erased && !member.pressed)
    member.dueOut = community.ran + community.longestDeadline + SLACK;
}

function roleMoved(
  server: Server,
  member: Member,
  { role, action }: Change & { type: 'role' },
  byUs: boolean,
): void {
  const { community, quarantined } = server;
  const given = action === 'given';
  const renewed = member.account.yeses.some(({ settledAt }) => settledAt === undefined);
  if (role === server.unverified && !given) {
    if (byUs && quarantined.get(member) && !renewed && !member.blurred)
      member.report('moderation_undone', "was let out of a moderator's quarantine");
    quarantined.delete(member);
  }
  const gate = community.gates[server.roles.indexOf(role)];
  if (!gate) return;
  if (byUs)
    (given ? checkGrant : checkShutOut)(member, gate, given ? 'given the role' : 'stripped of the role');
  if (given && !byUs) {
    member.dueOut = undefined;
    // We hear of it only with member events, and only a revocation makes us take it.
    if (
      !member.account.revoked ||
      !community.scene.memberEvents ||
      community.hampered ||
      community.scene.troubles.has('crash')
    )
      member.excused.add(gate.index);
  }
  if (given) return;
  member.excused.delete(gate.index);
  member.renewing.delete(gate.index);
  if (!byUs) member.owed.delete(gate.index);
  if (quarantined.has(member)) quarantined.set(member, false);
}

function watch(server: Server): void {
  const { community, room } = server;
  const { scene } = community;
  const { sandbox, bots } = scene.world.discord;
  const memberOf = (id: unknown): Member | undefined =>
    [...community.members.values()].find(({ person }) => person.account === `discord:${id}`);
  const written = new WeakMap<Message, string>();
  let needless = 0;

  function wrote(message: Message, created: boolean): void {
    const { channel, content, visibleTo } = message;
    const isOurs =
      channel.kind === 'dm'
        ? channel.user === (room.admin as DiscordPerson).user
        : channel.guild === room.guild;
    if (isOurs && /needs your attention|has stopped working/.test(content)) community.alerted = true;
    const member = channel.kind === 'dm' ? memberOf(channel.user.id) : undefined;
    if (member && created && !member.pressed && !member.everRevoked)
      member.report('unasked_dm', `pressed nothing, and got a DM: ${content}`);
    if (!isOurs || channel.kind === 'dm' || visibleTo) return;
    checkPublic(content, (detail) => community.report('private_in_public', detail));
    if (created) community.posts.push(content);
    if (
      written.get(message) === content &&
      scene.troubles.size === 0 &&
      !community.settingUp &&
      ++needless > 2
    )
      community.report('needless_noise', 'A panel is edited again and again, to what it says already');
    written.set(message, content);
  }

  sandbox.onChange((change) => {
    if (change.type === 'message') {
      if (change.message.author === bots.consumer && change.action !== 'deleted')
        wrote(change.message, change.action === 'created');
      return;
    }
    const member = change.guild === room.guild ? memberOf(change.user.id) : undefined;
    if (!member) return;
    const byUs = change.by === bots.consumer;
    if (change.type === 'role') roleMoved(server, member, change, byUs);
    else memberMoved(server, member, change.action === 'joined', byUs);
    if (byUs) member.touchedAt = scene.now;
  });

  scene.weather.add(({ side, name, body }) => {
    if (side !== 'provider' || name !== '/users/@me/channels') return;
    const member = memberOf((body as { recipient_id?: string }).recipient_id);
    if (!member) return;
    if (bots.provider.dmRefusal) scene.dmsRefusedAt ??= scene.now;
    const since = scene.dmsOpened.slice(server.waiting.get(member) ?? Infinity);
    const own = since.filter((each) => each === community.name).length;
    if (server.waiting.delete(member) && scene.troubles.size === 0 && since.length > FAIR_TURNS * (own + 1))
      member.report('neighbour_slowed', `waited for a card behind ${since.length - own} for other servers`);
    scene.dmsOpened.push(community.name);
    return undefined;
  });
}

function* checkMember(server: Server, member: Member): Generator<Breach> {
  const { community, room, unverified, quarantined } = server;
  for (const gate of community.gates) {
    if (!community.guards(gate) || !member.present || !member.owed.has(gate.index) || !mustBeIn(member, gate))
      continue;
    if (!server.hasAccess(member, gate))
      yield ['entitled_out', `shared a yes at ${gate.terms.minAge}+, and has no role`];
    else if (gate.terms.removeRole && !quarantined.has(member) && !member.excused.has(0)) {
      const { user } = member.person as DiscordPerson;
      if (room.guild.hasRole(user, unverified))
        yield ['unverified_kept', 'is admitted, and still Unverified'];
    }
  }
}

function* checkStatus(server: Server, text: string, gate: Gate): Generator<Breach> {
  const { community, room } = server;
  if (
    room.guild.onboardingRoles.has(server.roleOf(gate)) &&
    (saysWorking(text) || !text.includes('Onboarding'))
  )
    yield ['status_untrue', 'Onboarding gives the role to anyone, and the status does not say so'];
  const holders = [...community.members.values()].filter((each) => server.hasAccess(each, gate));
  const strangers = holders.filter(
    (each) => !each.blurred && !mayBeIn(each, gate) && !isRenewing(each, gate),
  );
  const [, vague, counted = 0] = /without a check: (about |at least )?(\d+)/.exec(text) ?? [];
  const silent = !/without a check: /.test(text);
  if (!community.hampered && (silent || !vague) && Number(counted) < strangers.length)
    yield ['status_untrue', `${strangers.length} hold the role unchecked, and the status counts ${counted}`];
}

export function openServer(community: Community): Venue {
  const server = new Server(community);
  watch(server);
  return Object.assign(server, {
    check: (member: Member) => checkMember(server, member),
    checkStatus: (text: string, gate: Gate) => checkStatus(server, text, gate),
  });
}
