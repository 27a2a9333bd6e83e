import { Refusal } from '../../../protocol/errors.js';
import { after, SECOND } from '../../../protocol/time.js';
import { decodeToken } from '../../../protocol/token.js';
import { withdrawalSchema } from '../../../protocol/withdrawal.js';
import { ANSWERS_PAGE, type AnswersPage, FIRST_PAGE, type ProviderLink } from '../../exchange/calls.js';
import { loop, pause, type Service } from '../../runtime/jobs/loop.js';
import { describeError } from '../../runtime/log.js';
import { changeCommunity } from '../audit/append.js';
import type { Consumer } from '../context.js';
import { TIME_TO_RENEW } from '../seats/rules/time.js';
import { notify } from '../seats/store.js';
import { PASSING } from './inbox.js';
import { receiveWithdrawal } from './withdrawals.js';

/**
 * After a restore of either side, checks each admission against its provider's list of answers. The whole list is read,
 * in the provider's own order, so no call says which answers still admit someone, or where.
 */

/** From the start of one page to the next, whatever was in it. */
const PAGE_EVERY_MS = 500;
/** A former name that is refused like this hears of no withdrawal either, so its answers count as lost. */
const SHUT_OUT = ['key_not_found', 'signature_invalid', 'consumer_not_allowed'];
const LAST_ID = 'ffffffff-ffff-ffff-ffff-ffffffffffff';
const NO_ANSWERS: AnswersPage = { standing: [], withdrawals: [], next: null };

/** A link for each name that this consumer has had. */
type Links = Map<string, ProviderLink>;

/** Ends what the page withdraws. */
async function takePage(
  consumer: Consumer,
  inbox: { provider: string; as: string },
  link: ProviderLink,
  from: string,
): Promise<AnswersPage> {
  const { log } = consumer;
  const page = await link.answers(from).catch((error) => {
    if (inbox.as === consumer.domain || !SHUT_OUT.includes(error.code)) throw error;
    log.warn({ ...inbox, ...describeError(error) }, 'answers to a former name cannot be checked');
    return NO_ANSWERS;
  });
  for (const token of page.withdrawals) {
    try {
      await receiveWithdrawal(
        consumer,
        decodeToken(token, { 'ofage.withdrawal.v1': withdrawalSchema }),
        inbox,
      );
    } catch (error) {
      if (!(error instanceof Refusal) || PASSING.includes(error.code)) throw error;
      log.warn({ ...inbox, ...describeError(error) }, 'refused a withdrawal, so its answer counts as lost');
    }
  }
  return page;
}

/** The rules then remind each member at once, and end the admission unless it is renewed. */
function askToRenew(
  consumer: Consumer,
  communityId: string,
  provider: string,
  bases: string[],
): Promise<void> {
  return changeCommunity(consumer, communityId, ({ tx, now }) => {
    const latest = after(now, TIME_TO_RENEW);
    const where = { gate: { communityId }, provider, basis: { in: bases }, basisLost: false };
    return notify(consumer, tx, where, ({ admittedUntil }) => ({
      event: { is: 'due' },
      columns: {
        basisLost: true,
        admittedUntil: admittedUntil && admittedUntil < latest ? admittedUntil : latest,
      },
    }));
  });
}

/** Returns where the next page begins, or null after the last. Doing a page twice does no harm. */
async function checkPage(
  consumer: Consumer,
  provider: string,
  links: Links,
  from: string,
  signal: AbortSignal,
): Promise<string | null> {
  // A later admission may rest on an answer that is newer than the page.
  const askedAt = consumer.now();
  const pages: AnswersPage[] = [];
  for (const [as, link] of links) pages.push(await takePage(consumer, { provider, as }, link, from));
  const [upTo = null] = pages.flatMap(({ next }) => next ?? []).sort();
  const standing = pages.flatMap((page) => page.standing);
  for (;;) {
    signal.throwIfAborted();
    const lost = await consumer.db.$queryRaw<{ communityId: string; bases: string[] }[]>`
      SELECT "communityId", array_agg(basis) AS bases FROM (
        SELECT g."communityId", s.basis FROM consumer.seats s JOIN consumer.gates g ON g.id = s."gateId"
        WHERE s.basis COLLATE "C" > ${from} AND s.basis COLLATE "C" <= ${upTo ?? LAST_ID} AND s.provider = ${provider}
          AND s.basis <> ALL (${standing}::text[]) AND NOT s."basisLost" AND s."admittedAt" < ${askedAt}
        LIMIT ${ANSWERS_PAGE}) found
      GROUP BY 1`;
    if (lost.length === 0) return upTo;
    for (const { communityId, bases } of lost) await askToRenew(consumer, communityId, provider, bases);
  }
}

/** Begins a check if the provider has been restored since the last, and finishes any that is under way. */
export async function checkBases(consumer: Consumer, provider: string, signal: AbortSignal): Promise<void> {
  const { db, domain, log } = consumer;
  const link = consumer.providers.get(provider) as ProviderLink;
  let links: Links | undefined;
  while (!signal.aborted) {
    const { restoredAt } = await link.describe();
    let check = await db.basisCheck.findUnique({ where: { provider } });
    if (restoredAt && restoredAt !== check?.restoredAt) {
      const update = { restoredAt, after: FIRST_PAGE };
      check = await db.basisCheck.upsert({ where: { provider }, create: { provider, ...update }, update });
    }
    if (!check?.after) return;
    links ??= new Map([
      ...(await db.consumerName.findMany()).map(
        ({ domain: as }) => [as, consumer.reach(provider, as)] as const,
      ),
      [domain, link],
    ]);
    const paced = pause(PAGE_EVERY_MS, signal);
    const next = await checkPage(consumer, provider, links, check.after, signal);
    // Unless another process has moved on, or begun again.
    await db.basisCheck.updateMany({ where: check, data: { after: next } });
    if (next === null) {
      const toRenew = await db.seat.count({ where: { provider, basisLost: true } });
      return log.info({ provider, toRenew }, 'admissions were checked with their provider after a restore');
    }
    await paced;
  }
}

export function watchRestores(consumer: Consumer, provider: string): Service {
  const name = `checking admissions with ${provider}`;
  return loop({ name, interval: 10 * SECOND, retryAfter: 30 * SECOND, log: consumer.log }, (signal) =>
    checkBases(consumer, provider, signal),
  );
}
