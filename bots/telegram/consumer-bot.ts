import type { Hono } from 'hono';
import { say } from '../chat/messages/say.js';
import { consumerBot } from '../consumer/bot.js';
import { botAdded, botRemoved, communityMoved } from '../consumer/communities.js';
import type { Consumer } from '../consumer/context.js';
import { rightsChanged } from '../consumer/gates/faults.js';
import { memberArrived, memberLeft, memberModerated } from '../consumer/seats/arrivals.js';
import { describeError } from '../runtime/log.js';
import { connect } from './client.js';
import { telegramDoors } from './doors.js';
import { ANONYMOUS_ADMIN } from './parse-command.js';
import { type Speaker, send } from './send.js';
import { isAdmin, isInChat, type MemberChange, type Update } from './update-schema.js';

const refOf = (id: number | string): string => `telegram:${id}`;

/** A courtesy call that must not hold up the updates behind it. */
function aside(consumer: Consumer, call: Promise<unknown>): void {
  call.catch((error) => consumer.log.debug(describeError(error), 'a Telegram courtesy call failed'));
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
  if (from.id === botId || from.id === user.id) return;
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
  if (!isInChat(new_chat_member)) return botRemoved(consumer, [ref]);
  await botAdded(consumer, ref);
  await rightsChanged(consumer, ref);
  if (chat.type !== 'channel' || isInChat(old_chat_member)) return;
  // A private channel's id is shown nowhere else.
  const text = say('channelHowTo', {
    community: chat.title ?? '',
    command: { code: `/gate setup 18 chat=${chat.id}` },
  });
  aside(consumer, send(speaker, { chatId: from.id, locale: 'en' }, { text }));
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

function eventFor(consumer: Consumer, speaker: Speaker, update: Update): (() => Promise<void>) | undefined {
  const { message, chat_member, my_chat_member, chat_join_request } = update;
  if (chat_join_request) return () => joinRequested(consumer, speaker, chat_join_request);
  if (chat_member) return () => memberChanged(consumer, speaker.id, chat_member);
  if (my_chat_member && my_chat_member.chat.type !== 'private')
    return () => botChanged(consumer, speaker, my_chat_member);
  if (!message?.migrate_to_chat_id && !message?.migrate_from_chat_id) return undefined;
  const { chat, migrate_from_chat_id: from = chat.id, migrate_to_chat_id: to = chat.id } = message;
  return () => communityMoved(consumer, refOf(from), refOf(to));
}

/** A call can meet the upgrade to a supergroup before the service message does. */
function followUpgrades(consumer: Consumer, { api }: Speaker): void {
  api.config.use(async (call, method, payload, signal) => {
    const result = await call(method, payload, signal);
    const movedTo = result.ok ? undefined : result.parameters?.migrate_to_chat_id;
    if (!movedTo || !('chat_id' in payload)) return result;
    await communityMoved(consumer, refOf(payload.chat_id as number), refOf(movedTo));
    return call(method, { ...payload, chat_id: movedTo }, signal);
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
    attach(speaker) {
      followUpgrades(consumer, speaker);
      consumer.platforms.telegram = telegramDoors(speaker, consumer.now);
      return (update) => eventFor(consumer, speaker, update);
    },
  });
}
