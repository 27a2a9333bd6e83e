import { MINUTE } from '../../../../protocol/time.js';
import type { Call, Reply } from '../../../chat/chat.js';
import { say } from '../../../chat/messages/say.js';
import type { Provider } from '../../context.js';
import { createLink } from '../web/link.js';
import type { WebSource } from '../web/visitor.js';
import { signInServices } from './settings.js';

export const SIGN_IN: WebSource = { name: 'sign-in', path: '/oidc', lifetime: 15 * MINUTE };

export async function offerSignIn(provider: Provider, call: Call, key: string): Promise<Reply> {
  const service = signInServices(provider.settings).find((each) => each.key === key);
  if (!service) return { text: say('buttonGone') };
  return {
    text: say('signInOffer', { service: service.name }),
    buttons: [{ label: say('signInButton'), url: await createLink(provider, SIGN_IN, call, key) }],
  };
}
