import { satisfies } from '../../../protocol/credentials/proof-request.js';
import type { Credential, Demand, Presentation } from '../../../protocol/credentials/types.js';
import { verifyPresentation } from '../../../protocol/credentials/verify.js';
import type { Reply } from '../../chat/chat.js';
import { askFor, audienceOf, refusePresentation } from '../../exchange/presenting.js';
import { type Change, changeCommunity } from '../audit/append.js';
import type { Consumer } from '../context.js';
import { demandKey, demandOf, isAboutIdentity } from '../gates/terms.js';
import type { SeatIn } from '../seats/seat.js';
import { accept } from './accept.js';
import { challengedSeat, closeChallenge, openChallenge } from './challenges.js';

/** A gate that asks for a credential, and checks it itself. */

export async function askForCredential(
  consumer: Consumer,
  seat: SeatIn,
  demand: Demand,
  name?: string,
): Promise<Reply> {
  const holder = { settings: consumer.settings, account: seat.member.account };
  return askFor({ ...(await openChallenge(consumer, seat, name)), demand }, holder);
}

export function discardIdentity(credentials: Credential[]): void {
  if (credentials.some(({ types, subject }) => isAboutIdentity(types, Object.keys(subject))))
    refusePresentation('identity_discarded');
}

/** For as long as an admission that it gave could last, a holder admits no second account here. */
async function claimHolder(
  consumer: Consumer,
  { tx, now }: Change,
  { gate, member }: SeatIn,
  holder: string,
  until: Date,
): Promise<void> {
  const { communityId } = gate;
  const key = { communityId, marker: consumer.vault.marker('holder', `${communityId} ${holder}`) };
  const owner = consumer.vault.marker('owner', `${communityId} ${member.account}`);
  const held = await tx.holder.findFirst({ where: { ...key, expiresAt: { gt: now } } });
  if (held && held.owner !== owner) refusePresentation('holder_used');
  const data = { owner, expiresAt: held && held.expiresAt > until ? held.expiresAt : until };
  await tx.holder.upsert({ where: { communityId_marker: key }, create: { ...key, ...data }, update: data });
}

/** `account` is who sent it in chat. A wallet's callback has none. */
export async function takePresentation(
  consumer: Consumer,
  unverified: Presentation,
  account?: string,
): Promise<void> {
  discardIdentity(unverified.credentials);
  const seat = await challengedSeat(consumer, unverified.nonce, account);
  const demand = demandOf(seat.gate);
  const wanted = (each: Credential): boolean => demand !== undefined && satisfies(each, demand);
  // Before verifying, so that a stranger's credential causes no call to a status source.
  if (!unverified.credentials.some(wanted)) refusePresentation('credential_unwanted');
  const { holder, credentials } = await verifyPresentation(unverified.text, {
    now: consumer.now(),
    audience: audienceOf(consumer),
    nonce: seat.nonce,
    statusOf: async (each) =>
      each.status || consumer.settings.STATUS_ENDPOINTS?.has(each.issuer)
        ? consumer.statusOf(each)
        : 'unknown',
  });
  const { id, issuer, expiresAt, status } =
    credentials.find(wanted) ?? refusePresentation('credential_unwanted');
  const revocable = id && (status || consumer.settings.STATUS_ENDPOINTS?.has(issuer));
  await changeCommunity(consumer, seat.gate.communityId, async (change) => {
    await closeChallenge(consumer, change.tx, seat.nonce);
    const until = await accept(consumer, change, seat.id, {
      minAge: null,
      assurance: null,
      provider: demandKey(seat.gate),
      expiresAt,
      credential: revocable ? JSON.stringify({ id, issuer }) : undefined,
      details: { via: 'credential' },
    });
    await claimHolder(consumer, change, seat, holder, until);
  });
}
