import { MINUTE, SECOND } from '../../../protocol/time.js';
import { type Platform, platformOf } from '../../chat/chat.js';
import { loop, type Service } from '../../runtime/jobs/loop.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import { type Consumer, platformFor } from '../context.js';
import { giveTimeBack, HOLD, holdDeadlines, obstacleAt } from './delays.js';
import { findGate } from './find.js';
import type { GateIn } from './terms.js';
import { mended, raise } from './troubles.js';

/**
 * Keeps looking whether people can pass, wherever someone's time may be running. Each look also leaves a pulse in the
 * database, so that after an outage of our own we know how long it was.
 */

const EVERY = 15 * SECOND;
/** A shorter gap between pulses may just be another replica's rhythm. */
const OUTAGE = 2 * EVERY;
const WORTH_TELLING = 5 * MINUTE;

/** For each platform, this process's last pulse. Without one, we have just started or reconnected. */
const pulses = new WeakMap<Consumer, Map<Platform, { at: Date; uptime: number }>>();

function pulsesOf(consumer: Consumer): Map<Platform, { at: Date; uptime: number }> {
  return pulses.get(consumer) ?? pulses.set(consumer, new Map()).get(consumer) ?? new Map();
}

/** Replicas with different shards serve different servers, so one's pulse does not stand for another's. */
function nameOf({ settings }: Consumer, platform: Platform): string {
  return platform === 'discord' ? `discord ${settings.DISCORD_SHARDS ?? ''}` : platform;
}

async function timedGates(
  { db }: Consumer,
  platforms: Platform[],
  names: string[],
  now: Date,
): Promise<GateIn[]> {
  const ids = await db.$queryRaw<{ id: string }[]>`
    WITH pulse AS (UPDATE consumer.pulses SET at = greatest(at, ${now}) WHERE name = ANY (${names}::text[]))
    SELECT g.id FROM consumer.gates g JOIN consumer.communities c ON c.id = g."communityId"
    WHERE g.enabled AND c."removedAt" IS NULL AND split_part(c.ref, ':', 1) = ANY (${platforms}::text[])
      AND (g."deadlineMinutes" IS NOT NULL OR g."moveIn" = 'announced'
        OR g.id IN (SELECT "gateId" FROM consumer.seats WHERE deadline IS NOT NULL))`;
  const where = { id: { in: ids.map(({ id }) => id) } };
  return ids.length > 0 ? db.gate.findMany({ where, include: { community: true } }) : [];
}

/** Gives back the time since the last pulse, unless this process has been there all along. Returns when that was. */
async function catchUp(consumer: Consumer, platform: Platform): Promise<Date> {
  const last = pulsesOf(consumer).get(platform);
  if (last && performance.now() - last.uptime < 2 * OUTAGE) return last.at;
  const [name, now] = [nameOf(consumer, platform), consumer.now()];
  const gap = await consumer.db.$transaction(async (tx) => {
    const rows = await tx.$queryRaw<{ name: string; at: Date }[]>`
      SELECT name, at FROM consumer.pulses WHERE starts_with(name, ${platform}) ORDER BY name FOR UPDATE`;
    const since =
      rows.find((row) => row.name === name)?.at ??
      new Date(Math.max(0, ...rows.map(({ at }) => +at)) || +now);
    await tx.pulse.upsert({ where: { name }, create: { name, at: now }, update: { at: now } });
    if (+now - +since > OUTAGE) await giveTimeBack(tx, { platform }, since, now);
    return +now - +since;
  });
  pulsesOf(consumer).set(platform, { at: now, uptime: performance.now() });
  if (gap < WORTH_TELLING) return now;
  consumer.log.warn({ platform, minutes: Math.round(gap / MINUTE) }, 'deadlines were paused for an outage');
  for (const communityId of new Set(
    (await timedGates(consumer, [platform], [], now)).map((gate) => gate.communityId),
  )) {
    await raise(consumer, communityId, 'wasAway');
    await mended(consumer, { communityId, kind: 'wasAway' });
  }
  return now;
}

/** An obstacle may have been there since the last look. */
async function holdIfStopped(consumer: Consumer, gate: GateIn, since: Date): Promise<boolean> {
  const obstacle = await obstacleAt(consumer, gate);
  if (obstacle) await holdDeadlines(consumer, { id: gate.id }, HOLD, { since, trouble: obstacle.trouble });
  return obstacle !== undefined;
}

async function look(consumer: Consumer, { holding }: { holding: boolean }): Promise<void> {
  const own = pulsesOf(consumer);
  const platforms = (Object.keys(consumer.platforms) as Platform[]).filter((platform) => {
    const connected = consumer.connections[platform]?.() ?? true;
    if (!connected) own.delete(platform);
    return connected;
  });
  const since = new Map<Platform, Date>();
  for (const platform of platforms) since.set(platform, await catchUp(consumer, platform));
  const now = consumer.now();
  const gates = await timedGates(
    consumer,
    platforms,
    platforms.map((each) => nameOf(consumer, each)),
    now,
  );
  for (const gate of holding ? gates : [])
    await holdIfStopped(consumer, gate, since.get(platformOf(gate.community.ref)) ?? now);
  for (const platform of platforms) own.set(platform, { at: now, uptime: performance.now() });
}

export function watchGates(consumer: Consumer): Service {
  const { log } = consumer;
  const watching = loop({ name: 'watching the gates', interval: EVERY, log }, () =>
    look(consumer, { holding: true }).catch((error) => {
      // Without its database the consumer admits nobody, so that is an outage too.
      pulsesOf(consumer).clear();
      throw error;
    }),
  );
  return {
    ...watching,
    async stop() {
      await watching.stop();
      await loop({ name: 'noting the time of stopping', interval: EVERY, log }, () =>
        look(consumer, { holding: false }),
      ).stop();
    },
  };
}

/** Asked before anyone's time runs out. False if the gate's clock has stood still, or does now. */
export async function mayTimeRunOut(consumer: Consumer, gate: GateIn): Promise<boolean> {
  const { ref } = gate.community;
  const connected = consumer.connections[platformOf(ref)]?.() ?? true;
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
    await giveTimeBack(tx, { gateId }, held.heldSince, now);
    return true;
  });
  const kind = { in: ['answersDelayed', 'nobodyPasses'] };
  if (resumed) await mended(consumer, { communityId: gate.communityId, subject: gateId, kind });
}
