import { Routes } from 'discord.js';
import { say } from '../chat/messages/say.js';
import type { Channel, ConsumerPlatform } from '../consumer/platform.js';
import { CODE, isRefusal, NO_CHANNEL, unless } from './refusals.js';
import { renderReply } from './render.js';
import { type Line, send } from './rest.js';

/** The consumer's messages in channels. */

const OUT_OF_REACH = [...NO_CHANNEL, CODE.UnknownMessage];

export function noticeboard(line: Line): Pick<ConsumerPlatform, 'post' | 'edit' | 'unpost'> {
  const { rest, commandIds } = line;

  /** False if the message is out of reach. Nothing in an archived thread can change, until a post wakes it. */
  async function change({ channel, locale }: Channel, request: () => Promise<unknown>): Promise<boolean> {
    try {
      return (await unless(OUT_OF_REACH, request())) !== undefined;
    } catch (error) {
      if (!isRefusal(error, [CODE.InvalidActionOnArchivedThread])) throw error;
    }
    const id = await send(line, channel, { text: say('topicCheck') }, locale, NO_CHANNEL);
    if (!id) return false;
    await unless(OUT_OF_REACH, rest.delete(Routes.channelMessage(channel, id)));
    return (await unless(OUT_OF_REACH, request())) !== undefined;
  }

  return {
    post: ({ channel, locale }, reply) => send(line, channel, reply, locale, NO_CHANNEL),
    edit(at, id, reply) {
      const { body } = renderReply(reply, at.locale, commandIds);
      return change(at, () => rest.patch(Routes.channelMessage(at.channel, id), { body }));
    },
    unpost: async (from, id) =>
      void (await change(from, () => rest.delete(Routes.channelMessage(from.channel, id)))),
  };
}
