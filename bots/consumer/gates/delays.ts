import { Refusal } from '../../../protocol/errors.js';
import { after, MINUTE, SECOND } from '../../../protocol/time.js';
import { platformOf } from '../../chat/chat.js';
import { Prisma } from '../../runtime/generated/client.js';
import { describeError } from '../../runtime/log.js';
import type { Consumer, Trusting, Tx } from '../context.js';
import { PARTIAL_FAULTS } from '../platform.js';
import { whyImpassable } from './passable.js';
import type { GateIn } from './terms.js';
import { raise, type TroubleKind } from './troubles.js';

/**
 * No deadline runs while we hold members up. The whole gate is held, whoever has answered: holding one
 * member's deadline would show moderators that they had. Deadlines are kept by the gate's own clock, so a pause
 * changes no seat.
 */

/** Longer than an unacknowledged answer takes to come again. */
export const HOLD = 30 * SECOND;
/** A shorter hold is not worth an admin's attention. */
const TELL_AFTER = MINUTE;
/** So that a raid running out of time asks the provider once. */
const BELIEVED_FOR = 2 * SECOND;

interface Holding {
  /** What the admins are told if it lasts. Null for nothing. */
  trouble?: TroubleKind | null;
  since?: Date;
}

export async function holdDeadlines(
  consumer: Consumer,
  which: Prisma.GateWhereInput,
  length = HOLD,
  { trouble = 'answersDelayed', since }: Holding = {},
): Promise<void> {
  const { db } = consumer;
  const now = consumer.now();
  const heldUntil = after(now, length);
  const where = { ...which, enabled: true };
  await db.gate.updateMany({
    where: { ...where, heldSince: null },
    data: { heldSince: since ?? now, heldUntil },
  });
  await db.gate.updateMany({ where: { ...where, heldUntil: { lt: heldUntil } }, data: { heldUntil } });
  if (!trouble) return;
  for (const { id, communityId } of await db.gate.findMany({
    where: {
      ...where,
      heldSince: { lt: after(heldUntil, -HOLD - TELL_AFTER + 1) },
      community: { troubles: { none: { kind: trouble, quietSince: null } } },
    },
  }))
    await raise(consumer, communityId, trouble, id);
}

/**
 * Sets the gates' clocks back by a time in which nobody could pass. One that is paused now is paused since then.
 * `where` is about the gate `g` and its community `c`.
 */
export async function giveTimeBack(tx: Tx, where: Prisma.Sql, since: Date, until: Date): Promise<void> {
  const lost = Prisma.sql`CASE WHEN g."heldSince" IS NULL THEN ${Math.max(0, +until - +since)}::float8 ELSE 0 END`;
  await tx.$executeRaw`
    UPDATE consumer.gates g SET "pausedMs" = "pausedMs" + ${lost},
      "heldSince" = CASE WHEN "heldSince" > ${since} THEN ${since} ELSE "heldSince" END,
      "moveInBy" = "moveInBy" + CASE WHEN "moveIn" = 'announced' THEN ${lost} ELSE 0 END * interval '1 ms'
    FROM consumer.communities c WHERE c.id = g."communityId" AND ${where}`;
}

/** The gates where someone's time is running. */
export const TIMED: Prisma.GateWhereInput = {
  OR: [{ moveIn: 'announced' }, { seats: { some: { deadline: { not: null } } } }],
};

export const timedGatesOf = (provider: string): Prisma.GateWhereInput => ({
  providers: { has: provider },
  ...TIMED,
});

/** A fault that leaves members no way to pass, or us no way to hear of them. */
export function stopsTheClock(fault: string | null): boolean {
  return fault !== null && (fault === 'noMemberEvents' || !PARTIAL_FAULTS.includes(fault));
}

async function troubleAtProviders(consumer: Consumer, gate: GateIn): Promise<TroubleKind | undefined> {
  const platform = platformOf(gate.community.ref);
  // What each has just said, so that judging the gate asks nobody again.
  const providers: Trusting['providers'] = new Map();
  for (const provider of gate.providers) {
    const link = consumer.providers.get(provider);
    if (!link) continue;
    try {
      await consumer.providerKeys.keysOf(provider);
      // Unlike `describe`, this always asks.
      const sources = await link.sources();
      const info = await link.describe();
      if (info[platform]?.offline) return 'answersDelayed';
      if (platform === 'discord' && info.discord?.quarantined) return 'providerQuarantine';
      providers.set(provider, { sources: async () => sources, describe: async () => info });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      consumer.log.debug(
        { provider, ...describeError(error) },
        'a provider cannot be used, so deadlines pause',
      );
      return 'answersDelayed';
    }
  }
  const impasse = await whyImpassable({ ...consumer, providers }, gate);
  return impasse && impasse !== 'onlyOlder' ? 'nobodyPasses' : undefined;
}

type Belief = { at: number; trouble: Promise<TroubleKind | undefined> };
const believed = new WeakMap<Consumer, Map<string, Belief>>();

/** What stops people from passing this gate now, if anything does. The admins hear of a fault in its own words. */
export async function obstacleAt(
  consumer: Consumer,
  gate: GateIn,
): Promise<Pick<Holding, 'trouble'> | undefined> {
  if (stopsTheClock(gate.fault)) return { trouble: null };
  if (gate.demand) return undefined;
  const known = believed.get(consumer) ?? new Map<string, Belief>();
  believed.set(consumer, known);
  const key = [platformOf(gate.community.ref), gate.minAge, gate.minAssurance, ...gate.providers].join();
  const now = consumer.now().getTime();
  const earlier = known.get(key);
  // It ages from when it is known, so that a provider that hangs is waited for once.
  const belief =
    earlier && earlier.at > now - BELIEVED_FOR
      ? earlier
      : { at: Infinity, trouble: troubleAtProviders(consumer, gate) };
  known.set(key, belief);
  const trouble = await belief.trouble.finally(() => {
    belief.at = Math.min(belief.at, consumer.now().getTime());
  });
  return trouble && { trouble };
}
