import { sha256 } from '../../../protocol/signature.js';
import { after, HOUR } from '../../../protocol/time.js';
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
  // Each counts only what the one before let through, so one member's clicking cannot use up a community's share.
  const step = (index: number): Prisma.Sql => Prisma.raw(`step${index}`);
  const steps = limits.map(
    ([name, limit], index) => Prisma.sql`${step(index + 1)} AS (
      INSERT INTO provider.counters AS c SELECT ${vault.marker('rate', name)}, 1, ${after(now, HOUR)} FROM ${step(index)}
      ON CONFLICT (id) DO UPDATE SET
        count = CASE WHEN c."expiresAt" > ${now} THEN c.count + 1 ELSE 1 END,
        "expiresAt" = CASE WHEN c."expiresAt" > ${now} THEN c."expiresAt" ELSE EXCLUDED."expiresAt" END
      WHERE c.count < ${limit} OR c."expiresAt" <= ${now}
      RETURNING count)`,
  );
  const isFull = ([name, limit]: [string, number]): Prisma.Sql => Prisma.sql`EXISTS (
    SELECT FROM provider.counters WHERE id = ${vault.marker('rate', name)} AND count >= ${limit} AND "expiresAt" > ${now})`;
  // A full shared limit counts nothing, so that a queued request's retries do not use up its member's share.
  return Prisma.sql`
    step0 AS (SELECT WHERE NOT (${Prisma.join(limits.slice(1, 3).map(isFull), ' OR ')})), ${Prisma.join(steps)},
    rates AS (SELECT EXISTS (SELECT FROM step4) AS "mayWrite", (SELECT count FROM step2) AS "inCommunity", CASE
      WHEN EXISTS (SELECT FROM step3) THEN NULL
      WHEN EXISTS (SELECT FROM step0) AND NOT EXISTS (SELECT FROM step1) THEN 'account'
      ELSE 'shared' END AS "limit")`;
}
