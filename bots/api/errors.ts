import type { Context } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { z } from 'zod';
import { Refusal } from '../../protocol/errors.js';

export const errorSchema = z.object({ status: z.literal('error'), code: z.string(), message: z.string() });

/** Any other refusal is a 400. */
const STATUSES: Record<string, ContentfulStatusCode> = {
  api_key_invalid: 401,
  passphrase_wrong: 401,
  not_found: 404,
  wallet_not_found: 404,
  credential_not_found: 404,
  credential_unknown: 404,
  body_too_large: 413,
  wallet_too_large: 413,
  wallet_locked: 429,
  rate_limited: 429,
  busy: 429,
  internal: 500,
  timed_out: 503,
  zk_unavailable: 503,
};

export class RetryLater extends Refusal {
  constructor(
    code: string,
    message: string,
    readonly seconds: number,
  ) {
    super(code, message);
  }
}

export function answerRefusal(c: Context, refusal: Refusal): Response {
  const status = STATUSES[refusal.code] ?? 400;
  if (status === 401) c.header('WWW-Authenticate', 'Bearer');
  if (status === 429) c.header('Retry-After', String(refusal instanceof RetryLater ? refusal.seconds : 1));
  return c.json({ status: 'error', code: refusal.code, message: refusal.message }, status);
}

export const verdictFields = {
  valid: z.boolean(),
  error: z.string().optional(),
  code: z.string().optional().describe('Why it is not valid, as a stable code.'),
  unchecked: z.array(z.string()).optional().describe('The checks that could not be made.'),
};

export interface Invalid {
  valid: false;
  code: string;
  error: string;
}

/** A refusal as a verdict. Being busy or broken says nothing about the document, so that stays an error. */
export function invalid(error: unknown): Invalid {
  if (!(error instanceof Refusal) || error.code in STATUSES) throw error;
  return { valid: false, code: error.code, error: error.message };
}
