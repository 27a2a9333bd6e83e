import { z } from 'zod';

const EMPTY = 'must not be empty';

export const text = z.string().min(1, EMPTY).max(2048);
export const token = z.string().min(1, EMPTY);
export const time = z.iso.datetime({ offset: true });
export const struct = z.record(z.string(), z.unknown());
export const did = text.regex(/^did:[a-z0-9]+:[\w.:%-]+$/, 'must be a DID');

/** Bounded, since base58 takes quadratic time. Protobuf clients send an absent key as an empty one. */
export const optionalKey = z.string().max(128).optional();
export const key = z.string().min(1, EMPTY).max(128);

/** Protobuf's bytes, in either base64 alphabet. */
export const base64 = z
  .string()
  .min(1, EMPTY)
  .regex(/^[\w+/-]*={0,2}$/, 'must be base64');
export const bytes = base64.transform((encoded) => Buffer.from(encoded, 'base64'));

/** A protobuf enum by its full name, short name or number. It gives the short name. */
export function protoEnum<const Name extends string>(prefix: string, names: Name[]): z.ZodType<Name> {
  const spellings = names.flatMap((name, index) => [name, `${prefix}_${name.toUpperCase()}`, index + 1]);
  return z
    .literal(spellings, `must be one of ${names.join(', ')}, or its ${prefix} name or number`)
    .transform((spelling) => names[Math.floor(spellings.indexOf(spelling) / 3)] as Name);
}

export const checkRevocation = z
  .boolean()
  .default(false)
  .describe('Refuse a credential that the registry does not know.');
export const verifyCredentials = z.boolean().optional().describe('Has no effect: they are always verified.');
