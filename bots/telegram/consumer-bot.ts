import type { Hono } from 'hono';
import { say } from '../chat/messages/say.js';
import { consumerBot } from '../consumer/bot.js';
import { wroteAsChannel } from '../consumer/channel-writers.js';
import { botAdded, botRemoved, communityMoved } from '../consumer/communities.js';
import type { Consumer } from '../consumer/context.js';
import { rightsChanged } from '../consumer/gates/faults.js';
import { memberArrived } from '../consumer/seats/arrivals.js';
import { describeError } from '../runtime/log.js';
import { call, UNDELETABLE, UNREACHABLE, unless } from './api.js';
import { channelWriters } from './channel-writers.js';
import { connect } from './client.js';
import { telegramDoors } from './doors.js';
import { joinAnnounced, memberChanged, refOf, whenOf } from './member-events.js';
import { type Speaker, send } from './send.js';
import { isAsChannel, isInChat, isWriting, type MemberChange, type Update } from './update-schema.js';
import { type Writers, watchWriters } from './writers.js';

/** A courtesy call that must not hold up the updates behind it. */
function aside(consumer: Consumer, request: Promise<unknown>): void {
  call(request).catch((error) => consumer.log.warn(describeError(error), 'a Telegram courtesy call failed'));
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
  aside(
    consumer,
    send(speaker, { chatId: from.id, locale: from.language_code ?? 'en' }, { text }, [UNREACHABLE]),
  );
}

async function joinRequested(
  consumer: Consumer,
  { api }: Speaker,
  request: NonNullable<Update['chat_join_request']>,
  updateId: number,
): Promise<void> {
  const { chat, from, user_chat_id, date, query_id } = request;
  const ref = refOf(chat.id);
  // A guard bot has 10 s to answer, which no person can make. The request then waits like any other.
  if (query_id) aside(consumer, api.answerChatJoinRequestQuery(query_id, 'queue'));
  const arrival = { ref, account: refOf(from.id), locale: from.language_code, ...whenOf(date, updateId) };
  await memberArrived(consumer, { ...arrival, where: 'outside', replyTo: String(user_chat_id) });
}

function eventFor(
  consumer: Consumer,
  speaker: Speaker,
  wrote: Writers,
  update: Update,
): (() => Promise<void>) | undefined {
  const { update_id: id, message, chat_member, my_chat_member, chat_join_request } = update;
  if (chat_join_request) return () => joinRequested(consumer, speaker, chat_join_request, id);
  if (chat_member) return () => memberChanged(consumer, speaker.id, chat_member, id);
  if (my_chat_member && my_chat_member.chat.type !== 'private')
    return () => botChanged(consumer, speaker, my_chat_member);
  if (message && isAsChannel(message) && !message.is_automatic_forward)
    return () =>
      wroteAsChannel(
        consumer,
        refOf(message.chat.id),
        refOf(message.sender_chat.id),
        String(message.message_id),
      );
  if (message?.from && isWriting(message)) {
    const { from } = message;
    return () => wrote(message, from, whenOf(message.date ?? 0, id));
  }
  if (message?.new_chat_members) return () => joinAnnounced(consumer, message, id);
  // It names someone whom we have just removed. Without the right to delete it, it stays.
  if (message?.left_chat_member && message.from?.id === speaker.id)
    return async () =>
      aside(
        consumer,
        unless([UNDELETABLE], speaker.api.deleteMessage(message.chat.id, message.message_id ?? 0)),
      );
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
      consumer.platforms.telegram.channelWriters = channelWriters(speaker, consumer.now);
      const wrote = watchWriters(consumer, speaker);
      return (update) => eventFor(consumer, speaker, wrote, update);
    },
  });
}
