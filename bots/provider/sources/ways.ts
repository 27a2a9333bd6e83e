import { ASSURANCES, type Assurance, meetsAssurance } from '../../../protocol/fields.js';
import type { Button, Reply } from '../../chat/chat.js';
import { say } from '../../chat/messages/say.js';
import type { Provider } from '../context.js';
import type { PersonRecord } from '../records/record.js';
import { hasDate } from '../records/record.js';
import { reviewersOf } from '../reviews/reviewers.js';
import { takesAgeApps } from './age-app/settings.js';
import { signInServices } from './oidc/settings.js';

/** The sources that this operator offers, that reach `least`, and that are still open to the person. */
export async function waysToProve(
  provider: Provider,
  record: PersonRecord | undefined,
  least: Assurance,
): Promise<Required<Pick<Reply, 'text' | 'buttons'>>> {
  const { settings } = provider;
  const buttons: Button[] = [];
  if (settings.SELF_DECLARED && least === 'self-declared' && !hasDate(record)) {
    buttons.push({ label: say('enterDateButton'), ask: true });
  }
  if (takesAgeApps(settings) && meetsAssurance(settings.AGE_APP_ASSURANCE, least)) {
    buttons.push({ label: say('ageAppButton'), action: 'ageapp' });
  }
  if (meetsAssurance('reviewed', least) && (await reviewersOf(provider)).length > 0) {
    buttons.push({ label: say('reviewButton'), action: 'review' });
  }
  for (const { key, name, ASSURANCE } of signInServices(settings)) {
    if (meetsAssurance(ASSURANCE, least))
      buttons.push({
        label: say('identifyButton', { service: name }),
        action: key ? `identify_${key}` : 'identify',
      });
  }
  if (settings.TRUSTED_ISSUERS.length > 0)
    buttons.push({ label: say('useCredentialButton'), action: 'present' });
  return { text: say(buttons.length > 0 ? 'waysBelow' : 'waysNone'), buttons };
}

/** The most that anyone can reach here. A roster counts once one has been imported. */
export async function bestAssurance(provider: Provider): Promise<Assurance | null> {
  for (const level of ASSURANCES.toReversed()) {
    if ((await waysToProve(provider, undefined, level)).buttons.length > 0) return level;
    if (
      level === 'reviewed' &&
      (await provider.db.evidence.findFirst({ where: { source: 'roster' }, select: { id: true } }))
    )
      return level;
  }
  return null;
}
