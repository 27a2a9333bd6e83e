import {
  type APIChannel,
  type APIMessage,
  DiscordAPIError,
  MessageFlags,
  RateLimitError,
  type REST,
  RESTJSONErrorCodes,
  Routes,
} from 'discord.js';
import { idOf, type Messenger, type Reply } from '../chat/chat.js';
import { RetryLater } from '../runtime/jobs/jobs.js';
import { renderReply } from './render.js';
import { unpackHandle } from './reply-handle.js';

/**
 * Jobs use the REST API alone, never the gateway's cache, so any replica can run any job whichever
 * shards it holds.
 */

/** Discord's code for a request that it would refuse again. Anything else is thrown, to be retried. */
export function refusalCode(error: unknown): number {
  if (error instanceof RateLimitError) throw new RetryLater(error.retryAfter);
  if (!(error instanceof DiscordAPIError) || error.status === 401) throw error;
  if (error.code === RESTJSONErrorCodes.OpeningDirectMessagesTooFast) throw new RetryLater(10_000);
  return Number(error.code);
}

/** Undefined where Discord refuses. */
export function unlessRefused<T>(request: Promise<unknown>): Promise<T | undefined> {
  return (request as Promise<T>).catch((error) => void refusalCode(error));
}

export async function send(
  rest: REST,
  channelId: string,
  reply: Reply,
  locale: string,
): Promise<string | undefined> {
  return (
    await unlessRefused<APIMessage>(rest.post(Routes.channelMessages(channelId), renderReply(reply, locale)))
  )?.id;
}

export function createMessenger(rest: REST): Messenger {
  return {
    async tell({ account, locale, replyTo }, reply) {
      const handle = unpackHandle(replyTo);
      if (handle) {
        const { body, files } = renderReply(reply, locale);
        const request = { body: { ...body, flags: MessageFlags.Ephemeral }, files, auth: false };
        const route = Routes.webhook(handle.applicationId, handle.token);
        // An expired handle is a 401, and a DM is the fallback for that as for anything else.
        if (
          await rest.post(route, request).then(
            () => true,
            () => false,
          )
        )
          return true;
      }
      const dm = await unlessRefused<APIChannel>(
        rest.post(Routes.userChannels(), { body: { recipient_id: idOf(account) } }),
      );
      return dm !== undefined && (await send(rest, dm.id, reply, locale)) !== undefined;
    },
  };
}
