import type { Status } from '../../../protocol/credentials/types.js';
import type { ProviderLink } from '../../exchange/calls.js';
import { type Reference, revokedAmong } from '../../exchange/status.js';
import { changeCommunity } from '../audit/append.js';
import type { Consumer } from '../context.js';
import { endAdmissions } from '../seats/admissions.js';

/** What the trusted providers' registries say. One that cannot be reached may hold the revocation. */
export async function askProviders(links: Iterable<ProviderLink>, credential: Reference): Promise<Status> {
  const answers = await Promise.allSettled([...links].map((link) => link.status(credential)));
  const statuses = answers.flatMap((answer) => (answer.status === 'fulfilled' ? [answer.value] : []));
  if (statuses.includes('revoked')) return 'revoked';
  for (const answer of answers) if (answer.status === 'rejected') throw answer.reason;
  return statuses.includes('active') ? 'active' : 'unknown';
}

/** Ends the admissions whose credential has been revoked. */
export async function recheckCredentials(consumer: Consumer, signal?: AbortSignal): Promise<void> {
  const where = { credential: { not: null }, gate: { community: { removedAt: null } } };
  const seats = await consumer.db.seat.findMany({
    where,
    select: { id: true, credential: true, gate: { select: { communityId: true } } },
  });
  for await (const { id, credential, gate } of revokedAmong(seats, consumer, signal)) {
    await changeCommunity(consumer, gate.communityId, async (change) => {
      const still = await change.tx.seat.findMany({ where: { id, credential } });
      await endAdmissions(consumer, change, still, { cause: 'withdrawn', news: 'newsCredentialRevoked' });
    });
  }
}
