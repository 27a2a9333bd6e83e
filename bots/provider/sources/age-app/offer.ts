import { MINUTE } from '../../../../protocol/time.js';
import type { Call, Reply } from '../../../chat/chat.js';
import { lines, type Message, paragraphs, say } from '../../../chat/messages/say.js';
import type { Provider } from '../../context.js';
import { createLink } from '../web/link.js';
import type { WebSource } from '../web/visitor.js';
import { takesAgeApps } from './settings.js';
import { acceptedApps } from './trust.js';

/** The part in the chat. It loads none of the verifier's libraries. */

export const AGE_APP: WebSource = { name: 'age app', path: '/age-app', lifetime: 15 * MINUTE };

/** So that all 30 countries of the EEA fit one message. */
const [MAX_COUNTRIES, MAX_NAMES_LENGTH] = [32, 40];

/** A line for each country. Undefined while no app can be accepted. */
export async function describeApps(provider: Provider): Promise<Message | undefined> {
  const byCountry = new Map<string, Set<string>>();
  for (const { country, name } of await acceptedApps(provider))
    byCountry.set(country, (byCountry.get(country) ?? new Set<string>()).add(name));
  if (byCountry.size === 0) return undefined;
  const entries = [...byCountry].slice(0, MAX_COUNTRIES).map(([region, names]) => {
    const all = [...names].join(', ');
    const apps = all.length > MAX_NAMES_LENGTH ? `${all.slice(0, MAX_NAMES_LENGTH - 1)}…` : all;
    return say('ageAppEntry', { country: { region }, apps });
  });
  return lines(say('ageAppAccepted'), ...entries);
}

export async function offerAgeApp(provider: Provider, call: Call, age: number): Promise<Reply> {
  if (!takesAgeApps(provider.settings)) return { text: say('buttonGone') };
  const accepted = await describeApps(provider);
  if (!accepted) return { text: say('pageUnavailable') };
  const url = await createLink(provider, AGE_APP, call, String(age));
  return {
    text: paragraphs(say('ageAppOffer', { age }), accepted),
    buttons: [{ label: say('goOnButton'), url }],
  };
}
