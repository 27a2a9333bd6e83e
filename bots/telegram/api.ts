import { Api, GrammyError } from 'grammy';
import { Refusal } from '../../protocol/errors.js';
import { PlatformBusy } from '../runtime/jobs/loop.js';
import { Refused, RetryLater } from '../runtime/jobs/retry.js';
import type { Settings } from '../runtime/settings/settings.js';

/** grammY's default timeout is 500 s. No call waits out a limit: a job is put back in line instead. */
export function createApi(
  settings: Settings,
  token: string,
  timeoutSeconds = 10,
  fetch?: typeof globalThis.fetch,
): Api {
  const apiRoot = settings.TELEGRAM_API_URL?.replace(/\/+$/, '');
  return new Api(token, { timeoutSeconds, fetch, ...(apiRoot && { apiRoot }) });
}

/** Telegram has no codes for its refusals, only words. */
export const NOT_IN_CHAT =
  /chat not found|bot was kicked|bot is not a member|chat was deleted|CHANNEL_PRIVATE/i;
export const NO_SUCH_USER =
  /user not found|member not found|PARTICIPANT_ID_INVALID|USER_NOT_PARTICIPANT|USER_ID_INVALID/i;
export const NO_RIGHTS =
  /not enough rights|have no rights|need administrator rights|CHAT_ADMIN_REQUIRED|member list is inaccessible|CHAT_WRITE_FORBIDDEN|CHAT_RESTRICTED/i;
export const NO_TOPIC = /TOPIC_CLOSED|TOPIC_DELETED|thread not found/i;
export const UNREACHABLE =
  /bot was blocked|can't initiate conversation|user is deactivated|chat not found|PEER_ID_INVALID/i;

function translate(error: unknown): unknown {
  if (!(error instanceof GrammyError) || error.error_code >= 500) return error;
  const { method, error_code, description, parameters, payload } = error;
  if (error_code === 429)
    return new RetryLater(
      (parameters.retry_after ?? 1) * 1000,
      Number(payload.chat_id) < 0 ? 'community' : 'nobody',
    );
  // A description can quote what was sent.
  return new Refused(method, error_code, description.replace(/ ['"].*['"]/s, '').slice(0, 120));
}

export function call<T>(request: Promise<T>): Promise<T> {
  return request.catch((error) => {
    throw translate(error);
  });
}

export function isRefusal(error: unknown, expected: readonly RegExp[]): boolean {
  return error instanceof Refused && expected.some((words) => words.test(error.description));
}

/** Undefined where Telegram refuses in one of these ways. Any other refusal is thrown. */
export function unless<T>(expected: readonly RegExp[], request: Promise<T>): Promise<T | undefined> {
  return call(request).catch((error) => {
    if (isRefusal(error, expected)) return undefined;
    throw error;
  });
}

export function explainLogin(error: unknown, setting: string): Refusal {
  if (!(error instanceof GrammyError)) {
    return new Refusal(
      'platform_unreachable',
      `Telegram could not be reached for ${setting}. Check the network and TELEGRAM_API_URL.`,
    );
  }
  if (error.error_code >= 429)
    return new PlatformBusy('Telegram', setting, (error.parameters.retry_after ?? 0) * 1000);
  if (error.method === 'setWebhook') {
    return new Refusal(
      'webhook_rejected',
      'Telegram refused TELEGRAM_WEBHOOK_URL. It must be a public https:// address on port 443, 80, 88 or 8443.',
    );
  }
  return tokenRejected(setting);
}

export function tokenRejected(setting: string): Refusal {
  return new Refusal(
    'token_rejected',
    `Telegram refused ${setting}. Get the token from @BotFather, and paste it again.`,
  );
}

export const UNDELETABLE = /message to delete not found|message can't be deleted|upgraded to a supergroup/;
