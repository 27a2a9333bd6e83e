import { platformOf } from '../../chat/chat.js';
import type { ProviderLink } from '../../exchange/calls.js';
import { type Consumer, platformFor } from '../context.js';

function once<T>(ask: () => Promise<T>): () => Promise<T> {
  let answer: Promise<T> | undefined;
  return () => {
    answer ??= ask();
    return answer;
  };
}

/** The consumer for one command or check, in which the platform and the providers are asked each thing once. */
export function withSnapshot(consumer: Consumer, ref: string): Consumer {
  const platform = platformFor(consumer, ref);
  const providers = [...consumer.providers].map(([domain, link]): [string, ProviderLink] => [
    domain,
    { ...link, describe: once(link.describe), sources: once(link.sources) },
  ]);
  return {
    ...consumer,
    providers: new Map(providers),
    platforms: { ...consumer.platforms, [platformOf(ref)]: { ...platform, ...platform.snapshot?.() } },
  };
}
