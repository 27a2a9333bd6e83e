import { pause } from '../../../runtime/jobs/loop.js';
import type { Seen, Values } from '../../sandbox/stage.js';
import type { Member } from '../community.js';
import { type Community, demandOf, type Gate, loosen, SLACK } from '../community.js';
import { DAY, HOUR, MINUTE } from '../model/calendar.js';
import { type Terms, termsSchema } from '../plan.js';
import { expectWords, offers } from '../replies.js';
import { GaveUp } from '../scene.js';

/** What an admin does to the gates, and what that means for the model. */

const TRIES = 6;

/** An admin tries again until the bot says that it is done. Every command here is safe to repeat. */
async function insist(
  community: Community,
  done: RegExp,
  command: () => Promise<Seen>,
): Promise<Seen | undefined> {
  const { scene, venue } = community;
  community.settingUp = true;
  try {
    for (let tries = 1; ; tries += 1) {
      try {
        const reply = await scene.soon(command);
        const asks = offers(reply, 'Confirm');
        return expectWords(asks ? await scene.press(venue.room.admin, reply, 'Confirm') : reply, done);
      } catch (error) {
        if (!(error instanceof GaveUp)) throw error;
        if (tries < TRIES) await pause(150 * tries);
        else {
          community.lost = true;
          community.gaveUp.push(`The admin: ${error.message}`);
          return undefined;
        }
      }
    }
  } finally {
    community.settingUp = false;
  }
}

/** Whatever is on its way to this gate may now meet other terms, or a closed door. */
function unsettle(community: Community, gate: Gate): void {
  gate.version += 1;
  if (gate.index === 0) community.moveIn = undefined;
  for (const member of community.members.values()) {
    member.account.doubt((yes) => yes.gate === gate.index && yes.settledAt === undefined);
    member.dueOut = undefined;
    member.keepsUntil = 0;
    if (!community.venue.hasAccess(member, gate)) member.owed.delete(gate.index);
  }
}

/** Those whose admission ran out while nobody could renew may keep their access for a while. */
function allowRenewals(community: Community, gate: Gate): void {
  const { scene, venue } = community;
  const demand = demandOf(gate.terms);
  for (const member of community.members.values()) {
    const { account } = member;
    const ranOut = account.yeses.some(({ sharedAt, days }) => sharedAt + days * DAY < scene.now + DAY + HOUR);
    if (!ranOut || !venue.hasAccess(member, gate)) continue;
    member.renewing.set(gate.index, community.ran);
    const held = gate.offAt !== null && account.mustEnter(gate.index, demand, gate.offAt);
    if (held && gate.index === 0 && !community.hampered) member.keepsUntil = scene.now + HOUR;
  }
}

export async function setUp(community: Community, gate: Gate, terms: Terms = gate.terms): Promise<void> {
  const { minAge, level } = demandOf(terms);
  unsettle(community, gate);
  gate.terms = terms;
  loosen(gate, { minAge, level });
  if (terms.deadline > 0)
    community.shortestDeadline = Math.min(community.shortestDeadline, terms.deadline * MINUTE);
  community.longestDeadline = Math.max(community.longestDeadline, terms.deadline * MINUTE);
  for (const { account } of community.members.values())
    account.doubt((yes) => yes.gate === gate.index && (yes.minAge < minAge || yes.level < level));
  if (gate.offAt !== null) allowRenewals(community, gate);
  const { assurance, days, deadline, discreet } = terms;
  const values = { 'min-age': minAge, assurance, days, deadline, discreet };
  await insist(community, /^The gate is on|\nThe gate is on/, () =>
    community.venue.manage('gate setup', gate, values),
  );
  gate.offAt = null;
}

export async function change(community: Community, how: string): Promise<void> {
  const { gate, scene, venue } = community;
  const [name = '', text = ''] = how.split(' ');
  const terms = termsSchema.parse({ ...gate.terms, [name]: name === 'assurance' ? text : JSON.parse(text) });
  const possible = terms.deadline === 0 || scene.memberEvents || venue.platform === 'telegram';
  if (possible && !community.hampered && !scene.settings.has('another trusted provider'))
    await setUp(community, gate, terms);
}

export async function close(community: Community): Promise<void> {
  const { gate, scene, venue } = community;
  if (!community.guards(gate)) return;
  unsettle(community, gate);
  gate.offAt = scene.now;
  if (venue.platform === 'telegram')
    for (const member of community.members.values())
      if (!member.account.mustEnter(0, demandOf(gate.terms), scene.now)) member.excused.add(0);
  await insist(community, /^The gate is off|no such gate/, () => venue.manage('gate off', gate));
}

export async function revoke(community: Community, member: Member, revoked: boolean): Promise<void> {
  const { scene, venue } = community;
  if (community.hampered?.how === 'removes our bot') return;
  const { account, person } = member;
  member.touch();
  member.dueOut = undefined;
  // They can still press Share, but it need not count.
  if (member.card) member.card.version = -1;
  if (revoked) account.doubt();
  account.revoked ||= revoked;
  member.everRevoked ||= revoked;
  const values: Values = revoked ? { member: person, reason: 'spam' } : { member: person, lift: true };
  await insist(community, /^Revoked|already revoked|^Lifted|nothing to lift/, () =>
    venue.room.admin.command('consumer', 'revoke', values, venue.room),
  );
  account.revoked = revoked;
  if (!revoked) return;
  account.end('community', scene.now);
  member.excused.clear();
  member.renewing.clear();
}

export async function moveIn(community: Community): Promise<void> {
  const { gate, venue } = community;
  if (!community.guards(gate) || community.hampered || community.obstacle(gate)) return;
  const reply = await insist(community, /posted the notice|have until|is up|member list/, () =>
    venue.manage('gate existing', gate, { within: '2h' }),
  );
  const members = [...community.members.values()].filter((each) => each.traits.old && each.touchedAt === 0);
  if (reply?.text.includes('posted the notice'))
    community.moveIn = { by: community.ran + 2 * HOUR + SLACK, members };
}

export function hamper(community: Community, how: string): void {
  if (community.hampered) return;
  for (const gate of community.gates) unsettle(community, gate);
  community.hampered = { how, at: community.scene.now };
  community.venue.hamper(how);
}

/** The consumer no longer knows what happened after `since`, so the admin does it again. */
export async function startOver(community: Community, since: number): Promise<void> {
  const blurred = [...community.members.values()].filter(({ touchedAt }) => touchedAt >= since);
  for (const member of community.members.values()) {
    member.card = undefined;
    for (const yes of member.account.yeses)
      if (yes.ended?.by === 'community' && yes.ended.at >= since) yes.ended = undefined;
  }
  for (const member of blurred) {
    member.blurred = true;
    member.account.doubt();
  }
  await mend(community, true);
  for (const member of blurred)
    if (member.everRevoked) await revoke(community, member, member.account.revoked);
}

export async function mend(community: Community, everyGate = false): Promise<void> {
  const { hampered, scene, venue, gates } = community;
  const removed = hampered?.how === 'removes our bot';
  // A set-up now would move the gates to the other provider.
  if (scene.settings.has('another trusted provider') && !everyGate) return;
  if (removed) for (const gate of gates) allowRenewals(community, gate);
  venue.repair();
  community.hampered = undefined;
  // A community's data goes 30 days after the bot.
  if (removed && scene.now - hampered.at > 29 * DAY) return startOver(community, 0);
  for (const gate of gates) if (everyGate || gate.offAt !== null) await setUp(community, gate);
}
