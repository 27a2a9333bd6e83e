import { Refusal } from '../../../protocol/errors.js';
import { after, DAY } from '../../../protocol/time.js';
import { Prisma } from '../../runtime/generated/client.js';
import type { Provider } from '../context.js';

/** So that nobody can narrow an age down by asking again and again. */
const MAX_AGES = 3;
const WINDOW = 30 * DAY;

export interface Asking {
  account: string;
  consumer: string;
  community: string;
  minAge: number;
}

/** SQL that notes the age and returns a row, unless it is one too many. The row's lock settles races. */
export function countAge(
  provider: Provider,
  { account, consumer, community, minAge }: Asking,
  onlyIf = Prisma.empty,
): Prisma.Sql {
  const now = provider.now();
  const id = provider.vault.marker('ages', `${account} ${consumer} ${community}`);
  const others = Prisma.sql`
    FROM jsonb_each(a.ages) WHERE key <> ${String(minAge)} AND value::float8 > ${now.getTime() - WINDOW}::float8`;
  return Prisma.sql`
    INSERT INTO provider.asked_ages AS a (id, ages, "expiresAt")
    SELECT ${id}, ${JSON.stringify({ [minAge]: now.getTime() })}::jsonb, ${after(now, WINDOW)} ${onlyIf}
    ON CONFLICT (id) DO UPDATE
    SET ages = (SELECT coalesce(jsonb_object_agg(key, value), '{}') ${others}) || EXCLUDED.ages, "expiresAt" = EXCLUDED."expiresAt"
    WHERE (SELECT count(*) ${others}) < ${MAX_AGES}
    RETURNING 1`;
}

export function refuseAge(): never {
  throw new Refusal(
    'too_many_ages',
    `A community may ask a person about ${MAX_AGES} different ages in 30 days. Try later.`,
  );
}
