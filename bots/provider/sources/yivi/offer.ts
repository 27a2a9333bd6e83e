import { HOUR } from '../../../../protocol/time.js';
import type { Call, Reply } from '../../../chat/chat.js';
import { type Message, paragraphs, say } from '../../../chat/messages/say.js';
import type { Provider } from '../../context.js';
import { createLink } from '../web/link.js';
import type { WebSource } from '../web/visitor.js';
import { ageAsked, OLDEST_ASKED } from './question.js';
import { takesYivi } from './settings.js';

/** The part in the chat. It loads none of the verifier. */

/** Long enough to install the app, and to find and add a document. */
export const YIVI: WebSource = { name: 'yivi', path: '/yivi', lifetime: 2 * HOUR };

/** What is asked beyond the age that they need. The chat and the page both say so beforehand. */
export function cautionsFor({ settings }: Provider, needed: number): (Message | false)[] {
  const age = ageAsked(needed);
  return [
    age > needed && say('passportHigherAge', { age, needed }),
    settings.YIVI_ONE_ACCOUNT && say('passportOneAccount'),
  ];
}

export async function offerPassport(provider: Provider, call: Call, needed: number): Promise<Reply> {
  if (!takesYivi(provider.settings) || needed > OLDEST_ASKED) return { text: say('buttonGone') };
  const url = await createLink(provider, YIVI, call, String(needed));
  return {
    text: paragraphs(say('passportOffer', { age: ageAsked(needed) }), ...cautionsFor(provider, needed)),
    buttons: [{ label: say('goOnButton'), url }],
  };
}
