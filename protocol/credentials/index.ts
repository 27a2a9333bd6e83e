/// <reference types="node" preserve="true" />
// The public surface of `ofage/credentials`. Everything here stays working in every later release.
export { type ChallengeStore, createChallenge, spendChallenge } from './challenge.js';
export { didDocument, didFromKey, publicKeyFromJwk, resolveDid, signerFor } from './did.js';
export type { CredentialCode } from './errors.js';
export { createPresentation, issueCredential, signDocument } from './issue.js';
export {
  decodeProofRequest,
  decodeRequest,
  encodeProofRequest,
  encodeRequest,
  satisfies,
} from './proof-request.js';
export { readDocument } from './read.js';
export type {
  Condition,
  Credential,
  CredentialRequest,
  Demand,
  Format,
  Presentation,
  PresentationOptions,
  ProofRequest,
  Signer,
  Status,
  Verified,
  VerifyOptions,
  Want,
} from './types.js';
export { verifyCredential, verifyPresentation } from './verify.js';
