import type { Call, Reply } from '../../../chat/chat.js';
import { say } from '../../../chat/messages/say.js';
import { openRequests } from '../../consent/requests.js';
import type { Provider } from '../../context.js';
import { ADULT } from '../../records/cautions.js';
import { accountsOf, findRecord } from '../../records/record.js';
import { createLink, type WebSource } from '../web/link.js';
import { takesAgeApps } from './settings.js';

/** The part in the chat. It loads none of the verifier's libraries. */

export const AGE_APP: WebSource = { name: 'age app link', path: '/age-app/start' };

export async function offerAgeApp(provider: Provider, call: Call): Promise<Reply> {
  if (!takesAgeApps(provider.settings)) return { text: say('buttonGone') };
  const record = await findRecord(provider, call.account);
  const [waiting] = await openRequests(provider, accountsOf(record, call.account));
  const age = waiting?.minAge ?? ADULT;
  const url = await createLink(provider, AGE_APP, call, String(age));
  return { text: say('ageAppOffer', { age }), buttons: [{ label: say('ageAppLinkButton'), url }] };
}
