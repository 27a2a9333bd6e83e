import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { chmod, lchown, mkdir, mkdtemp, open, readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Refusal } from '../../../protocol/errors.js';
import { findBinaries, type RunAs } from './binaries.js';
import { hasProc } from './processes.js';

export const SUPERUSER = 'ofage';
const DRAFT_PREFIX = 'postgres.draft.';

/**
 * What Postgres is told its data folder is; it is always started inside that folder. A child enters its
 * working directory before it gives up root, and this link leads there without searching the folders
 * above, so those may be closed to it and their path may be of any length.
 */
export const OWN_FOLDER: string = hasProc ? '/proc/self/cwd' : '.';

/** Postgres's words, with the folder under the name that the operator knows. */
export function withRealPath(text: string, data: string): string {
  return hasProc ? text.replaceAll(OWN_FOLDER, () => data) : text;
}

/** Nothing is inherited: Postgres needs no bot token, and PGDATA or LANG must not steer it. */
export const ENVIRONMENT: NodeJS.ProcessEnv = { LC_ALL: 'C', TZ: 'UTC' };

export interface Cluster {
  /** Holds the password, the last port, the log and `data`. */
  home: string;
  data: string;
  password: string;
  runAs: RunAs;
}

/** Creates the cluster if there is none. The caller holds the folder lock. */
export async function openCluster(dataDir: string): Promise<Cluster> {
  const home = join(dataDir, 'postgres');
  const data = join(home, 'data');
  if (!existsSync(home)) await createCluster(dataDir, home);
  const password = (await readFile(join(home, 'password'), 'utf8')).trim();
  return { home, data, password, runAs: await claimFolder(data) };
}

/** Builds under another name and renames, so that a cluster is either complete or absent. */
async function createCluster(dataDir: string, home: string): Promise<void> {
  for (const name of await readdir(dataDir)) {
    // The initdb of a killed run may still be writing there; then its draft is only litter.
    if (name.startsWith(DRAFT_PREFIX)) {
      await rm(join(dataDir, name), { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
    }
  }
  const draft = await mkdtemp(join(dataDir, DRAFT_PREFIX));
  const data = join(draft, 'data');
  await mkdir(data, { mode: 0o700 });
  const runAs = await claimFolder(data);

  const passwordFile = await open(join(draft, 'password'), 'wx', 0o600);
  try {
    await passwordFile.writeFile(randomBytes(24).toString('hex'));
    await passwordFile.sync();
    // Lent to initdb, which runs as another user if we are root.
    await passwordFile.chown(runAs.uid ?? -1, -1);
    await chmod(draft, 0o711);
    await initdb(data, runAs);
    await chmod(draft, 0o700);
    await passwordFile.chown(process.getuid?.() ?? -1, -1);
  } finally {
    await passwordFile.close();
  }
  await rename(draft, home);
  const parent = await open(dataDir);
  await parent.sync().finally(() => parent.close());
}

async function initdb(data: string, runAs: RunAs): Promise<void> {
  const program = join(await findBinaries(runAs), 'initdb');
  const options = [
    `--pgdata=${OWN_FOLDER}`,
    `--username=${SUPERUSER}`,
    '--pwfile=../password',
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    // Built into Postgres, so that neither a missing system locale nor a libc upgrade affects the data.
    '--locale=C',
    '--locale-provider=builtin',
    '--builtin-locale=C.UTF-8',
  ];
  try {
    await promisify(execFile)(program, options, { ...runAs, cwd: data, env: ENVIRONMENT });
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: string };
    throw new Refusal(
      'postgres_init_failed',
      `The embedded database could not be created: ${withRealPath(stderr?.trim() || message, data)}\n` +
        'Mend that and start again, or set DATABASE_URL to use another Postgres.',
    );
  }
}

/** Postgres refuses to run as root, so root runs it as the folder's owner, by default "nobody". */
async function claimFolder(data: string): Promise<RunAs> {
  if (process.getuid?.() !== 0) return {};
  const owner = await stat(data);
  if (owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };

  const users = await readFile('/etc/passwd', 'utf8').catch(() => '');
  const nobody = /^nobody:[^:]*:(\d+):(\d+):/m.exec(users);
  if (!nobody || !hasProc) {
    throw new Refusal(
      'postgres_unavailable',
      'As root, the embedded Postgres needs Linux and a user named "nobody". ' +
        'Run ofage as another user, or set DATABASE_URL.',
    );
  }
  const runAs = { uid: Number(nobody[1]), gid: Number(nobody[2]) };
  // A backup restored by root has contents to hand over too. The folder goes last: it marks the end.
  for (const entry of [...(await readdir(data, { recursive: true })), '.']) {
    await lchown(join(data, entry), runAs.uid, runAs.gid);
  }
  return runAs;
}
