import { createHmac } from 'node:crypto';
import type { Hono } from 'hono';
import { exportPrivateKey, type SigningKey } from '../../protocol/keys.js';
import type { Party } from '../../protocol/txt-record.js';

/** Lets `ofage doctor` and `ofage start` tell this installation from any other that an address might lead to. */

/** Where wallets post their answers, so that every proxy already sends each to its side. */
export const PROOF_PATHS: Record<Party, string> = { consumer: '/v1/present', provider: '/v1/enroll' };

/** Not a signature: it means nothing to anyone who lacks the key. */
export function proofOf(key: SigningKey, nonce: string): string {
  return createHmac('sha256', exportPrivateKey(key)).update(`ofage own address ${nonce}`).digest('base64url');
}

export function addProofRoute(routes: Hono, side: Party, key: SigningKey): void {
  routes.get(PROOF_PATHS[side], (c) => {
    const nonce = c.req.query('nonce');
    return nonce
      ? c.json({ proof: proofOf(key, nonce) }, 200, { 'cache-control': 'no-store' })
      : c.notFound();
  });
}
