import type { SigningKey } from '../../protocol/keys.js';
import type { Log } from '../runtime/log.js';
import type { Vault } from '../runtime/secrets/vault.js';
import type { Settings } from '../runtime/settings/settings.js';
import type { StatusSource } from './status.js';

/** What both sides are handed. */
export interface Context {
  /** The name that this side signs under. */
  domain: string;
  key: SigningKey;
  vault: Vault;
  statusOf: StatusSource;
  settings: Settings;
  log: Log;
  now(): Date;
}
