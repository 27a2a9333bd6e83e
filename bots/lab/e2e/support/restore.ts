import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { restoreFrom } from '../../../cli/backup/restore.js';
import { dump } from '../../../runtime/postgres/backup/dump.js';
import { parseSettings } from '../../../runtime/settings/settings.js';
import type { World } from '../../sandbox/world.js';
import { createDatabase } from './database.js';

/** Makes a backup. The function that it returns restores it into a new database, and points `env` there. */
export async function backUp(world: World, env: { DATABASE_URL: string }) {
  const file = join(world.dataDir, `${randomUUID()}.backup`);
  await dump(env.DATABASE_URL, file);
  return async () => {
    env.DATABASE_URL = await createDatabase({ empty: true });
    return restoreFrom(createReadStream(file), parseSettings({ ...world.env, ...env }));
  };
}
