import { after, DAY, MINUTE } from '../../../protocol/time.js';
import { changeCommunity } from '../audit/append.js';
import type { Consumer } from '../context.js';
import type { GateIn } from '../gates/terms.js';
import { raise } from '../gates/troubles.js';
import { isRevoked, revocationKey } from '../members.js';
import type { Listed } from '../platform.js';
import { report } from './arrivals.js';
import { notify, seatFor } from './store.js';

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
  // It has not come back if we have yet to take it.
  const waiting = { gateId: gate.id, member: { account }, phase: 'leaving', busyUntil: null };
  if (await db.seat.findFirst({ where: waiting })) return;
  const [revocation] = await db.revocation.updateManyAndReturn({
    where: revocationKey(consumer, { communityId, account }),
    data: { returns: { increment: 1 }, returnedAt: now },
  });
  if (!revocation) return;
  const { id } = await seatFor(consumer, gate, { account });
  const notBefore = revocation.returns > TOO_OFTEN ? +after(now, MINUTE) : undefined;
  await changeCommunity(consumer, communityId, async ({ tx }) => {
    if (await isRevoked(consumer, tx, { communityId, account }))
      await notify(consumer, tx, { id }, { is: 'revoked', news: undefined, notBefore });
  });
  if (revocation.returns >= TOO_OFTEN) await raise(consumer, communityId, 'roleKeepsReturning', gate.id);
}

export async function memberSeen(
  consumer: Consumer,
  ref: string,
  { account, roles, screening, joinedAt }: Listed,
): Promise<void> {
  const where = { community: { ref }, role: { in: roles } };
  for (const gate of await consumer.db.gate.findMany({ where, include: { community: true } }))
    await takeAgain(consumer, gate, account);
  await report(consumer, ref, account, { is: 'seen', roles, screening, joinedAt: +joinedAt });
}
