import { makeLink } from '../../protocol/credentials/make-link.js';
import { type Platform, platformOf, type Reply } from '../chat/chat.js';
import { type Message, paragraphs, say } from '../chat/messages/say.js';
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

/** Adds **Open in wallet**, or says which wallet is meant. If `content` is absent or too long, they add it themselves. */
export function withWallet(reply: Reply, { settings, account }: Holder, content?: string): Reply {
  const address = walletAddress(settings);
  const adding = (more: Message): Reply => ({ ...reply, text: paragraphs(reply.text, more) });
  if (!address) return adding(say('walletWhich'));
  // Telegram would refuse the whole message for a button to a host such as localhost.
  if (platformOf(account) === 'telegram' && !new URL(address).hostname.includes('.'))
    return adding(say('walletAt', { address: { code: address } }));
  const link = content && makeLink(address, content);
  const label = say('walletButton');
  return link && link.length <= MAX_BUTTON_URL[platformOf(account)]
    ? { ...reply, buttons: [{ label, url: link }] }
    : { ...adding(say('walletByHand')), buttons: [{ label, url: address }] };
}
