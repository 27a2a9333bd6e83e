import { once } from 'node:events';
import { after, SECOND } from '../../../protocol/time.js';
import { encodeToken } from '../../../protocol/token.js';
import { createWithdrawal, withdrawalSchema } from '../../../protocol/withdrawal.js';
import { INBOX_BATCH, type InboxItem, LONGEST_POLL_MS } from '../../exchange/calls.js';
import { pause } from '../../runtime/jobs/loop.js';
import type { Provider } from '../context.js';

/** An item that was handed out and not acknowledged comes again after this. */
const REDELIVER_AFTER = 5 * SECOND;
/** How soon an item written by another process is noticed. */
const LOOK_EVERY = { busy: 250, idle: 4 * SECOND };
const BUSY_FOR = 30 * SECOND;

/** The key may have been replaced while it waited. An answer is never signed again: only Share does that. */
function withCurrentKey(provider: Provider, item: InboxItem): InboxItem {
  const token = JSON.parse(Buffer.from(item.token, 'base64url').toString());
  // Nearly every item is an answer, which need not go through the schema to be told apart.
  const data = token.version === 'ofage.withdrawal.v1' && withdrawalSchema.safeParse(token).data;
  if (!data) return item;
  return {
    ...item,
    token: encodeToken(createWithdrawal(data, { key: provider.key, now: new Date(data.issuedAt) })),
  };
}

function handOut(provider: Provider, consumer: string, acknowledged: string[]): Promise<InboxItem[]> {
  const now = provider.now();
  return provider.db.$queryRaw`
    WITH done AS (DELETE FROM provider.inbox WHERE consumer = ${consumer} AND id = ANY (${acknowledged}::uuid[]))
    UPDATE provider.inbox SET "availableAt" = ${after(now, REDELIVER_AFTER)}
    WHERE id = ANY (ARRAY(
      SELECT id FROM provider.inbox
      WHERE consumer = ${consumer} AND "availableAt" <= ${now} AND id <> ALL (${acknowledged}::uuid[])
      ORDER BY "availableAt" LIMIT ${INBOX_BATCH} FOR UPDATE SKIP LOCKED))
    RETURNING id, token`;
}

/** Removes what the consumer has acknowledged, then waits until there is more for it. */
export async function pollInbox(
  provider: Provider,
  consumer: string,
  acknowledged: string[],
  signal: AbortSignal,
): Promise<InboxItem[]> {
  const until = Date.now() + LONGEST_POLL_MS;
  for (let done = acknowledged; ; done = []) {
    const round = new AbortController();
    const stop = (): void => round.abort();
    signal.addEventListener('abort', stop);
    // Listening starts before the query, so an item that lands in between still wakes us.
    const woken = once(provider.events, 'inbox', { signal: round.signal }).catch(() => {});
    try {
      const items = await handOut(provider, consumer, done);
      if (items.length > 0) return items.map((item) => withCurrentKey(provider, item));
      await Promise.race([
        woken,
        pause(LOOK_EVERY[Date.now() - (provider.busyAt ?? 0) < BUSY_FOR ? 'busy' : 'idle'], round.signal),
      ]);
    } finally {
      signal.removeEventListener('abort', stop);
      round.abort();
    }
    if (signal.aborted || Date.now() >= until) return [];
  }
}
