import { Refusal } from '../../../protocol/errors.js';
import { createKeyResolver, type ResolvedKey } from '../../../protocol/key-resolver.js';
import type { SigningKey } from '../../../protocol/keys.js';
import { formatKeyRecord, keyRecordName, type Party } from '../../../protocol/txt-record.js';
import { consumerDomain, lookupFor, providerDomain } from '../../app/sides.js';
import { remoteProvider } from '../../consumer/checks/remote-provider.js';
import type { ProviderLink } from '../../exchange/calls.js';
import { findSecret, SIGNING_KEY_SETTING } from '../../runtime/secrets/secrets.js';
import { missingSetting, type Settings } from '../../runtime/settings/settings.js';
import type { Report } from './report.js';

function providerKeysOf(settings: Settings, domain: string): Promise<readonly ResolvedKey[]> {
  return createKeyResolver({ lookup: lookupFor(settings), pinned: settings.PINNED_PROVIDER_KEYS }).keysOf(
    domain,
  );
}

/** Refuses, naming the record to publish, unless a consumer would find this key. Returns where. */
export async function checkPublished(
  settings: Settings,
  domain: string,
  { publicKey }: SigningKey,
): Promise<ResolvedKey['source']> {
  const published = await providerKeysOf(settings, domain).catch((error) => {
    if (error.code === 'key_not_found') return [];
    throw error;
  });
  const match = published.find(({ spki }) => spki === publicKey.spki);
  if (match) return match.source;
  if (published[0]?.source === 'pinned') {
    throw new Refusal(
      'key_mismatch',
      `The pinned key is not the private key's. Set PINNED_PROVIDER_KEYS=${domain}=${publicKey.spki}`,
    );
  }
  const cause = published.length > 0 ? "The published key is not the private key's" : 'No key is published';
  throw new Refusal(
    published.length > 0 ? 'key_mismatch' : 'key_not_found',
    `${cause}, so nobody can be admitted. Publish a TXT record at ${keyRecordName(domain)} with: ${formatKeyRecord(publicKey)}`,
  );
}

function signingKey(settings: Settings, side: Party): SigningKey {
  const name = SIGNING_KEY_SETTING[side];
  return (
    findSecret(settings, name) ??
    missingSetting(name, `Add what \`ofage keygen --role ${side}\` prints to .env.`)
  );
}

export async function checkOwnKey(report: Report, settings: Settings): Promise<void> {
  await report.attempt(
    'Provider key',
    () => checkPublished(settings, providerDomain(settings), signingKey(settings, 'provider')),
    (source) => `The key ${source === 'dns' ? 'in DNS' : 'that is pinned'} matches the private key.`,
  );
}

export function linkTo(settings: Settings, provider: string): ProviderLink {
  const [domain, key] = [consumerDomain(settings), signingKey(settings, 'consumer')];
  return remoteProvider({ domain, key, settings, now: () => new Date() }, provider, lookupFor(settings));
}

async function reach(settings: Settings, provider: string): Promise<void> {
  const [domain, key] = [consumerDomain(settings), signingKey(settings, 'consumer')];
  await linkTo(settings, provider)
    .describe()
    .catch((error) => {
      if (error.code !== 'key_not_found' && error.code !== 'signature_invalid') throw error;
      const record = `${keyRecordName(domain, 'consumer')} with: ${formatKeyRecord(key.publicKey, 'consumer')}`;
      throw new Refusal(
        error.code,
        `It cannot check this consumer's signature. Publish a TXT record at ${record}`,
      );
    });
}

/** The consumer's providers, other than the one that runs beside it. */
export async function checkProviders(report: Report, settings: Settings, local: boolean): Promise<void> {
  const { TRUSTED_PROVIDERS = [], LEGACY_PROVIDERS } = settings;
  const others = new Set(
    [...TRUSTED_PROVIDERS, ...LEGACY_PROVIDERS].filter((name) => !local || name !== settings.PROVIDER_DOMAIN),
  );
  if (!local && others.size === 0) {
    await report.attempt('Providers', () =>
      missingSetting('TRUSTED_PROVIDERS', "List the providers' domains, or set a provider bot's token too."),
    );
  }
  for (const name of others) {
    const legacy = LEGACY_PROVIDERS.includes(name);
    await report.attempt(
      `Provider ${name}`,
      async () => Promise.all([providerKeysOf(settings, name), legacy || reach(settings, name)]),
      () => (legacy ? 'Its key is published.' : 'Its key is published, and it accepts our calls.'),
    );
  }
}
