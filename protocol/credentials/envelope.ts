import { z } from 'zod';
import { instantField, textField } from '../fields.js';
import type { PublicKey } from '../keys.js';
import type { JsonObject } from './json.js';
import type { Contexts, Format } from './types.js';

/** What every format comes down to: a W3C body, the claims made around it, and a signature. */
export interface Envelope {
  format: Format;
  kind: 'credential' | 'presentation';
  text: string;
  body: JsonObject;
  claims: Claims;
  keyId?: string;
  /** Only JSON-LD states one. A token's purpose follows from its `vc` or `vp` claim. */
  purpose?: string;
  isSignedByOneOf(keys: readonly PublicKey[], contexts?: Contexts): Promise<boolean>;
}

/** The registered claims of a token, or their equals in a JSON-LD proof. */
export interface Claims {
  iss?: string;
  sub?: string;
  jti?: string;
  aud?: string | string[];
  nonce?: string;
  iat?: Date;
  nbf?: Date;
  exp?: Date;
}

export const idField = textField(2000);

/** RFC 3339. `Date` has no leap second, so one counts as the second before it. */
export const timeField = z
  .string()
  .transform((text) => text.replace(/(T\d\d:59):60/, '$1:59'))
  .pipe(instantField)
  .transform((text) => new Date(text));

export const audienceField = z.union([idField, z.array(idField)]);

export async function anySucceeds(
  keys: readonly PublicKey[],
  attempt: (key: PublicKey) => Promise<unknown>,
): Promise<boolean> {
  const results = await Promise.allSettled(keys.map(attempt));
  return results.some(({ status }) => status === 'fulfilled');
}
