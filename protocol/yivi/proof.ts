import { z } from 'zod';
import { DAY } from '../time.js';
import { refuse } from './errors.js';
import { toBytes, toNumber } from './numbers.js';

/** What the app posts, read into numbers. Nothing in it is believed yet. */

export interface Proof {
  c: bigint;
  A: bigint;
  eResponse: bigint;
  vResponse: bigint;
  /** By an attribute's index, its response. */
  hidden: Map<number, bigint>;
  /** By an attribute's index, its value. */
  disclosed: Map<number, bigint>;
}

export interface Metadata {
  /** The start of the week. */
  signedAt: Date;
  expiresAt: Date;
  keyCounter: number;
  /** The first 16 bytes of the SHA-256 of the credential's id. */
  credentialHash: Buffer;
}

const WEEK = 7 * DAY;
const [SECRET_INDEX, METADATA_INDEX] = [0, 1];
export const FIRST_ATTRIBUTE_INDEX = 2;

/** The app writes 0 as an empty string. */
function numberField(maxBytes: number): z.ZodType<bigint, string> {
  return z
    .string()
    .max(4 * Math.ceil(maxBytes / 3))
    .pipe(z.base64())
    .transform((text) => toNumber(Buffer.from(text, 'base64')));
}

/** An index has one spelling, so that no attribute can appear twice. */
function byIndex(maxBytes: number): z.ZodType<Map<number, bigint>> {
  return z
    .record(z.string().regex(/^[1-9]?\d$/), numberField(maxBytes))
    .transform((record) => new Map(Object.entries(record).map(([index, value]) => [Number(index), value])));
}

// Strict, since we ask for no proof of a range or against revocation, and could check neither.
const disclosureSchema = z.strictObject({
  proofs: z.tuple([
    z.strictObject({
      c: numberField(32),
      A: numberField(256),
      e_response: numberField(96),
      v_response: numberField(512),
      a_responses: byIndex(96),
      a_disclosed: byIndex(512),
    }),
  ]),
  // Where the app says that the attributes are. No signature covers it, so it is never read.
  indices: z.unknown().optional(),
});

function malformed(): never {
  return refuse('proof_malformed', 'This is not one Yivi proof in the form that was asked for.');
}

export function readProof(body: unknown): Proof {
  const [sent] = disclosureSchema.safeParse(body).data?.proofs ?? malformed();
  const { c, A, a_responses: hidden, a_disclosed: disclosed } = sent;
  // An attribute that is both hidden and disclosed could be given any value.
  const indices = [...hidden.keys(), ...disclosed.keys()].sort((a, b) => a - b);
  if (!hidden.has(SECRET_INDEX) || indices.some((index, place) => index !== place)) malformed();
  return { c, A, eResponse: sent.e_response, vResponse: sent.v_response, hidden, disclosed };
}

export function metadataOf({ disclosed }: Proof): Metadata {
  const bytes = toBytes(disclosed.get(METADATA_INDEX) ?? 0n);
  // Earlier versions encode values in another way.
  if (bytes.length !== 24 || bytes[0] !== 3) malformed();
  const [week, weeksValid] = [bytes.readUIntBE(1, 3), bytes.readUInt16BE(4)];
  return {
    signedAt: new Date(week * WEEK),
    expiresAt: new Date((week + weeksValid) * WEEK),
    keyCounter: bytes.readUInt16BE(6),
    credentialHash: bytes.subarray(8),
  };
}
