import { idOf } from '../chat/chat.js';
import type { ChannelWriters } from '../consumer/platform.js';
import { recent } from '../runtime/recent.js';
import { NO_RIGHTS, NO_SUCH_USER, NOT_IN_CHAT, UNDELETABLE, unless } from './api.js';
import type { Speaker } from './send.js';

export function channelWriters({ api, id }: Speaker, now: () => Date): ChannelWriters {
  const numberOf = (ref: string): number => Number(idOf(ref));
  async function look(chatId: number): ReturnType<ChannelWriters['look']> {
    const [chat, me] = await Promise.all([
      unless([NOT_IN_CHAT], api.getChat(chatId)),
      unless([NOT_IN_CHAT, NO_RIGHTS, NO_SUCH_USER], api.getChatMember(chatId, id)),
    ]);
    if (chat?.type !== 'supergroup') return undefined;
    return {
      mayDelete: me?.status === 'administrator' && me.can_delete_messages,
      linked: chat.linked_chat_id ? `telegram:${chat.linked_chat_id}` : undefined,
    };
  }
  const glance = recent(now, look);
  return {
    look: (ref) => look(numberOf(ref)),
    glance: (ref) => glance(numberOf(ref)),
    remove: async (ref, message) =>
      void (await unless([NOT_IN_CHAT, UNDELETABLE], api.deleteMessage(numberOf(ref), Number(message)))),
  };
}
