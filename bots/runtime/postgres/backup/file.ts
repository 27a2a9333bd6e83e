import { randomBytes } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { Refusal } from '../../../../protocol/errors.js';
import { decode } from './format.js';

/** A slip such as `ofage backup .env` must not cost the keys. */
async function isReplaceable(path: string): Promise<boolean> {
  const found = await stat(path);
  if (!found.isFile()) return false;
  if (found.size === 0) return true;
  const source = createReadStream(path);
  try {
    await decode(source);
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  } finally {
    source.destroy();
  }
}

/** Writes under another name and renames, so that an earlier backup outlives any failure. Returns the size. */
export async function replaceBackup(
  file: string,
  lines: AsyncIterable<string>,
  signal?: AbortSignal,
): Promise<number> {
  let draft: string | undefined;
  try {
    const path = existsSync(file) ? await realpath(file) : file;
    if (existsSync(path) && !(await isReplaceable(path)))
      throw new Refusal(
        'file_exists',
        `${file} exists and is not a backup that can be replaced. Give another file name.`,
      );
    const partial = `${path}.${randomBytes(4).toString('hex')}.partial`;
    const handle = await open(partial, 'wx', 0o600);
    draft = partial;
    try {
      await pipeline(lines, createGzip({ level: 1 }), (bytes) => writeFile(handle, bytes), { signal });
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(draft, path);
    const folder = await open(dirname(path));
    await folder.sync().finally(() => folder.close());
    return (await stat(path)).size;
  } catch (error) {
    if (signal?.aborted) throw new Refusal('backup_stopped', `Stopped. ${file} was left as it was.`);
    if (error instanceof Refusal) throw error;
    throw new Refusal(
      'backup_unwritable',
      `${file} cannot be written (${(error as NodeJS.ErrnoException).code}). Check that its folder exists, is yours and has room.`,
    );
  } finally {
    if (draft) await rm(draft, { force: true });
  }
}
