import { z } from 'zod';
import { MINUTE } from '../../../../protocol/time.js';
import { type Call, idOf, type Reply } from '../../../chat/chat.js';
import { say } from '../../../chat/messages/say.js';
import type { Provider } from '../../context.js';
import { type DraftKind, saveDraft } from '../../drafts.js';
import { oidcSettings, serviceName } from './settings.js';

export const SIGN_IN_LINK: DraftKind<{ name: string; locale: string }> = {
  name: 'sign-in link',
  lifetime: 15 * MINUTE,
  schema: z.object({ name: z.string(), locale: z.string() }),
};

export async function offerSignIn(
  provider: Provider,
  { account, name = idOf(account), locale }: Call,
): Promise<Reply> {
  const { settings } = provider;
  if (!settings.OIDC_ISSUER) return { text: say('buttonGone') };
  const id = await saveDraft(provider, SIGN_IN_LINK, account, { name, locale });
  return {
    text: say('signInOffer', { service: serviceName(settings) }),
    buttons: [{ label: say('signInButton'), url: `${oidcSettings(settings).publicUrl}/oidc/start/${id}` }],
  };
}
