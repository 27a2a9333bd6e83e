import { after, HOUR } from '../../../protocol/time.js';
import { RateLimited } from '../../exchange/calls.js';
import { Prisma } from '../../runtime/generated/client.js';
import type { Provider } from '../context.js';

/**
 * Counts a request for the hour, and refuses one too many. Without `mayWrite`, take it, but send no DM. That
 * limit spans all consumers, so refusing on it would let one of them lock a person out of the others.
 */
export async function checkRates(
  provider: Provider,
  asking: { account: string; consumer: string; community: string },
): Promise<{ mayWrite: boolean; inCommunity: number }> {
  const { settings, vault } = provider;
  const { account, consumer, community } = asking;
  const now = provider.now();
  const limits: [string, number][] = [
    [`${consumer} ${account}`, settings.RATE_LIMIT_ACCOUNT],
    [`${consumer} in ${community}`, settings.RATE_LIMIT_COMMUNITY],
    [consumer, settings.RATE_LIMIT_CONSUMER],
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
  const [result] = await provider.db.$queryRaw<
    { own: boolean; taken: boolean; written: boolean; inCommunity: number }[]
  >`
    WITH step0 AS (SELECT WHERE NOT (${Prisma.join(limits.slice(1, 3).map(isFull), ' OR ')})), ${Prisma.join(steps)}
    SELECT EXISTS (SELECT FROM step0) AND NOT EXISTS (SELECT FROM step1) AS own, EXISTS (SELECT FROM step3) AS taken,
      EXISTS (SELECT FROM step4) AS written, (SELECT count FROM step2) AS "inCommunity"`;
  if (!result?.taken) throw new RateLimited(result?.own ? 'account' : 'shared');
  return { mayWrite: result.written, inCommunity: result.inCommunity };
}
