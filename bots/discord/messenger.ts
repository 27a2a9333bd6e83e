import { type APIChannel, Routes } from 'discord.js';
import { after, HOUR, SECOND } from '../../protocol/time.js';
import { idOf, type Messenger, type Reply } from '../chat/chat.js';
import type { Context } from '../exchange/party.js';
import { Pace } from '../runtime/jobs/pace.js';
import { CODE, isRefusal, QUARANTINED, unless } from './refusals.js';
import { renderReply } from './render.js';
import { type ReplyHandle, unpackHandle } from './reply-handle.js';
import { type Line, send } from './rest.js';

/** Private messages. Discord quarantines a bot that sends too many DMs that nobody asked for. */

export const DMS_CLOSED = [
  CODE.CannotSendMessagesToThisUser,
  50_278,
  CODE.UnknownUser,
  CODE.InvalidRecipients,
];
const REPLY_GONE = [CODE.InvalidWebhookToken, CODE.UnknownMessage];
const UNASKED = { forACommunity: 10, inAll: 30, windowMs: 10 * SECOND };
/** One DM is then tried, to see whether the quarantine has been lifted. */
const TRY_AGAIN_AFTER = HOUR;

/** `onQuarantine` hears when one begins, and when a DM shows that there is none. */
export function createMessenger(
  line: Line,
  { log, now }: Pick<Context, 'log' | 'now'>,
  onQuarantine: (quarantined: boolean) => unknown,
): Required<Messenger> {
  const pace = new Pace(now);
  let quarantinedAt: Date | undefined;
  let known: boolean | undefined;

  async function setQuarantine(at: Date | undefined): Promise<void> {
    const changed = Boolean(at) !== known;
    known = Boolean(at);
    quarantinedAt = at;
    if (changed && at)
      log.error('Discord has quarantined this bot, so it sends no DMs. Appeal to Discord support.');
    if (changed) await onQuarantine(at !== undefined);
  }

  /** Rewrites our reply to their press, which unlike a new message can be repeated safely. */
  async function rewrite(
    { applicationId, token }: ReplyHandle,
    reply: Reply,
    locale: string,
  ): Promise<boolean> {
    const { body, files } = renderReply(reply, locale, line.commandIds);
    const request = { body: { ...body, attachments: [] }, files, auth: false };
    try {
      return (
        (await unless(
          REPLY_GONE,
          line.replies.patch(Routes.webhookMessage(applicationId, token), request),
        )) !== undefined
      );
    } catch (error) {
      // The press has not been answered yet, or never will be.
      if (isRefusal(error, [CODE.UnknownWebhook])) return false;
      throw error;
    }
  }

  async function dm(account: string, reply: Reply, locale: string): Promise<boolean> {
    try {
      const opening = line.rest.post(Routes.userChannels(), { body: { recipient_id: idOf(account) } });
      const channel = await unless<APIChannel>(DMS_CLOSED, opening);
      const sent =
        channel !== undefined && (await send(line, channel.id, reply, locale, DMS_CLOSED)) !== undefined;
      if (sent) await setQuarantine(undefined);
      return sent;
    } catch (error) {
      if (!isRefusal(error, [QUARANTINED])) throw error;
      await setQuarantine(now());
      return false;
    }
  }

  return {
    isQuarantined: () => quarantinedAt !== undefined,
    async tell({ account, locale, replyTo, unasked }, reply) {
      const handle = unpackHandle(replyTo);
      if (handle && (await rewrite(handle, reply, locale))) return true;
      if (quarantinedAt && now() < after(quarantinedAt, TRY_AGAIN_AFTER)) return false;
      if (unasked) {
        pace.take(unasked, UNASKED.forACommunity, UNASKED.windowMs, 'community');
        pace.take('', UNASKED.inAll, UNASKED.windowMs, 'community');
      }
      return dm(account, reply, locale);
    },
  };
}
