import { CHALLENGE_LIFETIME } from '../../../protocol/credentials/challenge.js';
import { after } from '../../../protocol/time.js';
import { type AgeProof, type AgeProofRequest, verifyAgeProof } from '../../../protocol/zk/age-proof.js';
import type { Reply } from '../../chat/chat.js';
import { paragraphs, say } from '../../chat/messages/say.js';
import { audienceOf, refusePresentation, replyWithRequest } from '../../exchange/presenting.js';
import { changeCommunity } from '../audit/append.js';
import type { Consumer } from '../context.js';
import { boundProvidersOf, suffices } from '../gates/terms.js';
import type { SeatIn } from '../seats/seat.js';
import { accept } from './accept.js';
import { challengedSeat, closeChallenge, openChallenge } from './challenges.js';

/** Zero-knowledge proofs of age, at a gate that has opted in. The provider is not contacted. */

const createdAt = (expiresAt: Date): string => after(expiresAt, -CHALLENGE_LIFETIME).toISOString();

export async function askForProof(consumer: Consumer, seat: SeatIn, name?: string): Promise<Reply> {
  const { expiresAt, ...challenge } = await openChallenge(consumer, seat, name);
  const request: AgeProofRequest = {
    version: 'ofage.age-proof-request.v1',
    ...challenge,
    createdAt: createdAt(expiresAt),
    expiresAt: expiresAt.toISOString(),
    minAge: seat.gate.minAge,
    providers: boundProvidersOf(consumer, seat.gate),
  };
  const holder = { settings: consumer.settings, account: seat.member.account };
  const reply = await replyWithRequest(JSON.stringify(request), holder);
  return { ...reply, text: paragraphs(say('presentPassHow'), say('proofOrPass'), reply.text) };
}

/** `sender` is who sent it in chat. A wallet's callback has none. */
export async function takeProof(consumer: Consumer, proof: AgeProof, sender?: string): Promise<void> {
  const { id, gate, member, nonce, expiresAt: lapses } = await challengedSeat(consumer, proof.nonce, sender);
  if (!gate.proofs) refusePresentation('credential_unwanted');
  // Used up first, so that one challenge cannot keep the worker busy with wrong proofs.
  await closeChallenge(consumer, consumer.db, nonce);
  const { minAge } = gate;
  const asked = { audience: audienceOf(consumer), nonce, minAge, createdAt: createdAt(lapses) };
  const options = {
    trusted: boundProvidersOf(consumer, gate),
    keys: consumer.providerKeys,
    now: consumer.now(),
  };
  const {
    account,
    assurance,
    providerDomain: provider,
    expiresAt,
    keySource,
  } = await verifyAgeProof(proof, asked, options);
  if (account !== member.account) refusePresentation('account_mismatch');
  const shown = {
    minAge,
    assurance,
    provider,
    expiresAt,
    byProof: true,
    details: { via: 'proof', keySource },
  };
  if (!suffices(shown, gate)) refusePresentation('pass_insufficient');
  await changeCommunity(consumer, gate.communityId, (change) => accept(consumer, change, id, shown));
}
