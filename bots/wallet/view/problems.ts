import { Refusal } from '../../../protocol/errors.js';
import { language, type TextKey, t } from '../texts/index.js';
import { type Child, h, plain } from './dom.js';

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
  credential_id_taken: 'badId',
  zk_unavailable: 'badOther',
  timed_out: 'badOther',
};
/** Here the protocol's own sentence, which is in English, tells more than ours. */
const DETAILED: TextKey[] = ['badInput', 'badPhrase', 'badWallet'];

export function wordsFor(error: unknown): Child[] {
  if (error instanceof Problem) return [t(error.key)];
  if (!(error instanceof Refusal)) return [t('badOther'), h('small', { lang: 'en' }, plain(String(error)))];
  const key = WORDS[error.code] ?? 'badInput';
  if (!DETAILED.includes(key)) return [t(key)];
  return language === 'en'
    ? [plain(error.message)]
    : [t(key), h('small', { lang: 'en' }, plain(error.message))];
}
