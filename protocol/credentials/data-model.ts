import { z } from 'zod';
import { SECOND } from '../time.js';
import { type Envelope, idField, timeField } from './envelope.js';
import { parseOrRefuse, refuse } from './errors.js';
import { listOf } from './json.js';
import type { Credential, Presentation } from './types.js';

export const party = z.union([idField, z.object({ id: idField }).transform(({ id }) => id)]);

function typesField(required: string): z.ZodType<string[]> {
  return z
    .union([idField, z.array(idField)])
    .transform((types) => listOf(types))
    .refine((types) => types.includes(required));
}

const credentialSchema = z.object({
  id: idField.optional(),
  type: typesField('VerifiableCredential'),
  issuer: party.optional(),
  issuanceDate: timeField.optional(),
  expirationDate: timeField.optional(),
  validFrom: timeField.optional(),
  validUntil: timeField.optional(),
  credentialSubject: z.looseObject({ id: idField.optional() }),
  credentialStatus: z.object({ id: idField, type: idField }).optional(),
});

const presentationSchema = z.object({
  id: idField.optional(),
  type: typesField('VerifiablePresentation'),
  holder: party.optional(),
});

/** A token may say a thing twice. If the two differ, two verifiers could read two documents. */
function agreed(what: string, ...values: (string | undefined)[]): string | undefined {
  const distinct = new Set(values.filter((value) => value !== undefined));
  if (distinct.size > 1) refuse('malformed', `The token disagrees with itself about its ${what}.`);
  return [...distinct][0];
}

function checkSameTime(what: string, claim: Date | undefined, stated: Date | undefined): void {
  // A claim has whole seconds, and a leap second may be counted either way.
  if (claim && stated && Math.abs(claim.getTime() - stated.getTime()) > SECOND) {
    refuse('malformed', `The token disagrees with itself about its ${what}.`);
  }
}

function inOrder(...dates: (Date | undefined)[]): Date[] {
  return dates.filter((date) => date !== undefined).sort((a, b) => a.getTime() - b.getTime());
}

export interface Opened<Document> {
  document: Document;
  envelope: Envelope;
  /** The latest of the times before which the document says that it does not count. */
  startsAt?: Date;
}

export function toCredential(envelope: Envelope): Opened<Credential> {
  const { format, text, claims } = envelope;
  const vc = parseOrRefuse(credentialSchema, envelope.body, 'credential');
  if (format !== 'json-ld') {
    checkSameTime('start', claims.nbf, vc.issuanceDate);
    checkSameTime('expiry', claims.exp, vc.expirationDate);
  }
  const document: Credential = {
    kind: 'credential',
    format,
    text,
    id: agreed('id', claims.jti, vc.id),
    issuer: agreed('issuer', claims.iss, vc.issuer) ?? refuse('malformed', 'The credential names no issuer.'),
    subjectId: agreed('subject', claims.sub, vc.credentialSubject.id),
    types: vc.type,
    subject: vc.credentialSubject,
    issuedAt: vc.issuanceDate ?? claims.iat ?? claims.nbf,
    expiresAt: inOrder(claims.exp, vc.expirationDate, vc.validUntil)[0],
    status: vc.credentialStatus,
  };
  return { document, envelope, startsAt: inOrder(document.issuedAt, claims.nbf, vc.validFrom).at(-1) };
}

export function toPresentation(envelope: Envelope, credentials: Credential[]): Opened<Presentation> {
  const { format, text, claims, keyId } = envelope;
  const vp = parseOrRefuse(presentationSchema, envelope.body, 'presentation');
  // `holder` is optional in the data model. Without it, the holder is whoever owns the signing key.
  const holder = agreed('holder', claims.iss, claims.sub, vp.holder) ?? keyId?.split('#')[0];
  const document: Presentation = {
    kind: 'presentation',
    format,
    text,
    id: agreed('id', claims.jti, vp.id),
    holder: holder || refuse('malformed', 'The presentation names no holder.'),
    audiences: listOf(claims.aud),
    nonce: claims.nonce,
    issuedAt: claims.iat ?? claims.nbf,
    expiresAt: claims.exp,
    credentials,
  };
  return { document, envelope, startsAt: inOrder(claims.iat, claims.nbf).at(-1) };
}
