import { gcm } from '@noble/ciphers/aes.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { pbkdf2Async } from '@noble/hashes/pbkdf2.js';
import { scryptAsync } from '@noble/hashes/scrypt.js';
import { sha256, sha512 } from '@noble/hashes/sha2.js';

/** The part of `node:crypto` that `protocol/` calls, in the ways that it calls it. */

export { createPrivateKey, createPublicKey, sign, verify } from './keys.js';

type Data = string | Uint8Array;
type Digest = keyof typeof DIGESTS;
type Done = (error: unknown, key?: Buffer) => void;

const DIGESTS = { sha256, sha512 };
const TAG_BYTES = 16;

const bytesOf = (data: Data): Uint8Array =>
  typeof data === 'string' ? new TextEncoder().encode(data) : data;

export const randomBytes = (size: number): Buffer =>
  Buffer.from(crypto.getRandomValues(new Uint8Array(size)));
export const randomUUID = (): string => crypto.randomUUID();

export function hash(
  digest: Digest,
  data: Data,
  encoding: BufferEncoding | 'buffer' = 'hex',
): Buffer | string {
  const bytes = Buffer.from(DIGESTS[digest](bytesOf(data)));
  return encoding === 'buffer' ? bytes : bytes.toString(encoding);
}

export function createHash(digest: Digest): object {
  const parts: Uint8Array[] = [];
  return {
    update(data: Data): object {
      parts.push(bytesOf(data));
      return this;
    },
    digest: (encoding?: BufferEncoding) => hash(digest, Buffer.concat(parts), encoding ?? 'buffer'),
  };
}

export function hkdfSync(digest: Digest, key: Data, salt: Data, info: Data, size: number): Uint8Array {
  return hkdf(DIGESTS[digest], bytesOf(key), bytesOf(salt), bytesOf(info), size);
}

export function pbkdf2(secret: Data, salt: Data, c: number, dkLen: number, digest: Digest, done: Done): void {
  pbkdf2Async(DIGESTS[digest], secret, salt, { c, dkLen }).then((key) => done(null, Buffer.from(key)), done);
}

export function scrypt(
  secret: Data,
  salt: Data,
  dkLen: number,
  cost: { N: number; r: number; p: number },
  done: Done,
): void {
  scryptAsync(secret, salt, { ...cost, dkLen }).then((key) => done(null, Buffer.from(key)), done);
}

/** Both ciphers gather their input and give all their output at `final`, which Node's contract allows. */
function gathering(finish: (input: Buffer) => Uint8Array): object {
  const parts: Uint8Array[] = [];
  return {
    update(data: Uint8Array): Buffer {
      parts.push(data);
      return Buffer.alloc(0);
    },
    final: (): Buffer => Buffer.from(finish(Buffer.concat(parts))),
  };
}

export function createCipheriv(_name: 'aes-256-gcm', key: Uint8Array, nonce: Uint8Array): object {
  let sealed = new Uint8Array();
  const cipher = gathering((plain) => {
    sealed = gcm(key, nonce).encrypt(plain);
    return sealed.subarray(0, -TAG_BYTES);
  });
  return { ...cipher, getAuthTag: (): Buffer => Buffer.from(sealed.subarray(-TAG_BYTES)) };
}

export function createDecipheriv(_name: 'aes-256-gcm', key: Uint8Array, nonce: Uint8Array): object {
  return {
    setAuthTag: (tag: Uint8Array) => gathering((body) => gcm(key, nonce).decrypt(Buffer.concat([body, tag]))),
  };
}
