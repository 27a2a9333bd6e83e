import { after, MINUTE } from '../../../protocol/time.js';
import type { Call, Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { lines, type Message, paragraphs, say } from '../../chat/messages/say.js';
import { durationOf, readMinutes } from '../../chat/messages/words.js';
import { changeCommunity } from '../audit/append.js';
import { realBots } from '../checks/requests.js';
import { type Consumer, platformFor } from '../context.js';
import { UNCHECKED } from '../seats/seat.js';
import { notify } from '../seats/store.js';
import { countUnchecked } from './counting.js';
import { noticeFor } from './describe.js';
import { gateFromButton, placeOf, requireOneGate } from './find.js';
import { describeImpasse, whyImpassable } from './passable.js';
import { doorOf, type GateIn } from './terms.js';

/** `/gate existing`: a time by which the members who were there before the gate have to verify. */

const LONGEST_MINUTES = 90 * 24 * 60;

export function minutesWithin(typed: string): number {
  const minutes = readMinutes(typed);
  if (!minutes || minutes > LONGEST_MINUTES) throw new Stop(say('withinUnreadable'));
  return minutes;
}

/** A basic group or a channel has no mute. */
async function lacksMute(consumer: Consumer, gate: GateIn): Promise<boolean> {
  const exposures = await platformFor(consumer, gate.community.ref).guard?.exposures(doorOf(gate));
  return exposures?.some(({ kind }) => kind === 'walkInsUnguarded') ?? false;
}

export async function checkCanMute(consumer: Consumer, gate: GateIn): Promise<void> {
  if (await lacksMute(consumer, gate)) throw new Stop(say('existingCannotMute'));
}

async function checkPossible(consumer: Consumer, gate: GateIn): Promise<void> {
  if (platformFor(consumer, gate.community.ref).seesMembers?.() === false) throw new Stop(say('cannotList'));
  await checkCanMute(consumer, gate);
  const unpassable = await describeImpasse(consumer, gate);
  if (unpassable) throw new Stop(unpassable);
}

async function describeCount(consumer: Consumer, gate: GateIn): Promise<Message | undefined> {
  const found = await countUnchecked(consumer, gate);
  if (!found) return say('uncheckedUnknown');
  return found.count > 0 || found.is !== 'exact' ? say(COUNTS[found.is], { count: found.count }) : undefined;
}

const COUNTS = {
  exact: 'uncheckedCount',
  about: 'uncheckedAbout',
  atLeast: 'uncheckedAtLeast',
  orMore: 'uncheckedOrMore',
} as const;

/** What an admin can do about them. It names no command that would be refused. */
async function nextStep(consumer: Consumer, gate: GateIn): Promise<Message | undefined> {
  if ((await whyImpassable(consumer, gate)) || (await lacksMute(consumer, gate))) return undefined;
  if (platformFor(consumer, gate.community.ref).seesMembers?.() === false) return say('uncheckedByHand');
  return say('uncheckedNext', { within: gate.role ? 'within:14d' : '14d' });
}

/** For set-up and status. */
export async function describeUnchecked(consumer: Consumer, gate: GateIn): Promise<Message | undefined> {
  const count = await describeCount(consumer, gate);
  const underWay = gate.moveIn !== null && (gate.moveIn !== 'ended' || !gate.role);
  return count && lines(count, !underWay && (await nextStep(consumer, gate)));
}

export async function describeMoveIn({ db }: Consumer, gate: GateIn): Promise<Message | undefined> {
  if (!gate.moveInBy) return undefined;
  if (gate.moveIn === 'announced') return say('existingRunning', { date: gate.moveInBy });
  const count = await db.seat.count({ where: { gateId: gate.id, ...UNCHECKED } });
  if (!gate.role) return say('existingMuting', { count });
  return gate.moveIn === 'ending' || count > 0 ? say('existingEnding', { count }) : undefined;
}

async function progress(consumer: Consumer, gate: GateIn): Promise<Reply | undefined> {
  const state = await describeMoveIn(consumer, gate);
  return (
    state && {
      text: paragraphs(state, await describeCount(consumer, gate)),
      buttons: [{ label: say('existingCancelButton'), action: `spare_${gate.id}`, style: 'danger' }],
    }
  );
}

export async function proposeMoveIn(
  consumer: Consumer,
  call: Call,
  within: string | undefined,
  role: string | undefined,
): Promise<Reply> {
  const gate = await requireOneGate(consumer, call, role);
  const underWay = await progress(consumer, gate);
  if (underWay) return underWay;
  await checkPossible(consumer, gate);
  const count = (await describeCount(consumer, gate)) ?? say('uncheckedCount', { count: 0 });
  if (within === undefined) return { text: paragraphs(count, await nextStep(consumer, gate)) };
  const minutes = minutesWithin(within);
  return {
    text: paragraphs(
      count,
      say(gate.role ? 'existingPlanRole' : 'existingPlanChat', { time: durationOf(minutes) }),
    ),
    buttons: [
      { label: say('raiseButton'), action: `old_${gate.id}_${minutes}`, style: 'danger' },
      { label: say('cancelButton'), action: 'keep' },
    ],
  };
}

export async function startMoveIn(consumer: Consumer, call: Call, handle: string): Promise<Reply> {
  const gate = await gateFromButton(consumer, call, handle.slice(0, 36));
  if (!gate.enabled) throw new Stop(say('noGateYet'));
  const underWay = await progress(consumer, gate);
  if (underWay) return { ...underWay, replace: true };
  await checkPossible(consumer, gate);
  const place = placeOf(call);
  const moveInBy = after(consumer.now(), minutesWithin(`${handle.slice(37)}m`) * MINUTE);
  // The notice first, so that nobody's time runs unannounced.
  const notice = await platformFor(consumer, place.ref).post(
    { ...place, forAdmin: true },
    noticeFor(gate, moveInBy, await realBots(consumer, gate)),
  );
  if (!notice) throw new Stop(say('cannotPost'));
  await changeCommunity(consumer, gate.communityId, async ({ tx, record }) => {
    const data = { moveIn: 'announced' as const, moveInBy, notice, noticeChannel: place.channel };
    await tx.gate.update({ where: { id: gate.id }, data });
    await notify(consumer, tx, { gateId: gate.id, phase: 'spared' }, { is: 'moveIn', stage: 'announced' });
    record({ kind: 'gate', details: { role: gate.role, existingBy: moveInBy.toISOString() } });
  });
  return { text: say('existingStarted', { date: moveInBy }), replace: true };
}

/** Mutes are lifted. A role that has already been taken stays off. */
export async function cancelMoveIn(consumer: Consumer, gate: GateIn): Promise<Reply> {
  const { ref, locale } = gate.community;
  if (gate.notice && gate.noticeChannel)
    await platformFor(consumer, ref).edit({ ref, locale, channel: gate.noticeChannel }, gate.notice, {
      text: say('noticeCancelled'),
    });
  await changeCommunity(consumer, gate.communityId, async ({ tx, record }) => {
    const data = { moveIn: null, moveInBy: null, notice: null, noticeChannel: null };
    if ((await tx.gate.updateMany({ where: { id: gate.id, moveIn: { not: null } }, data })).count === 0)
      return;
    await notify(consumer, tx, { gateId: gate.id, ...UNCHECKED }, { is: 'moveIn', stage: 'calledOff' });
    record({ kind: 'gate', details: { role: gate.role, existingBy: null } });
  });
  return { text: say('existingCancelled'), replace: true };
}
