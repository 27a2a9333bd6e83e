import { MINUTE, SECOND } from '../../protocol/time.js';
import { RetryLater } from '../runtime/jobs/retry.js';
import { recent } from '../runtime/recent.js';
import { moderatorsOf } from './calls.js';
import type { Speaker } from './send.js';
import type { IncomingMessage } from './update-schema.js';

/** Whose commands a group hears. This grants nothing: a command checks its own permission. */

export type Turns = (message: IncomingMessage) => Promise<'free' | 'rationed' | 'none'>;

/** In a minute. */
const FOR_ONE_MEMBER = 4;
const FOR_ALL_MEMBERS = 10;

/** Telegram takes about five messages in five seconds. Members' replies leave one for an admin and one for a prompt. */
export function spaceOut({ pace }: Speaker, chatId: number): void {
  pace.take(`burst ${chatId}`, 3, 5 * SECOND, 'nobody');
}

export function rationTurns({ api, pace }: Speaker, now: () => Date): Turns {
  const moderators = recent(now, (chatId) => moderatorsOf(api, chatId));
  return async ({ chat, from, sender_chat }) => {
    if (chat.type === 'private' || !from || sender_chat?.id === chat.id) return 'free';
    if ((await moderators(chat.id)).includes(from.id)) return 'free';
    try {
      pace.take(`turns ${chat.id} ${from.id}`, FOR_ONE_MEMBER, MINUTE, 'nobody');
      pace.take(`turns ${chat.id}`, FOR_ALL_MEMBERS, MINUTE, 'nobody');
      return 'rationed';
    } catch (error) {
      if (error instanceof RetryLater) return 'none';
      throw error;
    }
  };
}
