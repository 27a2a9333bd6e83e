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

type Offering = Pick<Provider, 'settings' | 'now'>;

/** The sources that can show `age` at `least`, and are still open to the person. What most people can use comes first. */
function buttonsFor(
  provider: Offering,
  hasReviewers: boolean,
  record: PersonRecord | undefined,
  least: Assurance,
  age: number,
): Button[] {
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
  if (meetsAssurance('reviewed', least) && hasReviewers) {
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
  return buttons;
}

export async function waysToProve(
  provider: Provider,
  record: PersonRecord | undefined,
  least: Assurance,
  age: number,
): Promise<Required<Pick<Reply, 'text' | 'buttons'>>> {
  const buttons = buttonsFor(provider, (await reviewersOf(provider)).length > 0, record, least, age);
  return { text: say(buttons.length > 0 ? 'waysBelow' : 'waysNone'), buttons };
}

/** The most that anyone can reach here, with or without somebody to vouch for them. */
export function sourcesWith(provider: Offering, vouching: boolean): Sources {
  const best = (age: number): Assurance | null =>
    ASSURANCES.findLast((level) => buttonsFor(provider, vouching, undefined, level, age).length > 0) ?? null;
  const limited = takesYivi(provider.settings) && {
    limited: { ages: AGES, bestWithout: best(OLDEST_ASKED + 1) },
  };
  return { bestAssurance: best(ADULT), ...limited };
}

/** A roster counts as much as a reviewer, once one has been imported. */
export async function describeSources(provider: Offering & Pick<Provider, 'db'>): Promise<Sources> {
  const vouching =
    (await reviewersOf(provider)).length > 0 ||
    (await provider.db.evidence.findFirst({ where: { source: 'roster' }, select: { id: true } })) !== null;
  return sourcesWith(provider, vouching);
}
