import { type Assurance, meetsAssurance } from '../../../protocol/fields.js';
import { platformOf } from '../../chat/chat.js';
import { type Message, say } from '../../chat/messages/say.js';
import { describeError } from '../../runtime/log.js';
import type { Consumer } from '../context.js';
import { type GateIn, providersOf } from './terms.js';

/** Whether any of a gate's providers can let someone pass. */

export type Impasse = 'noProvider' | 'noBot' | 'noSource';

type Asked = Pick<GateIn, 'providers' | 'minAge' | 'minAssurance' | 'demand'> & {
  community: { ref: string };
};

/** A provider that is legacy, or cannot be reached just now, gets the benefit of the doubt. */
async function impasseAt(consumer: Consumer, gate: Asked, provider: string): Promise<Impasse | undefined> {
  const link = consumer.providers.get(provider);
  if (!link) return undefined;
  try {
    // First, since this call also refreshes what a remote provider has said of its bots.
    const { bestAssurance, above } = await link.sources();
    const best = above && gate.minAge > above.age ? above.bestAssurance : bestAssurance;
    if (!(await link.describe())[platformOf(gate.community.ref)]) return 'noBot';
    const enough = best === undefined || (best && meetsAssurance(best, gate.minAssurance as Assurance));
    return enough ? undefined : 'noSource';
  } catch (error) {
    consumer.log.warn({ provider, ...describeError(error) }, "a provider's sources could not be checked");
    return undefined;
  }
}

/** Why nobody can pass this gate at its providers, if so. It makes one call to each remote provider. */
export async function whyImpassable(consumer: Consumer, gate: Asked): Promise<Impasse | undefined> {
  if (gate.demand) return undefined;
  const providers = providersOf(consumer, gate);
  if (providers.length === 0) return 'noProvider';
  const found = await Promise.all(providers.map((provider) => impasseAt(consumer, gate, provider)));
  if (found.includes(undefined)) return undefined;
  return found.includes('noSource') ? 'noSource' : 'noBot';
}

/** The same, in words for admins. */
export async function describeImpasse(consumer: Consumer, gate: Asked): Promise<Message | undefined> {
  const impasse = await whyImpassable(consumer, gate);
  const providers = providersOf(consumer, gate).join(', ');
  if (impasse === 'noProvider') return say('statusFault', { fault: say('statusNoProvider') });
  if (impasse === 'noBot') return say('nobodyCanAnswer', { providers });
  return impasse && say('nobodyCanPass', { assurance: gate.minAssurance, providers });
}
