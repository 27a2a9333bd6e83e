import { MINUTE, SECOND } from '../../../protocol/time.js';
import { idOf, type Platform, platformOf } from '../../chat/chat.js';
import { Prisma } from '../../runtime/generated/client.js';
import type { Consumer } from '../context.js';
import { giveTimeBack } from './delays.js';
import { mended, raise } from './troubles.js';

/** While a consumer hears a platform, it leaves a pulse in the database. After an outage, that says how long it was. */

export const PULSE_EVERY = 15 * SECOND;
/** A shorter gap may just be a busy process. */
const OUTAGE = 3 * PULSE_EVERY;
const WORTH_TELLING = 5 * MINUTE;

/** The communities that one connection serves. Replicas with different shards have different outages. */
interface Part {
  name: string;
  where: Prisma.Sql;
}

/** For each platform, this process's last pulse: by the bots' clock, and by the wall's, which a suspend moves too. */
const beats = new WeakMap<Consumer, Map<Platform, { at: Date; wall: number }>>();

function beatsOf(consumer: Consumer): Map<Platform, { at: Date; wall: number }> {
  return beats.get(consumer) ?? beats.set(consumer, new Map()).get(consumer) ?? new Map();
}

function partsOf({ settings }: Consumer, platform: Platform): Part[] {
  const { DISCORD_SHARDS: shards, DISCORD_SHARD_COUNT: count } = settings;
  const where = Prisma.sql`starts_with(c.ref, ${platform})`;
  if (platform !== 'discord' || !shards) return [{ name: platform, where }];
  return shards.map((shard) => ({
    name: `discord ${shard}/${count}`,
    where: Prisma.sql`${where} AND (split_part(c.ref, ':', 2)::bigint >> 22) % ${count}::int = ${shard}::int`,
  }));
}

async function giveBack(
  consumer: Consumer,
  platform: Platform,
  { name, where }: Part,
  now: Date,
): Promise<void> {
  const { db, log } = consumer;
  const gap = await db.$transaction(async (tx) => {
    const rows = await tx.$queryRaw<{ name: string; at: Date }[]>`
      SELECT name, at FROM consumer.pulses WHERE starts_with(name, ${platform}) ORDER BY name FOR UPDATE`;
    // A pulse from another number of shards may be newer than this shard's own.
    const stands = rows.filter((row) => row.name === name || row.name.split('/')[1] !== name.split('/')[1]);
    const since = new Date(Math.max(0, ...stands.map(({ at }) => +at)) || +now);
    await tx.pulse.upsert({ where: { name }, create: { name, at: now }, update: { at: now } });
    if (+now - +since > OUTAGE) await giveTimeBack(tx, where, since, now);
    return +now - +since;
  });
  if (gap < WORTH_TELLING) return;
  log.warn({ part: name, minutes: Math.round(gap / MINUTE) }, 'deadlines were paused for an outage');
  for (const communityId of new Set((await timedGatesIn(consumer, where)).map((gate) => gate.communityId))) {
    await raise(consumer, communityId, 'wasAway');
    await mended(consumer, { communityId, kind: 'wasAway' });
  }
}

/** Those where someone's time may be running. */
export function timedGatesIn(
  { db }: Consumer,
  where: Prisma.Sql,
): Promise<{ id: string; communityId: string }[]> {
  return db.$queryRaw`
    SELECT g.id, g."communityId" FROM consumer.gates g JOIN consumer.communities c ON c.id = g."communityId"
    WHERE g.enabled AND c."removedAt" IS NULL AND ${where}
      AND (g."deadlineMinutes" IS NOT NULL OR g."moveIn" = 'announced'
        OR g.id IN (SELECT "gateId" FROM consumer.seats WHERE deadline IS NOT NULL))`;
}

/** Gives back the time since the last pulse, unless this process has been there all along. Returns when that was. */
export async function catchUp(consumer: Consumer, platform: Platform): Promise<Date> {
  const last = beatsOf(consumer).get(platform);
  if (last && Date.now() - last.wall < OUTAGE) return last.at;
  const now = consumer.now();
  for (const part of partsOf(consumer, platform)) await giveBack(consumer, platform, part, now);
  beatsOf(consumer).set(platform, { at: now, wall: Date.now() });
  return now;
}

/** Returns when the pulse before it was. */
export async function pulse(consumer: Consumer, platform: Platform): Promise<Date> {
  const since = await catchUp(consumer, platform);
  const at = consumer.now();
  const name = { in: partsOf(consumer, platform).map((part) => part.name) };
  await consumer.db.pulse.updateMany({ where: { name, at: { lt: at } }, data: { at } });
  beatsOf(consumer).set(platform, { at, wall: Date.now() });
  return since;
}

export function missPulse(consumer: Consumer, platform: Platform): void {
  beatsOf(consumer).delete(platform);
}

/** Any replica runs any job, but only the one with a server's shard hears its members. */
export async function isHeardElsewhere(consumer: Consumer, ref: string): Promise<boolean | undefined> {
  const { DISCORD_SHARDS: shards, DISCORD_SHARD_COUNT: count = 1 } = consumer.settings;
  if (platformOf(ref) !== 'discord' || !shards) return undefined;
  const shard = Number((BigInt(idOf(ref)) >> 22n) % BigInt(count));
  if (shards.includes(shard)) return undefined;
  const last = await consumer.db.pulse.findUnique({ where: { name: `discord ${shard}/${count}` } });
  return last !== null && +consumer.now() - +last.at < OUTAGE;
}
