import type { EventEmitter } from 'node:events';
import type { KeyResolver } from '../../protocol/key-resolver.js';
import type { Messenger, Platform } from '../chat/chat.js';
import type { ProviderInfo } from '../exchange/calls.js';
import type { Context } from '../exchange/party.js';
import type { Tables, Transactional } from '../runtime/postgres/tables.js';

export type Tx = Tables<
  | 'person'
  | 'account'
  | 'evidence'
  | 'caution'
  | 'review'
  | 'reviewer'
  | 'receivedRequest'
  | 'inboxEntry'
  | 'withdrawnAnswer'
  | 'providerRestore'
  | 'draft'
  | 'providerChallenge'
  | 'marker'
  | 'counter'
  | 'askedAges'
  | 'trustedList'
  | 'yiviScheme'
  | 'trustInForce'
  | 'registeredCredential'
>;

export interface Provider extends Context {
  db: Transactional<Tx>;
  consumerKeys: KeyResolver;
  messengers: Partial<Record<Platform, Messenger>>;
  /** Filled in by the adapters as they connect. */
  info: ProviderInfo;
  /** Emits `inbox` to wake this process's pollers early. They look by themselves too. */
  events: EventEmitter;
  /** When this process last took a request, in epoch milliseconds. Pollers look more often for a while after. */
  busyAt?: number;
  /** When this process first put its settings in force. A command never does. */
  startedAt?: Date;
}
