import { after, DAY, MINUTE } from '../../../protocol/time.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import { changeCommunity } from '../audit/append.js';
import { type Consumer, platformFor, type Tx } from '../context.js';
import { uncheckedIn } from '../gates/counting.js';
import { findGate } from '../gates/find.js';
import type { GateIn } from '../gates/terms.js';
import { mayTimeRunOut } from '../gates/watch.js';
import { ensureMember, newPseudonym } from '../members.js';
import { notify, seatFor } from './store.js';

/** Members who have access without an admission: finding them, and what happens when their time is up. */

/** Returns the members' ids. */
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
  return memberIds;
}

/** Takes `/gate existing`, or a count, one page further. The place is in the gate's row, so a restart loses nothing. */
export async function listHolders(consumer: Consumer, gateId: string): Promise<void> {
  const gate = await findGate(consumer, gateId);
  if (!gate) return;
  const { listedUpTo, moveIn, moveInBy, community } = gate;
  if (moveIn === 'announced' && moveInBy && moveInBy <= consumer.now() && !gate.heldSince) {
    if (!(await mayTimeRunOut(consumer, gate))) return;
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
    if (count === 0 || !ending) return;
    const seats = { gateId, memberId: { in: await seatAll(tx, gate, accounts, now) } };
    await notify(consumer, tx, seats, { is: 'moveIn', stage: 'timeIsUp' });
  });
  if (page.next) throw new RetryLater(0);
}

/** For a platform that cannot list members. Writing also shows a newcomer whom our mute has missed. */
export async function memberWrote(
  consumer: Consumer,
  writer: { ref: string; account: string; locale?: string },
  message: string | null,
): Promise<void> {
  const { db } = consumer;
  const { ref, account } = writer;
  const gate = await db.gate.findFirst({
    where: { enabled: true, community: { ref } },
    include: { community: { include: { members: { where: { account }, include: { seats: true } } } } },
  });
  if (!gate) return;
  const [member] = gate.community.members;
  const [seat] = member?.seats ?? [];
  const timeIsUp = gate.moveIn === 'ended';
  // Someone who is spared stays so for as long as they keep writing.
  if (seat?.phase === 'spared' && member && member.seenAt < after(consumer.now(), -DAY))
    await ensureMember(consumer, gate.community, writer);
  const matters = !seat || seat.phase === 'out' ? timeIsUp : seat.phase !== 'in' && seat.phase !== 'spared';
  if (matters)
    await notify(
      consumer,
      db,
      { id: (seat ?? (await seatFor(consumer, gate, writer))).id },
      { is: 'wrote', message, timeIsUp },
    );
}
