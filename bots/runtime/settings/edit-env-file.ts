import { randomUUID } from 'node:crypto';
import { access, constants, open, readFile, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { withFolderLock } from '../postgres/folder-lock.js';
import { encodingOf } from '../text-file.js';
import { type Environment, readEnvironment } from './env-file.js';

/** In place of the line that counts, or else of the template's commented one, or else at the end. */
function setLine(text: string, name: string, value: string): string {
  const line = `${name}=${value}`;
  const find = (start: string): RegExpExecArray | undefined =>
    [...text.matchAll(new RegExp(`(?<=^|^\uFEFF|^\xEF\xBB\xBF)${start}${name}[ \\t]*=.*`, 'gm'))].at(-1);
  const old = find('[ \\t]*(?:export[ \\t]+)?') ?? find('#');
  if (old) return text.slice(0, old.index) + line + text.slice(old.index + old[0].length);
  const end = /\r\n|\n|\r/.exec(text)?.[0] ?? '\n';
  return `${text}${/(^|[\r\n])$/.test(text) ? '' : end}${line}${end}`;
}

/** Undefined if the other bytes could not all be kept. */
function edited(bytes: Buffer, values: Record<string, string>): Buffer | undefined {
  const encoding = encodingOf(bytes);
  // Latin-1 carries the bytes of any one-byte encoding, and of UTF-8, through unchanged.
  const units = encoding.startsWith('utf-16') ? 'utf16le' : 'latin1';
  if (units === 'utf16le' && bytes.length % 2 === 1) return undefined;
  const ordered = (each: Buffer): Buffer => (encoding === 'utf-16be' ? Buffer.from(each).swap16() : each);
  let text = ordered(bytes).toString(units);
  for (const [name, value] of Object.entries(values)) text = setLine(text, name, value);
  return ordered(Buffer.from(text, units));
}

async function replace(path: string, values: Record<string, string>): Promise<boolean> {
  const bytes = edited(await readFile(path), values);
  if (!bytes) return false;
  const { mode, uid, gid } = await stat(path);
  const draft = `${path}.${randomUUID()}`;
  const file = await open(draft, 'wx', 0o600);
  try {
    try {
      await file.writeFile(bytes);
      await file.chown(uid, gid);
      await file.chmod(mode);
      await file.sync();
    } finally {
      await file.close();
    }
    // The file holds the keys, so it is replaced only by one that reads the same.
    if (!isDeepStrictEqual(readEnvironment({}, draft), { ...readEnvironment({}, path), ...values }))
      return false;
    await rename(draft, path);
    return true;
  } finally {
    await rm(draft, { force: true });
  }
}

/**
 * Sets values in an existing `.env`, atomically and one process at a time. It keeps the encoding, line ends, mode
 * and owner, and returns false where it cannot. `choose` sees the present values, if the file looks writable.
 */
export async function editEnvFile(
  choose: (present: Environment) => Promise<Record<string, string>>,
  name = '.env',
): Promise<boolean> {
  try {
    const path = await realpath(name);
    await access(path, constants.W_OK);
    // Root may write anything, but was asked not to.
    if (((await stat(path)).mode & 0o200) === 0) return false;
    return await withFolderLock(dirname(path), async () =>
      replace(path, await choose(readEnvironment({}, path))),
    );
  } catch (error) {
    if (error instanceof Error && 'syscall' in error) return false;
    throw error;
  }
}
