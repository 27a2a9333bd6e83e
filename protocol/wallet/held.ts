import { isObject, parseObject } from '../credentials/json.js';
import { readDocument } from '../credentials/read.js';
import type { Credential } from '../credentials/types.js';
import { Refusal } from '../errors.js';

/** Reading the credentials that a wallet holds, to show them. */

export function credentialIn(token: string): Credential | undefined {
  try {
    const document = readDocument(token);
    return document.kind === 'credential' ? document : undefined;
  } catch (error) {
    // One credential that this release cannot read must not hide the others.
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

const SHOWN_OR_TECHNICAL = new Set(
  '@context id type issuer issuanceDate expirationDate credentialSubject proof vc iss sub jti iat nbf exp'.split(
    ' ',
  ),
);

/** What the issuer signed outside the subject, such as evidence. It is disclosed all the same. */
export function otherFields({ format, text }: Credential): object {
  const part = (index: number): Buffer => Buffer.from(text.split('.')[index] ?? '', 'base64url');
  const payload = parseObject(
    format === 'json-ld' ? text : format === 'jwt' ? part(1) : part(2).subarray(0, -64),
  );
  const fields = Object.entries({ ...payload, ...(isObject(payload.vc) && payload.vc) });
  return Object.fromEntries(fields.filter(([name]) => !SHOWN_OR_TECHNICAL.has(name)));
}
