import { Refusal } from '../../../protocol/errors.js';
import { after, MINUTE, SECOND } from '../../../protocol/time.js';
import { RateLimited, readRequest } from '../../exchange/calls.js';
import { isDiscreetName } from '../../exchange/codes.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import { describeError } from '../../runtime/log.js';
import type { Consumer } from '../context.js';
import { HOLD, holdDeadlines, timedGatesOf } from '../gates/delays.js';
import { notify } from '../seats/store.js';

/** Requests that a provider could not take yet, through no fault of their member. */

const AT_ONCE = 50;

/** How long to wait before trying again. Undefined if the refusal is final. */
export function waitAfter(error: unknown): number | undefined {
  if (error instanceof RateLimited) return error.scope === 'shared' ? MINUTE : undefined;
  const final = error instanceof Refusal && !['dns_unavailable', 'provider_unreachable'].includes(error.code);
  return final ? undefined : 2 * SECOND;
}

export async function queueRequest(
  consumer: Consumer,
  id: string,
  gateId: string,
  wait: number,
  promised: boolean,
): Promise<void> {
  await holdDeadlines(consumer, { id: gateId }, wait + HOLD);
  await consumer.db.sentRequest.updateMany({
    where: { id },
    data: { retryAt: after(consumer.now(), wait), promised: promised || undefined },
  });
}

/** Hands a gate's queued requests over, oldest first. Where one has to wait, so do the rest for that provider. */
export async function submitQueued(consumer: Consumer, gateId: string): Promise<void> {
  const { db } = consumer;
  const now = consumer.now();
  const due = await db.sentRequest.findMany({
    where: { retryAt: { lte: now }, seat: { gateId } },
    include: { seat: { include: { gate: true } } },
    orderBy: { expiresAt: 'asc' },
    take: AT_ONCE,
  });
  for (const { id, provider, token, openKey, expiresAt, promised, seat } of due) {
    // The gate may have turned discreet while a request that names it waited.
    const named = seat.gate.discreet && !isDiscreetName(readRequest(token).community.name);
    const open = openKey !== null && expiresAt > now && !named;
    try {
      if (open) await consumer.providers.get(provider)?.submit(token);
    } catch (error) {
      const wait = waitAfter(error);
      if (wait !== undefined) {
        await holdDeadlines(consumer, { id: gateId }, wait + HOLD);
        const where = { provider, retryAt: { not: null }, seat: { gateId } };
        await db.sentRequest.updateMany({ where, data: { retryAt: after(now, wait) } });
        return;
      }
      consumer.log.warn({ provider, ...describeError(error) }, 'a provider refused a request');
    }
    await db.$transaction(async (tx) => {
      await tx.sentRequest.updateMany({ where: { id }, data: { retryAt: null, promised: false } });
      // After a refusal too: pressing again tells them why.
      if (promised && openKey !== null)
        await notify(consumer, tx, { id: seat.id }, { is: 'news', news: 'newsCardReady', unlessOther: true });
    });
  }
  if (due.length === AT_ONCE) throw new RetryLater(0);
}

/**
 * For an answer that cannot count at the moment, since a key was replaced or its provider dropped. The member's
 * next press then makes a new request.
 */
export async function setAside(consumer: Consumer, provider: string, id: string): Promise<void> {
  const openKey = `aside ${id}`;
  const [request] = await consumer.db.sentRequest.updateManyAndReturn({
    where: { id, provider, AND: [{ openKey: { not: null } }, { openKey: { not: openKey } }] },
    data: { openKey },
  });
  // At all of its gates, and without a word, or moderators would learn that someone here had answered.
  if (request) await holdDeadlines(consumer, timedGatesOf(provider), 10 * MINUTE, { trouble: null });
}
