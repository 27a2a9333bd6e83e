import { REQUEST_LIFETIME } from '../../../protocol/bound.js';
import { after, HOUR, MINUTE, SECOND } from '../../../protocol/time.js';
import type { Reply } from '../../chat/chat.js';
import { paragraphs, say } from '../../chat/messages/say.js';
import { durationOf } from '../../chat/messages/words.js';
import { linkToProvider } from '../checks/requests.js';
import { type Consumer, platformFor } from '../context.js';
import { whatPressingShares } from '../gates/describe.js';
import { demandOf, doorOf, suffices } from '../gates/terms.js';
import { type ChatGuard, GateFault } from '../platform.js';
import type { Step } from './news.js';
import { tellNews } from './news.js';
import { channelOf, type SeatIn, takeButton, visitorOf } from './seat.js';

/** Asking, holding and turning away someone who has arrived without an admission. */

export const NOT_WAITING = { waiting: null, askedAt: null, deadline: null };
const DONE: Step = { data: { ...NOT_WAITING, dueAt: null } };

export async function tidyPrompt(consumer: Consumer, seat: SeatIn): Promise<void> {
  if (!seat.promptId) return;
  await platformFor(consumer, seat.gate.community.ref).unpost(channelOf(seat), seat.promptId);
  await consumer.db.seat.updateMany({ where: { id: seat.id }, data: { promptId: null } });
  seat.promptId = null;
}

/** For a gate that was turned off. */
export async function releaseNewcomer(consumer: Consumer, seat: SeatIn): Promise<Step> {
  const { guard } = platformFor(consumer, seat.gate.community.ref);
  await tidyPrompt(consumer, seat);
  try {
    if (seat.muted) await guard?.unmute(doorOf(seat.gate), visitorOf(seat, consumer.now()));
  } catch (error) {
    if (!(error instanceof GateFault)) throw error;
    // Nobody watches a gate that is off, so look by ourselves whether the right has come back.
    return { data: { ...NOT_WAITING, dueAt: after(consumer.now(), HOUR) } };
  }
  return { data: { ...DONE.data, muted: false }, outcome: seat.news === 'newsNo' ? 'newsNo' : undefined };
}

/** A join request waits no longer than the age request that it led to. */
function minutesAllowed({ gate, waiting }: SeatIn): number | null {
  return waiting === 'outside' ? (gate.deadlineMinutes ?? REQUEST_LIFETIME / MINUTE) : gate.deadlineMinutes;
}

async function promptFor(consumer: Consumer, seat: SeatIn, name: string | undefined): Promise<Reply> {
  const { gate, member } = seat;
  const minutes = minutesAllowed(seat);
  const values = {
    member: { account: member.account, name },
    community: gate.community.name,
    age: gate.minAge,
  };
  const demand = demandOf(gate);
  const welcome = seat.waiting === 'outside' ? 'promptOutside' : gate.role ? 'promptInside' : 'promptMuted';
  // On Discord nothing goes to the provider until the member presses a button.
  const link = gate.role ? undefined : await linkToProvider(consumer, seat);
  return {
    text: paragraphs(
      demand ? say('promptCredential', { ...values, type: demand.type }) : say(welcome, values),
      link ? say('promptProvider', { provider: link.provider }) : whatPressingShares(gate),
      minutes !== null &&
        say(seat.waiting === 'outside' ? 'promptLapses' : 'promptDeadline', { time: durationOf(minutes) }),
    ),
    buttons: [link?.button ?? takeButton(seat)],
    ping: member.account,
  };
}

/** The deadline starts only once they have been told it. A join request lapses either way. */
async function ask(consumer: Consumer, seat: SeatIn, name: string | undefined): Promise<void> {
  const platform = platformFor(consumer, seat.gate.community.ref);
  await tidyPrompt(consumer, seat);
  const prompt = await promptFor(consumer, seat, name);
  const inChat = seat.waiting === 'inside';
  const toldPrivately =
    !(inChat && platform.guard) && (await platform.tell(visitorOf(seat, consumer.now()), prompt));
  const promptId = inChat && !toldPrivately ? await platform.post(channelOf(seat), prompt) : undefined;
  if (inChat && !toldPrivately && !promptId) return;
  const askedAt = consumer.now();
  const minutes = minutesAllowed(seat);
  const asked = {
    askedAt,
    deadline: minutes === null ? null : after(askedAt, minutes * MINUTE),
    promptId: promptId ?? null,
  };
  // If they left and came back meanwhile, the prompt is still ours to tidy but the deadline is stale.
  const { count } = await consumer.db.seat.updateMany({
    where: { id: seat.id, joinedAt: seat.joinedAt },
    data: asked,
  });
  if (count === 0) await consumer.db.seat.updateMany({ where: { id: seat.id }, data: { promptId } });
  Object.assign(seat, asked);
}

/** Mutes a newcomer, unless a moderator already has. Undefined if they need no holding. */
async function hold(
  consumer: Consumer,
  guard: ChatGuard,
  seat: SeatIn,
): Promise<{ name: string; lookAgain?: Date } | undefined> {
  const door = doorOf(seat.gate);
  const { state, name, restrictedUntil, restriction = null } = await guard.look(door, seat.member.account);
  if (state === 'exempt') return undefined;
  if (state === 'free') {
    // Noted first: after a crash in between, we must still know that the mute is ours to lift.
    await consumer.db.seat.updateMany({ where: { id: seat.id }, data: { muted: true, restriction } });
    Object.assign(seat, { muted: true, restriction });
    await guard.mute(door, seat.member.account);
  }
  return { name, lookAgain: restrictedUntil && after(restrictedUntil, SECOND) };
}

async function turnAway(consumer: Consumer, seat: SeatIn): Promise<Step> {
  const { gate, memberId } = seat;
  if (gate.fault) return { data: { dueAt: after(consumer.now(), MINUTE) } };
  const others = await consumer.db.seat.findMany({
    where: { memberId, admittedUntil: { gt: consumer.now() } },
  });
  await tidyPrompt(consumer, seat);
  if (others.some((other) => suffices(other, gate))) return DONE;
  const removed = await platformFor(consumer, gate.community.ref).turnAway(
    doorOf(gate),
    visitorOf(seat, consumer.now()),
  );
  if (removed) await tellNews(consumer, seat, 'newsTurnedAway');
  return { data: { ...DONE.data, muted: seat.muted && !removed } };
}

export async function attendNewcomer(consumer: Consumer, seat: SeatIn): Promise<Step> {
  const { guard } = platformFor(consumer, seat.gate.community.ref);
  const now = consumer.now();
  const holds = guard !== undefined && seat.waiting === 'inside';
  // The admin may have dropped the deadline since.
  const timed = minutesAllowed(seat) !== null;
  if (timed && seat.deadline && seat.deadline <= now) return turnAway(consumer, seat);
  const held = holds ? await hold(consumer, guard, seat) : undefined;
  if (holds ? !held : !timed) {
    await tidyPrompt(consumer, seat);
    return DONE;
  }
  if (!seat.askedAt) await ask(consumer, seat, held?.name);
  const stale = seat.askedAt && after(seat.askedAt, REQUEST_LIFETIME);
  if (stale && stale <= now) await tidyPrompt(consumer, seat);
  const moments = [
    timed && seat.deadline,
    held?.lookAgain,
    seat.promptId && stale,
    !seat.askedAt && after(now, HOUR),
  ];
  const next = moments
    .filter((moment) => moment instanceof Date)
    .sort((a, b) => a.getTime() - b.getTime())[0];
  return { data: { dueAt: next ?? null } };
}
