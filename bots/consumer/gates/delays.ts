import { Refusal } from '../../../protocol/errors.js';
import { after, MINUTE, SECOND } from '../../../protocol/time.js';
import type { Prisma } from '../../runtime/generated/client.js';
import { describeError } from '../../runtime/log.js';
import type { Consumer } from '../context.js';
import { boundProvidersOf, type GateIn, providersOf } from './terms.js';
import { mended, raise } from './troubles.js';

/**
 * No deadline runs while we hold members up. The whole gate is held, whoever has answered: holding one
 * member's deadline would show moderators that they had.
 */

/** Longer than an unacknowledged answer takes to come again. */
export const HOLD = 30 * SECOND;
/** A shorter hold is not worth an admin's attention. */
const TELL_AFTER = MINUTE;

export async function holdDeadlines(
  consumer: Consumer,
  which: Prisma.GateWhereInput,
  length = HOLD,
  { quietly = false } = {},
): Promise<void> {
  const { db } = consumer;
  const now = consumer.now();
  const heldUntil = after(now, length);
  const where = { ...which, enabled: true };
  await db.gate.updateMany({ where: { ...where, heldSince: null }, data: { heldSince: now, heldUntil } });
  await db.gate.updateMany({ where: { ...where, heldUntil: { lt: heldUntil } }, data: { heldUntil } });
  if (quietly) return;
  for (const { id, communityId } of await db.gate.findMany({
    where: {
      ...where,
      heldSince: { lt: after(heldUntil, -HOLD - TELL_AFTER + 1) },
      community: { troubles: { none: { kind: 'answersDelayed', quietSince: null } } },
    },
  }))
    await raise(consumer, communityId, 'answersDelayed', id);
}

/** Gives every newcomer back the time that the gate was held. */
export async function resumeDeadlines(consumer: Consumer, gateId: string): Promise<void> {
  const now = consumer.now();
  const resumed = await consumer.db.$transaction(async (tx) => {
    const [gate] = await tx.$queryRaw<{ communityId: string; heldSince: Date }[]>`
      SELECT "communityId", "heldSince" FROM consumer.gates WHERE id = ${gateId}::uuid AND "heldUntil" <= ${now} FOR NO KEY UPDATE`;
    if (!gate) return undefined;
    const held = `${now.getTime() - gate.heldSince.getTime()} milliseconds`;
    await tx.$executeRaw`
      UPDATE consumer.seats
      SET deadline = deadline + ${held}::interval, "dueAt" = least("dueAt", deadline + ${held}::interval), version = version + 1
      WHERE "gateId" = ${gateId}::uuid AND stage IS NOT NULL AND deadline IS NOT NULL`;
    await tx.$executeRaw`
      UPDATE consumer.seats SET "verifyBy" = "verifyBy" + ${held}::interval, version = version + 1
      WHERE "gateId" = ${gateId}::uuid AND "verifyBy" IS NOT NULL`;
    await tx.$executeRaw`
      UPDATE consumer.gates SET "heldSince" = NULL, "heldUntil" = NULL,
        "moveInBy" = "moveInBy" + CASE WHEN "moveIn" = 'announced' THEN ${held}::interval ELSE '0' END
      WHERE id = ${gateId}::uuid`;
    return gate;
  });
  if (resumed)
    await mended(consumer, { communityId: resumed.communityId, subject: gateId, kind: 'answersDelayed' });
}

/** The gates where someone's time is running, and that use this provider. */
export function timedGatesOf(provider: string): Prisma.GateWhereInput {
  return {
    providers: { has: provider },
    OR: [
      { moveIn: 'announced' },
      { seats: { some: { stage: { in: ['asked', 'unreached'] }, deadline: { not: null } } } },
      { seats: { some: { verifyBy: { not: null } } } },
    ],
  };
}

/** Whether an answer from this provider could be checked now. The resolver's cache makes it cheap. */
export async function hasKeys(consumer: Consumer, provider: string): Promise<boolean> {
  try {
    await consumer.providerKeys.keysOf(provider);
    return true;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    consumer.log.debug({ provider, ...describeError(error) }, "a provider's key cannot be found");
    return false;
  }
}

/** Asked before anyone is turned away. */
export async function holdIfProviderDown(consumer: Consumer, gate: GateIn): Promise<boolean> {
  let down = !gate.demand && providersOf(consumer, gate).length === 0;
  for (const provider of boundProvidersOf(consumer, gate)) down ||= !(await hasKeys(consumer, provider));
  if (down) await holdDeadlines(consumer, { id: gate.id });
  return down;
}
