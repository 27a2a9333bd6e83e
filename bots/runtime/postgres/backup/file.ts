import { randomBytes } from 'node:crypto';
import { createReadStream, existsSync, lstatSync, rmSync } from 'node:fs';
import { open, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { Refusal } from '../../../../protocol/errors.js';
import { HOUR } from '../../../../protocol/time.js';
import { signal as probe } from '../processes.js';
import { type Backup, decode } from './format.js';
import { checkSuccessor, noteOwner, type Owner } from './owner.js';

/** The backup's name, and the id of the process that writes it. Earlier releases left that out. */
export const DRAFT: RegExp = /^(.+)\.(?:(\d{1,9})-)?[0-9a-f]{8}\.partial$/;

export async function readBackup<T>(path: string, read: (backup: Backup) => Promise<T>): Promise<T> {
  const source = createReadStream(path);
  try {
    return await read(await decode(source));
  } finally {
    source.destroy();
  }
}

/** Whose backup is there. A slip such as `ofage backup .env` must not cost the keys. */
async function ownerOf(path: string): Promise<Owner> {
  const owner: Owner = new Map();
  if (!existsSync(path)) return owner;
  const taken = new Refusal(
    'file_exists',
    `${path} exists and is not a whole backup that can be replaced. Move it, or give another file name.`,
  );
  const found = await stat(path);
  if (!found.isFile()) throw taken;
  if (found.size > 0)
    await readBackup(path, async ({ batches }) => {
      for await (const batch of batches) noteOwner(owner, batch);
    }).catch((error) => {
      throw error instanceof Refusal ? taken : error;
    });
  return owner;
}

/** Removes what killed backups left beside `path`. The writer of another name may be on another machine. */
async function clearDrafts(path: string): Promise<void> {
  for (const name of await readdir(dirname(path))) {
    const [, target, pid] = DRAFT.exec(name) ?? [];
    const draft = join(dirname(path), name);
    // Its writer may have renamed it since the folder was listed.
    const found = target ? lstatSync(draft, { throwIfNoEntry: false }) : undefined;
    if (!found?.isFile() || found.uid !== (process.getuid?.() ?? found.uid)) continue;
    const isDead = target === basename(path) && !(pid && probe(Number(pid), 0));
    if (!isDead && Date.now() - found.mtimeMs < HOUR) continue;
    const isOurs = await readBackup(draft, async () => true).catch(({ code }) => code === 'backup_damaged');
    if (isOurs) await rm(draft, { force: true });
  }
}

export function unwritable(where: string, error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  return new Refusal(
    'backup_unwritable',
    `${where} cannot be written (${(error as NodeJS.ErrnoException).code}). Check that its folder exists, is yours and has room.`,
  );
}

/** Writes under another name and renames, so that an earlier backup outlives any failure. `bytes` fills `owner`. */
export async function replaceBackup(file: string, bytes: AsyncIterable<Buffer>, owner: Owner): Promise<void> {
  let draft: string | undefined;
  const discard = (): void => (draft ? rmSync(draft, { force: true }) : undefined);
  process.once('exit', discard);
  try {
    const path = existsSync(file) ? await realpath(file) : file;
    const earlier = await ownerOf(path);
    await clearDrafts(path);
    const partial = `${path}.${process.pid}-${randomBytes(4).toString('hex')}.partial`;
    const handle = await open(partial, 'wx', 0o600);
    draft = partial;
    try {
      await writeFile(handle, bytes);
      await handle.sync();
    } finally {
      await handle.close();
    }
    checkSuccessor(file, earlier, owner);
    await rename(draft, path);
    const folder = await open(dirname(path));
    await folder.sync().finally(() => folder.close());
  } catch (error) {
    throw unwritable(file, error);
  } finally {
    process.off('exit', discard);
    discard();
  }
}
