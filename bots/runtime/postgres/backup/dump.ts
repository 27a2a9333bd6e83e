import { addAbortSignal, pipeline, type Writable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type pg from 'pg';
import { Refusal } from '../../../../protocol/errors.js';
import { connect } from '../connect.js';
import { findPending, readHistory, readMigrations } from '../migrate.js';
import { ownSchemas } from '../schemas.js';
import { COPY_SETTINGS, hasQueue, listTables, type Progress, READ_JOBS } from './catalog.js';
import { replaceBackup } from './file.js';
import { type Batch, encode, FORMAT, type Header } from './format.js';
import { noteOwner, type Owner } from './owner.js';

const BATCH_ROWS = 250;
/** A row of it can take 8 MiB, so each gets a line of its own. */
const WALLETS = 'credentials.wallets';
const JOBS = 'graphile_worker.jobs';

export interface Dumped {
  bytes: number;
  /** Rows in each table, and in the queue. */
  counts: Record<string, number>;
}

function nothingToBackUp(): Refusal {
  return new Refusal(
    'database_empty',
    'There is no ofage database here. Run this with the .env and DATA_DIR that the bots use.',
  );
}

function hasData(counts: Dumped['counts']): boolean {
  return Object.entries(counts).some(([table, rows]) => rows > 0 && !/^installation\.|\.trust$/.test(table));
}

async function* fetchAll(client: pg.Client, query: string, size = BATCH_ROWS): AsyncGenerator<Batch['rows']> {
  await client.query(`DECLARE batches NO SCROLL CURSOR FOR ${query}`);
  for (;;) {
    const { rows } = await client.query({ text: `FETCH ${size} FROM batches`, rowMode: 'array' });
    if (rows.length === 0) break;
    yield rows;
  }
  await client.query('CLOSE batches');
}

async function* snapshot(client: pg.Client, counts: Dumped['counts']): AsyncGenerator<Header | Batch> {
  const { TimeZone: timeZone } = (await client.query('SHOW timezone')).rows[0];
  const names = (await listTables(client)).map(({ name }) => name);
  if (names.length === 0) throw nothingToBackUp();
  // The lock comes before the snapshot. It holds off migrations, and lets the bots write.
  await client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${COPY_SETTINGS};
    LOCK TABLE ${names.join(', ')} IN ACCESS SHARE MODE`);
  const history = await readHistory(client);
  if (history.length === 0) throw nothingToBackUp();
  // Refuses a history that a restore could not replay.
  findPending(await readMigrations(), history);
  const tables = await listTables(client);
  for (const name of [...tables.map(({ name }) => name), ...((await hasQueue(client)) ? [JOBS] : [])])
    counts[name] = Number((await client.query(`SELECT count(*) FROM ONLY ${name}`)).rows[0].count);
  const sequences = await client.query({
    text: `SELECT format('%I.%I', schemaname, sequencename), last_value::text FROM pg_sequences
           WHERE schemaname = ANY ($1) AND last_value IS NOT NULL`,
    values: [await ownSchemas()],
    rowMode: 'array',
  });
  yield {
    format: FORMAT,
    createdAt: new Date().toISOString(),
    timeZone,
    migrations: history.map(({ name, checksum }) => ({ name, checksum })),
    sequences: Object.fromEntries(sequences.rows),
    rows: Object.values(counts).reduce((sum, count) => sum + count),
  };
  for (const table of tables) {
    const columns = Object.keys(table.columns);
    const query = `SELECT ${columns.map((column) => `${column}::text`).join(', ')} FROM ONLY ${table.name}`;
    for await (const rows of fetchAll(client, query, table.name === WALLETS ? 1 : BATCH_ROWS))
      yield { table: table.name, columns, rows };
  }
  if (counts[JOBS]) for await (const rows of fetchAll(client, READ_JOBS)) yield { queue: true, rows };
  await client.query('COMMIT');
}

async function send(bytes: AsyncIterable<Buffer>, stream: Writable): Promise<void> {
  // Each write is told of its own failure, the last one too.
  stream.on('error', () => {});
  for await (const chunk of bytes) {
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) =>
      stream.write(chunk, done),
    );
    if (error)
      throw new Refusal(
        'backup_unwritable',
        `The backup was cut short (${error.code}). Check what reads it, and do not keep what arrived.`,
      );
  }
}

interface DumpOptions {
  progress?: Progress;
  signal?: AbortSignal;
  /** Refuses a database that has tables and no data, such as one that was made in the wrong folder. */
  needsData?: boolean;
}

/** Writes one snapshot of the database as it is: a backup before an upgrade must not migrate it. */
export async function dumpWith(
  client: pg.Client,
  to: string | Writable,
  { progress, signal, needsData }: DumpOptions = {},
): Promise<Dumped> {
  const dumped: Dumped = { bytes: 0, counts: {} };
  const owner: Owner = new Map();
  async function* parts(): AsyncGenerator<Header | Batch> {
    let [done, total] = [0, 0];
    try {
      for await (const part of snapshot(client, dumped.counts)) {
        if ('format' in part && needsData && !hasData(dumped.counts)) throw nothingToBackUp();
        yield part;
        if ('format' in part) total = part.rows;
        else {
          noteOwner(owner, part);
          done += part.rows.length;
          progress?.(done, total);
        }
      }
    } catch (error) {
      if (error instanceof Refusal) throw error;
      throw new Refusal(
        'backup_failed',
        `The database could not be read (${(error as Error).message}). Run \`ofage doctor\`, and try again.`,
      );
    }
  }
  async function* bytes(): AsyncGenerator<Buffer> {
    const gzip = createGzip({ level: 1 });
    if (signal) addAbortSignal(signal, gzip);
    // A failure of either stream is thrown by this loop.
    for await (const chunk of pipeline(encode(parts()), gzip, () => {})) {
      dumped.bytes += chunk.length;
      yield chunk;
    }
  }
  try {
    await (typeof to === 'string' ? replaceBackup(to, bytes(), owner) : send(bytes(), to));
    return dumped;
  } catch (error) {
    if (!signal?.aborted) throw error;
    throw new Refusal(
      'backup_stopped',
      typeof to === 'string' ? `Stopped. ${to} was left as it was.` : 'Stopped.',
    );
  }
}

export async function dump(url: string, to: string | Writable, options?: DumpOptions): Promise<Dumped> {
  const client = await connect(url);
  return dumpWith(client, to, options).finally(() => client.end());
}
