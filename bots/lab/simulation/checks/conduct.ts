import type { Member } from '../community.js';
import { demandOf, type Gate } from '../community.js';
import { DAY, MINUTE } from '../model/calendar.js';

/** Checked at the moment when our bot acts, whatever faults are at work. */

/** Nothing notices an outage the moment that it begins. */
const NOTICE_WITHIN = 12 * MINUTE;

export function checkGrant(member: Member, gate: Gate, what: string): void {
  if (!member.account.mayEnter(gate.loosest, member.community.scene.now, true))
    member.report('grant_unearned', `was ${what}, with no yes that holds`);
}

export function checkShutOut(member: Member, gate: Gate, what: string): void {
  const { account, community, blurred, keepsUntil } = member;
  const { now } = community.scene;
  // An earlier decision can still be on its way while a new yes is.
  const settled = account.yeses.every(({ settledAt }) => settledAt !== undefined);
  if (!blurred && settled && account.mustEnter(gate.index, demandOf(gate.terms), now))
    member.report('true_yes_lost', `was ${what}, though nothing speaks against their yes`);
  if (gate.index === 0 && now < keepsUntil && account.yeses.every(({ ended, sure }) => sure && !ended))
    member.report(
      'no_time_to_renew',
      `was ${what} at once, for an admission that ran out while the gate was off`,
    );
}

export function checkRemoval(member: Member): void {
  const { account, community, arrivedAt, extraTime } = member;
  checkShutOut(member, community.gate, 'removed');
  member.arrivedAt = undefined;
  if (account.yeses.length > 0 || member.everRevoked || member.erased || member.blurred) return;
  const allowed = Math.min(community.shortestDeadline, member.approvedByOthers ? DAY : Infinity) + extraTime;
  const had = community.clock - (arrivedAt ?? community.foundedAt);
  if (had < allowed - NOTICE_WITHIN)
    member.report(
      'deadline_unfair',
      `was removed after ${Math.round(had / MINUTE)} minutes in which they could pass`,
    );
}

export function checkPublic(text: string, report: (detail: string) => void): void {
  if (/Your answer:|born on|can't let you into|You're verified/i.test(text))
    report(`Everyone could read: ${text}`);
}
