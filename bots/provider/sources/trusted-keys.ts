import { createHash, type KeyObject } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { type FetchLimits, fetchLimited } from '../../../protocol/fetch-limited.js';
import { decodeText } from '../../runtime/text-file.js';

/** How age apps and Yivi read, fetch and name the keys that they trust. Each words its own refusals. */

type Refuse = (problem: string) => never;

/** By key, so that renewing a certificate voids nothing. */
export function keyIdOf({ publicKey }: { publicKey: KeyObject }): string {
  const key = publicKey.export({ type: 'spki', format: 'der' });
  return `sha256:${createHash('sha256').update(key).digest('hex')}`;
}

export async function readPem(
  path: string,
  max: { bytes: number; words: string },
  refuse: Refuse,
): Promise<string> {
  const unreadable = ({ code }: NodeJS.ErrnoException): never => refuse(`cannot be read (${code})`);
  if ((await stat(path).catch(unreadable)).size > max.bytes) refuse(`is over ${max.words}`);
  return decodeText(await readFile(path).catch(unreadable));
}

export async function fetchBody(url: string, limits: FetchLimits, refuse: Refuse): Promise<Buffer> {
  const { status, body } = await fetchLimited(url, {}, limits).catch((error) =>
    refuse(error.cause?.code ?? error.name),
  );
  return status === 200 ? body : refuse(`HTTP ${status}`);
}
