import { Refusal } from '../../../protocol/errors.js';
import { MINUTE } from '../../../protocol/time.js';
import { decodeToken } from '../../../protocol/token.js';
import { RESPONSES } from '../../../protocol/verify.js';
import { withdrawalSchema } from '../../../protocol/withdrawal.js';
import type { InboxItem } from '../../exchange/calls.js';
import { loop, type Service } from '../../runtime/jobs/loop.js';
import { describeError } from '../../runtime/log.js';
import { count } from '../../runtime/metrics.js';
import type { Consumer } from '../context.js';
import { holdDeadlines, timedGatesOf } from '../gates/delays.js';
import { setAside } from './queue.js';
import { commitVerdicts, type Judged, judgeResponse } from './verdicts.js';
import { receiveWithdrawal } from './withdrawals.js';

const DELIVERIES = { ...RESPONSES, 'ofage.withdrawal.v1': withdrawalSchema };

/** None of these is a verdict: DNS comes back, a key gets published, a clock gets set. */
export const PASSING = ['dns_unavailable', 'key_not_found', 'signature_invalid', 'not_yet_valid'];
const LOG_EVERY_MS = 60_000;

/** Collects a provider's answers. One that cannot be settled yet is left unacknowledged, and comes again. */
export function readInbox(consumer: Consumer, provider: string, as = consumer.domain): Service {
  const { log } = consumer;
  const current = as === consumer.domain ? consumer.providers.get(provider) : undefined;
  const link = current ?? consumer.reach(provider, as);
  let settled: string[] = [];
  let loggedAt = 0;

  function done(id: string): void {
    count('answer_settled');
    settled.push(id);
  }

  function failed(ids: string[], error: unknown): void {
    if (error instanceof Refusal && !PASSING.includes(error.code)) {
      count('answer_refused');
      log.info({ provider, ...describeError(error) }, 'refused an answer');
      settled.push(...ids);
    } else if (Date.now() - loggedAt > LOG_EVERY_MS) {
      loggedAt = Date.now();
      log.warn({ provider, ...describeError(error) }, 'an answer cannot be checked yet, and will be retried');
    }
  }

  async function take(items: InboxItem[]): Promise<void> {
    const byCommunity = new Map<string, (Judged & { id: string })[]>();
    const check = async ({ id, token }: InboxItem): Promise<void> => {
      const delivery = decodeToken(token, DELIVERIES);
      if (delivery.version === 'ofage.withdrawal.v1')
        return receiveWithdrawal(consumer, delivery, { provider, as }).then(() => done(id));
      const judged = await judgeResponse(consumer, delivery).catch(async (error) => {
        if (['signature_invalid', 'provider_untrusted'].includes(error.code))
          await setAside(consumer, provider, delivery.requestId);
        throw error;
      });
      byCommunity.set(judged.communityId, [
        ...(byCommunity.get(judged.communityId) ?? []),
        { ...judged, id },
      ]);
    };
    await Promise.all(items.map((item) => check(item).catch((error) => failed([item.id], error))));
    await Promise.all(
      [...byCommunity].map(([communityId, all]) => {
        const ids = all.map(({ id }) => id);
        return commitVerdicts(consumer, communityId, all).then(
          () => ids.forEach(done),
          (error) => failed(ids, error),
        );
      }),
    );
  }

  const options = {
    name: `reading the inbox of ${provider}`,
    interval: 0,
    log,
    retryAfter: current ? undefined : MINUTE,
  };
  return loop(options, async (signal) => {
    const items = await link.poll(settled, signal).catch(async (error) => {
      if (current && !signal.aborted) await holdDeadlines(consumer, timedGatesOf(provider));
      throw error;
    });
    settled = [];
    await take(items);
  });
}
