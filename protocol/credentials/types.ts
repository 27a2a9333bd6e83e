import type { PublicKey, SigningKey } from '../keys.js';

export const FORMATS = ['paseto', 'jwt', 'json-ld'] as const;
export type Format = (typeof FORMATS)[number];

/** The one kind of `credentialStatus` that we write and read. */
export const STATUS_TYPE = 'RevocationRegistry2024';

/** An issuer or a holder. `id` is a did:key, or any other URI whose key the verifier is given. */
export interface Signer {
  id: string;
  key: SigningKey;
}

/** A credential of any format, in one shape. */
export interface Credential {
  kind: 'credential';
  format: Format;
  /** The token, or the JSON-LD document as JSON. */
  text: string;
  id?: string;
  issuer: string;
  subjectId?: string;
  types: string[];
  subject: Record<string, unknown>;
  issuedAt?: Date;
  expiresAt?: Date;
  /** Present when the issuer says that it can be revoked. */
  status?: { id: string; type: string };
}

export interface Presentation {
  kind: 'presentation';
  format: Format;
  text: string;
  id?: string;
  holder: string;
  audiences: string[];
  nonce?: string;
  issuedAt?: Date;
  expiresAt?: Date;
  credentials: Credential[];
}

/** `unknown` means that the source answered, and has never heard of the credential. */
export type Status = 'active' | 'revoked' | 'unknown';

/** Further JSON-LD context documents, by URL. They may only add terms, and none is ever fetched. */
export type Contexts = Record<string, object>;

export interface VerifyOptions {
  now: Date;
  contexts?: Contexts;
  /** Keys for an issuer or holder that is not a did:key. Nothing is ever fetched. */
  keysOf?: (id: string) => Promise<readonly PublicKey[]>;
  /**
   * Asked, after the signature, about each credential that has an id. If it throws, or does not know a
   * credential that has a `status`, the refusal is `status_unavailable`, or `status_unsupported` if that
   * status is of another type than ours. Without it revocation is unchecked.
   */
  statusOf?: (credential: Credential) => Promise<Status>;
}

export interface PresentationOptions extends VerifyOptions {
  audience?: string;
  nonce?: string;
}

export type Verified<Document> = Document & { unchecked: ('audience' | 'nonce' | 'revocation')[] };

/** About a top-level field of the subject. `=` on a list means that the list holds the value. */
export interface Condition {
  field: string;
  operator: '=' | '>=' | '<=';
  value: string | number | boolean;
}

/** What a verifier wants: one credential of this type, from one of these issuers, that meets every condition. */
export interface Demand {
  type: string;
  issuers: string[];
  conditions: Condition[];
}

export interface ProofRequest {
  audience: string;
  /** Who asks and why, for the holder to read. */
  verifierName: string;
  purpose: string;
  nonce: string;
  expiresAt: Date;
  demand: Demand;
  /** Where the wallet posts `{"presentation": "<text>"}` after consent. */
  callbackUrl?: string;
}

/** One of the credentials that a request asks for. */
export interface Want extends Omit<Demand, 'issuers'> {
  /** Absent when the request names none, so that any issuer fits. */
  issuers?: string[];
  required: boolean;
  /** Claims that it must have. The whole credential is disclosed all the same. */
  fields?: string[];
}

/** A request of any shape, as a wallet sees it. The name and purpose may be empty. */
export interface CredentialRequest extends Omit<ProofRequest, 'demand' | 'expiresAt'> {
  shape: 'presentation-exchange' | 'veriglob' | 'veriglob-sdk';
  wants: Want[];
  expiresAt?: Date;
  /** The SDK's, which its response repeats. */
  requestId?: string;
}
