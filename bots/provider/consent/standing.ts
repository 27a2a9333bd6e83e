import { after, MINUTE } from '../../../protocol/time.js';
import { ANSWERS_PAGE, type AnswersPage } from '../../exchange/calls.js';
import type { Provider, Tx } from '../context.js';
import { signWithdrawal } from './withdrawals.js';

/** What a consumer checks its admissions against, after a restore of either side. */

/** Anyone with a domain can call. */
const MOST_CHECKERS = 10_000;
const TIME_TO_CHECK = 30 * MINUTE;

/** Only what this consumer was sent before, so a refusal still looks like silence. */
export async function listAnswers(provider: Provider, consumer: string, from: string): Promise<AnswersPage> {
  const { db } = provider;
  // One statement, so that an answer that is being withdrawn is in one half or the other.
  const rows = await db.$queryRaw<{ id: string; stands: boolean }[]>`
    (SELECT id, true AS stands FROM provider.requests
      WHERE consumer = ${consumer} AND state = 'shared' AND answer AND id > ${from}::uuid
      ORDER BY id LIMIT ${ANSWERS_PAGE})
    UNION ALL
    (SELECT id, false FROM provider.withdrawn_answers
      WHERE consumer = ${consumer} AND id > ${from}::uuid ORDER BY id LIMIT ${ANSWERS_PAGE})
    ORDER BY id, stands LIMIT ${ANSWERS_PAGE}`;
  const next = rows[ANSWERS_PAGE - 1]?.id ?? null;
  if (next === null)
    await db.$executeRaw`
      UPDATE provider.restores SET "checkedBy" = array_append("checkedBy", ${consumer})
      WHERE ${consumer} <> ALL ("checkedBy") AND cardinality("checkedBy") < ${MOST_CHECKERS}`;
  return {
    standing: rows.filter(({ stands }) => stands).map(({ id }) => id),
    withdrawals: rows.filter(({ stands }) => !stands).map(({ id }) => signWithdrawal(provider, consumer, id)),
    next,
  };
}

/** For the operator: who has not checked since this provider's restore, though there was time to. */
export async function describeUnchecked(db: Tx, now: Date): Promise<string | undefined> {
  const restore = await db.providerRestore.findFirst({ where: { at: { lt: after(now, -TIME_TO_CHECK) } } });
  if (!restore) return undefined;
  const late = await db.$queryRaw<{ consumer: string }[]>`
    SELECT DISTINCT consumer FROM provider.requests
    WHERE state <> 'pasted' AND consumer <> ALL (${restore.checkedBy}::text[]) ORDER BY 1 LIMIT 20`;
  if (late.length === 0) return undefined;
  return (
    `Since this provider was restored, these consumers have not checked their admissions: ${late.map(({ consumer }) => consumer).join(', ')}. ` +
    'Until they do, nothing here can end an admission that is newer than the backup. Ask their operators to upgrade and start ofage.'
  );
}
