import { type Message, say } from '../chat/messages/say.js';
import { enqueue } from '../runtime/jobs/jobs.js';
import { type Consumer, platformFor } from './context.js';
import { gatesIn } from './gates/find.js';

/**
 * Someone who writes as a channel cannot be checked or muted, so a gate deletes what they write. A ban would
 * outlast the gate, cover all of their channels, and look the same as a moderator's.
 */

export async function wroteAsChannel(
  consumer: Consumer,
  ref: string,
  channel: string,
  message: string,
): Promise<void> {
  if ((await gatesIn(consumer, ref)).length === 0) return;
  // A lane of its own, so that a flood takes no slot from the community's admissions.
  await enqueue(consumer.db, 'consumer.unwrite', [ref, channel, message].join(), { lane: `channels ${ref}` });
}

export async function unwrite(consumer: Consumer, ids: string): Promise<void> {
  const [ref = '', channel, message = ''] = ids.split(',');
  const { channelWriters } = platformFor(consumer, ref);
  const sight = await channelWriters?.glance(ref);
  if (sight?.mayDelete && channel !== sight.linked) await channelWriters?.remove(ref, message);
}

/** For set-up and the status. */
export async function describeChannelWriters(
  consumer: Consumer,
  ref: string,
): Promise<{ text: Message; isGap: boolean } | undefined> {
  const sight = await platformFor(consumer, ref).channelWriters?.look(ref);
  return (
    sight && { text: say(sight.mayDelete ? 'asChannelDeleted' : 'asChannelGap'), isGap: !sight.mayDelete }
  );
}
