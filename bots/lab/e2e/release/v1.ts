import { createHash, type KeyObject, sign, verify } from 'node:crypto';
import canonicalize from 'canonicalize';
import { z } from 'zod';

/** The exchange as 8b9a988 reads and writes it. Frozen, and so it shares no code with the product. */

const { strictObject: exactly, literal } = z;
const domain = z.string().regex(/^[a-z0-9.-]+$/);
const time = z.iso.datetime();
const nonce = z.string().regex(/^[\w-]{22,64}$/);
const signature = z.base64url().length(86);
const community = z.string().regex(/^(discord|telegram):-?[1-9]\d{0,19}$/);
const assurance = z.enum(['self-declared', 'reviewed', 'verified']);
const predicate = exactly({ type: literal('bornOnOrBefore'), minAge: z.int(), cutoff: z.iso.date() });

export const request = exactly({
  version: literal('ofage.request.v1'),
  requestId: z.uuid(),
  consumerDomain: domain,
  providerDomain: domain,
  account: z.string().regex(/^(discord|telegram):[1-9]\d{0,19}$/),
  community: exactly({ id: community, name: z.string().min(1).max(256) }),
  predicate,
  minAssurance: assurance,
  admissionDays: z.int().min(1).max(3650),
  locale: z
    .string()
    .regex(/^[a-z]{2,3}(-[A-Za-z0-9]{2,8})?$/)
    .optional(),
  nonce,
  createdAt: time,
  expiresAt: time,
  signature,
});

export const response = exactly({
  version: literal('ofage.response.v1'),
  requestId: z.uuid(),
  requestHash: z.base64url().length(43),
  providerDomain: domain,
  audience: exactly({ consumerDomain: domain, community }),
  predicate,
  answer: z.boolean(),
  assurance,
  issuedAt: time,
  expiresAt: time,
  signature,
});

export const withdrawal = exactly({
  version: literal('ofage.withdrawal.v1'),
  requestId: z.uuid(),
  providerDomain: domain,
  consumerDomain: domain,
  issuedAt: time,
  signature,
});

export const call = exactly({
  version: literal('ofage.call.v1'),
  consumerDomain: domain,
  providerDomain: domain,
  nonce,
  issuedAt: time,
  action: z.discriminatedUnion('name', [
    exactly({ name: literal('describe') }),
    exactly({ name: literal('submit'), token: z.base64url() }),
    exactly({ name: literal('poll'), acknowledged: z.array(z.uuid()).max(50) }),
  ]),
  signature,
});

export const reply = z.object({
  info: z.object({
    discord: z
      .object({ userId: z.string().regex(/^\d+$/), applicationId: z.string().regex(/^\d+$/) })
      .optional(),
    telegram: z.object({ username: z.string().regex(/^\w+$/) }).optional(),
  }),
  items: z.array(z.object({ id: z.uuid(), token: z.string() })).max(50),
});

const bytesOf = (value: object) => Buffer.from(canonicalize(value)!);

export const hash = (value: object) => createHash('sha256').update(bytesOf(value)).digest('base64url');
export const encode = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
export const decode = (token: string) => JSON.parse(Buffer.from(token, 'base64url').toString());

export function signed<T extends object>(value: T, key: KeyObject) {
  return { ...value, signature: sign(null, bytesOf(value), key).toString('base64url') };
}

/** Throws unless the value has exactly this shape, and the key signed it. */
export function read<T extends { signature: string }>(
  schema: z.ZodType<T>,
  value: unknown,
  key: KeyObject,
): T {
  const parsed = schema.parse(value);
  const { signature, ...payload } = parsed;
  if (!verify(null, bytesOf(payload), key, Buffer.from(signature, 'base64url')))
    throw new Error('Wrong signature.');
  return parsed;
}
