import { ASSURANCES, type Assurance, ageField, meetsAssurance } from '../../../protocol/fields.js';
import type { Button, Reply } from '../../chat/chat.js';
import { say } from '../../chat/messages/say.js';
import { readRequest, type Sources } from '../../exchange/calls.js';
import { openRequests } from '../consent/requests.js';
import type { Provider } from '../context.js';
import { ADULT } from '../records/cautions.js';
import { accountsOf, findRecord, hasDate, type PersonRecord, shareable } from '../records/record.js';
import { reviewersOf } from '../reviews/reviewers.js';
import { takesAgeApps } from './age-app/settings.js';
import { signInServices } from './oidc/settings.js';
import { AGES, couldAnswer, OLDEST_ASKED } from './yivi/question.js';
import { takesYivi } from './yivi/settings.js';

/** The age that a button names, or else the lowest of the questions that have no answer yet, or else an adult's. */
export async function ageWanted(provider: Provider, account: string, handle?: string): Promise<number> {
  const named = ageField.safeParse(Number(handle)).data;
  if (named) return named;
  const record = await findRecord(provider, account);
  const ages = (await openRequests(provider, accountsOf(record, account)))
    .map(({ token }) => readRequest(token))
    .filter((request) => !shareable(record, request)?.answer)
    .map(({ predicate }) => predicate.minAge);
  return ages.length > 0 ? Math.min(...ages) : ADULT;
}

/** The sources that can show `age` at `least`, and are still open to the person. What most people can use comes first. */
export async function waysToProve(
  provider: Provider,
  record: PersonRecord | undefined,
  least: Assurance,
  age: number,
): Promise<Required<Pick<Reply, 'text' | 'buttons'>>> {
  const { settings } = provider;
  const buttons: Button[] = [];
  if (settings.SELF_DECLARED && least === 'self-declared' && !hasDate(record)) {
    buttons.push({ label: say('enterDateButton'), ask: true });
  }
  if (
    takesYivi(settings) &&
    couldAnswer(age, record?.findings ?? [], provider.now()) &&
    meetsAssurance(settings.YIVI_ASSURANCE, least)
  ) {
    buttons.push({ label: say('passportButton'), action: `passport_${age}` });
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
  if (takesAgeApps(settings) && meetsAssurance(settings.AGE_APP_ASSURANCE, least)) {
    buttons.push({ label: say('ageAppButton'), action: `ageapp_${age}` });
  }
  if (settings.TRUSTED_ISSUERS.length > 0)
    buttons.push({ label: say('useCredentialButton'), action: 'present' });
  return { text: say(buttons.length > 0 ? 'waysBelow' : 'waysNone'), buttons };
}

/** The most that anyone can reach here. A roster counts once one has been imported. */
export async function bestAssurance(provider: Provider, age: number = ADULT): Promise<Assurance | null> {
  for (const level of ASSURANCES.toReversed()) {
    if ((await waysToProve(provider, undefined, level, age)).buttons.length > 0) return level;
    if (
      level === 'reviewed' &&
      (await provider.db.evidence.findFirst({ where: { source: 'roster' }, select: { id: true } }))
    )
      return level;
  }
  return null;
}

export async function describeSources(provider: Provider): Promise<Sources> {
  const limited = takesYivi(provider.settings) && {
    limited: { ages: AGES, bestWithout: await bestAssurance(provider, OLDEST_ASKED + 1) },
  };
  return { bestAssurance: await bestAssurance(provider), ...limited };
}
