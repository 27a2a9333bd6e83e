import { z } from 'zod';
import { Refusal } from '../errors.js';

export type ZkCode =
  | 'malformed'
  | 'key_invalid'
  | 'signature_invalid'
  | 'statement_false'
  | 'challenge_mismatch'
  | 'predicate_mismatch'
  | 'proof_invalid'
  | 'busy'
  | 'timed_out'
  | 'zk_unavailable';

/** Messages never quote a value, since it may be a hidden one. */
export function refuse(code: ZkCode, message: string): never {
  throw new Refusal(code, message);
}

export const ZK_LIMITS = {
  attributes: 32,
  predicates: 8,
  setSize: 16,
  textLength: 512,
  /** Integers up to this size, of either sign, can be compared. */
  integer: 10 ** 15,
  proofBytes: 98_304,
  /** Calls that may be running or waiting. */
  queue: 16,
  /** For one call, from when it starts to run. */
  timeoutMs: 30_000,
} as const;

export const INTEGERS_ONLY =
  'Only whole numbers within ±10^15 can be compared. Sign and ask for a date as one, such as 20080302.';
const FLAT_ONLY = 'A value is a text, a number or a boolean, and cannot be nested or a list.';

/** What to add to a refusal, where the form alone does not say why. */
export function adviceFor(error: unknown): string {
  const messages = error instanceof z.ZodError ? error.issues.map(({ message }) => message) : [];
  return [INTEGERS_ONLY, FLAT_ONLY]
    .filter((advice) => messages.includes(advice))
    .map((advice) => ` ${advice}`)
    .join('');
}

// A lone surrogate has no UTF-8 form, so two different strings would be signed alike.
const text = z
  .string()
  .max(ZK_LIMITS.textLength)
  .regex(/^\P{Cs}*$/u);
const name = z.string().regex(/^[A-Za-z][\w.-]{0,63}$/);
const value = z.union([text, z.number(), z.boolean()], FLAT_ONLY);
const bound = z.int(INTEGERS_ONLY).min(-ZK_LIMITS.integer).max(ZK_LIMITS.integer);
const base64 = (bytes: number): z.ZodString =>
  z
    .string()
    .max(Math.ceil(bytes / 3) * 4)
    .check(z.base64());
const attributes = z.record(name, value).refine((all) => Object.keys(all).length <= ZK_LIMITS.attributes);

export const signedAttributesSchema = attributes.refine((all) => Object.keys(all).length > 0);

export const predicateSchema = z.discriminatedUnion('type', [
  z.strictObject({ attribute: name, type: z.enum(['greater_than', 'less_than']), value: bound }),
  z.strictObject({ attribute: name, type: z.literal('equals'), value }),
  z.strictObject({
    attribute: name,
    type: z.enum(['in_set', 'not_in_set']),
    values: z.array(value).min(1).max(ZK_LIMITS.setSize),
  }),
]);
const predicates = z.array(predicateSchema).max(ZK_LIMITS.predicates);
const names = z.array(name).max(ZK_LIMITS.attributes);

export const zkCredentialSchema = z.strictObject({
  version: z.literal('ofage.zk-credential.v1'),
  publicKey: base64(96),
  attributes: signedAttributesSchema,
  signature: base64(112),
});

export const zkPresentationSchema = z.strictObject({
  version: z.literal('ofage.zk-presentation.v1'),
  /** Every attribute of the credential, hidden or not, in order. */
  names: names.min(1),
  revealed: attributes,
  predicates,
  proof: base64(ZK_LIMITS.proofBytes),
});

const audience = { challenge: text.min(1), domain: text.min(1) };
export const proveSchema = z.object({
  credential: zkCredentialSchema,
  reveal: names,
  predicates,
  ...audience,
});
export const verifySchema = z.object({
  presentation: zkPresentationSchema,
  publicKey: z.string(),
  predicates: predicates.optional(),
  ...audience,
});

export type AttributeValue = z.infer<typeof value>;
export type Attributes = Record<string, AttributeValue>;
export type Predicate = z.infer<typeof predicateSchema>;
export type ZkCredential = z.infer<typeof zkCredentialSchema>;
export type ZkPresentation = z.infer<typeof zkPresentationSchema>;
export type ProveInput = z.infer<typeof proveSchema>;
export type VerifyInput = z.infer<typeof verifySchema>;

export interface BbsKeyPair {
  publicKey: string;
  privateKey: string;
}

export interface IssueInput {
  privateKey: string;
  attributes: Attributes;
}

export interface ZkVerified {
  revealed: Attributes;
  predicates: Predicate[];
}
