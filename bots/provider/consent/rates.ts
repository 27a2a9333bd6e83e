import { Refusal } from '../../../protocol/errors.js';
import { after, HOUR } from '../../../protocol/time.js';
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
  const [result] = await provider.db.$queryRaw<{ taken: boolean; written: boolean; inCommunity: number }[]>`
    WITH step0 AS (SELECT), ${Prisma.join(steps)}
    SELECT EXISTS (SELECT FROM step3) AS taken, EXISTS (SELECT FROM step4) AS written,
      (SELECT count FROM step2) AS "inCommunity"`;
  if (!result?.taken)
    throw new Refusal('rate_limited', 'There have been too many requests this hour. Try again later.');
  return { mayWrite: result.written, inCommunity: result.inCommunity };
}
