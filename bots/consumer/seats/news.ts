import { dateOf } from '../../../protocol/age.js';
import { after, DAY } from '../../../protocol/time.js';
import type { Reply } from '../../chat/chat.js';
import { lines, paragraphs, say } from '../../chat/messages/say.js';
import { durationOf } from '../../chat/messages/words.js';
import { isWorthLogging } from '../../runtime/jobs/retry.js';
import { describeError } from '../../runtime/log.js';
import { linkToCard, realBots } from '../checks/requests.js';
import { type Consumer, platformFor } from '../context.js';
import { buttonLabel, moreTimeButton, noteOf, verifyButton, whatPressingShares } from '../gates/describe.js';
import { demandOf } from '../gates/terms.js';
import { postAtGate, raise } from '../gates/troubles.js';
import type { Outcome } from './rules/terms.js';
import { channelOf, replyHandleOf, type SeatIn, stateOf, takeButton } from './seat.js';

/** What the member is told, always in private. */

const CAN_TRY_AGAIN: readonly Outcome[] = [
  'newsTermsChanged',
  'newsExpired',
  'newsRaised',
  'newsProviderDropped',
  'newsCardReady',
  'newsWithdrawn',
  'newsCredentialRevoked',
];

function replyFor(consumer: Consumer, seat: SeatIn, outcome: Outcome): Reply {
  const { inviteLink, community } = seat.gate;
  const { guard } = platformFor(consumer, community.ref);
  const until = ['newsAdmitted', 'newsApproving', 'newsVerified'].includes(outcome) && seat.admittedUntil;
  const wayBack = ['newsTurnedAway', 'newsVerified', 'newsTooManyChats'].includes(outcome);
  const { news, joinedAt } = stateOf(seat);
  return {
    text: lines(
      say(outcome, { community: community.name }),
      until && say('admittedUntil', { date: { day: until.toISOString() } }),
      wayBack && inviteLink !== null && say('joinWith', { link: { link: inviteLink } }),
      until && guard && say('remindersHow'),
    ),
    buttons: [
      ...(CAN_TRY_AGAIN.includes(outcome) ? [takeButton(seat)] : []),
      ...(until && guard ? [{ label: say('remindButton'), url: guard.startLink('remind') }] : []),
    ],
    once: `${seat.id} ${outcome} ${news?.at} ${joinedAt}`,
  };
}

function write(consumer: Consumer, seat: SeatIn, reply: Reply): Promise<boolean> {
  const unasked = seat.gate.community.ref;
  const { account, locale } = seat.member;
  const replyTo = replyHandleOf(seat, consumer.now());
  return platformFor(consumer, unasked).tell({ account, locale, replyTo, unasked }, reply);
}

async function whisper(consumer: Consumer, seat: SeatIn, reply: Reply): Promise<boolean> {
  const { guard } = platformFor(consumer, seat.gate.community.ref);
  return (await guard?.whisper(channelOf(seat), seat.member.account, reply)) ?? false;
}

/** False if there is no way to reach them. `inChat` means that they may be there to see a whisper. */
export async function tell(
  consumer: Consumer,
  seat: SeatIn,
  outcome: Outcome,
  inChat: boolean,
): Promise<boolean> {
  const reply = replyFor(consumer, seat, outcome);
  return (await write(consumer, seat, reply)) || (inChat && whisper(consumer, seat, reply));
}

/** For a message that must not hold up the action behind it. */
export function inPassing(consumer: Consumer, telling: Promise<boolean>): Promise<boolean> {
  return telling.catch((error) => {
    if (isWorthLogging(0, error)) consumer.log.warn(describeError(error), 'a member could not be told yet');
    return false;
  });
}

/** Answers a join request. It lapses whether or not its sender could be reached. */
export async function invite(consumer: Consumer, seat: SeatIn, minutes: number): Promise<boolean> {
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
    await realBots(consumer, gate),
    say('promptLapses', { time: durationOf(minutes) }),
  );
  const buttons = [
    link?.button ?? (gate.discreet ? verifyButton(gate) : takeButton(seat)),
    moreTimeButton(gate.id),
  ];
  const reached = await write(consumer, seat, { text, buttons });
  if (!reached) await raise(consumer, gate.communityId, 'requestsUnreachable', gate.id);
  return reached;
}

/** Reminders that cannot be delivered become one notice a day, which names nobody. */
export async function remind(consumer: Consumer, seat: SeatIn, until: Date): Promise<void> {
  const { community, id } = seat.gate;
  const now = consumer.now();
  const text = lines(
    say('reminder', { community: community.name, date: until }),
    seat.basisLost && say('answerLost'),
  );
  const reply = { text, buttons: [takeButton(seat)], once: `${seat.id} ${until.getTime()}` };
  if (await write(consumer, seat, reply)) return;
  const where = { id: community.id, OR: [{ noticeAt: null }, { noticeAt: { lt: after(now, -DAY) } }] };
  if ((await consumer.db.community.updateMany({ where, data: { noticeAt: now } })).count > 0) {
    const buttons = [{ label: buttonLabel(seat.gate), action: `verify_${id}` }];
    const notice = { text: say('reminderNotice'), buttons, once: `${id} ${dateOf(now)}` };
    await postAtGate(consumer, seat.gate, notice).catch(async (error) => {
      await consumer.db.community.update({ where: { id: community.id }, data: { noticeAt: null } });
      throw error;
    });
  }
  await inPassing(consumer, whisper(consumer, seat, reply));
}
