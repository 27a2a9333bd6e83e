import { Refusal } from '../../../protocol/errors.js';
import type { RegistryDb } from '../../exchange/registry.js';
import type { Database } from '../../runtime/postgres/database.js';
import { baseFor, DATABASE_SETTINGS, loadSettings, tell } from '../command.js';

/** Only a command that adds an entry may start a new database. */
export async function openRegistry({ create = false } = {}): Promise<Database> {
  const { settings, log } = baseFor(loadSettings(...DATABASE_SETTINGS, 'LOG_LEVEL'));
  const { openDatabase } = await import('../../runtime/postgres/database.js');
  const { placeOf } = await import('../../runtime/postgres/installation.js');
  return openDatabase(settings, log, { creates: create }, tell).catch((error) => {
    if (error.code !== 'database_empty') throw error;
    // `DATA_DIR` is relative by default, so the folder is the usual cause.
    throw new Refusal(
      'registry_not_found',
      `There is no registry in ${placeOf(settings)}. To use one that is elsewhere, run this in its folder, or set DATA_DIR or DATABASE_URL.`,
    );
  });
}

export async function withRegistry<T>(
  work: (db: RegistryDb) => Promise<T>,
  options?: { create: boolean },
): Promise<T> {
  const { prisma, close } = await openRegistry(options);
  return work(prisma).finally(close);
}
