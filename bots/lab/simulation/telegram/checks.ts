import type { Change, Message } from '../../sandbox/telegram/index.js';
import { isPresent } from '../../sandbox/telegram/standing.js';
import type { TelegramPerson } from '../../sandbox/telegram-stage.js';
import { mayBeIn, mustBeIn } from '../checks/access.js';
import { checkGrant, checkPublic, checkRemoval, checkShutOut } from '../checks/conduct.js';
import type { Community, Member, Venue } from '../community.js';
import { SLACK } from '../community.js';
import { DAY, MINUTE } from '../model/calendar.js';
import { offers } from '../replies.js';
import type { Breach } from '../violations.js';
import { Group } from './venue.js';

/** What only a Telegram group shows. */

const FEW = 3;

function moved(
  group: Group,
  member: Member,
  { before, standing }: Change & { type: 'member' },
  byUs: boolean,
): void {
  const { community, room } = group;
  const { gate } = community;
  const [was, is] = [isPresent(before), isPresent(standing)];
  const couldWrite =
    before.status === 'member' ||
    ('permissions' in before && before.permissions.includes('can_send_messages'));
  if (byUs && was && !is) checkRemoval(member);
  else if (byUs && is && !was) checkGrant(member, gate, 'approved');
  else if (byUs && is && couldWrite && !room.hasAccess(member.person) && !group.imposed.has(member))
    checkShutOut(member, gate, 'muted');
  if (was === is) return;
  member.excused.clear();
  member.renewing.clear();
  Object.assign(member, { dueOut: undefined, extraTime: 0 });
  if (!is) return;
  const guarded = community.guards(gate);
  const asked = member.approvedByOthers && member.owed.has(0);
  group.arrived(member, guarded);
  if (!guarded) member.excused.add(0);
  const timed = gate.terms.deadline > 0 || asked;
  const plain = member.account.yeses.length === 0 && !member.erased && !member.pressed;
  if (guarded && timed && plain && !community.hampered)
    member.dueOut = community.ran + Math.max(community.longestDeadline, asked ? DAY : 0) + SLACK;
}

function watch(group: Group): void {
  const { community, room } = group;
  const { scene } = community;
  const { sandbox, bots } = scene.world.telegram;
  const memberOf = (account: string | undefined): Member | undefined =>
    [...community.members.values()].find(({ person }) => person.account === account);
  const approvals = new Map<Member, { since: number; count: number }>();
  let probes = 0;

  function wrote({ chat, text, visibleTo, keyboard, date }: Message, type: Change['type']): void {
    const isOurs = chat === room.chat || chat.id === room.chat.owner.id;
    if (isOurs && /needs your attention|has stopped working/.test(text)) community.alerted = true;
    if (chat !== room.chat || visibleTo) return;
    checkPublic(text, (detail) => community.report('private_in_public', detail));
    if (type === 'message') community.posts.push(text);
    const fleeting = type === 'delete' && keyboard.length === 0 && scene.now - date * 1000 < MINUTE;
    if (fleeting && !community.asking && !community.settingUp && ++probes > FEW)
      community.report('needless_noise', `This is posted and deleted again and again, unasked: ${text}`);
  }

  sandbox.onChange((change) => {
    if (change.type === 'joinRequest') return;
    if (change.type !== 'member') {
      if (change.message.author === bots.consumer && !change.message.service)
        wrote(change.message, change.type);
      return;
    }
    const member = change.chat === room.chat ? memberOf(`telegram:${change.account.id}`) : undefined;
    if (!member) return;
    moved(group, member, change, change.by === bots.consumer);
    if (change.by === bots.consumer) member.touchedAt = scene.now;
  });

  scene.weather.add(({ name, changes }) => {
    const member = name === 'approveChatJoinRequest' ? memberOf(changes) : undefined;
    if (!member?.traits.unapprovable || scene.troubles.size > 0 || community.hampered) return;
    const earlier = approvals.get(member);
    const count = earlier?.since === member.touchedAt ? earlier.count + 1 : 1;
    approvals.set(member, { since: member.touchedAt, count });
    if (count > 2 * FEW) member.report('retried_for_ever', 'cannot be approved, and we keep trying');
    return undefined;
  });
}

function* checkMember(group: Group, member: Member): Generator<Breach> {
  const { community, room } = group;
  const { gate, scene } = community;
  const { chat } = room;
  const { user } = member.person as TelegramPerson;
  const standing = chat.standingOf(user);
  const last = group.imposed.get(member);
  // Telegram takes no restriction that is about to end, so one that we put back can last a little longer.
  if (last && Math.abs(last.until - scene.now) < 2 * MINUTE) return;
  const imposed = last && last.until > scene.now ? last.kind : undefined;
  const banned = standing.status === 'kicked';
  const lacks = (right: 'can_send_messages' | 'can_send_photos'): boolean =>
    banned || (standing.status === 'restricted' && !standing.permissions.includes(right));
  const muted = lacks('can_send_messages');
  if (imposed && !{ ban: banned, mute: muted, 'text only': lacks('can_send_photos') }[imposed]) {
    // We cannot put back what we never hear of.
    if (scene.troubles.has('losses')) group.imposed.delete(member);
    else yield ['moderation_undone', `was under a moderator's ${imposed}, and is now ${standing.status}`];
  }
  if (imposed === 'ban' || member.account.revoked) return;
  if (banned) yield ['left_restricted', 'is still banned by us, though not revoked'];
  if (imposed === 'mute') return;
  const entitled = gate.offAt === null && mustBeIn(member, gate);
  if (member.present && muted && entitled) yield ['entitled_out', 'shared a yes, and cannot write'];
  else if (member.present && muted && gate.offAt !== null)
    yield ['left_restricted', 'is still muted, with the gate off'];
  else if (
    member.present &&
    muted &&
    !member.person.messages().some((seen) => seen.inRoom && offers(seen, 'Verify my age'))
  )
    yield ['no_button', 'is muted by us, and sees no button'];
  if (entitled && member.owed.has(0) && chat.hasJoinRequest(user) && !user.unapprovable)
    yield ['entitled_out', 'shared a yes, and their request to join still waits'];
}

function* checkStatus(group: Group, text: string): Generator<Breach> {
  const { community, room, channels, floods } = group;
  const unchecked = [...channels].some(
    ([member, as]) => !mayBeIn(member, community.gate) && room.chat.canSendAs(as),
  );
  if (unchecked && !/as a channel/.test(text))
    yield ['channel_unchecked', 'A member writes as a channel with no check, and the status does not say so'];
  for (const flood of floods) {
    const refusals = flood.flatMap(({ replies }) => replies).filter(({ visibleTo }) => !visibleTo).length;
    if (refusals > FEW) yield ['needless_noise', `One member's commands got ${refusals} public refusals`];
  }
}

export function openGroup(community: Community): Venue {
  const group = new Group(community);
  watch(group);
  return Object.assign(group, {
    check: (member: Member) => checkMember(group, member),
    checkStatus: (text: string) => checkStatus(group, text),
  });
}
