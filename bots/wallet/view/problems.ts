import { Refusal } from '../../../protocol/errors.js';
import { type TextKey, t } from '../texts/index.js';

/** A failure that the page itself found, and has words for. */
export class Problem extends Error {
  constructor(readonly key: TextKey) {
    super(key);
  }
}

const WORDS: Record<string, TextKey> = {
  passphrase_wrong: 'badPassphrase',
  passphrase_too_short: 'badNew',
  phrase_invalid: 'badPhrase',
  phrase_mismatch: 'badPhrase',
  wallet_damaged: 'badWallet',
  wallet_version_unsupported: 'badWallet',
  wallet_too_large: 'badSize',
  too_large: 'badSize',
  expired: 'badTime',
  not_yet_valid: 'badTime',
  signature_invalid: 'badSignature',
  credential_id_taken: 'badId',
  zk_unavailable: 'badOther',
  timed_out: 'badOther',
};

/** The protocol's own sentences are in English and name fields, so they go only to the console. */
export function wordsFor(error: unknown): string {
  if (error instanceof Problem) return t(error.key);
  console.error(error);
  return t(error instanceof Refusal ? (WORDS[error.code] ?? 'badInput') : 'badOther');
}
