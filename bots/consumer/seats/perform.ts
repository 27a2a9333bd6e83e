import { changeCommunity } from '../audit/append.js';
import { askAhead } from '../checks/requests.js';
import { type Consumer, isTrusted, platformFor } from '../context.js';
import { doorOf, suffices } from '../gates/terms.js';
import { mayTimeRunOut } from '../gates/watch.js';
import { revocationKey } from '../members.js';
import { endAdmissions, LAPSES } from './admissions.js';
import { writeBan } from './bans.js';
import { carryOver } from './carry-over.js';
import { inPassing, invite, remind, tell } from './news.js';
import { isMarked } from './rules/sanctions.js';
import type { Call, Result } from './rules/terms.js';
import { channelOf, type SeatIn } from './seat.js';

/** Makes the one call that the rules have asked for. */

const yesIf = (done: boolean | undefined): Result => (done ? 'yes' : 'no');

async function confirm(consumer: Consumer, { gate, memberId }: SeatIn): Promise<Result> {
  if (!(await mayTimeRunOut(consumer, gate))) return 'no';
  const others = await consumer.db.seat.findMany({
    where: { memberId, admittedUntil: { gt: consumer.now() } },
  });
  return others.some((other) => suffices(other, gate) && isTrusted(consumer, other))
    ? 'admittedElsewhere'
    : 'yes';
}

export async function perform(consumer: Consumer, seat: SeatIn, call: Call): Promise<Result> {
  const { id, gate, member, admittedUntil } = seat;
  const { account } = member;
  const platform = platformFor(consumer, gate.community.ref);
  const { guard } = platform;
  const door = doorOf(gate);
  switch (call.do) {
    case 'look':
      return platform.sight(door, account, call.rank);
    case 'give':
    case 'take':
      return yesIf(await platform.setRole?.(door, account, gate.role, call.do === 'give'));
    case 'tidy':
      return yesIf(
        gate.removeRole !== null && (await platform.setRole?.(door, account, gate.removeRole, false)),
      );
    case 'kick':
      return yesIf(await platform.kick(door, account));
    case 'approve':
      return (await guard?.approve(door, account)) ?? 'no';
    case 'decline':
      return yesIf(await guard?.decline(door, account));
    case 'sanction':
      if (call.to?.is === 'banned' && isMarked(call.to)) {
        const data = { ban: writeBan(call.under) };
        await consumer.db.revocation.updateMany({ where: revocationKey(consumer, member), data });
      }
      await guard?.sanction(door, account, call.to, call.from);
      return 'yes';
    case 'tell': {
      const telling = tell(consumer, seat, call.what, call.inChat);
      return yesIf(await (call.inPassing ? inPassing(consumer, telling) : telling));
    }
    case 'invite':
      return yesIf(await invite(consumer, seat, call.minutes));
    case 'remind':
      await remind(consumer, seat, new Date(call.until));
      return 'yes';
    case 'delete':
      await platform.unpost(channelOf(seat), call.message);
      return 'yes';
    case 'askAhead':
      await askAhead(consumer, seat);
      return 'yes';
    case 'confirm':
      return confirm(consumer, seat);
    case 'carryOver': {
      const elsewhere = { memberId: member.id, admittedUntil: { gt: consumer.now() } };
      return yesIf(
        (await consumer.db.seat.count({ where: elsewhere })) > 0 && (await carryOver(consumer, seat)),
      );
    }
    case 'lapse':
      await changeCommunity(consumer, gate.communityId, async (change) => {
        const same = await change.tx.seat.findMany({ where: { id, version: seat.version, admittedUntil } });
        await endAdmissions(consumer, change, same, { cause: call.cause, news: LAPSES[call.cause] });
      });
      return 'yes';
    case 'noteTaken':
      await changeCommunity(consumer, gate.communityId, async ({ record }) =>
        record({ kind: 'taken', member: member.id, details: { role: gate.role } }),
      );
      return 'yes';
  }
}
