import { createHash } from 'node:crypto';
import { z } from 'zod';
import { SECOND } from '../time.js';
import { keyIdOf } from './did.js';
import { anySucceeds, audienceField, type Envelope, idField, timeField } from './envelope.js';
import { parseOrRefuse, refuse } from './errors.js';
import { isObject, type JsonObject, listOf, parseObject } from './json.js';
import { checkContexts, loadContext } from './json-ld-contexts.js';
import { checkPlainCredential, checkPlainPresentation } from './json-ld-plain.js';
import { ALGORITHMS } from './jwt.js';
import type { Contexts, Signer } from './types.js';

const SUITE = 'JsonWebSignature2020';
export const PURPOSES = { credential: 'assertionMethod', presentation: 'authentication' } as const;

// Telling identical unnamed objects apart takes factorial time. Real documents need none of it.
const MAX_DEEP_ITERATIONS = 64;
const CANONICALIZATION_TIME = 2 * SECOND;

const proofSchema = z.object({
  verificationMethod: idField,
  proofPurpose: z.string(),
  jws: z.string().regex(/^[\w-]+\.\.[\w-]+$/),
  created: timeField.optional(),
  expires: timeField.optional(),
  challenge: idField.optional(),
  domain: audienceField.optional(),
});

async function hashOf(document: JsonObject, given: JsonObject): Promise<Buffer> {
  const { default: jsonld } = await import('jsonld');
  const signal = AbortSignal.timeout(CANONICALIZATION_TIME);
  try {
    const quads = await jsonld.canonize(document, {
      // Otherwise a claim that the context does not define is dropped, and so goes unsigned.
      safe: true,
      base: null,
      documentLoader: (url) => loadContext(url, given),
      canonizeOptions: { maxDeepIterations: MAX_DEEP_ITERATIONS, signal },
    });
    return createHash('sha256').update(quads).digest();
  } catch (error) {
    if (signal.aborted || String(error).includes('deep iterations')) {
      refuse('too_large', 'The JSON-LD document takes too much work to check. Ask for it as a JWT.');
    }
    return refuse('malformed', 'The JSON-LD document has a name or value that its context does not define.');
  }
}

async function signingInput(
  body: JsonObject,
  { jws: _, ...proof }: JsonObject,
  contexts?: Contexts,
): Promise<Buffer> {
  const given = checkContexts({ ...body, proof }, contexts);
  return Buffer.concat([
    await hashOf({ ...proof, '@context': body['@context'] }, given),
    await hashOf(body, given),
  ]);
}

function plainKindOf(document: JsonObject): Envelope['kind'] {
  if (!listOf(document.type).includes('VerifiablePresentation')) {
    checkPlainCredential(document);
    return 'credential';
  }
  checkPlainPresentation(document);
  return 'presentation';
}

export function openJsonLd(document: JsonObject): Envelope {
  const kind = plainKindOf(document);
  const { proof, ...body } = document;
  if (proof === undefined) refuse('malformed', 'The document has no proof. Ask for a signed one.');
  if (!isObject(proof) || proof.type !== SUITE) {
    refuse('format_unsupported', `Only a single proof of type ${SUITE} is supported.`);
  }
  const { jws, created, expires, challenge, domain, ...method } = parseOrRefuse(proofSchema, proof, 'proof');
  const [header = '', , signature = ''] = jws.split('.');
  const { alg, b64 } = parseObject(Buffer.from(header, 'base64url'));
  if (!ALGORITHMS.some((name) => name === alg) || b64 !== false) {
    refuse(
      'format_unsupported',
      'Only a proof signed with Ed25519, over an unencoded payload, is supported.',
    );
  }
  return {
    format: 'json-ld',
    kind,
    text: JSON.stringify(document),
    body,
    claims: { iat: created, exp: expires, nonce: challenge, aud: domain },
    keyId: method.verificationMethod,
    purpose: method.proofPurpose,
    async isSignedByOneOf(keys, contexts): Promise<boolean> {
      const { flattenedVerify } = await import('jose');
      const detached = { protected: header, signature, payload: await signingInput(body, proof, contexts) };
      return anySucceeds(keys, (key) => flattenedVerify(detached, key.object, { algorithms: ALGORITHMS }));
    },
  };
}

export async function signJsonLd(
  document: JsonObject,
  options: JsonObject,
  signer: Signer,
  contexts?: Contexts,
): Promise<string> {
  const body = parseObject(JSON.stringify(document));
  const proofPurpose = PURPOSES[plainKindOf(body)];
  const proof = { type: SUITE, verificationMethod: keyIdOf(signer.id), proofPurpose, ...options };
  const { FlattenedSign } = await import('jose');
  const signed = await new FlattenedSign(await signingInput(body, proof, contexts))
    .setProtectedHeader({ alg: 'EdDSA', b64: false, crit: ['b64'] })
    .sign(signer.key.object);
  return JSON.stringify({ ...body, proof: { ...proof, jws: `${signed.protected}..${signed.signature}` } });
}
