import { Refusal } from '../../protocol/errors.js';
import { type BotKind, probeBot } from '../app/bots.js';
import { discordInvite } from '../chat/invites.js';
import type { Probe } from '../consumer/platform.js';
import type { Settings } from '../runtime/settings/settings.js';
import { tell } from './command.js';

const ADVICE = {
  discord:
    "A token has three parts with dots between them, and is not the application's id, public key or client secret. " +
    "Press Reset Token on the app's Bot page to get it.",
  telegram:
    "A token is a number, a colon and a long code, and is not the bot's name. Send /token to @BotFather to get it.",
};

/** Both platforms start a token with the bot's id. Undefined if this is no token. */
function idIn(token: string, { platform }: BotKind): string | undefined {
  if (platform === 'telegram') return /^(\d+):[\w-]+$/.exec(token)?.[1];
  const [, first = ''] = /^([\w-]+)\.[\w-]+\.[\w-]+$/.exec(token) ?? [];
  return /^\d+$/.exec(Buffer.from(first, 'base64').toString())?.[0];
}

export function idInToken(token: string, bot: BotKind): string {
  const id = idIn(token, bot);
  if (id) return id;
  throw new Refusal('token_malformed', `That is not the ${bot.label} bot's token. ${ADVICE[bot.platform]}`);
}

/** As much as can be known yet. */
export type Seen = Partial<Pick<Probe, 'invite' | 'owner' | 'whoStarted'>>;

/** Refuses what is not a working token. */
export async function checkToken(settings: Settings, bot: BotKind, offline: boolean): Promise<Seen> {
  const id = idInToken(settings[bot.setting] ?? '', bot);
  // A Telegram link needs the bot's name, which its token does not hold.
  const known = bot.platform === 'discord' ? { invite: discordInvite(id, bot.side) } : {};
  if (offline) return known;
  try {
    return await probeBot(settings, bot);
  } catch (error) {
    if (!(error instanceof Refusal) || error.code === 'token_rejected') throw error;
    tell(`${error.message} The token is kept unchecked.`);
    return known;
  }
}
