import { createHash } from 'node:crypto';
import { pipeline, type Readable } from 'node:stream';
import { getHeapStatistics } from 'node:v8';
import { createGunzip } from 'node:zlib';
import { z } from 'zod';
import { Refusal } from '../../../../protocol/errors.js';
import { isOversized } from '../../../../protocol/json-size.js';

/**
 * A backup is gzipped JSON Lines: a header, batches of rows, and the SHA-256 of all lines before the last.
 * Values are in Postgres's text form, which every major version reads. Later releases must keep reading this.
 */

export const FORMAT = 'ofage.backup.v1';
const MAGIC = '{"format":"ofage.backup.';
/** Earlier releases put up to 250 wallets on a line, so this is what the heap can bear, and not a fixed size. */
const MAX_LINE = Math.min(getHeapStatistics().heap_size_limit / 18, 2 ** 28);
const LINE_LIMITS = { values: 25_000, depth: 3 };

const headerSchema = z.object({
  format: z.literal(FORMAT),
  createdAt: z.iso.datetime(),
  /** The database's own, which a migration of old data depends on. */
  timeZone: z.string(),
  migrations: z.array(z.object({ name: z.string(), checksum: z.string() })).min(1),
  sequences: z.record(z.string(), z.string()),
  rows: z.int(),
});
const rowsSchema = z.array(z.array(z.string().nullable()));
const batchSchema = z.union([
  z.object({ table: z.string(), columns: z.array(z.string()), rows: rowsSchema }),
  z.object({ queue: z.literal(true), rows: rowsSchema }),
]);
const lineSchema = z.union([batchSchema, z.object({ sha256: z.string() })]);

export type Header = z.infer<typeof headerSchema>;
export type Batch = z.infer<typeof batchSchema>;

export async function* encode(parts: AsyncIterable<Header | Batch>): AsyncGenerator<string> {
  const hash = createHash('sha256');
  for await (const part of parts) {
    const line = `${JSON.stringify(part)}\n`;
    hash.update(line);
    yield line;
  }
  yield `${JSON.stringify({ sha256: hash.digest('hex') })}\n`;
}

function damaged(): Refusal {
  return new Refusal(
    'backup_damaged',
    'The backup was cut short or altered. Copy it again, or use another one.',
  );
}

function notABackup(): Refusal {
  return new Refusal(
    'backup_invalid',
    'This is not a file that `ofage backup` wrote. Give that file as it was written, neither unpacked nor encrypted.',
  );
}

/** Not readline, which would read a thousand batches ahead. */
async function* linesOf(source: Readable): AsyncGenerator<string> {
  // A failure of either stream is thrown by the loop below.
  const text = pipeline(source, createGunzip(), () => {}).setEncoding('utf8');
  let [rest, recognised] = ['', false];
  try {
    for await (const chunk of text) {
      const lines = (chunk as string).split('\n');
      lines[0] = rest + lines[0];
      if (!recognised && !MAGIC.startsWith(lines[0].slice(0, MAGIC.length))) throw notABackup();
      recognised = true;
      if (lines[0].length > MAX_LINE)
        throw new Refusal(
          'backup_too_large',
          'A line of the backup is too long for this much memory. If you trust the file, set NODE_OPTIONS=--max-old-space-size=4096 and try again.',
        );
      rest = lines.pop() ?? '';
      yield* lines;
    }
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_'))
      throw new Refusal(
        'backup_unreadable',
        `The backup cannot be read (${code}). Check its path and who owns it.`,
      );
    throw !recognised && message.includes('header check') ? notABackup() : damaged();
  }
  if (rest) throw damaged();
}

function parse<T>(schema: z.ZodType<T>, line: string): T {
  if (isOversized(line, LINE_LIMITS)) throw damaged();
  try {
    return schema.parse(JSON.parse(line));
  } catch {
    // Either parser's error would quote the data.
    throw damaged();
  }
}

export function tooNew(): Refusal {
  return new Refusal(
    'backup_too_new',
    'A later release of ofage wrote this backup. Upgrade ofage, and restore again.',
  );
}

export interface Backup {
  header: Header;
  /** Throws, at the latest after the last batch, unless the file is whole. Commit nothing before that. */
  batches: AsyncGenerator<Batch>;
}

export async function decode(source: Readable): Promise<Backup> {
  const lines = linesOf(source);
  const { value: first = '' } = await lines.next();
  if (!first.startsWith(`{"format":"${FORMAT}"`)) throw first.startsWith(MAGIC) ? tooNew() : damaged();
  async function* batches(): AsyncGenerator<Batch> {
    const hash = createHash('sha256').update(`${first}\n`);
    let whole = false;
    for await (const line of lines) {
      if (whole) throw damaged();
      const part = parse(lineSchema, line);
      if ('sha256' in part) {
        if (part.sha256 !== hash.digest('hex')) throw damaged();
        whole = true;
      } else {
        hash.update(`${line}\n`);
        yield part;
      }
    }
    if (!whole) throw damaged();
  }
  return { header: parse(headerSchema, first), batches: batches() };
}
