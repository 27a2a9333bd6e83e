import type { Tables, Transactional } from '../runtime/postgres/tables.js';
import type { Queue } from './queue.js';

export type ApiTables = Tables<'registeredCredential' | 'storedWallet' | 'challenge'>;

/** All that a route can reach. */
export interface Api {
  db: Transactional<ApiTables>;
  now(): Date;
  /** For work that derives a key from a passphrase. */
  derivations: Queue;
}
