import type { z } from 'zod';
import { Refusal } from '../errors.js';

/** Why a credential, presentation or proof request was refused. Codes are stable; the sentences are not. */
export type CredentialCode =
  | 'malformed'
  | 'too_large'
  | 'format_unsupported'
  | 'context_unknown'
  | 'signature_invalid'
  | 'key_invalid'
  | 'key_unknown'
  | 'expired'
  | 'not_yet_valid'
  | 'audience_mismatch'
  | 'nonce_mismatch'
  | 'holder_mismatch'
  | 'revoked'
  | 'status_unavailable'
  | 'status_unsupported';

export function refuse(code: CredentialCode, message: string): never {
  throw new Refusal(code, message);
}

/** Names only the field: the values are claims, and must not reach a log. */
export function parseOrRefuse<Output>(schema: z.ZodType<Output>, value: unknown, what: string): Output {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const issue = parsed.error.issues[0];
  const field = issue?.path.join('.') ?? '';
  if (issue?.code === 'unrecognized_keys')
    refuse('malformed', `The ${what} has a field that does not belong.`);
  const problem = /^[\w.@]{1,80}$/.test(field) ? `a missing or invalid "${field}"` : 'the wrong shape';
  return refuse('malformed', `The ${what} has ${problem}.`);
}
