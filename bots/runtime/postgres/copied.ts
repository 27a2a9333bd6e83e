import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chmod, lchown, mkdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type pg from 'pg';
import { Refusal } from '../../../protocol/errors.js';
import { type Cluster, ENVIRONMENT } from './cluster.js';

/** Tools that copy a folder may drop its empty folders, modes and owner, which can be put back, or files, which cannot. */

/** Empty in a sound cluster, or refilled by Postgres. Each comes after its parent. */
const MAY_BE_EMPTY =
  `pg_commit_ts pg_dynshmem pg_logical pg_logical/mappings pg_logical/snapshots pg_multixact/members
  pg_notify pg_replslot pg_serial pg_snapshots pg_stat pg_stat_tmp pg_subtrans pg_tblspc pg_twophase
  pg_wal/archive_status pg_wal/summaries`.split(/\s+/);

/** Postgres cannot start or take a login without these. Database 5 is "postgres", which is ours. */
const NEEDED =
  `PG_VERSION postgresql.conf pg_hba.conf global/pg_control global/pg_filenode.map base/5/PG_VERSION
  base/5/pg_filenode.map pg_xact pg_multixact/offsets`.split(/\s+/);

const WAL_SEGMENT_BYTES = 2 ** 24;

function refuseMissing({ data }: Cluster, names: string[]): void {
  if (names.length === 0) return;
  const more = names.length > 3 ? ` and ${names.length - 3} more` : '';
  const paths = names.slice(0, 3).map((name) => join(data, name));
  throw new Refusal(
    'data_dir_unusable',
    `The embedded database lacks ${paths.join(', ')}${more}. Copy DATA_DIR again while ofage is stopped, ` +
      'with its empty files too, or restore a backup.',
  );
}

/** The file where recovery begins, from `checkPointCopy` in Postgres's src/include/catalog/pg_control.h. */
function firstWalFile(control: Buffer): string {
  const [low, high, timeline] = [
    control.readUInt32LE(40),
    control.readUInt32LE(44),
    control.readUInt32LE(48),
  ];
  const parts = [timeline, high, Math.floor(low / WAL_SEGMENT_BYTES)];
  return `pg_wal/${parts.map((part) => part.toString(16).toUpperCase().padStart(8, '0')).join('')}`;
}

async function restoreModes({ home, data, runAs }: Cluster): Promise<void> {
  const { mode, uid } = await stat(data);
  if (uid !== (runAs.uid ?? process.getuid?.()))
    throw new Refusal(
      'data_dir_unusable',
      `${data} belongs to another user. Run ofage as that user, or hand DATA_DIR to this one with \`chown -R\`.`,
    );
  // Postgres takes 0700 and 0750.
  if ((mode & 0o727) === 0o700) return;
  await chmod(home, 0o700);
  await chmod(join(home, 'password'), 0o600);
  await chmod(data, 0o700);
  try {
    // As the owner, so that no link in there can lead root elsewhere.
    await promisify(execFile)('chmod', ['-R', 'u+rwX,go=', '.'], { ...runAs, cwd: data, env: ENVIRONMENT });
  } catch (error) {
    throw new Refusal(
      'data_dir_unusable',
      `The files in ${data} need one owner, who can write to them. Mend that with \`chown -R\` and ` +
        `\`chmod -R u+rwX\`: ${(error as Error).message.split('\n', 2).at(-1)}`,
    );
  }
}

/** Before a server is started. It creates no file, since an empty one would pass for the data that was lost. */
export async function mendCluster(cluster: Cluster): Promise<void> {
  const { data, runAs } = cluster;
  const missing = (names: string[]): string[] => names.filter((name) => !existsSync(join(data, name)));
  await restoreModes(cluster);
  refuseMissing(cluster, missing(NEEDED));
  const control = await readFile(join(data, 'global/pg_control'));
  // Postgres reports one that was cut short.
  if (control.length >= 52) refuseMissing(cluster, missing([firstWalFile(control)]));
  for (const name of missing(MAY_BE_EMPTY)) {
    await mkdir(join(data, name), { mode: 0o700 });
    await lchown(join(data, name), runAs.uid ?? -1, runAs.gid ?? -1);
  }
}

/** Postgres starts without a table's file, and fails only when the table is read. */
export async function checkTableFiles(cluster: Cluster, client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ path: string }>(
    `SELECT path FROM pg_class, pg_relation_filepath(oid) path
     WHERE relpersistence = 'p' AND path IS NOT NULL AND (pg_stat_file(path, true)).size IS NULL ORDER BY path`,
  );
  refuseMissing(
    cluster,
    rows.map(({ path }) => path),
  );
}
