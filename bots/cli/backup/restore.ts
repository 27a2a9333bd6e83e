import { randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { Refusal } from '../../../protocol/errors.js';
import type { Party } from '../../../protocol/txt-record.js';
import type { Head } from '../../consumer/audit/verify.js';
import type { Progress } from '../../runtime/postgres/backup/catalog.js';
import { decode } from '../../runtime/postgres/backup/format.js';
import type { Loaded } from '../../runtime/postgres/backup/load.js';
import { restore } from '../../runtime/postgres/backup/restore.js';
import { reachServer } from '../../runtime/postgres/database.js';
import type { Settings } from '../../runtime/settings/settings.js';
import { type Common, loadSettings, print, tell } from '../command.js';
import { withBar } from '../progress.js';
import { type Aftermath, describeAftermath, prepareAftermath } from './aftermath.js';
import { type Inspection, inspect } from './inspect.js';
import { sideOf } from './side.js';

interface Options extends Common {
  role?: Party;
  head?: Head[];
  unverified?: boolean;
}

export async function restoreFrom(
  source: Readable,
  settings: Settings,
  { role, head = [], unverified }: Options = {},
  progress?: Progress,
): Promise<Loaded & Inspection & Aftermath & { createdAt: string }> {
  try {
    const backup = await decode(source);
    const server = await reachServer(settings);
    const { inspected, ...loaded } = await restore(server.url, role ? sideOf(backup, role) : backup, {
      progress,
      async inspect(db) {
        // The keys show whose data it is, so it takes the id of the .env that holds them.
        const id = settings.INSTALLATION_ID;
        if (id) await db.installation.upsert({ where: { slot: 1 }, create: { id }, update: { id } });
        // Puts it ahead of the database that it came from, whose backups then cannot replace its own.
        const create = { id: randomBytes(6).toString('hex') };
        await db.backupSeries.upsert({ where: { slot: 1 }, create, update: { number: { increment: 1 } } });
        const found = await inspect(db, settings, head);
        const [first] = found.problems;
        if (!first || unverified)
          return { ...found, ...(await prepareAftermath(db, new Date(backup.header.createdAt))) };
        const lines = found.problems.map(({ message }) => message);
        throw new Refusal(first.code, [...lines, 'If that cannot be mended, add --unverified.'].join('\n'));
      },
    }).finally(() => server.stop());
    return { createdAt: backup.header.createdAt, ...loaded, ...inspected };
  } finally {
    source.destroy();
  }
}

export async function runRestore(file: string, options: Options): Promise<void> {
  const settings = loadSettings();
  const result = await withBar('Restoring', (progress) =>
    restoreFrom(file === '-' ? process.stdin : createReadStream(file), settings, options, progress),
  );
  const { createdAt, rows, jobs, entries, problems, skipped } = result;
  for (const { message } of problems) tell(`Warning: ${message}`);
  for (const name of skipped) tell(`Warning: ${name} is not ofage's, and was left out.`);
  const audit = problems.length > 0 ? 'It did not verify.' : `The audit verifies: ${entries} entries.`;
  print(
    options,
    result,
    [
      `Restored the backup of ${createdAt}: ${rows} rows and ${jobs} queued jobs. ${audit}`,
      'If the earlier database still exists, remove it once this one works, so that no command acts on it by mistake.',
      ...describeAftermath(result),
    ].join('\n'),
  );
}
