import { isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import { z } from 'zod';
import { Refusal } from '../../../protocol/errors.js';
import { domainField } from '../../../protocol/fields.js';
import { parsePrivateKey, parsePublicKey } from '../../../protocol/keys.js';
import { unwrapPasted } from '../../../protocol/token.js';

/** A string that `read` turns into a value, or refuses. */
function readWith<T>(read: (text: string) => T): z.ZodType<T, string> {
  return z.string().transform((text, context) => {
    try {
      return read(text);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      context.addIssue({ code: 'custom', message: `is not usable. ${error.message.replace(/\.$/, '')}` });
      return z.NEVER;
    }
  });
}

export function listOf<T>(item: z.ZodType<T, string>): z.ZodType<T[], string> {
  return z
    .string()
    .transform((text) => text.split(/[\s,;]+/).filter(Boolean))
    .pipe(z.array(item));
}

export const domain = z
  .string()
  .transform((text) => (/[/:@]/.test(text) ? text : domainToASCII(text.replace(/\.$/, ''))))
  .pipe(domainField);

export const issuer = z
  .string()
  .regex(/^did:key:z6Mk[1-9A-HJ-NP-Za-km-z]{44}$/, 'must be Ed25519 DIDs, which start with did:key:z6Mk');

export const oneLine = z.string().regex(/^\P{Cc}{1,200}$/u, 'must be one line of at most 200 characters');

export const flag = z.stringbool({ error: 'must be true or false' });

/** Two for queries, two for jobs, one for locks and one for the daily backup. */
export const FEWEST_CONNECTIONS = 6;

export function whole(min: number, max: number): z.ZodType<number, string> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number<string>({ error }).int({ error }).min(min, { error }).max(max, { error });
}

export const httpUrl = z.url({
  protocol: /^https?$/,
  error: 'must be a URL that starts with https:// or http://',
});

export const botToken = z
  .string()
  .transform((text) => text.replace(/^Bot\s+/i, ''))
  .pipe(z.string().regex(/^[\x21-\x7e]+$/, 'must be the bot token alone, with no spaces'));

export const dnsServer = z.string().refine((text) => {
  const [, bracketed, plain, port = '53'] = /^(?:\[(.+)\]|([^:]+))(?::(\d+))?$/.exec(text) ?? [];
  return isIP(text) > 0 || (isIP(bracketed ?? plain ?? '') > 0 && Number(port) > 0 && Number(port) < 65_536);
}, 'must be IP addresses with optional ports, such as 192.0.2.1:53');

export const privateKey = readWith(parsePrivateKey);
export const publicKey = readWith(parsePublicKey);

/** Keys separated by commas: the current one first, then older ones that may still seal something. */
export const dataKeys = z
  .string()
  .transform((text) => text.split(',').map((key) => Buffer.from(unwrapPasted(key), 'base64')))
  .refine(
    (keys) => keys.every((key) => key.length === 32),
    'must be 32 bytes in base64, as `ofage keygen` prints',
  );

/** `domain=value` pairs. A domain may appear twice, such as while its key is rotated. */
export function pairsOf<T>(
  value: z.ZodType<T, string>,
  what: string,
  name: z.ZodType<string, string> = domain,
): z.ZodType<Map<string, T[]>, string> {
  const pair = z
    .string()
    .regex(/^[^=]+=./, `must be ${what}`)
    .transform((text): [string, string] => [
      text.slice(0, text.indexOf('=')),
      text.slice(text.indexOf('=') + 1),
    ])
    .pipe(z.tuple([name, value]));
  return listOf(pair).transform((pairs) => {
    const byDomain = new Map<string, T[]>();
    for (const [key, each] of pairs) byDomain.set(key, [...(byDomain.get(key) ?? []), each]);
    return byDomain;
  });
}

export const pinnedKeys = pairsOf(publicKey, 'domain=publicKey pairs, as `ofage keygen --pin` prints');

/** For a service that keys or identities come from. Plain HTTP is safe only on this machine. */
export const secureUrl = httpUrl.refine(
  (url) => /^(https:|http:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?(\/|$))/.test(url),
  'must start with https://',
);
