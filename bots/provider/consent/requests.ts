import { type BoundRequest, checkAnswerable } from '../../../protocol/bound.js';
import { refuse } from '../../../protocol/errors.js';
import { checkSignature } from '../../../protocol/key-resolver.js';
import { after, DAY, SECOND } from '../../../protocol/time.js';
import { encodeToken } from '../../../protocol/token.js';
import { decodeRequest } from '../../../protocol/verify.js';
import { platformOf } from '../../chat/chat.js';
import { RateLimited, readRequest } from '../../exchange/calls.js';
import { isDiscreetName } from '../../exchange/codes.js';
import { Prisma, type ReceivedRequest } from '../../runtime/generated/client.js';
import { addJob } from '../../runtime/jobs/jobs.js';
import { PRIORITY } from '../../runtime/jobs/priority.js';
import type { Provider } from '../context.js';
import { openRecord, type PersonRecord, type PersonRow } from '../records/record.js';
import { openTrust } from '../trust/stored.js';
import { countAge, refuseAge } from './ages.js';
import { countRates } from './rates.js';

export const KEEP_REQUESTS = 30 * DAY;
/** A double click, or an event delivered twice, sends one card. */
const RESEND_AFTER = 10 * SECOND;

/** Whose turn a card takes. A discreet request's community differs for each account, so a consumer's share one. */
export function laneOf({ vault }: Provider, { consumerDomain, community }: BoundRequest): string {
  return vault.marker(
    'lane',
    `${consumerDomain} ${isDiscreetName(community.name) ? 'discreet' : community.id}`,
  );
}

/** Stores a consumer's request and queues its card. The outcome never depends on the person's record. */
export async function acceptRequest(provider: Provider, consumer: string, submitted: string): Promise<void> {
  const request = readRequest(submitted);
  const { requestId: id, account, community, predicate } = request;
  const now = provider.now();
  if (request.consumerDomain !== consumer || request.providerDomain !== provider.domain) {
    refuse(
      'audience_mismatch',
      `Send ${provider.domain} only your own requests that name it as the provider.`,
    );
  }
  if (platformOf(account) !== platformOf(community.id)) {
    refuse('request_inconsistent', 'The account and the community are on different platforms.');
  }
  checkAnswerable(request, now);
  await checkSignature(request, consumer, provider.consumerKeys);

  const token = encodeToken(request);
  const asking = { account, consumer, community: community.id, minAge: predicate.minAge };
  provider.busyAt = Date.now();
  const card = addJob('provider.card', id, {
    // All communities share the bot's one limit, so one in a rush goes behind the quiet ones.
    priority: Prisma.sql`(${PRIORITY.waiting}::int + floor(log(rates."inCommunity")))`,
    lane: laneOf(provider, request),
    bot: `provider ${platformOf(account)}`,
  });
  // Sent again, a request means that the member pressed again. They get the card again, even if they declined it.
  const [{ limit, allowed }] = await provider.db.$queryRaw<
    [{ limit: RateLimited['scope'] | null; allowed: boolean }]
  >`
    WITH ${countRates(provider, asking)},
    age AS (${countAge(provider, asking, Prisma.sql`FROM rates WHERE "limit" IS NULL`)}), stored AS (
      INSERT INTO provider.requests AS r
        (id, consumer, account, community, "minAge", token, state, "cardAt", "createdAt", "expiresAt", "keepUntil")
      SELECT ${id}::uuid, ${consumer}, ${account}, ${community.id}, ${predicate.minAge}, ${token}, 'open', ${now}, ${now},
        ${new Date(request.expiresAt)}, ${after(now, KEEP_REQUESTS)}
      FROM age
      ON CONFLICT (id) DO UPDATE SET state = 'open', "cardAt" = EXCLUDED."cardAt"
      WHERE r.token = EXCLUDED.token AND (r.state = 'declined' OR (r.state = 'open' AND r."cardAt" < ${after(now, -RESEND_AFTER)}))
      RETURNING id
    )
    SELECT "limit", EXISTS (SELECT FROM age) AS allowed, (SELECT (${card}).id::text FROM stored WHERE "mayWrite") FROM rates`;
  if (limit) throw new RateLimited(limit);
  if (!allowed) refuseAge();
}

/** A request with the record of its account. One statement, because each card and each Share needs both. */
export async function findWithRecord(
  provider: Provider,
  id: string,
): Promise<{ row: ReceivedRequest; record?: PersonRecord } | undefined> {
  const [found] = await provider.db.$queryRaw<
    (ReceivedRequest & { person: PersonRow | null; trust: unknown })[]
  >`
    SELECT r.*, (
      SELECT to_jsonb(p) || jsonb_build_object(
        'accounts', ARRAY(SELECT a FROM provider.accounts a WHERE a."personId" = p.id),
        'evidence', ARRAY(SELECT e FROM provider.evidence e WHERE e."personId" = p.id))
      FROM provider.people p WHERE p.id = (SELECT "personId" FROM provider.accounts WHERE id = r.account)) AS person,
      (SELECT to_jsonb(t) FROM provider.trust t) AS trust
    FROM provider.requests r WHERE r.id = ${id}::uuid`;
  if (!found) return undefined;
  const { person, trust, ...row } = found;
  return {
    row,
    record: person ? await openRecord(provider, provider.db, person, openTrust(provider, trust)) : undefined,
  };
}

/** Newest first. */
export function openRequests(provider: Provider, accounts: string[]): Promise<ReceivedRequest[]> {
  return provider.db.receivedRequest.findMany({
    where: { account: { in: accounts }, state: 'open', expiresAt: { gt: provider.now() } },
    orderBy: { cardAt: 'desc' },
    take: 10,
  });
}

/** The name of whoever asked, as they gave it. */
export function askedIn({ token }: ReceivedRequest): string {
  const request = decodeRequest(token);
  return request.version === 'ofage.request.v1' ? request.community.name : request.issuerDomain;
}
