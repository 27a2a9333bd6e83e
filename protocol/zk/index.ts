/// <reference types="node" preserve="true" />

import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { runInWorker } from './queue.js';
import {
  adviceFor,
  type BbsKeyPair,
  type IssueInput,
  type ProveInput,
  proveSchema,
  refuse,
  signedAttributesSchema,
  type VerifyInput,
  verifySchema,
  type ZkCredential,
  type ZkPresentation,
  type ZkVerified,
} from './types.js';

/** BBS+ credentials and zero-knowledge presentations. Experimental and unaudited. */

export {
  type Attributes,
  type AttributeValue,
  type BbsKeyPair,
  type Predicate,
  predicateSchema,
  ZK_LIMITS,
  type ZkCode,
  type ZkCredential,
  type ZkPresentation,
  type ZkVerified,
  zkCredentialSchema,
  zkPresentationSchema,
} from './types.js';

function parse<T>(schema: z.ZodType<T>, input: unknown): T {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  // Deeper parts of the path are the sender's own words.
  const field = String(error.issues[0]?.path[0] ?? 'input');
  return refuse(
    'malformed',
    `"${field}" is missing, has the wrong form or is over a limit.${adviceFor(error)}`,
  );
}

/** The same seed, of at least 32 bytes, gives the same pair. */
export async function generateBbsKeyPair(seed: Uint8Array = randomBytes(32)): Promise<BbsKeyPair> {
  if (seed.length < 32) refuse('malformed', 'A seed needs at least 32 bytes.');
  return runInWorker('generate', Uint8Array.from(seed));
}

export async function bbsPublicKeyOf(privateKey: string): Promise<string> {
  return runInWorker('publicKeyOf', privateKey);
}

export async function issueZkCredential(input: IssueInput): Promise<ZkCredential> {
  const schema = z.object({ privateKey: z.string(), attributes: signedAttributesSchema });
  return runInWorker('issue', parse(schema, input));
}

export async function createZkPresentation(input: ProveInput): Promise<ZkPresentation> {
  return runInWorker('prove', parse(proveSchema, input));
}

/** When `predicates` is given, they must be exactly those proved, in any order. */
export async function verifyZkPresentation(input: VerifyInput): Promise<ZkVerified> {
  return runInWorker('verify', parse(verifySchema, input));
}
