import { type APIChannel, Routes } from 'discord.js';
import { SECOND } from '../../protocol/time.js';
import { idOf, type Messenger, type Reply } from '../chat/chat.js';
import type { Context } from '../exchange/party.js';
import { Pace } from '../runtime/jobs/pace.js';
import { RetryLater } from '../runtime/jobs/retry.js';
import { Turns } from '../runtime/jobs/turns.js';
import { Quarantine } from './quarantine.js';
import { CODE, isRefusal, outlastingLimits, QUARANTINED, unless } from './refusals.js';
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
/** The ordinary limit on opening DMs is shorter. It is waited out in line, so that nobody loses their place. */
const SHORT_LIMIT_MS = 2 * SECOND;

/** `onQuarantine` hears when one begins, and when a DM shows that there is none. */
export function createMessenger(
  line: Line,
  context: Pick<Context, 'log' | 'now'>,
  onQuarantine: (quarantined: boolean) => unknown,
): Required<Messenger> {
  const pace = new Pace(context.now);
  const turns = new Turns();
  const quarantine = new Quarantine(context, onQuarantine);
  /** Whose DM Discord last refused to open. Opening it again shows them nothing, so it serves as a test. */
  let unopened: string | undefined;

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

  /** The channel's id. Undefined if they cannot be written to, or the bot is quarantined. */
  async function open(account: string): Promise<string | undefined> {
    if (quarantine.wait === 0) {
      try {
        const body = { recipient_id: idOf(account) };
        const channel = await outlastingLimits(
          () => unless<APIChannel>(DMS_CLOSED, line.rest.post(Routes.userChannels(), { body })),
          SHORT_LIMIT_MS,
        );
        if (unopened) await quarantine.lift();
        unopened = undefined;
        return channel?.id;
      } catch (error) {
        if (error instanceof RetryLater) quarantine.pause(error.milliseconds);
        else if (isRefusal(error, [QUARANTINED])) quarantine.flag();
        else throw error;
        unopened = account;
      }
    }
    if (!quarantine.holds) throw new RetryLater(quarantine.wait, 'bot');
    await quarantine.report();
    return undefined;
  }

  async function dm(account: string, lane: string, reply: Reply, locale: string): Promise<boolean> {
    // Opening DMs is one limit for the whole bot, and the library would serve it in order of arrival.
    const channel = await turns.take(lane, () => open(account));
    try {
      const sent =
        channel !== undefined && (await send(line, channel, reply, locale, DMS_CLOSED)) !== undefined;
      if (sent && !unopened) await quarantine.lift();
      return sent;
    } catch (error) {
      if (!isRefusal(error, [QUARANTINED])) throw error;
      quarantine.flag();
      await quarantine.report();
      return false;
    }
  }

  /** The more a community has sent, the more of the overall allowance it leaves to the others. */
  function paceUnasked(community: string): void {
    const earlier = pace.take(community, UNASKED.forACommunity, UNASKED.windowMs, 'community');
    try {
      pace.take('', UNASKED.inAll - earlier, UNASKED.windowMs, 'community');
    } catch (error) {
      pace.giveBack(community);
      throw error;
    }
  }

  line.upkeep = async () => {
    await quarantine.report();
    const account = unopened;
    if (!account || quarantine.wait > 0) return;
    await turns
      .take('', () => open(account))
      .catch((error) => {
        if (!(error instanceof RetryLater)) throw error;
      });
  };

  return {
    isQuarantined: () => quarantine.holds,
    async tell({ account, locale, replyTo, unasked, lane = unasked ?? '' }, reply) {
      const handle = unpackHandle(replyTo);
      if (handle && (await rewrite(handle, reply, locale))) return true;
      if (quarantine.holds && quarantine.wait > 0) return false;
      if (unasked) paceUnasked(unasked);
      return dm(account, lane, reply, locale);
    },
  };
}
