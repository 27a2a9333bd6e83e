import { type APIUser, REST, Routes } from 'discord.js';
import type { Party } from '../../protocol/txt-record.js';
import { discordInvite } from '../chat/invites.js';
import type { Probe } from '../consumer/platform.js';
import type { Settings } from '../runtime/settings/settings.js';
import { explainLogin } from './client.js';
import { discordDoors } from './doors.js';

/** Uses only the REST API, so it does not disturb a running bot or count as a login. */
export async function probe(settings: Settings, side: Party, token: string): Promise<Probe> {
  const rest = new REST({
    ...(settings.DISCORD_API_URL && { api: settings.DISCORD_API_URL }),
    timeout: 10_000,
    retries: 0,
  }).setToken(token);
  const me = (await rest.get(Routes.user()).catch((error) => {
    throw explainLogin(error, `DISCORD_${side.toUpperCase()}_TOKEN`);
  })) as APIUser;
  const { inspect } = discordDoors(rest, () => me.id, settings.DISCORD_MEMBER_EVENTS);
  return { name: me.username, invite: discordInvite(me.id, side), inspect };
}
