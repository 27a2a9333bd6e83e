import { base58 } from '@scure/base';
import { z } from 'zod';
import { type PublicKey, publicKeyFromBytes, type SigningKey, signingKeyFromSeed } from '../keys.js';
import { refuse } from './errors.js';
import { isObject } from './json.js';
import type { Signer } from './types.js';

const PREFIX = 'did:key:';
const ED25519_MULTICODEC = Buffer.from([0xed, 0x01]);
const ED25519_DID = /^did:key:z(6Mk[1-9A-HJ-NP-Za-km-z]{44})$/;

const jwkSchema = z.object({
  kty: z.literal('OKP'),
  crv: z.literal('Ed25519'),
  x: z.string().regex(/^[\w-]{43}$/),
});
const privateJwkSchema = z.object({ crv: z.literal('Ed25519'), d: z.base64url().length(43) });

interface DidDocument {
  '@context': string[];
  id: string;
  verificationMethod: { id: string; type: string; controller: string; publicKeyBase58: string }[];
  authentication: string[];
  assertionMethod: string[];
}

export function rawPublicKey(key: PublicKey): Buffer {
  return Buffer.from(key.spki, 'base64url').subarray(-32);
}

export function rawSeed(key: SigningKey): Buffer {
  return key.object.export({ format: 'der', type: 'pkcs8' }).subarray(-32);
}

export function isDidKey(id: string): boolean {
  return id.startsWith(PREFIX);
}

export function didFromKey(key: PublicKey): string {
  return `${PREFIX}z${base58.encode(Buffer.concat([ED25519_MULTICODEC, rawPublicKey(key)]))}`;
}

function keyFromJwk(json: object): SigningKey {
  const { data } = privateJwkSchema.safeParse('privateKeyJwk' in json ? json.privateKeyJwk : json);
  if (!data)
    refuse('key_invalid', 'This is not a private Ed25519 JWK. Make one with `ofage did create --out FILE`.');
  return signingKeyFromSeed(Buffer.from(data.d, 'base64url'));
}

/** Takes a key, a private JWK, or a key document that has one as `privateKeyJwk`. */
export function signerFor(given: SigningKey | object): Signer {
  const key = 'object' in given && 'publicKey' in given ? (given as SigningKey) : keyFromJwk(given);
  return { id: didFromKey(key.publicKey), key };
}

export function resolveDid(did: string): PublicKey {
  const bytes = base58.decode(ED25519_DID.exec(did)?.[1] ?? '');
  if (!ED25519_MULTICODEC.equals(bytes.subarray(0, 2))) {
    refuse('key_unknown', 'This is not an Ed25519 did:key. Use one that starts with did:key:z6Mk.');
  }
  return publicKeyFromBytes(bytes.subarray(2));
}

/** The name under which an issuer or holder signs. */
export function keyIdOf(id: string): string {
  return `${id}#${isDidKey(id) ? id.slice(PREFIX.length) : 'key-1'}`;
}

export function didDocument(did: string): DidDocument {
  const publicKeyBase58 = base58.encode(rawPublicKey(resolveDid(did)));
  const id = keyIdOf(did);
  return {
    '@context': ['https://www.w3.org/ns/did/v1', 'https://w3id.org/security/suites/ed25519-2018/v1'],
    id: did,
    verificationMethod: [{ id, type: 'Ed25519VerificationKey2018', controller: did, publicKeyBase58 }],
    authentication: [id],
    assertionMethod: [id],
  };
}

/** Reads a bare JWK, or a key document that has one as `publicKeyJwk`. */
export function publicKeyFromJwk(json: unknown): PublicKey {
  const { data } = jwkSchema.safeParse((isObject(json) && json.publicKeyJwk) || json);
  if (!data) refuse('key_invalid', 'This is not an Ed25519 JWK. It needs "kty": "OKP", "crv" and "x".');
  return publicKeyFromBytes(Buffer.from(data.x, 'base64url'));
}
