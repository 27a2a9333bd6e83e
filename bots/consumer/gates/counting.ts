import { RetryLater } from '../../runtime/jobs/retry.js';
import { describeError } from '../../runtime/log.js';
import { type Consumer, platformFor, type Tx } from '../context.js';
import type { Listed } from '../platform.js';
import { HELD_INSIDE } from '../seats/seat.js';
import { doorOf, type GateIn } from './terms.js';

/** How many members have access without an admission. */

/** A command waits for this many pages of members. The rest are counted in the background. */
const PAGES_WHILE_WAITING = 3;

export async function uncheckedIn(tx: Tx, gate: GateIn, page: Listed[], now: Date): Promise<string[]> {
  const holders = page.filter(({ roles }) => roles.includes(gate.role)).map(({ account }) => account);
  const admitted = await tx.member.findMany({
    where: {
      communityId: gate.communityId,
      account: { in: holders },
      seats: { some: { gateId: gate.id, admittedUntil: { gt: now } } },
    },
    select: { account: true },
  });
  const checked = new Set(admitted.map(({ account }) => account));
  return holders.filter((account) => !checked.has(account));
}

type Count = { count: number; is: 'exact' | 'about' | 'atLeast' | 'orMore' };

/** Without a list, we cannot tell which admitted members still hold the role. At most, all do. */
async function countBeyondAdmitted(consumer: Consumer, gate: GateIn): Promise<Count | undefined> {
  const holders = await platformFor(consumer, gate.community.ref).countHolders?.(doorOf(gate));
  if (holders === undefined) return undefined;
  const where = { gateId: gate.id, admittedUntil: { gt: consumer.now() } };
  const admitted = await consumer.db.seat.count({ where });
  return { count: Math.max(0, holders - admitted), is: holders > 0 && admitted > 0 ? 'orMore' : 'exact' };
}

async function countHolders(consumer: Consumer, gate: GateIn): Promise<Count | undefined> {
  const { db } = consumer;
  const platform = platformFor(consumer, gate.community.ref);
  let count = 0;
  try {
    for (let pages = 0, last = '0'; pages < PAGES_WHILE_WAITING; pages += 1) {
      const page = await platform.listMembers?.(gate.community.ref, last);
      if (!page) return await countBeyondAdmitted(consumer, gate);
      count += (await uncheckedIn(db, gate, page.members, consumer.now())).length;
      if (!page.next) return { count, is: 'exact' };
      last = page.next;
    }
  } catch (error) {
    if (!(error instanceof RetryLater)) throw error;
  }
  await db.gate.updateMany({
    where: { id: gate.id, listedUpTo: null },
    data: { listedUpTo: '0', listedSoFar: 0 },
  });
  return gate.unchecked === null ? { count, is: 'atLeast' } : { count: gate.unchecked, is: 'about' };
}

/** Undefined if the platform will not say. */
export async function countUnchecked(consumer: Consumer, gate: GateIn): Promise<Count | undefined> {
  const { guard } = platformFor(consumer, gate.community.ref);
  try {
    if (!guard) return await countHolders(consumer, gate);
    const OR = [{ admittedUntil: { gt: consumer.now() } }, HELD_INSIDE];
    const known = await consumer.db.seat.count({ where: { gateId: gate.id, OR } });
    // Less this bot.
    return { count: Math.max(0, (await guard.countMembers(doorOf(gate))) - 1 - known), is: 'about' };
  } catch (error) {
    consumer.log.warn(describeError(error), 'the members could not be counted');
    return undefined;
  }
}
