import type { Member } from '../community.js';
import { type Community, demandOf, type Gate, SLACK } from '../community.js';
import { GRACE } from '../model/account.js';
import type { Breach } from '../violations.js';

/** Once everything has settled: everyone who is entitled is in, and nobody else. */

export function mustBeIn(member: Member, gate: Gate): boolean {
  return member.account.mustEnter(gate.index, demandOf(gate.terms), member.community.scene.now);
}

export function mayBeIn(member: Member, gate: Gate): boolean {
  const { account, community } = member;
  return !account.revoked && account.mayEnter(demandOf(gate.terms), community.scene.now);
}

export function isRenewing({ renewing, community }: Member, gate: Gate): boolean {
  return community.ran < (renewing.get(gate.index) ?? Number.NEGATIVE_INFINITY) + GRACE + SLACK;
}

export function* checkAccess(member: Member): Generator<Breach> {
  const { community, excused, dueOut } = member;
  const { venue, gates } = community;
  if (member.blurred || community.hampered) return;
  for (const gate of gates.filter((each) => community.guards(each))) {
    const allowed = excused.has(gate.index) || isRenewing(member, gate) || mayBeIn(member, gate);
    if (venue.hasAccess(member, gate) && !allowed)
      yield ['unentitled_in', `has access at ${gate.terms.minAge}+, with no yes that holds`];
  }
  if (member.present && dueOut !== undefined && community.ran > dueOut && !excused.has(0))
    yield ['overstays', 'is still there, long after their time to verify ran out'];
  yield* venue.check(member);
}

/** The end of a round. What was on its way has arrived, so the model can be surer. */
export function closeRound(community: Community): void {
  const { scene, gates, venue, moveIn } = community;
  venue.closeRound?.();
  for (const gate of gates) gate.loosest = demandOf(gate.terms);
  for (const member of community.members.values()) {
    member.account.settle(scene.now);
    member.rest();
    for (const gate of gates) {
      if (!community.guards(gate) || !mustBeIn(member, gate) || !venue.hasAccess(member, gate)) continue;
      member.excused.delete(gate.index);
      member.renewing.delete(gate.index);
    }
  }
  if (!moveIn || community.ran < moveIn.by) return;
  for (const member of moveIn.members) if (member.touchedAt === 0) member.excused.delete(0);
  community.moveIn = undefined;
}
