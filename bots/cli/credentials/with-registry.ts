import type { Base } from '../../app/sides.js';
import type { RegistryDb } from '../../exchange/registry.js';
import { baseFor, loadSettings, withDatabase } from '../command.js';

export function registryBase(): Base {
  return baseFor(loadSettings('DATABASE_URL', 'DATA_DIR', 'LOG_LEVEL'));
}

export function withRegistry<T>(work: (db: RegistryDb) => Promise<T>): Promise<T> {
  return withDatabase(registryBase(), ({ prisma }) => work(prisma));
}
