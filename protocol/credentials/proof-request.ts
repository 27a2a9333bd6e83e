import { z } from 'zod';
import { checkWindow } from '../time.js';
import { descriptorsOf, readDefinition } from './definition.js';
import { idField, timeField } from './envelope.js';
import { parseOrRefuse, refuse } from './errors.js';
import { checkSize, type JsonObject, parseObject, unfence } from './json.js';
import { callbackField, label } from './request-fields.js';
import type { CredentialRequest, ProofRequest, Want } from './types.js';
import { readPlainRequest, readSdkRequest, writeSdkRequest } from './veriglob-request.js';

export { demandSchema, formatConditions, parseConditions, satisfies } from './demand.js';

const requestSchema = z.object({
  presentation_definition: z.looseObject({}),
  challenge: idField,
  domain: idField,
  expiresAt: timeField,
  callbackUrl: callbackField.optional(),
});

/** Asks for several credentials. Each must name its issuers, unless `shape` is `veriglob-sdk`. */
export function encodeRequest(
  request: Omit<ProofRequest, 'demand'> & { wants: Want[] } & Partial<
      Pick<CredentialRequest, 'shape' | 'requestId'>
    >,
): string {
  if (request.shape === 'veriglob-sdk') return writeSdkRequest(request);
  return JSON.stringify({
    presentation_definition: {
      id: request.nonce.slice(0, 16),
      name: label(request.verifierName),
      purpose: label(request.purpose),
      ...descriptorsOf(request.wants),
    },
    challenge: request.nonce,
    domain: request.audience,
    expiresAt: request.expiresAt.toISOString(),
    callbackUrl: request.callbackUrl,
  });
}

export function encodeProofRequest(request: ProofRequest): string {
  return encodeRequest({ ...request, wants: [{ ...request.demand, required: true }] });
}

function readExchangeRequest(json: JsonObject): CredentialRequest {
  const request = parseOrRefuse(requestSchema, json, 'proof request');
  const { name, purpose, wants } = readDefinition(request.presentation_definition);
  return {
    shape: 'presentation-exchange',
    audience: request.domain,
    verifierName: label(name),
    purpose: label(purpose),
    nonce: request.challenge,
    expiresAt: request.expiresAt,
    wants,
    ...(request.callbackUrl && { callbackUrl: request.callbackUrl }),
  };
}

/** Each shape's reader, by the member that only it has. */
const READERS = Object.entries({
  presentation_definition: readExchangeRequest,
  claimDemands: readSdkRequest,
  requested_credentials: readPlainRequest,
});

export function checkOpen({ expiresAt }: CredentialRequest, now: Date): void {
  checkWindow('proof request', now.getTime(), -Infinity, expiresAt?.getTime() ?? Infinity);
}

/** Reads a request of any shape. It is not signed: its name and purpose are only what the sender says. */
export function decodeRequest(text: string, now: Date): CredentialRequest {
  checkSize(text);
  const json = parseObject(unfence(text));
  const [, read] =
    READERS.find(([member]) => member in json) ??
    refuse(
      'malformed',
      `This is not a request: it has none of ${READERS.map(([member]) => `"${member}"`).join(', ')}.`,
    );
  const request = read(json);
  checkOpen(request, now);
  return request;
}

/** Reads only what a `ProofRequest` can hold: one required credential from named issuers. */
export function decodeProofRequest(text: string, now: Date): ProofRequest {
  const { shape: _, wants, expiresAt, ...request } = decodeRequest(text, now);
  const [want, ...others] = wants;
  if (!want?.issuers || !want.required || want.fields || others.length > 0 || !expiresAt) {
    refuse(
      'format_unsupported',
      'The request is not for one credential from named issuers. Read it with decodeRequest.',
    );
  }
  const { type, issuers, conditions } = want;
  return { ...request, expiresAt, demand: { type, issuers, conditions } };
}
