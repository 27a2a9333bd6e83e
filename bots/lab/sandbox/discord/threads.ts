import { INTENT } from './gateway.js';
import type { Channel, Thread } from './model.js';
import { channelPayload } from './payloads.js';
import type { State } from './state.js';

/** When threads fall asleep and wake. One that runs out of time does so with no event, since the clock can jump. */

export function isThread(channel: Channel): channel is Thread {
  return 'parent' in channel;
}

export function archive(state: State, thread: Thread): void {
  if (thread.guild.isArchived(thread)) return;
  thread.archivesAt = state.now();
  tellBots(state, thread);
}

/** A post starts the thread's time again, and unarchives it. */
export function noteActivity(state: State, thread: Thread): void {
  const wasArchived = thread.guild.isArchived(thread);
  thread.archivesAt = new Date(state.now().getTime() + thread.idleMinutes * 60_000);
  if (wasArchived) tellBots(state, thread);
}

function tellBots(state: State, thread: Thread): void {
  for (const bot of state.botsByToken.values()) {
    if (!thread.guild.isMember(bot)) continue;
    state.gateway.dispatch(bot, thread.guild.id, 'THREAD_UPDATE', channelPayload(thread), INTENT.guilds);
  }
}
