import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { after, DAY, MINUTE, SECOND } from '../time.js';
import { party } from './data-model.js';
import { didFromKey, isDidKey } from './did.js';
import { idField, timeField } from './envelope.js';
import { parseOrRefuse, refuse } from './errors.js';
import { type JsonObject, listOf, parseObject } from './json.js';
import { signJsonLd } from './json-ld.js';
import { CREDENTIALS_V1, ISSUER_VOCABULARY, JWS_2020 } from './json-ld-contexts.js';
import { signJwt } from './jwt.js';
import { signPaseto } from './paseto.js';
import { checkCount, openCredential, openPresentation, readDocument } from './read.js';
import { checkFlat, nameField, subjectSchemaOf } from './subjects.js';
import {
  type Contexts,
  type Credential,
  FORMATS,
  type Format,
  type Presentation,
  type Signer,
  STATUS_TYPE,
} from './types.js';

const CREDENTIAL_LIFETIME = 365 * DAY;
const PRESENTATION_LIFETIME = 15 * MINUTE;

export interface IssueOptions {
  format: Format;
  issuer: Signer;
  subjectId: string;
  type: string;
  subject: Record<string, unknown>;
  now: Date;
  expiresAt?: Date;
  id?: string;
  /** By default a credential gets an id and a status. With `false` it gets neither. */
  revocable?: boolean;
}

interface PresentOptions {
  format: Format;
  holder: Signer;
  credentials: string[];
  audience: string;
  nonce: string;
  now: Date;
  contexts?: Contexts;
}

interface SignOptions {
  format: Exclude<Format, 'paseto'>;
  /** A credential or presentation in the W3C data model, with no proof yet. */
  document: object;
  signer: Signer;
  now: Date;
  /** For a presentation, which needs at least the nonce. */
  nonce?: string;
  audience?: string;
  contexts?: Contexts;
}

const uri = idField.regex(/^[A-Za-z][A-Za-z0-9+.-]*:\S+$/);
const time = z.date().min(new Date(0)).max(new Date('9999-01-01'));
const signer = z.object({ id: uri.regex(/^[^#]+$/) });
const issueSchema = z.object({
  issuer: signer,
  subjectId: uri,
  type: nameField.refine((type) => type !== 'VerifiablePresentation'),
  subject: z.looseObject({}),
  now: time,
  expiresAt: time.optional(),
  id: idField.optional(),
});
const presentSchema = z.object({ holder: signer, audience: idField, nonce: idField, now: time });
const signSchema = z.object({ signer, audience: idField.optional(), nonce: idField.optional(), now: time });
const writtenSchema = z.object({
  id: idField.optional(),
  issuer: party,
  issuanceDate: timeField,
  expirationDate: timeField.optional(),
  credentialSubject: z.object({ id: idField.optional() }),
});

function seconds(date: Date): number {
  return Math.floor(date.getTime() / SECOND);
}

function rfc3339(date: Date): string {
  return `${date.toISOString().slice(0, 19)}Z`;
}

function checkSigning(format: Format, { id, key }: Signer): void {
  if (!FORMATS.includes(format))
    refuse('format_unsupported', `Choose one of the formats ${FORMATS.join(', ')}.`);
  if (isDidKey(id) && id !== didFromKey(key.publicKey)) {
    refuse('key_invalid', 'The private key does not belong to this did:key. Use the key that made it.');
  }
}

function subjectOf({ format, type, subjectId, subject }: IssueOptions): Record<string, unknown> {
  const { id = subjectId, ...rest } = subject;
  if (id !== subjectId) refuse('malformed', 'The subject has an "id" that differs from the subject id.');
  checkFlat(rest);
  const claims = Object.entries(parseOrRefuse(subjectSchemaOf(type), rest, 'subject'));
  // RDF has no way to sign an empty list.
  const signable = claims.filter(
    ([, value]) => format !== 'json-ld' || !Array.isArray(value) || value.length > 0,
  );
  return { id, ...Object.fromEntries(signable) };
}

function sealCredential(
  vc: JsonObject,
  { format, signer, now, contexts }: Omit<SignOptions, 'document'>,
): Promise<string> {
  const written = parseOrRefuse(writtenSchema, vc, 'credential');
  const { id, issuer, issuanceDate, expirationDate, credentialSubject } = written;
  if (format === 'json-ld') return signJsonLd(vc, { created: rfc3339(now) }, signer, contexts);
  const times = { nbf: seconds(issuanceDate), exp: expirationDate && seconds(expirationDate) };
  return signJwt({ iss: issuer, sub: credentialSubject.id, jti: id, ...times, vc }, signer);
}

function signCredential(options: IssueOptions, expiresAt: Date): Promise<string> {
  const { format, issuer, now, revocable = true } = options;
  const id = revocable ? (options.id ?? `urn:uuid:${randomUUID()}`) : undefined;
  // In JSON-LD, a status with the credential's own id would be the same node as the credential.
  const statusId = format === 'json-ld' ? `${id}#status` : id;
  const core = {
    id,
    type: [...new Set(['VerifiableCredential', options.type])],
    credentialSubject: subjectOf(options),
    credentialStatus: id && { id: statusId, type: STATUS_TYPE },
  };
  const claims = { iss: issuer.id, sub: options.subjectId, jti: id };
  const [from, until] = [rfc3339(now), rfc3339(expiresAt)];
  if (format === 'paseto') return signPaseto({ ...claims, iat: from, exp: until, vc: core }, issuer.key);
  const vc = { ...core, issuer: issuer.id, issuanceDate: from, expirationDate: until };
  const context = [CREDENTIALS_V1, ...(format === 'json-ld' ? [JWS_2020] : []), ISSUER_VOCABULARY];
  return sealCredential({ '@context': context, ...vc }, { format, signer: issuer, now });
}

export async function issueCredential(options: IssueOptions): Promise<Credential> {
  const { now, expiresAt = after(now, CREDENTIAL_LIFETIME) } = parseOrRefuse(
    issueSchema,
    options,
    'credential',
  );
  checkSigning(options.format, options.issuer);
  if (expiresAt <= now)
    refuse('malformed', 'The credential would expire before it starts. Choose a later expiry.');
  // Reading it back holds what we issue to the limits of what we accept.
  return openCredential(await signCredential(options, expiresAt)).document;
}

function sealPresentation(
  vp: JsonObject,
  options: Omit<PresentOptions, 'credentials' | 'audience'> & { audience?: string },
): Promise<string> {
  const { format, holder, audience, nonce, now, contexts } = options;
  const expiresAt = after(now, PRESENTATION_LIFETIME);
  const [from, until] = [rfc3339(now), rfc3339(expiresAt)];
  if (format === 'json-ld') {
    const proof = { created: from, expires: until, challenge: nonce, ...(audience && { domain: audience }) };
    return signJsonLd(vp, proof, holder, contexts);
  }
  const claims = { iss: holder.id, sub: holder.id, aud: audience, nonce, vp };
  if (format === 'paseto') return signPaseto({ ...claims, iat: from, exp: until }, holder.key);
  return signJwt({ ...claims, iat: seconds(now), exp: seconds(expiresAt) }, holder);
}

export async function createPresentation(options: PresentOptions): Promise<Presentation> {
  const { format, holder, credentials } = options;
  parseOrRefuse(presentSchema, options, 'presentation');
  checkSigning(format, holder);
  checkCount(credentials);
  const carried = credentials.map((text) => openCredential(text).document);
  const vp = {
    '@context': format === 'json-ld' ? [CREDENTIALS_V1, JWS_2020] : [CREDENTIALS_V1],
    type: ['VerifiablePresentation'],
    id: `urn:uuid:${randomUUID()}`,
    holder: holder.id,
    verifiableCredential: carried.map((entry) =>
      entry.format === 'json-ld' ? JSON.parse(entry.text) : entry.text,
    ),
  };
  return openPresentation(await sealPresentation(vp, options)).document;
}

/** Signs a document as the caller wrote it. Its issuer or holder must be the signer. */
export async function signDocument(options: SignOptions): Promise<Credential | Presentation> {
  const { format, signer, nonce, audience } = options;
  parseOrRefuse(signSchema, options, 'call');
  if (!['jwt', 'json-ld'].includes(format)) refuse('format_unsupported', 'Choose the format jwt or json-ld.');
  checkSigning(format, signer);
  const body = parseObject(JSON.stringify(options.document));
  if ('proof' in body) refuse('malformed', 'The document is signed already. Leave out its "proof".');
  const isPresentation = listOf(body.type).includes('VerifiablePresentation');
  const role = isPresentation ? 'holder' : 'issuer';
  if (parseOrRefuse(party, body[role] ?? signer.id, role) !== signer.id)
    refuse('key_invalid', `The signer is not the document's ${role}. Use the ${role}'s key.`);
  if (isPresentation ? !nonce : nonce || audience)
    refuse('malformed', 'A presentation needs a nonce, and a credential takes no nonce or audience.');
  return readDocument(
    await (nonce
      ? sealPresentation(body, { ...options, holder: signer, nonce })
      : sealCredential(body, options)),
  );
}
