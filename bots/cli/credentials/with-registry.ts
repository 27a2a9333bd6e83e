import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Refusal } from '../../../protocol/errors.js';
import type { Base } from '../../app/sides.js';
import type { RegistryDb } from '../../exchange/registry.js';
import { baseFor, loadSettings, tell, withDatabase } from '../command.js';

export function registryBase(): Base {
  return baseFor(loadSettings('DATABASE_URL', 'DATA_DIR', 'LOG_LEVEL'));
}

/** Why there is no registry, if there is none. `DATA_DIR` is relative by default, so the folder is the usual cause. */
export function missingRegistry({ settings: { DATABASE_URL, DATA_DIR } }: Base): string | undefined {
  if (DATABASE_URL || existsSync(resolve(DATA_DIR, 'postgres'))) return undefined;
  return `There is no registry in ${resolve(DATA_DIR)}. To use one that is elsewhere, run this in its folder, or set DATA_DIR or DATABASE_URL.`;
}

/** Only a command that adds an entry may start a new database. */
export async function withRegistry<T>(
  work: (db: RegistryDb) => Promise<T>,
  { create = false } = {},
): Promise<T> {
  const base = registryBase();
  const missing = missingRegistry(base);
  if (missing && !create) throw new Refusal('registry_not_found', missing);
  if (missing) tell(`Starting a new registry in ${resolve(base.settings.DATA_DIR)}.`);
  return withDatabase(base, ({ prisma }) => work(prisma));
}
