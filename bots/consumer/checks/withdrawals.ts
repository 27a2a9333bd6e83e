import { Refusal } from '../../../protocol/errors.js';
import { checkSignature } from '../../../protocol/key-resolver.js';
import { checkTrusted } from '../../../protocol/verify.js';
import type { Withdrawal } from '../../../protocol/withdrawal.js';
import { changeCommunity } from '../audit/append.js';
import type { Consumer } from '../context.js';
import { endAdmissions } from '../seats/admissions.js';
import { proofOf } from './verdicts.js';

/** `inbox` is whose inbox it came from, and under which of our names. It needs no trust: it admits nobody. */
export async function receiveWithdrawal(
  consumer: Consumer,
  withdrawal: Withdrawal,
  inbox: { provider: string; as: string },
): Promise<void> {
  const { requestId: id, providerDomain: provider } = withdrawal;
  checkTrusted(provider, [inbox.provider]);
  if (withdrawal.consumerDomain !== inbox.as) {
    throw new Refusal('audience_mismatch', 'The withdrawal is meant for another consumer.');
  }
  const proof = proofOf(withdrawal, await checkSignature(withdrawal, provider, consumer.providerKeys));
  const include = { gate: true };
  const seat =
    (await consumer.db.sentRequest.findFirst({ where: { id, provider }, include: { seat: { include } } }))
      ?.seat ?? (await consumer.db.seat.findFirst({ where: { basis: id, provider }, include }));
  if (!seat) return;
  await changeCommunity(consumer, seat.gate.communityId, async (change) => {
    // A withdrawal can overtake its answer, which must then count for nothing.
    await change.tx.sentRequest.updateMany({ where: { id, provider }, data: { openKey: null } });
    const seats = await change.tx.seat.findMany({ where: { basis: id, provider } });
    await endAdmissions(consumer, change, seats, {
      cause: 'withdrawn',
      news: 'newsWithdrawn',
      details: { proof },
    });
  });
}
