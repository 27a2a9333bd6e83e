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

/** Adds **Open in wallet**, or says which wallet is meant. */
export function pointToWallet(reply: Reply, { settings, account }: Holder, link?: string): Reply {
  const address = walletAddress(settings);
  if (!address) return { ...reply, text: paragraphs(reply.text, say('walletWhich')) };
  // Telegram would refuse the whole message for a button to a host such as localhost.
  if (platformOf(account) === 'telegram' && !new URL(address).hostname.includes('.'))
    return { ...reply, text: paragraphs(reply.text, say('walletAt', { address: { code: address } })) };
  return { ...reply, buttons: [{ label: say('walletButton'), url: link ?? address }] };
}

/** Hands `content` to the wallet. If it is absent or does not fit, the person is told to add it themselves. */
export function withWallet(reply: Reply, holder: Holder, content?: string): Reply {
  const address = walletAddress(holder.settings);
  const link = address && content && makeLink(address, content);
  if (link && link.length <= MAX_BUTTON_URL[platformOf(holder.account)])
    return pointToWallet(reply, holder, link);
  const bare = pointToWallet(reply, holder);
  return bare.buttons ? { ...bare, text: paragraphs(bare.text, say('walletByHand')) } : bare;
}
