import { EventEmitter } from 'node:events';
import { createTxtLookup, type TxtLookup } from '../../protocol/dns.js';
import { createKeyResolver } from '../../protocol/key-resolver.js';
import { remoteProvider } from '../consumer/checks/remote-provider.js';
import type { Consumer } from '../consumer/context.js';
import { askProviders } from '../consumer/credentials/recheck.js';
import { statusIn } from '../exchange/registry.js';
import { statusSource } from '../exchange/status.js';
import type { Provider } from '../provider/context.js';
import { linkFor } from '../provider/service.js';
import type { Log } from '../runtime/log.js';
import type { Database } from '../runtime/postgres/database.js';
import { missingSetting, type Settings } from '../runtime/settings/settings.js';
import { openKeys } from './keys.js';

/** Builds the two sides from the settings. No bot is connected yet. */

export interface Base {
  settings: Settings;
  log: Log;
  now(): Date;
  /** Speaks to whoever ran the command, whatever the log's level. */
  tell?(text: string): void;
}

export function lookupFor(settings: Settings): TxtLookup {
  return createTxtLookup({ servers: settings.DNS_SERVERS, dohUrl: settings.DOH_URL });
}

export function providerDomain(settings: Settings): string {
  return (
    settings.PROVIDER_DOMAIN ??
    missingSetting(
      'PROVIDER_DOMAIN',
      'Add what `ofage keygen --domain your.domain` prints to .env. If you have no domain, use `ofage keygen --pin`.',
    )
  );
}

export function consumerDomain(settings: Settings): string {
  return (
    settings.CONSUMER_DOMAIN ??
    settings.PROVIDER_DOMAIN ??
    missingSetting('CONSUMER_DOMAIN', 'Set it to the name that providers know this consumer by.')
  );
}

export async function openProvider(base: Base, { prisma }: Database): Promise<Provider> {
  const { settings, now } = base;
  const domain = providerDomain(settings);
  return {
    ...base,
    domain,
    ...(await openKeys(prisma, settings, 'provider')),
    db: prisma,
    consumerKeys: createKeyResolver({
      lookup: lookupFor(settings),
      party: 'consumer',
      pinned: settings.PINNED_CONSUMER_KEYS,
      now,
    }),
    statusOf: statusSource(settings, (credential) => statusIn(prisma, credential)),
    messengers: {},
    info: { restoredAt: (await prisma.providerRestore.findFirst())?.at.toISOString() },
    events: new EventEmitter().setMaxListeners(0),
  };
}

export async function openConsumer(
  base: Base,
  { prisma }: Database,
  local: Provider | undefined,
): Promise<Consumer> {
  const { settings, now } = base;
  const domain = consumerDomain(settings);
  const { key, vault } = await openKeys(prisma, settings, 'consumer');
  const providers: Consumer['providers'] = new Map();
  if (local) {
    // In one process the provider takes this consumer's key on trust. Its own key still comes from DNS.
    const outside = local.consumerKeys;
    const own = [{ ...key.publicKey, source: 'pinned' as const }];
    local.consumerKeys = {
      keysOf: async (name, fresh) => (name === domain ? own : outside.keysOf(name, fresh)),
    };
  }
  const reach: Consumer['reach'] = (name, as) =>
    name === local?.domain
      ? linkFor(local, as)
      : remoteProvider({ ...base, domain: as, key }, name, lookupFor(settings));
  for (const name of settings.TRUSTED_PROVIDERS ?? (local ? [local.domain] : []))
    if (!settings.LEGACY_PROVIDERS.includes(name)) providers.set(name, reach(name, domain));
  if (providers.size + settings.LEGACY_PROVIDERS.length === 0)
    missingSetting('TRUSTED_PROVIDERS', "List the providers' domains, or set a provider bot's token too.");
  return {
    ...base,
    domain,
    key,
    vault,
    db: prisma,
    providers,
    reach,
    providerKeys: createKeyResolver({
      lookup: lookupFor(settings),
      pinned: settings.PINNED_PROVIDER_KEYS,
      now,
    }),
    statusOf: statusSource(settings, (credential) => askProviders(providers.values(), credential)),
    platforms: {},
    connections: {},
  };
}
