import { type Assurance, meetsAssurance } from '../../../protocol/fields.js';
import { platformOf } from '../../chat/chat.js';
import { type Message, say } from '../../chat/messages/say.js';
import { describeError } from '../../runtime/log.js';
import type { Trusting } from '../context.js';
import { type GateIn, providersOf } from './terms.js';

/** Whether any of a gate's providers can let someone pass. */

/** With `onlyOlder`, the one source that is good enough can answer only for a higher age than the gate's. */
type Impasse = 'noProvider' | 'noBot' | 'noSource' | 'onlyOlder';

export type Asked = Pick<GateIn, 'providers' | 'minAge' | 'minAssurance' | 'demand'> & {
  community: { ref: string };
};

/** A provider that is legacy, or cannot be reached just now, gets the benefit of the doubt. */
async function impasseAt(consumer: Trusting, gate: Asked, provider: string): Promise<Impasse | undefined> {
  const link = consumer.providers.get(provider);
  if (!link) return undefined;
  try {
    // First, since this call also refreshes what a remote provider has said of its bots.
    const { bestAssurance, limited } = await link.sources();
    if (!(await link.describe())[platformOf(gate.community.ref)]) return 'noBot';
    const isEnough = (best: Assurance | null): boolean =>
      best !== null && meetsAssurance(best, gate.minAssurance as Assurance);
    if (bestAssurance !== undefined && !isEnough(bestAssurance)) return 'noSource';
    if (!limited || limited.ages.includes(gate.minAge) || isEnough(limited.bestWithout)) return undefined;
    return limited.ages.some((age) => age > gate.minAge) ? 'onlyOlder' : 'noSource';
  } catch (error) {
    consumer.log.warn({ provider, ...describeError(error) }, "a provider's sources could not be checked");
    return undefined;
  }
}

/** Why people cannot pass this gate at its providers, if so. It makes one call to each remote provider. */
export async function whyImpassable(consumer: Trusting, gate: Asked): Promise<Impasse | undefined> {
  if (gate.demand) return undefined;
  const providers = providersOf(consumer, gate);
  if (providers.length === 0) return 'noProvider';
  const found = await Promise.all(providers.map((provider) => impasseAt(consumer, gate, provider)));
  if (found.includes(undefined)) return undefined;
  return (['onlyOlder', 'noSource'] as const).find((impasse) => found.includes(impasse)) ?? 'noBot';
}

/** In words for admins. */
export async function describeImpasse(consumer: Trusting, gate: Asked): Promise<Message | undefined> {
  const impasse = await whyImpassable(consumer, gate);
  const providers = providersOf(consumer, gate).join(', ');
  if (impasse === 'noProvider') return say('statusFault', { fault: say('statusNoProvider') });
  if (impasse === 'noBot') return say('nobodyCanAnswer', { providers });
  if (impasse === 'onlyOlder') return say('someCannotPass', { age: gate.minAge, providers });
  return impasse && say('nobodyCanPass', { assurance: gate.minAssurance, providers });
}
