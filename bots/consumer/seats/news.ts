import { dateOf } from '../../../protocol/age.js';
import { after, DAY } from '../../../protocol/time.js';
import type { Reply } from '../../chat/chat.js';
import { lines, say } from '../../chat/messages/say.js';
import { isWorthLogging } from '../../runtime/jobs/retry.js';
import { describeError } from '../../runtime/log.js';
import { type Consumer, platformFor } from '../context.js';
import { buttonLabel } from '../gates/describe.js';
import { postAtGate } from '../gates/troubles.js';
import type { News } from './admissions.js';
import { channelOf, note, type SeatIn, takeButton, visitorOf } from './seat.js';

/** What the member is told, always in private. */

/** Said while the news of an admission waits for the platform. */
type Interim = 'newsApproving' | 'newsQueued' | 'newsGrantDelayed' | 'newsRefused' | 'newsAfterScreening';
type Outcome = News | Interim | 'newsTurnedAway' | 'newsRequestClosed';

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
  const wayBack = outcome === 'newsTurnedAway' || outcome === 'newsVerified';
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
    once: `${seat.id} ${outcome} ${seat.newsAt?.getTime()} ${seat.joinedAt?.getTime()}`,
  };
}

function write(consumer: Consumer, seat: SeatIn, reply: Reply): Promise<boolean> {
  const unasked = seat.gate.community.ref;
  return platformFor(consumer, unasked).tell({ ...visitorOf(seat, consumer.now()), unasked }, reply);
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
  inChat = false,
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

/** Tells a member who is waiting to be let in why that has not happened, once. */
export async function tellInterim(consumer: Consumer, seat: SeatIn, interim: Interim): Promise<void> {
  if (seat.news !== 'newsAdmitted' || seat.interim === interim) return;
  if (await inPassing(consumer, tell(consumer, seat, interim, seat.waiting === 'inside')))
    await note(consumer.db, seat, { interim }, { newsAt: seat.newsAt });
}

export async function clearNews({ db }: Consumer, seat: SeatIn): Promise<void> {
  await note(db, seat, { news: null, newsAt: null, interim: null }, { news: seat.news, newsAt: seat.newsAt });
}

/** Reminders that cannot be delivered become one notice a day, which names nobody. */
export async function remind(consumer: Consumer, seat: SeatIn, until: Date): Promise<void> {
  const { community, id } = seat.gate;
  const now = consumer.now();
  const text = say('reminder', { community: community.name, date: until });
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
