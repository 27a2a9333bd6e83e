import { cutoffFor } from '../../../protocol/age.js';
import { issueAgePass, PASS_DAYS } from '../../../protocol/credentials/age-pass.js';
import type { Call, Reply } from '../../chat/chat.js';
import { say } from '../../chat/messages/say.js';
import { assuranceWords } from '../../chat/messages/words.js';
import type { Provider } from '../context.js';
import type { Answer } from '../records/evidence.js';
import { answerFor, findRecord } from '../records/record.js';
import { fingerprint, notReady } from './card.js';

/** `/credential`: an age pass, which the person shows without the provider taking part. */

async function yesFor(provider: Provider, account: string, minAge: number): Promise<Answer | Reply> {
  const record = await findRecord(provider, account);
  const answer = answerFor(record, account, cutoffFor(minAge, provider.now()));
  if (answer?.answer) return answer;
  return answer
    ? { text: say('passTooYoung', { age: minAge }) }
    : notReady(provider, record, undefined, 'self-declared', minAge);
}

export async function offerPass(provider: Provider, { account }: Call, minAge = 18): Promise<Reply> {
  const yes = await yesFor(provider, account, minAge);
  if ('text' in yes) return yes;
  return {
    text: say('passCard', {
      age: minAge,
      assurance: assuranceWords(yes.assurance),
      days: { count: PASS_DAYS, unit: 'day' },
    }),
    buttons: [
      {
        label: say('passButton'),
        action: `pass_${minAge}_${fingerprint(provider, `${account} ${minAge}`, yes)}`,
        style: 'primary',
      },
      { label: say('cancelButton'), action: 'cancel' },
    ],
  };
}

export async function issuePass(provider: Provider, call: Call, handle: string): Promise<Reply> {
  const { account } = call;
  const [, age = '18', shown] = /^(\d{2,3})_(.+)$/.exec(handle) ?? [];
  const minAge = Number(age);
  const yes = await yesFor(provider, account, minAge);
  // If the record has changed since the card, they see the new one first.
  if ('text' in yes || fingerprint(provider, `${account} ${minAge}`, yes) !== shown)
    return offerPass(provider, call, minAge);
  const now = provider.now();
  const { text, expiresAt = now } = await issueAgePass(
    { account, minAge, assurance: yes.assurance },
    { providerDomain: provider.domain, key: provider.key, now },
  );
  return { text: say('passReady', { date: expiresAt, pass: { code: text } }), replace: true };
}
