import type { WebhookInfo } from 'grammy/types';
import type { Party } from '../../protocol/txt-record.js';
import { telegramInvite } from '../chat/invites.js';
import type { Probe } from '../consumer/platform.js';
import type { Settings } from '../runtime/settings/settings.js';
import { createApi, explainLogin } from './api.js';
import { inspectChat } from './doors.js';

const TIMEOUT_SECONDS = 5;

function problemsOf(
  { url, last_error_date = 0, last_error_message = '', pending_update_count }: WebhookInfo,
  wanted?: string,
): Probe['problems'] {
  if (url && url !== wanted) {
    const message =
      'Telegram sends its updates to another webhook. `ofage start` replaces that, so stop any other program that uses this token.';
    return [{ fatal: false, code: 'webhook_elsewhere', message }];
  }
  if (!url || pending_update_count === 0 || last_error_date === 0) return [];
  const message = `Telegram cannot deliver ${pending_update_count} updates to TELEGRAM_WEBHOOK_URL (${last_error_message.slice(0, 120)}). Check the proxy, its certificate, and that ofage is running.`;
  return [{ fatal: true, code: 'webhook_failing', message }];
}

/** Only `whoStarted` reads updates, so the rest does not disturb a running bot. */
export async function probe(settings: Settings, side: Party, token: string): Promise<Probe> {
  let clockAhead: number | undefined;
  // grammY shows no headers. Its own abort signal is of a kind that Node's `fetch` refuses.
  const timed: typeof fetch = async (url, init) => {
    const response = await fetch(url, { ...init, signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000) });
    clockAhead = Date.now() - Date.parse(response.headers.get('date') ?? '');
    return response;
  };
  const api = createApi(settings, token, TIMEOUT_SECONDS, timed);
  const refuse = (error: unknown): never => {
    throw explainLogin(error, `TELEGRAM_${side.toUpperCase()}_TOKEN`);
  };
  const [{ id, username }, webhook] = await Promise.all([api.getMe(), api.getWebhookInfo()]).catch(refuse);
  return {
    name: `@${username}`,
    invite: telegramInvite(username, side),
    clockAhead,
    problems: problemsOf(
      webhook,
      settings.TELEGRAM_WEBHOOK_URL &&
        `${settings.TELEGRAM_WEBHOOK_URL.replace(/\/+$/, '')}/telegram/${side}`,
    ),
    async whoStarted(payload) {
      if (webhook.url) return undefined;
      // With no offset, the updates stay for the bot. The wait is for one that is still on its way.
      const updates = await api.getUpdates({ timeout: 2 }).catch(refuse);
      const sender = updates.find(({ message }) => message?.text === `/start ${payload}`)?.message?.from;
      return sender && `telegram:${sender.id}`;
    },
    inspect: (door) => inspectChat(api, id, door),
  };
}
