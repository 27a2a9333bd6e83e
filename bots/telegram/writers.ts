import { MINUTE } from '../../protocol/time.js';
import type { Consumer } from '../consumer/context.js';
import { gatesIn } from '../consumer/gates/find.js';
import { memberArrived } from '../consumer/seats/arrivals.js';
import { memberWrote } from '../consumer/seats/unchecked.js';
import type { Speaker } from './send.js';
import { type IncomingMessage, isComment, type User } from './update-schema.js';

/** Writing is the only sign of a commenter, or of a member who was there before the gate. Only a bare command is read. */

export type Writers = (
  message: IncomingMessage,
  from: User,
  when: { at: Date; order: number },
) => Promise<void>;

const REMEMBER_MS = 10 * MINUTE;

/** Whether a chat has a gate, and people can write there without joining. Any reply is in a thread, so most do not. */
function discussionGroups(consumer: Consumer, { api }: Speaker): (chatId: number) => Promise<boolean> {
  const known = new Map<number, { open: boolean; until: number }>();
  return async (chatId) => {
    const now = consumer.now().getTime();
    if ((known.get(chatId)?.until ?? 0) < now) {
      if ((await gatesIn(consumer, `telegram:${chatId}`)).length === 0) return false;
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

export function watchWriters(consumer: Consumer, speaker: Speaker): Writers {
  const takesComments = discussionGroups(consumer, speaker);
  return async (message, { id, language_code: locale }, when) => {
    const writer = { ref: `telegram:${message.chat.id}`, account: `telegram:${id}`, locale };
    if (isComment(message) && (await takesComments(message.chat.id))) {
      const thread = String(message.message_thread_id);
      await memberArrived(consumer, { ...writer, thread, where: 'commenting', ...when });
    }
    // A newcomer's `/verify` is not for deleting: we are about to answer it.
    const isCommand = /^\/\w+$/.test(message.text?.replace(`@${speaker.username}`, '') ?? '');
    await memberWrote(consumer, writer, isCommand ? null : String(message.message_id));
  };
}
