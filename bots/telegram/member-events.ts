import type { Consumer } from '../consumer/context.js';
import { memberArrived, memberSanctioned, report } from '../consumer/seats/arrivals.js';
import { isSame } from '../consumer/seats/rules/sanctions.js';
import { ANONYMOUS_ADMIN } from './parse-command.js';
import { sanctionOf } from './restrictions.js';
import { type IncomingMessage, isInChat, type MemberChange } from './update-schema.js';

/** Telegram's updates about members, as events for their seats. */

export const refOf = (id: number | string): string => `telegram:${id}`;

/** Dates are in whole seconds. Update ids say what came first within one, but start again after a quiet week. */
export function whenOf(date: number, updateId: number): { at: Date; order: number } {
  return { at: new Date(date * 1000), order: date * 1e6 + (updateId % 1e6) };
}

export async function memberChanged(
  consumer: Consumer,
  botId: number,
  change: MemberChange,
  updateId: number,
): Promise<void> {
  const { chat, from, date, old_chat_member: was, new_chat_member: is } = change;
  const { user } = is;
  if (user.is_bot) return;
  const [ref, account] = [refOf(chat.id), refOf(user.id)];
  const { at, order } = whenOf(date, updateId);
  const [before, after] = [sanctionOf(was), sanctionOf(is)];
  if (!isSame(before, after) && from.id !== user.id) {
    const others = !from.is_bot || from.id === ANONYMOUS_ADMIN ? 'person' : 'bot';
    await memberSanctioned(consumer, ref, account, {
      by: from.id === botId ? 'us' : others,
      before,
      after,
      order,
    });
  }
  if (isInChat(is) && !isInChat(was)) {
    const approved = Boolean(change.via_join_request || change.invite_link?.creates_join_request);
    const where = chat.type === 'channel' ? null : 'inside';
    await memberArrived(consumer, { ref, account, locale: user.language_code, where, at, order, approved });
  } else if (isInChat(was) && !isInChat(is))
    await report(consumer, ref, account, { is: 'left', at: +at, order });
}

/** Every "joined" message is an arrival, since the update that goes with it can be lost. */
export async function joinAnnounced(
  consumer: Consumer,
  message: IncomingMessage,
  updateId: number,
): Promise<void> {
  const { chat, date = 0, message_id, new_chat_members: joined = [] } = message;
  // One that names several people is not one newcomer's to take with them.
  const joinMessage = joined.length === 1 ? String(message_id) : undefined;
  for (const { id, language_code: locale } of joined.filter(({ is_bot }) => !is_bot)) {
    const who = { ref: refOf(chat.id), account: refOf(id), locale };
    await memberArrived(consumer, { ...who, ...whenOf(date, updateId), where: 'inside', joinMessage });
  }
}
