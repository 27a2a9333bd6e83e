import { hkdfSync } from 'node:crypto';
import { z } from 'zod';
import { cutoffFor, dateOf } from '../age.js';
import { Refusal } from '../errors.js';
import {
  type Assurance,
  accountField,
  ageField,
  assuranceField,
  dateField,
  domainField,
  instantField,
  signatureField,
  textField,
} from '../fields.js';
import { checkSignature, type ResolvedKey } from '../key-resolver.js';
import type { SigningKey } from '../keys.js';
import { withSignature } from '../signature.js';
import { after, DAY, MINUTE } from '../time.js';
import { checkTrusted, type VerifyOptions } from '../verify.js';
import {
  createZkPresentation,
  generateBbsKeyPair,
  issueZkCredential,
  verifyZkPresentation,
} from './index.js';
import { type Predicate, refuse, zkCredentialSchema, zkPresentationSchema } from './types.js';

/** Proving "born on or before" a cutoff without showing the date. */

export const AGE_CREDENTIAL_DAYS = 30;
/** How far from the wallet's clock a request may be dated. A cutoff from another day could probe for a birthday. */
const REQUEST_WINDOW = 6 * MINUTE;

/** The provider's BBS+ key, signed by the key that it publishes in DNS. */
const endorsementSchema = z.strictObject({
  version: z.literal('ofage.bbs-key.v1'),
  providerDomain: domainField,
  publicKey: zkCredentialSchema.shape.publicKey,
  signature: signatureField,
});
const disclosedSchema = z.object({ account: accountField, assurance: assuranceField, expires: dateField });

export const ageCredentialSchema = z.strictObject({
  version: z.literal('ofage.age-credential.v1'),
  key: endorsementSchema,
  credential: zkCredentialSchema,
});

export const ageProofRequestSchema = z.object({
  version: z.literal('ofage.age-proof-request.v1'),
  audience: textField(300),
  verifierName: textField(300),
  purpose: textField(300),
  nonce: textField(128),
  createdAt: instantField,
  expiresAt: instantField,
  minAge: ageField,
  providers: z.array(domainField).max(20),
  callbackUrl: z.url({ protocol: /^https?$/ }).optional(),
});

export const ageProofSchema = z.strictObject({
  version: z.literal('ofage.age-proof.v1'),
  nonce: textField(128),
  key: endorsementSchema,
  presentation: zkPresentationSchema,
});

export type AgeCredential = z.infer<typeof ageCredentialSchema>;
export type AgeProofRequest = z.infer<typeof ageProofRequestSchema>;
export type AgeProof = z.infer<typeof ageProofSchema>;
export type Disclosed = z.infer<typeof disclosedSchema>;
type Issuer = { providerDomain: string; key: SigningKey };
type Asked = Pick<AgeProofRequest, 'audience' | 'nonce' | 'minAge' | 'createdAt'>;

const dayNumber = (date: string): number => Date.parse(date) / DAY;

function bornInTime({ minAge, createdAt }: Asked): Predicate[] {
  return [
    { attribute: 'born', type: 'less_than', value: dayNumber(cutoffFor(minAge, new Date(createdAt))) + 1 },
  ];
}

/** Derived from the signing key, so there is no second secret to keep, and the two rotate together. */
async function bbsKeysOf({
  providerDomain,
  key,
}: Issuer): Promise<{ privateKey: string; endorsement: AgeCredential['key'] }> {
  const seed = hkdfSync(
    'sha256',
    key.object.export({ format: 'der', type: 'pkcs8' }),
    '',
    'ofage bbs key v1',
    32,
  );
  const { publicKey, privateKey } = await generateBbsKeyPair(new Uint8Array(seed));
  return {
    privateKey,
    endorsement: withSignature({ version: 'ofage.bbs-key.v1' as const, providerDomain, publicKey }, key),
  };
}

export async function endorsedKey(issuer: Issuer): Promise<AgeCredential['key']> {
  return (await bbsKeysOf(issuer)).endorsement;
}

/** `born` is the date of birth, or a date on or before which they were born. */
export async function issueAgeCredential(
  person: { account: string; born: string; assurance: Assurance },
  options: Issuer & { now: Date },
): Promise<AgeCredential> {
  const { privateKey, endorsement } = await bbsKeysOf(options);
  const attributes = {
    ...person,
    born: dayNumber(person.born),
    expires: dateOf(after(options.now, AGE_CREDENTIAL_DAYS * DAY)),
  };
  return {
    version: 'ofage.age-credential.v1',
    key: endorsement,
    credential: await issueZkCredential({ privateKey, attributes }),
  };
}

/** What every proof from this credential shows. */
export function disclosedBy({ credential }: AgeCredential): Disclosed {
  return (
    disclosedSchema.safeParse(credential.attributes).data ??
    refuse('malformed', 'This is not an age credential.')
  );
}

export function checkAgeProofRequest({ createdAt, expiresAt }: AgeProofRequest, now: Date): void {
  if (now > new Date(expiresAt) || Math.abs(Date.parse(createdAt) - now.getTime()) > REQUEST_WINDOW) {
    throw new Refusal('expired', 'The request has expired, or is dated wrongly. Ask for a new one.');
  }
}

export async function proveAge(
  { key, credential }: AgeCredential,
  request: AgeProofRequest,
  now: Date,
): Promise<AgeProof> {
  checkAgeProofRequest(request, now);
  const { nonce, audience } = request;
  const reveal = Object.keys(disclosedSchema.shape);
  const presentation = await createZkPresentation({
    credential,
    reveal,
    predicates: bornInTime(request),
    challenge: nonce,
    domain: audience,
  });
  return { version: 'ofage.age-proof.v1', nonce, key, presentation };
}

/** `asked` is the verifier's own record of its request. Comparing the account and assurance is the caller's job. */
export async function verifyAgeProof(
  { key, presentation }: AgeProof,
  asked: Asked,
  { trusted, keys, now }: VerifyOptions,
): Promise<
  Omit<Disclosed, 'expires'> & { providerDomain: string; expiresAt: Date; keySource: ResolvedKey['source'] }
> {
  const { providerDomain, publicKey } = key;
  checkTrusted(providerDomain, trusted);
  const { source: keySource } = await checkSignature(key, providerDomain, keys);
  const { revealed } = await verifyZkPresentation({
    presentation,
    publicKey,
    predicates: bornInTime(asked),
    challenge: asked.nonce,
    domain: asked.audience,
  });
  const { expires, ...shown } =
    disclosedSchema.safeParse(revealed).data ??
    refuse('malformed', 'The proof must disclose the account, assurance and expiry.');
  const expiresAt = new Date(expires);
  if (expiresAt <= now) throw new Refusal('expired', 'The credential has expired. Get a new one.');
  return { ...shown, providerDomain, expiresAt, keySource };
}

/** The document in `text` if it has this schema's version, and undefined if it is something else. */
export function readAs<
  Schema extends z.ZodObject<{ version: z.ZodLiteral<string> }, z.core.$ZodObjectConfig>,
>(schema: Schema, text: string): z.infer<Schema> | undefined {
  if (!text.includes(`"${schema.shape.version.value}"`)) return undefined;
  try {
    return schema.parse(JSON.parse(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1)));
  } catch {
    return refuse('malformed', 'The document is cut off or damaged. Copy all of it again.');
  }
}
