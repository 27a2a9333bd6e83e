import { changeCommunity } from '../audit/append.js';
import type { Consumer } from '../context.js';
import { isTrusted } from '../context.js';
import { suffices } from '../gates/terms.js';
import { admissionEnd, admit } from './admissions.js';
import { isAdmitted, type SeatIn } from './seat.js';

/** An admission at another of the community's gates needs no new consent if it says enough. */
export async function carryOver(consumer: Consumer, seat: SeatIn): Promise<boolean> {
  const { gate, memberId } = seat;
  const where = { memberId, admittedUntil: { gt: consumer.now() } };
  return changeCommunity(consumer, gate.communityId, async (change) => {
    for (const other of await change.tx.seat.findMany({ where })) {
      if (!isAdmitted(other, change.now) || !suffices(other, gate)) continue;
      if (!isTrusted(consumer, other)) continue;
      const admittedUntil = new Date(Math.min(+other.admittedUntil, +admissionEnd(gate, other.admittedAt)));
      if (admittedUntil <= change.now) continue;
      await admit(consumer, change, [
        { seat, role: gate.role, admission: { ...other, admittedUntil }, details: { carriedOver: true } },
      ]);
      return true;
    }
    return false;
  });
}
