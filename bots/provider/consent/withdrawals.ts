import { type Assurance, meetsAssurance } from '../../../protocol/fields.js';
import { encodeToken } from '../../../protocol/token.js';
import { createWithdrawal } from '../../../protocol/withdrawal.js';
import { readRequest } from '../../exchange/calls.js';
import type { Prisma } from '../../runtime/generated/client.js';
import type { Provider, Tx } from '../context.js';
import { accountsOf, answerFor, findRecord } from '../records/record.js';

export function signWithdrawal({ domain, key, now }: Provider, consumer: string, requestId: string): string {
  const parties = { requestId, consumerDomain: consumer, providerDomain: domain };
  return encodeToken(createWithdrawal(parties, { key, now: now() }));
}

/** Takes back the shared answers that match. The withdrawal gives no reason. */
export async function withdrawAnswers(
  provider: Provider,
  tx: Tx,
  where: Prisma.ReceivedRequestWhereInput,
): Promise<number> {
  const now = provider.now();
  const rows = await tx.receivedRequest.updateManyAndReturn({
    where: { ...where, state: 'shared' },
    data: { state: 'withdrawn' },
  });
  for (const { id, consumer, keepUntil, answer } of rows) {
    const token = signWithdrawal(provider, consumer, id);
    if (answer)
      await tx.withdrawnAnswer.createMany({ data: { consumer, id, keepUntil }, skipDuplicates: true });
    await tx.inboxEntry.create({ data: { consumer, token, availableAt: now, expiresAt: keepUntil } });
  }
  return rows.length;
}

/** Takes back each yes that the record no longer supports at the assurance that was signed. */
export async function withdrawUntrue(provider: Provider, tx: Tx, account: string): Promise<number> {
  const record = await findRecord(provider, account, tx);
  const shared = await tx.receivedRequest.findMany({
    where: { account: { in: accountsOf(record, account) }, state: 'shared', answer: true },
  });
  const untrue = shared.filter((row) => {
    const now = answerFor(provider, record, row.account, readRequest(row.token).predicate.cutoff);
    return !now?.answer || !meetsAssurance(now.assurance, row.assurance as Assurance);
  });
  return untrue.length > 0 ? withdrawAnswers(provider, tx, { id: { in: untrue.map(({ id }) => id) } }) : 0;
}
