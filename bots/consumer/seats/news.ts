import { after, DAY } from '../../../protocol/time.js';
import type { Reply } from '../../chat/chat.js';
import { lines, say } from '../../chat/messages/say.js';
import type { Prisma } from '../../runtime/generated/client.js';
import { describeError } from '../../runtime/log.js';
import { type Consumer, platformFor } from '../context.js';
import { buttonLabel } from '../gates/describe.js';
import type { News } from './admissions.js';
import { channelOf, type SeatIn, takeButton, visitorOf } from './seat.js';

/** What the member is told, always in private. */

export type Outcome = News | 'newsTurnedAway' | 'newsGrantDelayed';

export interface Step {
  /** Written only if nobody changed the seat meanwhile. */
  data: Prisma.SeatUpdateManyMutationInput;
  outcome?: Outcome | null;
  absent?: boolean;
}

const CAN_TRY_AGAIN: readonly Outcome[] = [
  'newsTermsChanged',
  'newsExpired',
  'newsRaised',
  'newsWithdrawn',
  'newsCredentialRevoked',
];

function replyFor(seat: SeatIn, outcome: Outcome, absent: boolean): Reply {
  const { inviteLink, community } = seat.gate;
  const wayBack =
    inviteLink !== null && (outcome === 'newsTurnedAway' || (outcome === 'newsAdmitted' && absent));
  return {
    text: lines(
      say(outcome, { community: community.name }),
      outcome === 'newsAdmitted' &&
        seat.admittedUntil &&
        say('admittedUntil', { date: { day: seat.admittedUntil.toISOString() } }),
      wayBack && say('joinWith', { link: { link: inviteLink } }),
    ),
    buttons: CAN_TRY_AGAIN.includes(outcome) ? [takeButton(seat)] : [],
  };
}

/** A courtesy: failing to deliver it never stops or repeats an action. */
export async function tellNews(
  consumer: Consumer,
  seat: SeatIn,
  outcome: Outcome,
  absent = false,
): Promise<void> {
  await platformFor(consumer, seat.member.account)
    .tell(visitorOf(seat, consumer.now()), replyFor(seat, outcome, absent))
    .catch((error) => consumer.log.warn(describeError(error), 'a member could not be told an outcome'));
}

/** Reminders that cannot be delivered become one notice a day, which names nobody. */
export async function remind(consumer: Consumer, seat: SeatIn, until: Date): Promise<void> {
  const { community, id } = seat.gate;
  const platform = platformFor(consumer, community.ref);
  const now = consumer.now();
  const text = say('reminder', { community: community.name, date: until });
  if (await platform.tell(visitorOf(seat, now), { text, buttons: [takeButton(seat)] })) return;
  const where = { id: community.id, OR: [{ noticeAt: null }, { noticeAt: { lt: after(now, -DAY) } }] };
  if ((await consumer.db.community.updateMany({ where, data: { noticeAt: now } })).count === 0) return;
  const buttons = [{ label: buttonLabel(seat.gate), action: `verify_${id}` }];
  try {
    await platform.post(
      { ...channelOf(seat), locale: community.locale },
      { text: say('reminderNotice'), buttons },
    );
  } catch (error) {
    await consumer.db.community.update({ where: { id: community.id }, data: { noticeAt: null } });
    throw error;
  }
}
