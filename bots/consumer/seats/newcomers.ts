import { after, DAY, MINUTE, SECOND } from '../../../protocol/time.js';
import type { Call, Reply } from '../../chat/chat.js';
import { paragraphs, say } from '../../chat/messages/say.js';
import { durationOf } from '../../chat/messages/words.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import { describeError } from '../../runtime/log.js';
import { askAhead, linkToCard } from '../checks/requests.js';
import { type Consumer, isTrusted, platformFor } from '../context.js';
import { holdIfProviderDown } from '../gates/delays.js';
import { moreTimeButton, noteOf, verifyButton, whatPressingShares } from '../gates/describe.js';
import { demandOf, doorOf, type GateIn, suffices } from '../gates/terms.js';
import { raise } from '../gates/troubles.js';
import type { BeforeRemoval, ChatGuard } from '../platform.js';
import { tell } from './news.js';
import { channelOf, note, type SeatIn, type Step, takeButton, visitorOf } from './seat.js';
import { deadlineRuns, minutesAllowed, type Newcomer, NOT_WAITING } from './state.js';

/** Asking, holding and turning away someone who has arrived without an admission. */

const DONE: Step = { ...NOT_WAITING, secondsLeft: null, extended: false, joinMessage: null, dueAt: null };
/** As long as a request for a review stays open. */
const MORE_TIME = 7 * DAY;

async function askToJoin(consumer: Consumer, seat: SeatIn, minutes: number): Promise<boolean> {
  const { gate, member } = seat;
  const community = gate.community.name;
  const demand = demandOf(gate);
  const link = await linkToCard(consumer, seat);
  const text = paragraphs(
    demand
      ? say('promptCredential', { member: { account: member.account }, community, type: demand.type })
      : say('promptOutside', { community, age: gate.minAge }),
    noteOf(gate),
    link ? say('promptProvider', { provider: link.provider }) : whatPressingShares(gate),
    say('promptLapses', { time: durationOf(minutes) }),
  );
  const buttons = [
    link?.button ?? (gate.discreet ? verifyButton(gate) : takeButton(seat)),
    moreTimeButton(gate.id),
  ];
  const reached = await platformFor(consumer, member.account).tell(visitorOf(seat, consumer.now()), {
    text,
    buttons,
  });
  if (!reached) await raise(consumer, gate.communityId, 'requestsUnreachable', gate.id);
  return reached;
}

/** A join request lapses whether or not its sender could be reached. */
async function askOutside(consumer: Consumer, seat: SeatIn): Promise<void> {
  const minutes = minutesAllowed(seat.gate, 'outside') ?? 0;
  const stage = (await askToJoin(consumer, seat, minutes)) ? 'asked' : 'unreached';
  // If they left and came back meanwhile, this deadline is stale.
  await note(
    consumer.db,
    seat,
    { stage, deadline: after(consumer.now(), minutes * MINUTE) },
    { stage: 'held', joinedAt: seat.joinedAt },
  );
}

/** Mutes a newcomer, unless a moderator already has. Undefined if they need no holding. */
async function hold(
  consumer: Consumer,
  guard: ChatGuard,
  seat: SeatIn,
): Promise<{ lookAgain?: Date } | undefined> {
  const door = doorOf(seat.gate);
  const {
    state,
    restrictedUntil,
    restriction = null,
  } = await guard.sight(door, visitorOf(seat, consumer.now()));
  if (state === 'exempt') return undefined;
  if (state === 'free') {
    // Noted first: after a crash in between, we must still know that the mute is ours to lift.
    await note(consumer.db, seat, { hold: 'muted', restriction });
    await guard.mute(door, seat.member.account);
  }
  return { lookAgain: restrictedUntil && after(restrictedUntil, SECOND) };
}

export async function turnAway(consumer: Consumer, seat: SeatIn, { where, stage }: Newcomer): Promise<Step> {
  const { gate, memberId } = seat;
  const now = consumer.now();
  if (gate.fault && !(gate.fault === 'cannotInvite' && where === 'inside'))
    return { dueAt: after(now, MINUTE) };
  if (await holdIfProviderDown(consumer, gate)) return { dueAt: now };
  const others = await consumer.db.seat.findMany({ where: { memberId, admittedUntil: { gt: now } } });
  if (others.some((other) => suffices(other, gate) && isTrusted(consumer, other))) return DONE;
  // First, because a bot cannot write to someone who has been removed.
  const farewell: BeforeRemoval = async (restriction) => {
    if (restriction) await note(consumer.db, seat, { restriction });
    if (stage === 'dismissed') return;
    await tell(consumer, seat, 'newsTurnedAway').catch((error) => {
      if (error instanceof RetryLater) throw error;
      consumer.log.warn(describeError(error), 'a newcomer could not be told that their time is up');
    });
    await note(consumer.db, seat, { stage: 'dismissed' }, { stage, joinedAt: seat.joinedAt });
  };
  const platform = platformFor(consumer, gate.community.ref);
  const removed =
    where !== 'commenting' && (await platform.turnAway(doorOf(gate), visitorOf(seat, now), farewell));
  if (seat.joinMessage && (removed || stage === 'dismissed'))
    await platform.unpost(channelOf(seat), seat.joinMessage);
  // With no date of arrival, their next comment is a new arrival.
  return {
    ...DONE,
    joinedAt: platform.guard && null,
    dueAt: (seat.hold ?? seat.restriction) === null ? null : now,
  };
}

export async function attendNewcomer(
  consumer: Consumer,
  seat: SeatIn,
  { where, stage }: Newcomer,
): Promise<Step> {
  const { guard } = platformFor(consumer, seat.gate.community.ref);
  const holds = guard !== undefined && where !== 'outside';
  const timed = minutesAllowed(seat.gate, where) !== null;
  const held = holds ? await hold(consumer, guard, seat) : undefined;
  if (holds ? !held : !timed)
    return { ...DONE, spared: seat.spared || seat.unchecked, dueAt: seat.hold && consumer.now() };
  if (stage === 'arrived') {
    // A stage of its own, so that no retry of a prompt brings back a card that they have declined.
    if (guard && !seat.unchecked) await askAhead(consumer, seat);
    await note(consumer.db, seat, { stage: 'held' }, { stage });
  }
  if (seat.stage === 'held' && where === 'outside') await askOutside(consumer, seat);
  const moments = [deadlineRuns(seat.gate, where) && seat.deadline, held?.lookAgain].filter(
    (moment) => moment instanceof Date,
  );
  return { dueAt: moments.sort((a, b) => a.getTime() - b.getTime())[0] ?? null };
}

/** It is the consumer's own button, so that the provider need not say who is waiting for a review. */
export async function giveMoreTime(consumer: Consumer, { account }: Call, gate: GateIn): Promise<Reply> {
  const where = {
    gateId: gate.id,
    member: { account },
    stage: { in: ['asked' as const, 'unreached' as const] },
  };
  const seat = await consumer.db.seat.findFirst({ where });
  if (!seat?.deadline) return { text: say('moreTimeNone') };
  if (seat.extended) return { text: say('moreTimeUsed', { date: seat.deadline }) };
  const deadline = after(seat.deadline, MORE_TIME);
  await consumer.db.seat.updateMany({
    where: { id: seat.id, extended: false, deadline: seat.deadline },
    data: { deadline, extended: true, dueAt: consumer.now(), version: { increment: 1 } },
  });
  return { text: say('moreTimeGiven', { date: deadline }) };
}
