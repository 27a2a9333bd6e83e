import { sha256 } from '../../../protocol/signature.js';
import { Prisma } from '../../runtime/generated/client.js';
import type { Provider } from '../context.js';

/** A large limit is split over this many rows, or every request would wait for the one before it to commit. */
const STRIPES = 16;
const SPLIT_FROM = 10_000;

/** The row that counts this account's requests towards a shared limit, and that row's part of the limit. */
function stripeOf(name: string, limit: number, account: string): [string, number] {
  if (limit < SPLIT_FROM) return [name, limit];
  return [
    `${name} ${Buffer.from(sha256(account), 'base64url').readUInt8() % STRIPES}`,
    Math.floor(limit / STRIPES),
  ];
}

/**
 * SQL that counts a request for the hour, and defines the row `rates`. Its `limit` names one that is reached.
 * Without `mayWrite`, take the request, but send no DM: that limit spans all consumers, so refusing on it would
 * let one of them lock a person out of the others.
 */
export function countRates(
  provider: Provider,
  asking: { account: string; consumer: string; community: string },
): Prisma.Sql {
  const { settings, vault } = provider;
  const { account, consumer, community } = asking;
  const now = provider.now();
  const limits: [string, number][] = [
    [`${consumer} ${account}`, settings.RATE_LIMIT_ACCOUNT],
    stripeOf(`${consumer} in ${community}`, settings.RATE_LIMIT_COMMUNITY, account),
    stripeOf(consumer, settings.RATE_LIMIT_CONSUMER, account),
    [account, 2 * settings.RATE_LIMIT_ACCOUNT],
  ];
  const rows = limits.map(([name, limit], index) => ({
    n: index + 1,
    id: vault.marker('rate', name),
    max: limit,
  }));
  // Nothing is counted if one of the first three is full: one member's clicking must not use up a community's
  // share, nor a queued request's retries its member's. The insert checks again, which settles races.
  return Prisma.sql`
    limits AS (SELECT *, ${now}::timestamptz AS now FROM json_to_recordset(${JSON.stringify(rows)}::json) AS l (n int, id text, max int)),
    reached AS (
      SELECT max(n) AS n FROM limits l
      WHERE n <= 3 AND max <= (SELECT count FROM provider.counters WHERE id = l.id AND "expiresAt" > now)),
    counted AS (
      INSERT INTO provider.counters AS c SELECT id, 1, now + interval '1 hour' FROM limits
      WHERE (SELECT n FROM reached) IS NULL ORDER BY n
      ON CONFLICT (id) DO UPDATE SET (count, "expiresAt") = (
        SELECT CASE WHEN c."expiresAt" > now THEN c.count + 1 ELSE 1 END,
          CASE WHEN c."expiresAt" > now THEN c."expiresAt" ELSE EXCLUDED."expiresAt" END
        FROM limits WHERE id = c.id)
      WHERE (SELECT c.count < max OR c."expiresAt" <= now FROM limits WHERE id = c.id)
      RETURNING id, count),
    rates AS (
      SELECT bool_or(n = 4 AND count IS NOT NULL) AS "mayWrite", max(count) FILTER (WHERE n = 2) AS "inCommunity",
        (ARRAY['account', 'shared', 'shared'])[coalesce((SELECT n FROM reached), min(n) FILTER (WHERE count IS NULL))] AS "limit"
      FROM limits LEFT JOIN counted USING (id))`;
}
