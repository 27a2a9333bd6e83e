import { createPrivateKey, type JsonWebKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { type CryptoKey, calculateJwkThumbprint, importJWK, type JWK } from 'jose';
import { Refusal } from '../../../../protocol/errors.js';
import { decodeText } from '../../../runtime/text-file.js';
import type { SignInService } from './settings.js';

/** The client's own keys, for a service that wants a signed login or encrypts what it sends. */

export interface ClientKey {
  key: CryptoKey;
  kid: string;
  alg: string;
  /** To register with the service. */
  publicJwk: JWK;
}

const ALGORITHMS = {
  SIGNING_KEY: { use: 'sig', RSA: ['RS256'], EC: ['ES256'] },
  DECRYPTION_KEY: { use: 'enc', RSA: ['RSA-OAEP', 'RSA-OAEP-256'], EC: ['ECDH-ES'] },
};

function readJwk(path: string): JWK {
  const text = decodeText(readFileSync(path)).trim();
  const given: JWK = text.startsWith('{') ? JSON.parse(text) : {};
  const key = createPrivateKey(given.kty ? { key: given as JsonWebKey, format: 'jwk' } : text);
  return { ...key.export({ format: 'jwk' }), kid: given.kid, alg: given.alg };
}

/** One for each algorithm that the key can serve. None if the setting is not set. */
export async function clientKeys(
  service: SignInService,
  setting: keyof typeof ALGORITHMS,
): Promise<ClientKey[]> {
  const path = service[setting];
  if (!path) return [];
  try {
    const { kid: givenId, alg: chosen, ...jwk } = readJwk(path);
    const { use, ...byType } = ALGORITHMS[setting];
    const { kty, n, e, crv, x, y } = jwk;
    const kid = givenId ?? (await calculateJwkThumbprint(jwk));
    const publicJwk = { kty, n, e, crv, x, y, kid, use };
    const algorithms = chosen ? [chosen] : byType[kty as 'RSA' | 'EC'];
    return await Promise.all(
      algorithms.map(async (alg) => ({ key: (await importJWK(jwk, alg)) as CryptoKey, kid, alg, publicJwk })),
    );
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).syscall ? 'cannot be read' : 'holds no usable key';
    throw new Refusal(
      'key_invalid',
      `The file in ${service.prefix}${setting} ${cause}. It must be an RSA or P-256 private key, as PEM or JWK, with no passphrase.`,
    );
  }
}
