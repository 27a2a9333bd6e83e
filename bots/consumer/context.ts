import type { KeyResolver } from '../../protocol/key-resolver.js';
import { type Platform, platformOf } from '../chat/chat.js';
import type { ProviderLink } from '../exchange/calls.js';
import type { Context } from '../exchange/party.js';
import type { Tables, Transactional } from '../runtime/postgres/tables.js';
import type { ConsumerPlatform } from './platform.js';

export type Tx = Tables<
  | 'community'
  | 'gate'
  | 'member'
  | 'seat'
  | 'sentRequest'
  | 'revocation'
  | 'holder'
  | 'erasure'
  | 'consumerName'
  | 'droppedProvider'
  | 'basisCheck'
  | 'trouble'
  | 'prompt'
  | 'pulse'
  | 'auditEntry'
  | 'auditNote'
  | 'consumerChallenge'
>;

export interface Consumer extends Context {
  db: Transactional<Tx>;
  /** The operator's trusted providers, by domain. */
  providers: Map<string, ProviderLink>;
  /** A link to any provider, under any name that this consumer has had. */
  reach(provider: string, as: string): ProviderLink;
  providerKeys: KeyResolver;
  platforms: Partial<Record<Platform, ConsumerPlatform>>;
  /** Whether each bot hears from its platform at the moment. */
  connections: Partial<Record<Platform, () => boolean>>;
}

export function platformFor(consumer: Consumer, ref: string): ConsumerPlatform {
  const platform = consumer.platforms[platformOf(ref)];
  if (!platform) throw new Error('The consumer bot for this platform is not running.');
  return platform;
}

export interface Describing extends Pick<ProviderLink, 'sources'> {
  describe(): Promise<Partial<Record<Platform, unknown>>>;
}

/** As much of a consumer as it takes to judge its providers, which `ofage doctor` has too. */
export interface Trusting extends Pick<Consumer, 'settings' | 'log'> {
  providers: Map<string, Describing>;
}

/** Legacy providers have no link: members carry tokens to them and back. */
export function trustedProviders({ providers, settings }: Trusting): string[] {
  return [...providers.keys(), ...settings.LEGACY_PROVIDERS];
}

/** Whether the operator still trusts whoever vouched for an admission. A credential's issuer is the gate's own choice. */
export function isTrusted(consumer: Consumer, { provider }: { provider: string | null }): boolean {
  return provider === null || provider.startsWith('demand:') || trustedProviders(consumer).includes(provider);
}
