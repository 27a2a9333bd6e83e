import { GatewayCloseCodes, RateLimitError } from 'discord.js';
import { Refusal } from '../../protocol/errors.js';
import { PlatformBusy } from '../runtime/jobs/loop.js';

export function outOfLogins(setting: string): Refusal {
  return new Refusal(
    'logins_exhausted',
    `${setting} has used up Discord's logins for the day. Find what keeps restarting the bot, and wait: more logins reset the token.`,
  );
}

/** Why a bot could not connect, in words for the operator. */
export function explainLogin(error: unknown, setting: string): Refusal {
  const { code, status, message = '' } = error as { code?: unknown; status?: unknown; message?: string };
  if (code === 'TokenInvalid' || status === 401 || /authentication failed/i.test(message)) {
    return new Refusal(
      'token_rejected',
      `Discord refused ${setting}. Reset the token on the app's Bot page, and paste the new one.`,
    );
  }
  if (/disallowed intents/i.test(message)) {
    return new Refusal(
      'intent_missing',
      "Turn on Server Members Intent on the consumer app's Bot page, or turn DISCORD_MEMBER_EVENTS off.",
    );
  }
  if (/not enough sessions remaining/i.test(message)) return outOfLogins(setting);
  if (error instanceof RateLimitError) return new PlatformBusy('Discord', setting, error.retryAfter);
  const handshakeRefused = /unexpected server response: (429|5\d\d)/i.test(message);
  if (Number(status) >= 500 || handshakeRefused) return new PlatformBusy('Discord', setting);
  const cause = String(code ?? status ?? (error as Error).name);
  return new Refusal(
    'platform_unreachable',
    `Discord could not be reached for ${setting} (${cause}). Check the network and DISCORD_API_URL.`,
  );
}

/** For a gateway connection that Discord has closed for good. */
export function explainClose(code: number, setting: string): Refusal {
  if (code === GatewayCloseCodes.AuthenticationFailed) return explainLogin({ status: 401 }, setting);
  if (code === GatewayCloseCodes.DisallowedIntents)
    return explainLogin({ message: 'disallowed intents' }, setting);
  return new Refusal(
    'gateway_closed',
    `Discord closed the connection of ${setting} for good (${code}). Check DISCORD_SHARD_COUNT, and start again.`,
  );
}
