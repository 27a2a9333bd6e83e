import { autoRetry } from '@grammyjs/auto-retry';
import { Api, GrammyError } from 'grammy';
import { Refusal } from '../../protocol/errors.js';
import { RetryLater } from '../runtime/jobs/jobs.js';
import { PlatformBusy } from '../runtime/jobs/loop.js';
import type { Settings } from '../runtime/settings/settings.js';

/** grammY's default timeout is 500 s. A job waits out a short rate limit, and is rescheduled for a longer one. */
export function createApi(settings: Settings, token: string, timeoutSeconds = 10): Api {
  const apiRoot = settings.TELEGRAM_API_URL?.replace(/\/+$/, '');
  const api = new Api(token, { timeoutSeconds, ...(apiRoot && { apiRoot }) });
  api.config.use(
    autoRetry({
      maxRetryAttempts: 1,
      maxDelaySeconds: 2,
      rethrowHttpErrors: true,
      rethrowInternalServerErrors: true,
    }),
  );
  return api;
}

/** Telegram's words for a request that it would refuse again. Anything else is thrown, to be retried. */
export function refusalOf(error: unknown): string {
  if (!(error instanceof GrammyError)) throw error;
  if (error.error_code === 429) throw new RetryLater((error.parameters.retry_after ?? 1) * 1000);
  if (error.error_code !== 400 && error.error_code !== 403) throw error;
  return error.description;
}

/** Undefined where Telegram refuses. */
export function unlessRefused<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error) => void refusalOf(error));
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
  return new Refusal(
    'token_rejected',
    `Telegram refused ${setting}. Get the token from @BotFather, and paste it again.`,
  );
}
