import { SECOND } from '../../../protocol/time.js';
import { type Platform, platformOf } from '../../chat/chat.js';
import { Prisma } from '../../runtime/generated/client.js';
import { loop, type Service } from '../../runtime/jobs/loop.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import { describeError } from '../../runtime/log.js';
import { type Consumer, platformFor } from '../context.js';
import { giveTimeBack, HOLD, holdDeadlines, obstacleAt } from './delays.js';
import { findGate } from './find.js';
import { catchUp, isHeardElsewhere, missPulse, PULSE_EVERY, pulse, timedGatesIn } from './pulses.js';
import type { GateIn } from './terms.js';
import { mended, type TroubleKind } from './troubles.js';

/** Keeps looking whether people can pass, wherever someone's time may be running. */

function isConnected(consumer: Consumer, platform: Platform): boolean {
  const connected = consumer.connections[platform]?.() ?? true;
  if (!connected) missPulse(consumer, platform);
  return connected;
}

/** An obstacle may have been there since the last look. */
async function holdIfStopped(consumer: Consumer, gate: GateIn, since: Date): Promise<boolean> {
  const obstacle = await obstacleAt(consumer, gate);
  if (obstacle) await holdDeadlines(consumer, { id: gate.id }, HOLD, { since, trouble: obstacle.trouble });
  return obstacle !== undefined;
}

/** Gates with one obstacle are held together, so that an outage at a provider costs a few queries. */
async function holdStopped(consumer: Consumer, platform: Platform, since: Date): Promise<void> {
  const ids = (await timedGatesIn(consumer, Prisma.sql`starts_with(c.ref, ${platform})`)).map(({ id }) => id);
  if (ids.length === 0) return;
  const gates = await consumer.db.gate.findMany({ where: { id: { in: ids } }, include: { community: true } });
  const found = await Promise.all(gates.map(async (gate) => (await obstacleAt(consumer, gate))?.trouble));
  for (const trouble of new Set<TroubleKind | null | undefined>(found)) {
    const id = { in: gates.filter((_, index) => found[index] === trouble).map((gate) => gate.id) };
    if (trouble !== undefined) await holdDeadlines(consumer, { id }, HOLD, { since, trouble });
  }
}

/** At start, before any job can end someone's time. */
export async function makeUpForOutage(consumer: Consumer): Promise<void> {
  for (const platform of Object.keys(consumer.platforms) as Platform[]) await catchUp(consumer, platform);
}

export function watchGates(consumer: Consumer): Service {
  const { log } = consumer;
  async function look(holding: boolean): Promise<void> {
    for (const platform of Object.keys(consumer.platforms) as Platform[]) {
      if (!isConnected(consumer, platform)) continue;
      const since = await pulse(consumer, platform).catch((error) => {
        // Without its database the consumer admits nobody, so that is an outage too.
        missPulse(consumer, platform);
        throw error;
      });
      if (holding) await holdStopped(consumer, platform, since);
    }
  }
  const watching = loop({ name: 'watching the gates', interval: PULSE_EVERY, log }, () => look(true));
  return {
    ...watching,
    async stop() {
      await watching.stop();
      await look(false).catch((error) =>
        log.warn(describeError(error), 'the time of stopping was not noted'),
      );
    },
  };
}

/** Asked before anyone's time runs out. False if the gate's clock has stood still, or does now. */
export async function mayTimeRunOut(consumer: Consumer, gate: GateIn): Promise<boolean> {
  const { ref } = gate.community;
  const connected = (await isHeardElsewhere(consumer, ref)) ?? isConnected(consumer, platformOf(ref));
  // They may have left and come back, or been let in by a moderator, in an update that is still on its way.
  if (!connected || (await platformFor(consumer, ref).isCurrent?.()) === false)
    throw new RetryLater(SECOND, 'community');
  const since = await catchUp(consumer, platformOf(ref));
  const fresh = await findGate(consumer, gate.id);
  if (!fresh || fresh.heldSince || fresh.pausedMs !== gate.pausedMs) return false;
  return !(await holdIfStopped(consumer, fresh, since));
}

/** Ends a pause, unless what caused it is still there. */
export async function resumeDeadlines(consumer: Consumer, gateId: string): Promise<void> {
  const gate = await findGate(consumer, gateId);
  const now = consumer.now();
  if (!gate?.heldSince || !gate.heldUntil || gate.heldUntil > now) return;
  if (gate.enabled && (await holdIfStopped(consumer, gate, now))) return;
  const resumed = await consumer.db.$transaction(async (tx) => {
    const [held] = await tx.$queryRaw<{ heldSince: Date }[]>`
      SELECT "heldSince" FROM consumer.gates WHERE id = ${gateId}::uuid AND "heldUntil" <= ${now} FOR NO KEY UPDATE`;
    if (!held) return false;
    await tx.gate.update({ where: { id: gateId }, data: { heldSince: null, heldUntil: null } });
    await giveTimeBack(tx, Prisma.sql`g.id = ${gateId}::uuid`, held.heldSince, now);
    return true;
  });
  const kind = { in: ['answersDelayed', 'nobodyPasses'] };
  if (resumed) await mended(consumer, { communityId: gate.communityId, subject: gateId, kind });
}
