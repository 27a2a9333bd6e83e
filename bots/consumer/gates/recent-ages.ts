import { z } from 'zod';
import { after, DAY } from '../../../protocol/time.js';
import { type Message, say } from '../../chat/messages/say.js';
import type { Community } from '../../runtime/generated/client.js';
import { readEntries } from '../audit/read.js';
import type { Consumer } from '../context.js';
import { gatesIn } from './find.js';

/** A provider answers one community about three different ages in 30 days, for each person. */

const MAX_AGES = 3;
const WINDOW = 30 * DAY;

/** The audit's entry for a gate that was set up or turned off. */
const changeSchema = z.object({ role: z.string(), enabled: z.boolean(), minAge: z.int().default(0) });

/** A warning if, with this age, the community will have asked about too many. A credential's gate has age 0. */
export async function warnOfAges(
  consumer: Consumer,
  community: Community,
  minAge: number,
): Promise<Message | undefined> {
  if (minAge === 0) return undefined;
  const since = after(consumer.now(), -WINDOW);
  const ages = new Set([minAge, ...(await gatesIn(consumer, community.ref)).map((gate) => gate.minAge)]);
  const inForce = new Map<string, number>();
  for await (const { at, details } of readEntries(consumer.db, community, { kinds: ['gate'] })) {
    const { data: change } = changeSchema.safeParse(details);
    if (!change) continue;
    if (at > since) ages.add(inForce.get(change.role) ?? 0);
    inForce.set(change.role, change.minAge);
  }
  ages.delete(0);
  return ages.size > MAX_AGES
    ? say('tooManyAges', { ages: [...ages].sort((a, b) => a - b).join(', ') })
    : undefined;
}
