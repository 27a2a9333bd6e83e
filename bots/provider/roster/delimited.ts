import { CsvError, parse } from 'csv-parse';
import { encodingOf } from '../../runtime/text-file.js';
import { noHeader } from './columns.js';
import { findHeader } from './header.js';
import {
  type Header,
  isBlank,
  MAX_LINES,
  type Progress,
  type ReadOptions,
  type Row,
  type Table,
  tooLarge,
  Unreadable,
} from './table.js';

/** CSV and its relatives, whatever the delimiter, encoding and line ending. */

const DELIMITERS = [',', ';', '\t', '|'];
const CODE_PAGES = ['windows-1252', 'windows-1251', 'macintosh', 'ibm866', 'koi8-r', 'utf-8'];
const CHUNK_BYTES = 65_536;
const HEAD_BYTES = 2 * CHUNK_BYTES;
// biome-ignore lint/suspicious/noControlCharactersInRegex: old tools pad a file with NULs or end it with Ctrl-Z
const PADDING = /[\0\x1a\uFEFF]/g;
const LINE_BREAK = /\r\r\n|\r\n|\n|\r/g;
const OPEN_QUOTE = 'A cell starts with a quotation mark that is not closed. Close it or remove it.';

function* chunksOf(bytes: Buffer, encoding: string, progress?: Progress): Generator<string> {
  // A file does not name its code page, so its bytes are kept as they are until a cell is needed.
  const decoder = encoding === 'windows-1252' ? undefined : new TextDecoder(encoding);
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    const chunk = bytes.subarray(start, start + CHUNK_BYTES);
    const text = (decoder?.decode(chunk, { stream: true }) ?? chunk.toString('latin1')).replace(PADDING, '');
    if (text.length >= CHUNK_BYTES / 2 && !/[\r\n]/.test(text)) throw tooLarge('32,000 characters in a line');
    yield text;
    progress?.(start + chunk.length, bytes.length);
  }
}

function inCodePages(): (text: string) => string[] {
  const decoders = CODE_PAGES.map((name) => new TextDecoder(name));
  return (text) =>
    /[\x80-\xff]/.test(text)
      ? decoders.map((decoder) => decoder.decode(Buffer.from(text, 'latin1')))
      : [text];
}

async function* rowsOf(chunks: Iterable<string>, delimiter: string, width = 2): AsyncGenerator<Row> {
  const ready: Row[] = [];
  // Counted here, because the parser takes a CRLF inside quotes for two lines.
  let filledLines = -1;
  const nextLine = (): number => filledLines + parser.info.empty_lines + 1;
  const parser = parse({
    delimiter,
    record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    ltrim: true,
    max_record_size: 16 * CHUNK_BYTES,
    on_record(cells: string[]) {
      const line = nextLine();
      filledLines += 1;
      for (const cell of cells) {
        const breaks = cell.match(LINE_BREAK)?.length ?? 0;
        // A stray quote would otherwise swallow every row up to the next one.
        if (breaks > 0 && cell.startsWith('"') && cell.includes(delimiter))
          throw new Unreadable(OPEN_QUOTE, line);
        filledLines += breaks;
      }
      if (!cells.every(isBlank)) ready.push({ line, cells });
      return null;
    },
  });
  // Errors arrive through the callbacks below.
  parser.on('error', () => {}).resume();
  async function* feed(chunk?: string): AsyncGenerator<Row> {
    const error = await new Promise((done) =>
      chunk === undefined ? parser.end(done) : parser.write(chunk, done),
    );
    yield* ready.splice(0);
    if (error) throw error instanceof CsvError ? new Unreadable(OPEN_QUOTE, nextLine()) : error;
    if (nextLine() > MAX_LINES) throw tooLarge(`${MAX_LINES.toLocaleString('en')} lines`);
  }
  // The parser builds an error for each row that is not as wide as its first, so a title would slow it
  // down. A blank line 0 sets the width.
  yield* feed(`${delimiter.repeat(width - 1)}\n`);
  for (const chunk of chunks) yield* feed(chunk);
  yield* feed();
}

/** The head of a file may end in the middle of a cell, and a wrong delimiter may garble it. */
async function* whileReadable(rows: AsyncIterable<Row>): AsyncGenerator<Row> {
  try {
    yield* rows;
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
  }
}

export async function openDelimited(bytes: Buffer, { named = {}, progress }: ReadOptions): Promise<Table> {
  const encoding = encodingOf(bytes);
  const spellings = encoding === 'windows-1252' ? inCodePages() : (text: string): string[] => [text];
  const head = [...chunksOf(bytes.subarray(0, HEAD_BYTES), encoding)].join('');
  if (head.trim() === '') throw new Unreadable('The file is empty. Save the roster again.');
  const declared = /^"?sep=([^\r\n"])/i.exec(head)?.[1];
  // The delimiter is the one under which there is a header.
  let best: { header: Header; delimiter: string } | undefined;
  for (const delimiter of declared ? [declared, ...DELIMITERS] : DELIMITERS) {
    const header = await findHeader(whileReadable(rowsOf([head], delimiter)), spellings, named);
    const unsplit =
      header?.cells.length === 1 && DELIMITERS.some((mark) => String(header.cells[0]).includes(mark));
    if (header && !unsplit && header.score > (best?.header.score ?? 0)) best = { header, delimiter };
  }
  if (!best) throw noHeader();
  const rows = rowsOf(chunksOf(bytes, encoding, progress), best.delimiter, best.header.cells.length);
  return { format: 'text', delimiter: best.delimiter, header: best.header, rows, spellings };
}
