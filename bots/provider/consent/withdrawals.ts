import type { Assurance } from '../../../protocol/fields.js';
import { encodeToken } from '../../../protocol/token.js';
import { createWithdrawal } from '../../../protocol/withdrawal.js';
import { readRequest } from '../../exchange/calls.js';
import type { Prisma, ReceivedRequest } from '../../runtime/generated/client.js';
import type { Provider, Tx } from '../context.js';
import { accountsOf, findRecord } from '../records/record.js';
import { couldHold, holds, type Yes } from '../trust/rules.js';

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

export function yesIn({ account, token, assurance }: ReceivedRequest): Yes {
  return { account, cutoff: readRequest(token).predicate.cutoff, assurance: assurance as Assurance };
}

/** Starts the grace period of each of `rows` that is `unsupported`, and calls off that of the others. */
export async function markDoubts(
  provider: Provider,
  tx: Tx,
  rows: ReceivedRequest[],
  unsupported: ReceivedRequest[],
): Promise<void> {
  for (const doubted of [true, false]) {
    const ids = rows
      .filter((row) => unsupported.includes(row) === doubted && (row.doubtedAt !== null) !== doubted)
      .map(({ id }) => id);
    const data = { doubtedAt: doubted ? provider.now() : null };
    if (ids.length > 0) await tx.receivedRequest.updateMany({ where: { id: { in: ids } }, data });
  }
}

/**
 * Takes back each yes that the record no longer supports at the assurance that was signed. One that lacks only the
 * operator's trust is doubted instead, and `trust/apply.ts` ends it later.
 */
export async function withdrawUntrue(provider: Provider, tx: Tx, account: string): Promise<number> {
  const record = await findRecord(provider, account, tx);
  const shared = await tx.receivedRequest.findMany({
    where: { account: { in: accountsOf(record, account) }, state: 'shared', answer: true },
  });
  const unsupported = shared.filter(
    (row) => !record || !holds(record.trust.current, record.findings, yesIn(row)),
  );
  const untrue = unsupported.filter(
    (row) => !record || !couldHold(record.trust.widest, record.findings, yesIn(row)),
  );
  await markDoubts(provider, tx, shared, unsupported);
  return untrue.length > 0 ? withdrawAnswers(provider, tx, { id: { in: untrue.map(({ id }) => id) } }) : 0;
}
