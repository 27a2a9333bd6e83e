import { createReadStream } from 'node:fs';
import { checkRows, type Roster } from './check.js';
import { openDelimited } from './delimited.js';
import { MAX_FILE_BYTES, type ReadOptions, type Table, tooLarge, Unreadable } from './table.js';
import { openXlsx } from './xlsx.js';

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'There is no such file. Check its path.',
  EISDIR: 'That is a folder. Name the roster file in it.',
  EACCES: 'The file may not be read. Check its permissions.',
};

async function bytesOf(path: string): Promise<Buffer> {
  const source: AsyncIterable<Buffer> = path === '-' ? process.stdin : createReadStream(path);
  // A pipe has no size. Memory that is never written costs nothing.
  const buffer = Buffer.allocUnsafe(MAX_FILE_BYTES);
  let length = 0;
  for await (const chunk of source) {
    if (length + chunk.length > MAX_FILE_BYTES) throw tooLarge(`${MAX_FILE_BYTES / 1e6} MB`);
    length += chunk.copy(buffer, length);
  }
  return buffer.subarray(0, length);
}

/** The content decides the format, since names are often wrong. */
function openTable(bytes: Buffer, options: ReadOptions): Promise<Table> {
  const magic = bytes.toString('hex', 0, 4);
  if (magic === '504b0304') return openXlsx(bytes, options);
  if (magic === 'd0cf11e0') {
    throw new Unreadable(
      'This is an .xls file, or a workbook with a password. Save it as .xlsx with no password, or as CSV.',
    );
  }
  return openDelimited(bytes, options);
}

/** Reads and checks a roster, from standard input if `path` is `-`. Whatever is wrong with the file comes back in `problems`. */
export async function readRoster(path: string, options: ReadOptions): Promise<Roster> {
  try {
    const bytes = await bytesOf(path).catch((error: NodeJS.ErrnoException) => {
      if (!error.code) throw error;
      throw new Unreadable(
        FILE_ERRORS[error.code] ?? `The file cannot be read (${error.code}). Check its path.`,
      );
    });
    return await checkRows(await openTable(bytes, options), options);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { rows: [], problems: [{ line: error.line, message: error.message }] };
  }
}
