import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Refusal } from '../../../protocol/errors.js';
import { type Dumped, dump } from '../../runtime/postgres/backup/dump.js';
import { reachServer } from '../../runtime/postgres/database.js';
import { lacksCluster, noDatabase } from '../../runtime/postgres/installation.js';
import { DATA_KEY_SETTING, SIGNING_KEY_SETTING } from '../../runtime/secrets/secrets.js';
import type { Settings } from '../../runtime/settings/settings.js';
import { type Common, loadSettings, print, tell } from '../command.js';
import { withBar } from '../progress.js';

/** The keys of each side that has used this database, and where each is kept now. */
function keysToKeep(settings: Settings, counts: Dumped['counts']): { name: string; from: string }[] {
  const names: (keyof Settings)[] = (['consumer', 'provider'] as const)
    .filter((side) => counts[`${side}.data_keys`])
    .flatMap((side) => [DATA_KEY_SETTING[side], SIGNING_KEY_SETTING[side]]);
  if (settings.CONSUMER_RETIRED_KEYS.length > 0) names.push('CONSUMER_RETIRED_KEYS');
  return names.map((name) => {
    const file = join(settings.DATA_DIR, 'secrets', name);
    if (settings[name]) return { name, from: '.env or the environment' };
    return { name, from: existsSync(file) ? file : 'not set here, so take it from where that bot runs' };
  });
}

async function backUp(file: string): Promise<{ result: object; text: string }> {
  const settings = loadSettings();
  // In the wrong folder, reaching the embedded server would create one.
  if (lacksCluster(settings)) throw noDatabase(settings);
  const server = await reachServer(settings);
  // So that an interrupted backup removes its draft.
  const stopping = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(name, () => stopping.abort());
  const { bytes, counts } = await withBar('Backing up', (progress) =>
    dump(server.url, file === '-' ? process.stdout : file, {
      progress,
      signal: stopping.signal,
      needsData: true,
    }),
  ).finally(() => server.stop());
  const rows = Object.values(counts).reduce((sum, count) => sum + count);
  const keys = keysToKeep(settings, counts);
  const text = [
    `Wrote ${file === '-' ? 'the backup' : file}: ${rows} rows, ${bytes} bytes. It names members, so keep it private.`,
    ...(keys.length > 0 ? ['These keys are not in it, and a restore needs them. Keep a copy:'] : []),
    ...keys.map(({ name, from }) => `  ${name}: ${from}`),
  ];
  return { result: { file, rows, bytes, keys }, text: text.join('\n') };
}

export async function runBackup(file: string, options: Common): Promise<void> {
  if (file !== '-') return backUp(file).then(({ result, text }) => print(options, result, text));
  if (process.stdout.isTTY)
    throw new Refusal(
      'backup_unwritable',
      'A backup is not text for a terminal. Pipe it to a program, or give a file name. With `docker compose exec`, add -T.',
    );
  // Standard output carries the backup alone, so not even a refusal's JSON goes there.
  try {
    const { result, text } = await backUp(file);
    tell(options.json ? JSON.stringify(result) : text);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { code, message } = error;
    tell(options.json ? JSON.stringify({ valid: false, code, message }) : `${message} (${code})`);
    process.exitCode = 1;
  }
}
