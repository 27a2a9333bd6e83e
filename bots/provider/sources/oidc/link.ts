import type { Call, Reply } from '../../../chat/chat.js';
import { say } from '../../../chat/messages/say.js';
import type { Provider } from '../../context.js';
import { createLink, type WebSource } from '../web/link.js';
import { signInServices } from './settings.js';

export const SIGN_IN: WebSource = { name: 'sign-in link', path: '/oidc/start' };

export async function offerSignIn(provider: Provider, call: Call, key: string): Promise<Reply> {
  const service = signInServices(provider.settings).find((each) => each.key === key);
  if (!service) return { text: say('buttonGone') };
  return {
    text: say('signInOffer', { service: service.name }),
    buttons: [{ label: say('signInButton'), url: await createLink(provider, SIGN_IN, call, key) }],
  };
}
