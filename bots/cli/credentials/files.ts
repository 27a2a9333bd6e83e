import { createReadStream, existsSync } from 'node:fs';
import { z } from 'zod';
import { publicKeyFromJwk, signerFor } from '../../../protocol/credentials/did.js';
import { MAX_DOCUMENT_BYTES } from '../../../protocol/credentials/read.js';
import type { Signer } from '../../../protocol/credentials/types.js';
import { Refusal } from '../../../protocol/errors.js';
import { type PublicKey, parsePrivateKey, parsePublicKey } from '../../../protocol/keys.js';
import { readLimited } from '../../../protocol/read-limited.js';
import { createFile, errnoOf } from '../../../protocol/wallet/atomic-file.js';
import { decodeText, encodingOf } from '../../runtime/text-file.js';

let stdinRead = false;
export const stdinWasRead = (): boolean => stdinRead;

/** `-` is standard input. */
export async function readBytes(path: string, maxBytes: number): Promise<Buffer> {
  stdinRead ||= path === '-';
  const stream = path === '-' ? process.stdin : createReadStream(path);
  const bytes = await readLimited(stream, maxBytes).catch((error) => {
    // Shortened, because a token is sometimes given in place of a path.
    const name = path.length > 120 ? `${path.slice(0, 20)}…` : path;
    throw new Refusal(
      'file_unreadable',
      `${name} cannot be read (${errnoOf(error)}). Name a file, or - for standard input.`,
    );
  });
  if (!bytes)
    throw new Refusal('too_large', `${path} is over ${maxBytes} bytes. Check that it is the right file.`);
  return bytes;
}

// Twice the limit, because Windows may save it as UTF-16.
export async function readText(path: string, maxBytes = MAX_DOCUMENT_BYTES): Promise<string> {
  return decodeText(await readBytes(path, 2 * maxBytes));
}

/** For what gets signed or becomes a key, where a guess at a code page would be there for good. */
export async function readUnicode(path: string): Promise<string> {
  const bytes = await readBytes(path, 2 * MAX_DOCUMENT_BYTES);
  if (encodingOf(bytes) !== 'windows-1252') return decodeText(bytes);
  throw new Refusal('file_unreadable', `${path} is in an unknown encoding. Save it as UTF-8.`);
}

export function objectIn(text: string): Record<string, unknown> | undefined {
  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(text.trim()));
  } catch {
    return undefined;
  }
}

const withoutArmor = (pem: string): string => pem.replace(/-----[A-Z ]+-----/g, '');

/** A JWK, or SPKI alone, in PEM or in a provider's TXT record. */
export async function readPublicKey(path: string): Promise<PublicKey> {
  const text = await readText(path);
  const json = objectIn(text);
  if (json) return publicKeyFromJwk(json);
  return parsePublicKey(/publicKey=([\w+/-]+)/.exec(text)?.[1] ?? withoutArmor(text));
}

/** A JWK, or PKCS#8 alone or in PEM. */
export async function readSigner(path: string): Promise<Signer> {
  const text = await readText(path);
  return signerFor(objectIn(text) ?? parsePrivateKey(withoutArmor(text)));
}

/** Lets a command stop before it asks for or changes anything. */
export function checkNew(path: string | undefined, code = 'file_exists'): void {
  if (path && existsSync(path))
    throw new Refusal(code, `${path} already exists, and was left alone. Choose another file.`);
}

/** Never overwrites, since a slip of the hand could cost a key or a wallet. */
export async function writeNew(path: string, data: string | Uint8Array): Promise<void> {
  await createFile(path, data).catch((error) => {
    checkNew(path);
    throw new Refusal('file_unwritable', `${path} cannot be written (${errnoOf(error)}). Check its folder.`);
  });
}
