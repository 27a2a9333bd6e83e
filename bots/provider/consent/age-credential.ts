import { Refusal } from '../../../protocol/errors.js';
import { AGE_CREDENTIAL_DAYS, disclosedBy, issueAgeCredential } from '../../../protocol/zk/age-proof.js';
import type { Call, Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { say } from '../../chat/messages/say.js';
import { assuranceWords } from '../../chat/messages/words.js';
import { withWallet } from '../../exchange/wallet-link.js';
import type { Provider } from '../context.js';
import { ADULT } from '../records/cautions.js';
import { findRecord } from '../records/record.js';
import { boundUnder } from '../trust/rules.js';
import { notReady } from './card.js';

/** `/credential` for zero-knowledge proofs. `pressed` is the handle from the card, once the person has agreed. */
export async function ageCredential(provider: Provider, { account }: Call, pressed?: string): Promise<Reply> {
  const record = await findRecord(provider, account);
  const bound = record && boundUnder(record.trust.current, record.findings, account);
  if (!bound) return notReady(provider, record, undefined, 'self-declared', ADULT);
  const { date: born, assurance } = bound;
  const handle = provider.vault.marker('card', `${account} ${born} ${assurance}`).slice(0, 10);
  if (pressed !== handle) {
    return {
      text: say('zkCard', {
        assurance: assuranceWords(assurance),
        days: { count: AGE_CREDENTIAL_DAYS, unit: 'day' },
      }),
      buttons: [
        { label: say('zkButton'), action: `zk_${handle}`, style: 'primary' },
        { label: say('cancelButton'), action: 'cancel' },
      ],
    };
  }
  const issuer = { providerDomain: provider.domain, key: provider.key, now: provider.now() };
  const credential = await issueAgeCredential({ account, born, assurance }, issuer).catch((error) => {
    throw error instanceof Refusal && error.code === 'zk_unavailable'
      ? new Stop(say('zkUnavailable'))
      : error;
  });
  const reply = {
    text: say('zkReady', { date: new Date(disclosedBy(credential).expires) }),
    file: { name: 'age-credential.json', content: Buffer.from(JSON.stringify(credential)) },
  };
  // Not in the link: it holds the date of birth, and a browser keeps links in its history.
  return withWallet(reply, { settings: provider.settings, account });
}
