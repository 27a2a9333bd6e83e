import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { CHALLENGE_LIFETIME } from '../../../protocol/credentials/challenge.js';
import type { ProofRequest } from '../../../protocol/credentials/types.js';
import { after } from '../../../protocol/time.js';
import { plainName } from '../../chat/messages/render.js';
import { audienceOf, purposeFor, refusePresentation } from '../../exchange/presenting.js';
import type { Consumer, Tx } from '../context.js';
import { SEAT_IN, type SeatIn } from '../seats/seat.js';

/** A challenge is a request that went to no provider. Its id is the nonce. */

const OPEN = 'challenge';
export const CALLBACK_PATH = '/v1/present';

/** Replaces the seat's earlier challenge. */
export async function openChallenge(
  consumer: Consumer,
  { id: seatId, gate, member }: SeatIn,
): Promise<Omit<ProofRequest, 'demand'>> {
  const fresh = { id: randomUUID(), expiresAt: after(consumer.now(), CHALLENGE_LIFETIME) };
  const create = { ...fresh, seatId, openKey: OPEN, provider: '', token: '' };
  await consumer.db.sentRequest.upsert({
    where: { seatId_openKey: { seatId, openKey: OPEN } },
    create,
    update: fresh,
  });
  const { PUBLIC_URL } = consumer.settings;
  return {
    audience: audienceOf(consumer),
    verifierName: plainName(gate.community.name.slice(0, 100)) || consumer.domain,
    purpose: purposeFor(member),
    nonce: fresh.id,
    expiresAt: fresh.expiresAt,
    callbackUrl: PUBLIC_URL && PUBLIC_URL + CALLBACK_PATH,
  };
}

export async function hasChallenge(consumer: Consumer, account: string): Promise<boolean> {
  return (
    (await consumer.db.sentRequest.count({
      where: { openKey: OPEN, expiresAt: { gt: consumer.now() }, seat: { member: { account } } },
    })) > 0
  );
}

/** The seat that a nonce was made for. In chat, `account` must be that seat's own. */
export async function challengedSeat(
  consumer: Consumer,
  nonce: string | undefined,
  account?: string,
): Promise<SeatIn & { nonce: string; expiresAt: Date }> {
  const { data: id } = z.uuid().safeParse(nonce);
  const where = { id, openKey: OPEN, expiresAt: { gt: consumer.now() }, seat: { member: { account } } };
  const found = id
    ? await consumer.db.sentRequest.findFirst({ where, include: { seat: { include: SEAT_IN } } })
    : null;
  return found
    ? { ...found.seat, nonce: found.id, expiresAt: found.expiresAt }
    : refusePresentation('challenge_unknown');
}

export async function useChallenge(tx: Tx, id: string): Promise<void> {
  if ((await tx.sentRequest.deleteMany({ where: { id, openKey: OPEN } })).count === 0)
    refusePresentation('challenge_unknown');
}
