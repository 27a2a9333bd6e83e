import { Refusal } from '../errors.js';

export type YiviCode =
  | 'proof_malformed'
  | 'proof_invalid'
  | 'credential_wrong'
  | 'attribute_missing'
  | 'credential_expired'
  | 'clock_wrong'
  | 'key_unknown'
  | 'scheme_signature_invalid'
  | 'scheme_malformed';

/** The message never quotes a proof, which may hold a document's number. */
export function refuse(code: YiviCode, message: string): never {
  throw new Refusal(code, message);
}
