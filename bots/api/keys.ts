import { base58 } from '@scure/base';
import { isDidKey, rawPublicKey, rawSeed, resolveDid } from '../../protocol/credentials/did.js';
import type { Signer, VerifyOptions } from '../../protocol/credentials/types.js';
import { refuse } from '../../protocol/errors.js';
import {
  type PublicKey,
  publicKeyFromBytes,
  type SigningKey,
  signingKeyFromSeed,
} from '../../protocol/keys.js';

function fromBase58(encoded: string): Uint8Array {
  try {
    return base58.decode(encoded);
  } catch {
    return refuse('key_invalid', 'The key is not in base58. Check its encoding.');
  }
}

export function publicKeyText(key: PublicKey): string {
  return base58.encode(rawPublicKey(key));
}

/** The seed and then the public key, as Go writes it. */
export function privateKeyText(key: SigningKey): string {
  return base58.encode(Buffer.concat([rawSeed(key), rawPublicKey(key.publicKey)]));
}

export function readPublicKey(encoded: string): PublicKey {
  const bytes = fromBase58(encoded);
  if (bytes.length !== 32) refuse('key_invalid', 'A public key has 32 bytes. Check that it is whole.');
  return publicKeyFromBytes(bytes);
}

export function readPrivateKey(encoded: string | Uint8Array): SigningKey {
  const bytes = typeof encoded === 'string' ? fromBase58(encoded) : encoded;
  if (bytes.length !== 32 && bytes.length !== 64)
    refuse('key_invalid', 'A private key has 64 or 32 bytes. Check that it is whole.');
  const key = signingKeyFromSeed(bytes.subarray(0, 32));
  if (bytes.length === 64 && !rawPublicKey(key.publicKey).equals(bytes.subarray(32)))
    refuse('key_invalid', 'The two halves of the private key do not belong together. Copy it again.');
  return key;
}

/** Only a did:key says what its key is. For any other, the caller's word is all there is. */
function checkBelongs(key: PublicKey, did: string): void {
  if (isDidKey(did) && resolveDid(did).spki !== key.spki)
    refuse('key_invalid', 'The key does not belong to the DID named. Use the key that made the DID.');
}

export function readSigner(id: string, encoded: string | Uint8Array): Signer {
  const key = readPrivateKey(encoded);
  checkBelongs(key.publicKey, id);
  return { id, key };
}

function isBase58Key(encoded: string): boolean {
  return /^[1-9A-HJ-NP-Za-km-z]+$/.test(encoded) && [32, 64].includes(base58.decode(encoded).length);
}

/** Base58 is also valid base64, so only a failure shows that the caller mixed them up. */
export function readBase64Signer(id: string, encoded: string): Signer {
  try {
    return readSigner(id, Buffer.from(encoded, 'base64'));
  } catch (error) {
    if (!isBase58Key(encoded)) throw error;
    return refuse(
      'key_invalid',
      'holder_private_key takes base64, and this key is in base58. Convert it, or use holder_private_key_base58 with credential_tokens and audience_did.',
    );
  }
}

/** The keys that a caller gave, by DID, each checked against its DID. */
export function givenKeys(pairs: [did: string, key: string | undefined][]): VerifyOptions['keysOf'] {
  const keys = pairs.flatMap(([did, encoded]) => (encoded ? [{ did, key: readPublicKey(encoded) }] : []));
  for (const { did, key } of keys) checkBelongs(key, did);
  return async (id) => keys.filter(({ did }) => did === id).map(({ key }) => key);
}
