import { after, DAY, MINUTE } from '../../../protocol/time.js';
import { PRIORITY } from '../../runtime/jobs/jobs.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import { changeCommunity } from '../audit/append.js';
import { type Consumer, platformFor, type Tx } from '../context.js';
import { uncheckedIn } from '../gates/counting.js';
import { HOLD, holdIfProviderDown } from '../gates/delays.js';
import { findGate } from '../gates/find.js';
import type { GateIn } from '../gates/terms.js';
import { ensureMember, newPseudonym } from '../members.js';
import { seatFor, updateSeats } from './admissions.js';
import type { SeatIn, Step } from './seat.js';
import { isAdmitted } from './state.js';

/** Members who have access without an admission: finding them, and what happens when their time is up. */

/** What happens to a seat when its member's time is up. */
function timeIsUp({ role }: GateIn, now: Date): Step {
  const step = { verifyBy: null, unchecked: true, dueAt: now };
  return role
    ? { ...step, pending: true }
    : { ...step, waiting: 'inside', stage: 'arrived', joinedAt: now, deadline: null };
}

/** For a member whom `/ask` gave a time. */
export async function attendInvited(consumer: Consumer, { gate }: SeatIn, by: Date): Promise<Step> {
  const now = consumer.now();
  if (by > now) return { dueAt: by };
  if (gate.heldSince || (await holdIfProviderDown(consumer, gate))) return { dueAt: after(now, HOLD) };
  return timeIsUp(gate, now);
}

async function seatAll(tx: Tx, gate: GateIn, accounts: string[], now: Date): Promise<string[]> {
  const { id: gateId, communityId, community } = gate;
  const members = accounts.map((account) => ({
    ...newPseudonym(account),
    account,
    communityId,
    locale: community.locale,
    seenAt: now,
  }));
  await tx.member.createMany({ data: members, skipDuplicates: true });
  const ids = await tx.member.findMany({
    where: { communityId, account: { in: accounts } },
    select: { id: true },
  });
  const memberIds = ids.map(({ id }) => id);
  await tx.seat.createMany({
    data: memberIds.map((memberId) => ({ gateId, memberId })),
    skipDuplicates: true,
  });
  const seats = await tx.seat.findMany({
    where: { gateId, memberId: { in: memberIds }, pending: false, admittedUntil: null, verifyBy: null },
    select: { id: true },
  });
  return seats.map(({ id }) => id);
}

/** Takes `/gate existing`, or a count, one page further. The place is in the gate's row, so a restart loses nothing. */
export async function listHolders(consumer: Consumer, gateId: string): Promise<void> {
  const gate = await findGate(consumer, gateId);
  if (!gate) return;
  const { listedUpTo, moveIn, moveInBy, community } = gate;
  if (moveIn === 'announced' && moveInBy && moveInBy <= consumer.now() && !gate.heldSince) {
    if (await holdIfProviderDown(consumer, gate)) return;
    const data = gate.role
      ? { moveIn: 'ending' as const, listedUpTo: '0', listedSoFar: 0 }
      : { moveIn: 'ended' as const };
    await consumer.db.gate.updateMany({ where: { id: gateId, moveIn, moveInBy }, data });
    throw new RetryLater(0);
  }
  if (listedUpTo === null) return;
  const page = await platformFor(consumer, community.ref).listMembers?.(community.ref, listedUpTo);
  // The gate's inspection tells the admins why.
  if (!page) throw new RetryLater(MINUTE);
  await changeCommunity(consumer, gate.communityId, async (change) => {
    const { tx, now } = change;
    const accounts = await uncheckedIn(tx, gate, page.members, now);
    const total = gate.listedSoFar + accounts.length;
    const ending = moveIn === 'ending';
    const done = {
      listedUpTo: null,
      unchecked: ending ? 0 : total,
      moveIn: ending ? ('ended' as const) : undefined,
    };
    const data = page.next ? { listedUpTo: page.next, listedSoFar: total } : done;
    const { count } = await tx.gate.updateMany({ where: { id: gateId, listedUpTo, moveIn }, data });
    if (count > 0 && ending)
      await updateSeats(change, await seatAll(tx, gate, accounts, now), timeIsUp(gate, now), PRIORITY.bulk);
  });
  if (page.next) throw new RetryLater(0);
}

/** For a platform that cannot list members. */
export async function memberWrote(
  consumer: Consumer,
  writer: { ref: string; account: string; locale?: string },
): Promise<void> {
  const { db } = consumer;
  const where = { moveIn: 'ended' as const, enabled: true, community: { ref: writer.ref } };
  const gate = await db.gate.findFirst({ where, include: { community: true } });
  if (!gate) return;
  const now = consumer.now();
  const known = await db.seat.findFirst({
    where: { gateId: gate.id, member: { account: writer.account } },
    include: { member: true },
  });
  // Someone who is spared stays so for as long as they keep writing.
  if (known?.spared && known.member.seenAt < after(now, -DAY))
    await ensureMember(consumer, gate.community, writer);
  if (known && (known.spared || known.verifyBy || known.waiting || known.pending || isAdmitted(known, now)))
    return;
  const seat = await seatFor(consumer, gate, writer);
  await db.$transaction((tx) =>
    updateSeats({ tx, now, communityId: gate.communityId }, [seat.id], timeIsUp(gate, now)),
  );
}
