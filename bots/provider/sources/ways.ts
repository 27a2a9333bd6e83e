import { type Assurance, meetsAssurance } from '../../../protocol/fields.js';
import type { Button, Reply } from '../../chat/chat.js';
import { say } from '../../chat/messages/say.js';
import type { Provider } from '../context.js';
import type { PersonRecord } from '../records/record.js';
import { hasDate } from '../records/record.js';
import { serviceName } from './oidc/settings.js';

/** The sources that this operator offers, that reach `least`, and that are still open to the person. */
export function waysToProve(
  { settings }: Provider,
  record: PersonRecord | undefined,
  least: Assurance,
): Required<Pick<Reply, 'text' | 'buttons'>> {
  const buttons: Button[] = [];
  if (settings.SELF_DECLARED && least === 'self-declared' && !hasDate(record)) {
    buttons.push({ label: say('enterDateButton'), ask: true });
  }
  if (settings.REVIEWERS.length > 0 && meetsAssurance('reviewed', least)) {
    buttons.push({ label: say('reviewButton'), action: 'review' });
  }
  if (settings.OIDC_ISSUER) {
    buttons.push({ label: say('identifyButton', { service: serviceName(settings) }), action: 'identify' });
  }
  if (settings.TRUSTED_ISSUERS.length > 0)
    buttons.push({ label: say('useCredentialButton'), action: 'present' });
  return { text: say(buttons.length > 0 ? 'waysBelow' : 'waysNone'), buttons };
}
