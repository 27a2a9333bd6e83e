import { z } from 'zod';
import { Refusal } from '../../protocol/errors.js';
import { isOurNonce, issueChallenge, useChallenge } from '../exchange/challenges.js';
import type { Api } from './context.js';
import { time } from './fields.js';

export const challengeSchema = z.object({ nonce: z.string(), expires_at: time });

export async function newNonce({ db, now }: Api): Promise<z.input<typeof challengeSchema>> {
  const { nonce, expiresAt } = await issueChallenge(db.challenge, now());
  return { nonce, expires_at: expiresAt.toISOString() };
}

/** A caller's own nonce passes. */
export async function spendNonce({ db, now }: Api, nonce = ''): Promise<void> {
  const state = isOurNonce(nonce) ? await useChallenge(db.challenge, now(), nonce) : 'fresh';
  if (state === 'used') throw new Refusal('nonce_used', 'This nonce has been used. Ask for a new one.');
  if (state === 'expired') throw new Refusal('nonce_expired', 'This nonce has expired. Ask for a new one.');
}
