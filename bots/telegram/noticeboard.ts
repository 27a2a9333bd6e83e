import { idOf, type Reply } from '../chat/chat.js';
import { say } from '../chat/messages/say.js';
import type { Channel, ChatGuard, ConsumerPlatform } from '../consumer/platform.js';
import type { Log } from '../runtime/log.js';
import { call, NO_RIGHTS, NO_SUCH_USER, NO_TOPIC, NOT_IN_CHAT, UNDELETABLE, unless } from './api.js';
import { MAIN_CHAT, TOPIC } from './calls.js';
import { renderReply } from './render.js';
import { type Destination, type Speaker, send } from './send.js';
import { isInChat } from './update-schema.js';

/** The consumer's messages in chats. */

const CANNOT_POST = [NOT_IN_CHAT, NO_RIGHTS, NO_TOPIC];

function destinationOf({ ref, channel, locale, replyTo, forAdmin }: Channel): Destination {
  const how = {
    locale,
    replyTo: replyTo ? Number(replyTo) : undefined,
    share: forAdmin ? 'admin' : 'notice',
  } as const;
  if (channel.startsWith(TOPIC))
    return { ...how, chatId: Number(idOf(ref)), threadId: Number(channel.slice(TOPIC.length)) };
  return { ...how, chatId: Number(channel === MAIN_CHAT ? idOf(ref) : channel) };
}

export function noticeboard(
  speaker: Speaker,
  log: Log,
): Pick<ConsumerPlatform, 'post' | 'edit' | 'unpost' | 'look'> & Pick<ChatGuard, 'whisper'> {
  const { api } = speaker;
  let mayWhisper = true;

  /** The topic may have been closed or deleted since. */
  async function post(
    { threadId, ...chat }: Destination,
    reply: Reply,
    expected: RegExp[],
  ): Promise<number | undefined> {
    const inTopic = threadId ? await send(speaker, { ...chat, threadId }, reply, expected) : undefined;
    return inTopic ?? send(speaker, chat, reply, expected);
  }

  async function unpost(chatId: number, id: number): Promise<void> {
    await unless([NOT_IN_CHAT, UNDELETABLE], api.deleteMessage(chatId, id));
  }

  return {
    post: async (to, reply) => (await post(destinationOf(to), reply, CANNOT_POST))?.toString(),
    async edit(at, id, reply) {
      const { chatId, locale } = destinationOf(at);
      const { text, ...rest } = renderReply(reply, { ...speaker, locale, inPublic: true });
      const gone = /message to edit not found|can't be edited|upgraded to a supergroup/;
      return (
        (await unless(
          [...CANNOT_POST, gone, /not modified/],
          api.editMessageText(chatId, Number(id), text, rest),
        )) !== undefined
      );
    },
    unpost: (from, id) => unpost(destinationOf(from).chatId, Number(id)),

    async whisper(to, account, reply) {
      const where = { ...destinationOf(to), onlyFor: Number(idOf(account)), share: 'personal' } as const;
      // Only groups have such messages. In a channel, everyone might see it.
      const chat = mayWhisper ? await unless([NOT_IN_CHAT], api.getChat(where.chatId)) : undefined;
      const id =
        chat && chat.type !== 'channel'
          ? await post(where, reply, [...CANNOT_POST, NO_SUCH_USER])
          : undefined;
      if (!id) return id === 0;
      // An ephemeral message has the id 0, so this server ignored the request.
      mayWhisper = false;
      log.error(
        'TELEGRAM_API_URL does not know ephemeral messages, which need Bot API 10.2. No more are sent.',
      );
      await unpost(where.chatId, id);
      return false;
    },

    async look(at, probe) {
      const to = destinationOf(at);
      const me = await unless(
        [NOT_IN_CHAT, NO_RIGHTS, NO_SUCH_USER],
        api.getChatMember(to.chatId, speaker.id),
      );
      if (!me || !isInChat(me) || (me.status === 'restricted' && !me.can_send_messages)) return 'lost';
      const posts = me.status === 'administrator' && me.can_post_messages;
      const chat = await call(api.getChat(to.chatId));
      if (chat.type === 'channel' && !posts) return 'lost';
      if (!chat.is_forum || !probe) return 'open';
      // Only a post shows whether a topic is open.
      const id = await send(
        speaker,
        { ...to, share: 'admin' },
        { text: say('topicCheck'), ping: [] },
        CANNOT_POST,
      );
      if (id) await unpost(to.chatId, id);
      return id ? 'open' : to.threadId ? 'topicClosed' : 'lost';
    },
  };
}
