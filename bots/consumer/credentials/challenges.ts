import type { ProofRequest } from '../../../protocol/credentials/types.js';
import { plainName } from '../../chat/messages/render.js';
import { findChallenge, issueChallenge, useChallenge } from '../../exchange/challenges.js';
import { audienceOf, purposeFor, refusePresentation } from '../../exchange/presenting.js';
import type { Consumer, Tx } from '../context.js';
import { findSeat, type SeatIn } from '../seats/seat.js';

/** A consumer's challenge belongs to a seat. */

export const CALLBACK_PATH = '/v1/present';

/** Replaces the seat's earlier challenge. `name` is the member's, for the request alone. */
export async function openChallenge(
  consumer: Consumer,
  { id: seatId, gate, member }: SeatIn,
  name: string | undefined,
): Promise<Omit<ProofRequest, 'demand'>> {
  const owner = { account: member.account, scope: seatId };
  const fresh = await issueChallenge(consumer.db.consumerChallenge, consumer.now(), owner);
  const { PUBLIC_URL } = consumer.settings;
  return {
    audience: audienceOf(consumer),
    verifierName: plainName(gate.community.name.slice(0, 100)) || consumer.domain,
    purpose: purposeFor({ ...member, name }),
    ...fresh,
    callbackUrl: PUBLIC_URL && PUBLIC_URL + CALLBACK_PATH,
  };
}

/** The seat that a nonce was made for. In chat, `account` must be that seat's own. */
export async function challengedSeat(
  consumer: Consumer,
  nonce: string | undefined,
  account?: string,
): Promise<SeatIn & { nonce: string; expiresAt: Date }> {
  const found = await findChallenge(consumer.db.consumerChallenge, consumer.now(), nonce, account);
  const seat = found?.scope && (await findSeat(consumer.db, found.scope));
  return found && seat
    ? { ...seat, nonce: found.nonce, expiresAt: found.expiresAt }
    : refusePresentation('challenge_unknown');
}

export async function closeChallenge(consumer: Consumer, tx: Tx, nonce: string): Promise<void> {
  if ((await useChallenge(tx.consumerChallenge, consumer.now(), nonce)) !== 'fresh')
    refusePresentation('challenge_unknown');
}
