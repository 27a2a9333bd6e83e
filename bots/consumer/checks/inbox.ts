import { Refusal } from '../../../protocol/errors.js';
import { decodeToken } from '../../../protocol/token.js';
import { RESPONSES } from '../../../protocol/verify.js';
import { withdrawalSchema } from '../../../protocol/withdrawal.js';
import type { InboxItem, ProviderLink } from '../../exchange/calls.js';
import { loop, type Service } from '../../runtime/jobs/loop.js';
import { describeError } from '../../runtime/log.js';
import { count } from '../../runtime/metrics.js';
import type { Consumer } from '../context.js';
import { commitVerdicts, type Judged, judgeResponse } from './verdicts.js';
import { receiveWithdrawal } from './withdrawals.js';

const DELIVERIES = { ...RESPONSES, 'ofage.withdrawal.v1': withdrawalSchema };

/** None of these is a verdict: DNS comes back, a key gets published, a clock gets set. */
export const PASSING = ['dns_unavailable', 'key_not_found', 'signature_invalid', 'not_yet_valid'];
const LOG_EVERY_MS = 60_000;

/** Collects a provider's answers. One that cannot be settled yet is left unacknowledged, and comes again. */
export function readInbox(consumer: Consumer, provider: string, link: ProviderLink): Service {
  const { log } = consumer;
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
        return receiveWithdrawal(consumer, delivery).then(() => done(id));
      const judged = await judgeResponse(consumer, delivery);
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

  return loop({ name: `reading the inbox of ${provider}`, interval: 0, log }, async (signal) => {
    const items = await link.poll(settled, signal);
    settled = [];
    await take(items);
  });
}
