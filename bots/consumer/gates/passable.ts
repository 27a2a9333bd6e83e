import type { Assurance } from '../../../protocol/fields.js';
import { meetsAssurance } from '../../../protocol/fields.js';
import type { Message } from '../../chat/messages/say.js';
import { say } from '../../chat/messages/say.js';
import { describeError } from '../../runtime/log.js';
import type { Consumer } from '../context.js';
import type { GateIn } from './terms.js';
import { boundProvidersOf } from './terms.js';

/** A warning if no source of any of the gate's providers gives the assurance that it needs. */
export async function describeUnreachable(
  consumer: Consumer,
  gate: Pick<GateIn, 'providers' | 'minAssurance'>,
): Promise<Message | undefined> {
  const providers = boundProvidersOf(consumer, gate);
  if (providers.length < Math.max(1, gate.providers.length)) return undefined;
  for (const provider of providers) {
    const best = await consumer.providers
      .get(provider)
      ?.bestAssurance()
      .catch((error) => {
        consumer.log.warn({ provider, ...describeError(error) }, "a provider's sources could not be checked");
        return undefined;
      });
    if (best === undefined || (best && meetsAssurance(best, gate.minAssurance as Assurance)))
      return undefined;
  }
  return say('nobodyCanPass', { assurance: gate.minAssurance, providers: providers.join(', ') });
}
