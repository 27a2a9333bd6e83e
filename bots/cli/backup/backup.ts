import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Dumped, dump, nothingToBackUp } from '../../runtime/postgres/backup/dump.js';
import { reachServer } from '../../runtime/postgres/database.js';
import { DATA_KEY_SETTING } from '../../runtime/secrets/secrets.js';
import type { Settings } from '../../runtime/settings/settings.js';
import { type Common, loadSettings, print } from '../command.js';
import { withBar } from '../progress.js';

/** The keys of each side that has used this database, and where each is kept now. */
function keysToKeep(settings: Settings, counts: Dumped['counts']): { name: string; from: string }[] {
  const names: (keyof Settings)[] = (['consumer', 'provider'] as const)
    .filter((side) => counts[`${side}.data_keys`])
    .flatMap((side) => [
      DATA_KEY_SETTING[side],
      side === 'consumer' ? 'CONSUMER_PRIVATE_KEY_PKCS8_BASE64' : 'PROVIDER_PRIVATE_KEY_PKCS8_BASE64',
    ]);
  if (settings.CONSUMER_RETIRED_KEYS.length > 0) names.push('CONSUMER_RETIRED_KEYS');
  return names.map((name) => {
    const file = join(settings.DATA_DIR, 'secrets', name);
    if (settings[name]) return { name, from: '.env or the environment' };
    return { name, from: existsSync(file) ? file : 'not set here, so take it from where that bot runs' };
  });
}

export async function runBackup(file: string, options: Common): Promise<void> {
  const settings = loadSettings();
  // In the wrong folder, reaching the embedded server would create one.
  if (!settings.DATABASE_URL && !existsSync(join(settings.DATA_DIR, 'postgres'))) throw nothingToBackUp();
  const server = await reachServer(settings);
  // So that an interrupted backup removes its draft.
  const stopping = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(name, () => stopping.abort());
  const { bytes, counts } = await withBar('Backing up', (progress) =>
    dump(server.url, file, { progress, signal: stopping.signal }),
  ).finally(() => server.stop());
  const rows = Object.values(counts).reduce((sum, count) => sum + count);
  const keys = keysToKeep(settings, counts);
  const text = [
    `Wrote ${file}: ${rows} rows, ${bytes} bytes. It names members, so keep it private.`,
    ...(keys.length > 0 ? ['These keys are not in it, and a restore needs them. Keep a copy:'] : []),
    ...keys.map(({ name, from }) => `  ${name}: ${from}`),
  ];
  print(options, { file, rows, bytes, keys }, text.join('\n'));
}
