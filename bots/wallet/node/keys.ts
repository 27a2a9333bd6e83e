import * as ed25519 from '@noble/ed25519';
import { sha512 } from '@noble/hashes/sha2.js';

/** Ed25519 keys as `node:crypto` makes them. Each is also a JWK, which is how jose takes it. */

ed25519.hashes.sha512 = sha512;

interface Key {
  x: string;
  d?: string;
}

// RFC 8410.
const SPKI = '302a300506032b6570032100';
const PKCS8 = '302e020100300506032b657004220420';

const bytesOf = (text = ''): Buffer => Buffer.from(text, 'base64url');
const textOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64url');

function keyObject(key: Key, prefix: string, raw: Buffer): Key {
  return Object.defineProperties(
    { kty: 'OKP', crv: 'Ed25519', ...key },
    {
      asymmetricKeyType: { value: 'ed25519' },
      export: { value: (): Buffer => Buffer.concat([Buffer.from(prefix, 'hex'), raw]) },
    },
  );
}

function rawKey(der: Buffer, prefix: string): Buffer {
  if (der.subarray(0, -32).toString('hex') !== prefix) throw new TypeError('This is not an Ed25519 key.');
  return der.subarray(-32);
}

export function createPrivateKey({ key }: { key: Buffer }): Key {
  const seed = rawKey(key, PKCS8);
  return keyObject({ x: textOf(ed25519.getPublicKey(seed)), d: textOf(seed) }, PKCS8, seed);
}

export function createPublicKey(source: Key | { key: Buffer }): Key {
  const raw = 'key' in source ? rawKey(source.key, SPKI) : bytesOf(source.x);
  return keyObject({ x: textOf(raw) }, SPKI, raw);
}

export function sign(_digest: null, message: Uint8Array, key: Key): Buffer {
  return Buffer.from(ed25519.sign(message, bytesOf(key.d)));
}

export function verify(_digest: null, message: Uint8Array, key: Key, signature: Uint8Array): boolean {
  return signature.length === 64 && ed25519.verify(signature, message, bytesOf(key.x), { zip215: false });
}
