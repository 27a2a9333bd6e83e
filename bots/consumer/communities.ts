import { idOf } from '../chat/chat.js';
import { Prisma } from '../runtime/generated/client.js';
import { changeCommunity } from './audit/append.js';
import type { Consumer } from './context.js';
import { giveTimeBack } from './gates/delays.js';
import { notify, wakeGate } from './seats/store.js';

/** What adapters report about whole communities. */

/** Work there stops at once. The data goes after the grace period, unless the bot comes back. */
export async function botRemoved(consumer: Consumer, refs: string[]): Promise<void> {
  await consumer.db.community.updateMany({
    where: { ref: { in: refs }, removedAt: null },
    data: { removedAt: consumer.now() },
  });
}

export async function botAdded(consumer: Consumer, ref: string): Promise<void> {
  const community = await consumer.db.community.findFirst({
    where: { ref, removedAt: { not: null } },
    include: { gates: true },
  });
  if (!community) return;
  const { id: communityId, removedAt } = community;
  await changeCommunity(consumer, communityId, async ({ tx, now }) => {
    const where = { id: communityId, removedAt };
    if ((await tx.community.updateMany({ where, data: { removedAt: null } })).count === 0) return;
    await tx.gate.updateMany({
      where: { communityId },
      data: { newcomersSince: now, reopenedAt: now, recheckAt: now },
    });
    await giveTimeBack(tx, Prisma.sql`c.id = ${communityId}::uuid`, removedAt ?? now, now);
    for (const gate of community.gates) await wakeGate(tx, gate.id, now);
  });
}

/** Every community on a platform, for an adapter that has to find out what changed while it was down. */
export async function knownCommunities(consumer: Consumer, platform: string): Promise<string[]> {
  const communities = await consumer.db.community.findMany({
    where: { ref: { startsWith: `${platform}:` } },
    select: { ref: true },
  });
  return communities.map(({ ref }) => ref);
}

/** Only the name on the platform changes: gates, admissions and the audit hang on our own id. */
export async function communityMoved(consumer: Consumer, from: string, to: string): Promise<void> {
  await consumer.db.$transaction(async (tx) => {
    await tx.community.updateMany({ where: { logChannel: idOf(from) }, data: { logChannel: idOf(to) } });
    // Message ids start again, so these would now name other people's messages.
    await tx.prompt.deleteMany({ where: { gate: { community: { ref: from } } } });
    await notify(
      consumer,
      tx,
      { gate: { community: { ref: from } }, kept: true, phase: { not: 'in' } },
      { is: 'moved' },
    );
    // An admin may have set the new chat up afresh before we heard of the move. That stands.
    if (await tx.community.findUnique({ where: { ref: to } })) return;
    await tx.gate.updateMany({ where: { community: { ref: from } }, data: { recheckAt: consumer.now() } });
    await tx.community.updateMany({ where: { ref: from }, data: { ref: to, removedAt: null } });
  });
}
