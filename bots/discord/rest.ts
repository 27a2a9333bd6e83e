import { type APIMessage, REST, type RESTOptions, Routes } from 'discord.js';
import { sha256 } from '../../protocol/signature.js';
import { MINUTE } from '../../protocol/time.js';
import type { Reply } from '../chat/chat.js';
import type { Settings } from '../runtime/settings/settings.js';
import { unless } from './refusals.js';
import { renderReply } from './render.js';

/**
 * Jobs use the REST API alone, never the gateway's cache, so any replica can run any job whichever
 * shards it holds.
 */

export interface Line {
  rest: REST;
  /** For answers to interactions, which the bot's overall limit does not count. */
  replies: REST;
  /** The bot's own commands, by name. Filled in as it connects. */
  commandIds: Record<string, string>;
  /** What the messenger has to do unprompted. It is run often while the bot is connected. */
  upkeep?(): Promise<void>;
}

/** No call waits or is repeated inside the library: a job is put back in line instead. */
export function restOptions({ DISCORD_API_URL: api }: Settings): Partial<RESTOptions> {
  return {
    ...(api && { api }),
    timeout: 10_000,
    retries: 0,
    rejectOnRateLimit: () => true,
    handlerSweepInterval: MINUTE,
  };
}

export function lineFor(rest: REST, settings: Settings): Line {
  const replies = new REST({
    ...restOptions(settings),
    retries: 2,
    globalRequestsPerSecond: Number.POSITIVE_INFINITY,
  });
  return { rest, replies, commandIds: {} };
}

/** The message's id, or undefined after one of the `expected` refusals. */
export async function send(
  { rest, commandIds }: Line,
  channelId: string,
  reply: Reply,
  locale: string,
  expected: readonly number[],
): Promise<string | undefined> {
  const { body, files } = renderReply(reply, locale, commandIds);
  const once = reply.once && { nonce: sha256(reply.once).slice(0, 25), enforce_nonce: true };
  const request = rest.post(Routes.channelMessages(channelId), { body: { ...body, ...once }, files });
  return (await unless<APIMessage>(expected, request))?.id;
}
