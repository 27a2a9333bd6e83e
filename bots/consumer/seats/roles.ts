import { after, DAY, MINUTE } from '../../../protocol/time.js';
import { idOf } from '../../chat/chat.js';
import { PRIORITY } from '../../runtime/jobs/jobs.js';
import { changeCommunity } from '../audit/append.js';
import { type Consumer, platformFor } from '../context.js';
import type { GateIn } from '../gates/terms.js';
import { raise } from '../gates/troubles.js';
import { revocationKey } from '../members.js';
import { seatFor, updateSeats } from './admissions.js';

/** People and other bots give and take a gate's role too. */

/** From then on the admins are told, and we take it only once a minute, so that two bots cannot use up the server's limit. */
const TOO_OFTEN = 3;

export async function keepsReturning({ db, now }: Consumer, communityId: string): Promise<boolean> {
  const where = { communityId, returns: { gte: TOO_OFTEN }, returnedAt: { gt: after(now(), -DAY) } };
  return (await db.revocation.findFirst({ where })) !== null;
}

async function takeAgain(consumer: Consumer, gate: GateIn, account: string): Promise<void> {
  const { db } = consumer;
  const { communityId } = gate;
  const now = consumer.now();
  const where = revocationKey(consumer, { communityId, account });
  // It has not come back if we have yet to take it.
  if (
    await db.seat.findFirst({
      where: { gateId: gate.id, member: { account }, pending: true, forced: true, busyUntil: null },
    })
  )
    return;
  const [revocation] = await db.revocation.updateManyAndReturn({
    where,
    data: { returns: { increment: 1 }, returnedAt: now },
  });
  if (!revocation) return;
  const { id } = await seatFor(consumer, gate, { account });
  const removal = { pending: true, forced: true };
  if (revocation.returns <= TOO_OFTEN)
    await db.$transaction((tx) => updateSeats({ tx, now, communityId }, [id], removal, PRIORITY.revocation));
  else
    await db.seat.update({
      where: { id },
      data: { ...removal, dueAt: after(now, MINUTE), version: { increment: 1 } },
    });
  if (revocation.returns >= TOO_OFTEN) await raise(consumer, communityId, 'roleKeepsReturning', gate.id);
}

async function noteTaken(consumer: Consumer, gate: GateIn, account: string): Promise<void> {
  const where = {
    gateId: gate.id,
    member: { account },
    admittedUntil: { gt: consumer.now() },
    pending: false,
    roleLost: false,
  };
  const seat = await consumer.db.seat.findFirst({ where });
  // The event may be from before we gave the role.
  const roles = seat && (await platformFor(consumer, account).rolesOf?.(gate.community.ref, idOf(account)));
  if (!roles || roles.includes(gate.role)) return;
  await changeCommunity(consumer, gate.communityId, async ({ tx, record }) => {
    const { count } = await tx.seat.updateMany({
      where: { ...where, version: seat.version },
      data: { roleLost: true },
    });
    if (count > 0) record({ kind: 'taken', member: seat.memberId, details: { role: gate.role } });
  });
}

export async function rolesSeen(
  consumer: Consumer,
  ref: string,
  account: string,
  roles: string[],
): Promise<void> {
  for (const gate of await consumer.db.gate.findMany({
    where: { community: { ref } },
    include: { community: true },
  })) {
    if (roles.includes(gate.role)) await takeAgain(consumer, gate, account);
    else if (gate.enabled) await noteTaken(consumer, gate, account);
  }
}
