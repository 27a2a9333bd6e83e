import type { Party } from '../../protocol/txt-record.js';
import { telegramInvite } from '../chat/invites.js';
import type { Probe } from '../consumer/platform.js';
import type { Settings } from '../runtime/settings/settings.js';
import { createApi, explainLogin } from './api.js';
import { inspectChat } from './doors.js';

/** Reads no updates, so it does not disturb a running bot. */
export async function probe(settings: Settings, side: Party, token: string): Promise<Probe> {
  const api = createApi(settings, token, 5);
  const { id, username } = await api.getMe().catch((error) => {
    throw explainLogin(error, `TELEGRAM_${side.toUpperCase()}_TOKEN`);
  });
  return {
    name: `@${username}`,
    invite: telegramInvite(username, side),
    inspect: (door) => inspectChat(api, id, door),
  };
}
