import type { Hono } from 'hono';
import { MINUTE } from '../../protocol/time.js';
import { say } from '../chat/messages/say.js';
import { consumerBot } from '../consumer/bot.js';
import { botAdded, botRemoved, communityMoved } from '../consumer/communities.js';
import type { Consumer } from '../consumer/context.js';
import { rightsChanged } from '../consumer/gates/faults.js';
import { gatesIn } from '../consumer/gates/find.js';
import { memberArrived, memberLeft, memberModerated } from '../consumer/seats/arrivals.js';
import { describeError } from '../runtime/log.js';
import { call, UNREACHABLE } from './api.js';
import { connect } from './client.js';
import { telegramDoors } from './doors.js';
import { ANONYMOUS_ADMIN } from './parse-command.js';
import { type Speaker, send } from './send.js';
import { isAdmin, isComment, isInChat, type MemberChange, standingOf, type Update } from './update-schema.js';

const refOf = (id: number | string): string => `telegram:${id}`;

/** A courtesy call that must not hold up the updates behind it. */
function aside(consumer: Consumer, request: Promise<unknown>): void {
  call(request).catch((error) => consumer.log.warn(describeError(error), 'a Telegram courtesy call failed'));
}

async function memberChanged(consumer: Consumer, botId: number, change: MemberChange): Promise<void> {
  const { chat, from, date, old_chat_member: before, new_chat_member: now } = change;
  const { user } = now;
  const [ref, account] = [refOf(chat.id), refOf(user.id)];
  if (user.is_bot) return;
  const at = new Date(date * 1000);
  if (isInChat(now) && !isInChat(before)) {
    // A channel's subscribers can be neither muted nor asked, so nobody waits inside one.
    const waiting = chat.type === 'channel' ? null : 'inside';
    return memberArrived(consumer, { ref, account, locale: user.language_code, waiting, at });
  }
  if (!isInChat(now) && (isInChat(before) || now.status === 'kicked'))
    await memberLeft(consumer, ref, account, at);
  if (from.id === botId || from.id === user.id || standingOf(before) === standingOf(now)) return;
  // A captcha bot lifts its own restriction too. That is nobody's decision to let them past this gate.
  const byPerson = !from.is_bot || from.id === ANONYMOUS_ADMIN;
  await memberModerated(consumer, ref, account, (now.status === 'member' && byPerson) || isAdmin(now));
}

async function botChanged(
  consumer: Consumer,
  speaker: Speaker,
  { chat, from, old_chat_member, new_chat_member }: MemberChange,
): Promise<void> {
  const ref = refOf(chat.id);
  await rightsChanged(consumer, ref);
  if (!isInChat(new_chat_member)) return botRemoved(consumer, [ref]);
  await botAdded(consumer, ref);
  if (chat.type !== 'channel' || isInChat(old_chat_member)) return;
  // A private channel's id is shown nowhere else.
  const text = say('channelHowTo', {
    community: chat.title ?? '',
    command: { code: `/gate setup 18 chat=${chat.id}` },
  });
  aside(consumer, send(speaker, { chatId: from.id, locale: 'en' }, { text }, [UNREACHABLE]));
}

async function joinRequested(
  consumer: Consumer,
  { api }: Speaker,
  request: NonNullable<Update['chat_join_request']>,
): Promise<void> {
  const { chat, from, user_chat_id, date, query_id } = request;
  const ref = refOf(chat.id);
  // A guard bot has 10 s to answer, which no person can make. The request then waits like any other.
  if (query_id) aside(consumer, api.answerChatJoinRequestQuery(query_id, 'queue'));
  const arrival = { ref, account: refOf(from.id), locale: from.language_code, at: new Date(date * 1000) };
  await memberArrived(consumer, { ...arrival, waiting: 'outside', replyTo: String(user_chat_id) });
}

const REMEMBER_MS = 10 * MINUTE;

/** Whether a chat has a gate, and people can write there without joining. Any reply is in a thread, so most do not. */
function discussionGroups(consumer: Consumer, { api }: Speaker): (chatId: number) => Promise<boolean> {
  const known = new Map<number, { open: boolean; until: number }>();
  return async (chatId) => {
    const now = consumer.now().getTime();
    if ((known.get(chatId)?.until ?? 0) < now) {
      if ((await gatesIn(consumer, refOf(chatId))).length === 0) return false;
      // If Telegram will not say, each commenter is looked up instead.
      const open = await api.getChat(chatId).then(
        (chat) => chat.linked_chat_id !== undefined && !chat.join_to_send_messages,
        () => true,
      );
      known.set(chatId, { open, until: now + REMEMBER_MS });
    }
    return known.get(chatId)?.open ?? true;
  };
}

function eventFor(
  consumer: Consumer,
  speaker: Speaker,
  takesComments: (chatId: number) => Promise<boolean>,
  update: Update,
): (() => Promise<void>) | undefined {
  const { message, chat_member, my_chat_member, chat_join_request } = update;
  if (chat_join_request) return () => joinRequested(consumer, speaker, chat_join_request);
  if (chat_member) return () => memberChanged(consumer, speaker.id, chat_member);
  if (my_chat_member && my_chat_member.chat.type !== 'private')
    return () => botChanged(consumer, speaker, my_chat_member);
  if (message?.from && !message.from.is_bot && !message.sender_chat && isComment(message)) {
    const { chat, from, message_thread_id } = message;
    const comment = {
      ref: refOf(chat.id),
      account: refOf(from.id),
      locale: from.language_code,
      replyTo: String(message_thread_id),
    };
    return async () => {
      if (await takesComments(chat.id))
        await memberArrived(consumer, { ...comment, waiting: 'commenting', at: consumer.now() });
    };
  }
  if (!message?.migrate_to_chat_id && !message?.migrate_from_chat_id) return undefined;
  const { chat, migrate_from_chat_id: from = chat.id, migrate_to_chat_id: to = chat.id } = message;
  return () => communityMoved(consumer, refOf(from), refOf(to));
}

/** A call can meet the upgrade to a supergroup before the service message does. */
function followUpgrades(consumer: Consumer, { api }: Speaker): void {
  api.config.use(async (previous, method, payload, signal) => {
    const result = await previous(method, payload, signal);
    const movedTo = result.ok ? undefined : result.parameters?.migrate_to_chat_id;
    if (!movedTo || !('chat_id' in payload)) return result;
    await communityMoved(consumer, refOf(payload.chat_id as number), refOf(movedTo));
    // Message ids start again there, so this one would name somebody else's message.
    if ('message_id' in payload) return result;
    return previous(method, { ...payload, chat_id: movedTo }, signal);
  });
}

export function startTelegramConsumer(
  consumer: Consumer,
  token: string,
  routes: Hono,
): ReturnType<typeof connect> {
  return connect({
    side: 'consumer',
    context: consumer,
    bot: consumerBot(consumer),
    token,
    routes,
    kinds: [
      'message',
      'channel_post',
      'callback_query',
      'chat_member',
      'my_chat_member',
      'chat_join_request',
    ],
    attach(speaker, isCurrent) {
      followUpgrades(consumer, speaker);
      consumer.platforms.telegram = telegramDoors(speaker, consumer, isCurrent);
      const takesComments = discussionGroups(consumer, speaker);
      return (update) => eventFor(consumer, speaker, takesComments, update);
    },
  });
}
