import { Refusal } from '../../protocol/errors.js';
import type { Party } from '../../protocol/txt-record.js';
import type { Platform } from '../chat/chat.js';
import type { Probe } from '../consumer/platform.js';
import type { Settings } from '../runtime/settings/settings.js';

export const BOTS = [
  { setting: 'DISCORD_CONSUMER_TOKEN', platform: 'discord', side: 'consumer', label: 'Discord consumer' },
  { setting: 'DISCORD_PROVIDER_TOKEN', platform: 'discord', side: 'provider', label: 'Discord provider' },
  { setting: 'TELEGRAM_CONSUMER_TOKEN', platform: 'telegram', side: 'consumer', label: 'Telegram consumer' },
  { setting: 'TELEGRAM_PROVIDER_TOKEN', platform: 'telegram', side: 'provider', label: 'Telegram provider' },
] as const satisfies { setting: keyof Settings; platform: Platform; side: Party; label: string }[];

export type BotKind = (typeof BOTS)[number];

export function botsIn(settings: Settings, role?: Party): BotKind[] {
  return BOTS.filter(({ setting, side }) => settings[setting] && side === (role ?? side));
}

export async function probeBot(settings: Settings, { platform, side, setting }: BotKind): Promise<Probe> {
  const { probe } = await (platform === 'discord'
    ? import('../discord/probe.js')
    : import('../telegram/probe.js'));
  return probe(settings, side, settings[setting] ?? '');
}

/** The bots that `ofage start` would run. The two sides of a platform must be different bots. */
export function requireBots(settings: Settings, role?: Party): BotKind[] {
  const bots = botsIn(settings, role);
  if (bots.length === 0) {
    throw new Refusal(
      'no_tokens',
      `No ${role ?? 'bot'} token is set. Run \`ofage init\`, or fill in a copy of .env.example named .env.`,
    );
  }
  if (new Set(bots.map(({ setting }) => settings[setting])).size < bots.length) {
    throw new Refusal(
      'token_shared',
      'Two settings hold the same token. The consumer and the provider each need a bot of their own.',
    );
  }
  return bots;
}
