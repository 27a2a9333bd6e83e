import { enqueueOnce } from '../runtime/jobs/jobs.js';
import type { Consumer } from './context.js';
import { DEADLINE_FAULTS } from './platform.js';
import { dropErased } from './privacy.js';

const BATCH = 500;

/** Queues whatever has fallen due. Deadlines live in rows, so a restart loses none. */
export async function sweep(consumer: Consumer): Promise<void> {
  const { db } = consumer;
  const now = consumer.now();
  const running = {
    OR: Object.keys(consumer.platforms).map((platform) => ({ ref: { startsWith: `${platform}:` } })),
  };
  const seats = await db.seat.findMany({
    where: {
      dueAt: { lte: now },
      OR: [{ busyUntil: null }, { busyUntil: { lt: now } }],
      gate: { OR: [{ fault: null }, { fault: { in: DEADLINE_FAULTS } }], community: running },
    },
    select: { id: true },
    orderBy: { dueAt: 'asc' },
    take: BATCH,
  });
  await enqueueOnce(
    db,
    'consumer.reconcile',
    seats.map(({ id }) => id),
  );
  const gates = await db.gate.updateManyAndReturn({
    where: { recheckAt: { lte: now }, enabled: true, community: { removedAt: null, ...running } },
    // Inspecting sets the real time. This one only covers a job that never gets that far.
    data: { recheckAt: new Date(now.getTime() + 60_000) },
    select: { id: true },
  });
  await enqueueOnce(
    db,
    'consumer.recheck',
    gates.map(({ id }) => id),
  );
  await dropErased(db);
}
