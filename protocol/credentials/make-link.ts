import { deflateRawSync } from 'node:zlib';
import { DICTIONARY } from './link.js';

function deflate(text: string): string {
  return deflateRawSync(text, { dictionary: DICTIONARY, level: 9 }).toString('base64url');
}

/** base64 hides repeats from deflate, so a JWT is decoded first, if that gives the same bytes back. */
function packJwt(text: string): string | undefined {
  const [, header, payload, signature] = /^(ey[\w-]+)\.([\w-]+)\.([\w-]+)$/.exec(text) ?? [];
  if (!header || !payload) return undefined;
  const plain = [header, payload].map((part) => Buffer.from(part, 'base64url').toString()).join('\n');
  const again = plain.split('\n').map((part) => Buffer.from(part).toString('base64url'));
  return again.join('.') === `${header}.${payload}` ? `j1.${deflate(plain)}.${signature}` : undefined;
}

/** A short link that hands `text` to the wallet at `address`. `unwrapLink` reads it. */
export function makeLink(address: string, text: string): string {
  return `${address}#${packJwt(text) ?? `z1.${deflate(text)}`}`;
}
