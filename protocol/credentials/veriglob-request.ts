import { z } from 'zod';
import { checkWantCount } from './definition.js';
import { idField, timeField } from './envelope.js';
import { parseOrRefuse, refuse } from './errors.js';
import type { JsonObject } from './json.js';
import { callbackField, fieldsField, label } from './request-fields.js';
import { nameField, SUBJECTS } from './subjects.js';
import type { CredentialRequest } from './types.js';

/** Veriglob's two requests. Neither names an issuer. Dart writes `null` for what is not set. */

// Dart writes a local time with no offset, so the reader's own zone is the best guess.
const expiryField = z.union([timeField, z.iso.datetime({ local: true }).transform((text) => new Date(text))]);

/** The SDK says `identity` for an IdentityCredential. */
const claimTypeField = z
  .string()
  .transform((text) => text.replace(/^ClaimType\./, ''))
  .transform(
    (name) =>
      Object.keys(SUBJECTS).find((type) => type.toLowerCase() === `${name.toLowerCase()}credential`) ?? name,
  )
  .pipe(nameField);

const plainSchema = z.object({
  verifier_did: idField,
  nonce: idField,
  requested_credentials: z.array(nameField),
});

const sdkSchema = z.object({
  requestId: idField,
  verifierDid: idField,
  verifierName: z.string().nullish(),
  purpose: z.string().nullish(),
  nonce: idField,
  claimDemands: z.array(
    z.object({
      claimType: claimTypeField,
      required: z.boolean().nullish(),
      fields: fieldsField.nullish(),
    }),
  ),
  callbackUrl: callbackField.nullish(),
  expiresAt: expiryField.nullish(),
});

export function readPlainRequest(json: JsonObject): CredentialRequest {
  const { verifier_did, nonce, requested_credentials } = parseOrRefuse(plainSchema, json, 'request');
  checkWantCount(requested_credentials);
  const wants = requested_credentials.map((type) => ({ type, conditions: [], required: true }));
  return { shape: 'veriglob', audience: verifier_did, verifierName: '', purpose: '', nonce, wants };
}

export function readSdkRequest(json: JsonObject): CredentialRequest {
  const request = parseOrRefuse(sdkSchema, json, 'request');
  checkWantCount(request.claimDemands);
  return {
    shape: 'veriglob-sdk',
    requestId: request.requestId,
    audience: request.verifierDid,
    verifierName: label(request.verifierName ?? ''),
    purpose: label(request.purpose ?? ''),
    nonce: request.nonce,
    wants: request.claimDemands.map(({ claimType, required, fields }) => ({
      type: claimType,
      conditions: [],
      required: required ?? true,
      ...(fields && { fields }),
    })),
    ...(request.expiresAt && { expiresAt: request.expiresAt }),
    ...(request.callbackUrl && { callbackUrl: request.callbackUrl }),
  };
}

export function writeSdkRequest(request: Omit<CredentialRequest, 'shape'>): string {
  if (request.wants.some(({ issuers, conditions }) => issuers?.length || conditions.length))
    refuse(
      'format_unsupported',
      "Veriglob's request cannot hold issuers or conditions. Check them in the answer.",
    );
  const json = {
    requestId: request.requestId ?? crypto.randomUUID(),
    verifierDid: request.audience,
    verifierName: label(request.verifierName),
    purpose: label(request.purpose),
    nonce: request.nonce,
    claimDemands: request.wants.map(({ type, required, fields }) => ({
      claimType: Object.hasOwn(SUBJECTS, type) ? type.replace('Credential', '').toLowerCase() : type,
      required,
      fields,
    })),
    callbackUrl: request.callbackUrl,
    expiresAt: request.expiresAt?.toISOString(),
  };
  readSdkRequest(json);
  return JSON.stringify(json);
}
