import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { after, DAY, MINUTE, SECOND } from '../time.js';
import { didFromKey, isDidKey } from './did.js';
import { idField } from './envelope.js';
import { parseOrRefuse, refuse } from './errors.js';
import { signJsonLd } from './json-ld.js';
import { CREDENTIALS_V1, ISSUER_VOCABULARY, JWS_2020 } from './json-ld-contexts.js';
import { signJwt } from './jwt.js';
import { signPaseto } from './paseto.js';
import { checkCount, openCredential, openPresentation } from './read.js';
import { checkFlat, nameField, subjectSchemaOf } from './subjects.js';
import {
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
  if (format === 'json-ld') {
    return signJsonLd(
      { '@context': [CREDENTIALS_V1, JWS_2020, ISSUER_VOCABULARY], ...vc },
      { created: from },
      issuer,
    );
  }
  const body = { '@context': [CREDENTIALS_V1, ISSUER_VOCABULARY], ...vc };
  return signJwt({ ...claims, nbf: seconds(now), exp: seconds(expiresAt), vc: body }, issuer);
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

function signPresentation({
  format,
  holder,
  credentials,
  audience,
  nonce,
  now,
}: PresentOptions): Promise<string> {
  const expiresAt = after(now, PRESENTATION_LIFETIME);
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
  const [from, until] = [rfc3339(now), rfc3339(expiresAt)];
  if (format === 'json-ld') {
    return signJsonLd(vp, { created: from, expires: until, challenge: nonce, domain: audience }, holder);
  }
  const claims = { iss: holder.id, sub: holder.id, aud: audience, nonce, vp };
  if (format === 'paseto') return signPaseto({ ...claims, iat: from, exp: until }, holder.key);
  return signJwt({ ...claims, iat: seconds(now), exp: seconds(expiresAt) }, holder);
}

export async function createPresentation(options: PresentOptions): Promise<Presentation> {
  parseOrRefuse(presentSchema, options, 'presentation');
  checkSigning(options.format, options.holder);
  checkCount(options.credentials);
  return openPresentation(await signPresentation(options)).document;
}
