import { z } from 'zod';
import { type BoundRequest, boundRequestSchema } from '../../protocol/bound.js';
import { Refusal } from '../../protocol/errors.js';
import { assuranceField, domainField, instantField, signatureField } from '../../protocol/fields.js';
import { decodeToken, MAX_TOKEN_LENGTH } from '../../protocol/token.js';
import type { StatusSource } from './status.js';

/** What passes between a consumer and a provider, by function call or over HTTPS. */

/** The bot has lost its connection, so nobody can answer there. Older providers do not say. */
const offline = z.boolean().optional();

const providerInfoSchema = z.object({
  discord: z
    .object({
      userId: z.string().regex(/^\d{1,20}$/),
      applicationId: z.string().regex(/^\d{1,20}$/),
      consentCommandId: z
        .string()
        .regex(/^\d{1,20}$/)
        .optional(),
      /** Discord has stopped the bot from sending DMs. */
      quarantined: z.boolean().optional(),
      offline,
    })
    .optional(),
  telegram: z.object({ username: z.string().regex(/^\w{1,64}$/), offline }).optional(),
  /** When it was last restored from a backup. A new value asks each consumer to check its admissions. */
  restoredAt: instantField.optional(),
});

/** Where people find the provider's bots. */
export type ProviderInfo = z.infer<typeof providerInfoSchema>;

export interface InboxItem {
  id: string;
  /** A signed response or withdrawal. */
  token: string;
}

export const ANSWERS_PAGE = 200;
/** Before every request id. */
export const FIRST_PAGE = '00000000-0000-0000-0000-000000000000';
const idField = z.uuid().lowercase();

const answersPageSchema = z.object({
  /** The request id of each yes that stands. */
  standing: z.array(idField).max(ANSWERS_PAGE),
  /** A signed withdrawal for each that does not. */
  withdrawals: z.array(z.string()).max(ANSWERS_PAGE),
  /** The last id that this page covers, or null if it covers all the rest. */
  next: idField.nullable(),
});

export type AnswersPage = z.infer<typeof answersPageSchema>;

/** The most that a provider's sources can give. Null for none, and left out by one that does not say. */
const sourcesSchema = z.object({
  bestAssurance: assuranceField.nullish(),
  /** A source that answers only for these ages, and the most that the others give. */
  limited: z.object({ ages: z.array(z.int()).max(20), bestWithout: assuranceField.nullable() }).optional(),
});

export type Sources = z.infer<typeof sourcesSchema>;

export interface ProviderLink {
  describe(): Promise<ProviderInfo>;
  sources(): Promise<Sources>;
  /** Hands over a signed request, or throws a `Refusal`. The result says nothing about the person. */
  submit(token: string): Promise<void>;
  /** What the provider's registry says of a credential. */
  status: StatusSource;
  /** Acknowledges earlier items, then waits a while for more. Unacknowledged ones come again. */
  poll(acknowledged: string[], signal: AbortSignal): Promise<InboxItem[]>;
  /** What has become of each yes that this consumer was given, in the order of their request ids. */
  answers(after: string): Promise<AnswersPage>;
}

export const EXCHANGE_PATH = '/v1/exchange';
export const INBOX_BATCH = 50;
export const LONGEST_POLL_MS = 20_000;

/** The body of a call over HTTPS. It names both parties, and works once. */
export const callSchema = z.strictObject({
  version: z.literal('ofage.call.v1'),
  consumerDomain: domainField,
  providerDomain: domainField,
  nonce: z.string().regex(/^[\w-]{22,64}$/),
  issuedAt: instantField,
  action: z.discriminatedUnion('name', [
    z.strictObject({ name: z.literal('describe') }),
    z.strictObject({ name: z.literal('submit'), token: z.base64url().max(MAX_TOKEN_LENGTH) }),
    z.strictObject({ name: z.literal('poll'), acknowledged: z.array(z.uuid()).max(INBOX_BATCH) }),
    z.strictObject({ name: z.literal('answers'), after: idField }),
  ]),
  signature: signatureField,
});

export type ExchangeCall = z.infer<typeof callSchema>;

export const replySchema = z.object({
  info: providerInfoSchema,
  /** Only in the reply to `describe`. */
  ...sourcesSchema.shape,
  /** Only in the reply to `answers`. */
  answers: answersPageSchema.optional(),
  items: z.array(z.object({ id: z.uuid(), token: z.string() })).max(INBOX_BATCH),
});

/** `account` is one member's own doing. A `shared` limit holds up everyone, so the consumer queues the request. */
export class RateLimited extends Refusal {
  constructor(readonly scope: 'account' | 'shared') {
    super('rate_limited', 'There have been too many requests this hour. Try again later.');
  }
}

export function readRequest(token: string): BoundRequest {
  return decodeToken(token, { 'ofage.request.v1': boundRequestSchema });
}
