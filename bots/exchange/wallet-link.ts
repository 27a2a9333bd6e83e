import { makeLink } from '../../protocol/credentials/make-link.js';
import { type Platform, platformOf, type Reply } from '../chat/chat.js';
import { paragraphs, say } from '../chat/messages/say.js';
import type { Settings } from '../runtime/settings/settings.js';

/** Pointing a member to the wallet's page. */

/** Discord's is documented. Telegram publishes none, so this one is cautious. */
const MAX_BUTTON_URL: Record<Platform, number> = { discord: 512, telegram: 2048 };

export interface Holder {
  settings: Pick<Settings, 'WALLET_URL' | 'PUBLIC_URL'>;
  account: string;
}

export function walletAddress({ WALLET_URL, PUBLIC_URL }: Holder['settings']): string | undefined {
  return WALLET_URL ?? (PUBLIC_URL && `${PUBLIC_URL}/wallet/`);
}

/** Adds **Open in wallet**. If `content` is absent or does not fit, the button opens the wallet without it. */
export function withWallet(reply: Reply, { settings, account }: Holder, content?: string): Reply {
  const address = walletAddress(settings);
  if (!address) return { ...reply, text: paragraphs(reply.text, say('walletWhich')) };
  const platform = platformOf(account);
  // Telegram would refuse the whole message for a button to a host such as localhost.
  if (platform === 'telegram' && !new URL(address).hostname.includes('.'))
    return { ...reply, text: paragraphs(reply.text, say('walletAt', { address: { code: address } })) };
  const link = content && makeLink(address, content);
  const fits = link && link.length <= MAX_BUTTON_URL[platform];
  return {
    ...reply,
    text: fits ? reply.text : paragraphs(reply.text, say('walletByHand')),
    buttons: [{ label: say('walletButton'), url: fits ? link : address }, ...(reply.buttons ?? [])],
  };
}
