import { plainName } from '../../chat/messages/render.js';
import { type Common, tell } from '../command.js';
import { writeNew } from './files.js';

/** Credentials and requests are written by strangers, and a terminal obeys control characters. */

/** For a token or JSON. It escapes what JSON.stringify leaves alone, so the value stays the same. */
function escaped(text: string): string {
  return text.replace(
    /(?![\t\r\n])[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function report({ json }: Common, result: object, text = ''): void {
  process.stdout.write(`${escaped(json ? JSON.stringify(result) : text)}\n`);
}

export function shown(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  return plainName(typeof value === 'string' ? value : JSON.stringify(value));
}

export function fieldLines(fields: object, indent = ''): string {
  return Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${indent}${shown(name)}: ${shown(value)}`)
    .join('\n');
}

export function rowLines(rows: unknown[][], none: string): string {
  return rows.map((row) => row.map(shown).join('  ')).join('\n') || none;
}

/** Writes a credential or presentation to `--out`, or else prints it. */
export async function give(options: Common & { out?: string }, result: object, text: string): Promise<void> {
  if (options.out) {
    await writeNew(options.out, `${text}\n`);
    tell(`Wrote ${options.out}.`);
  }
  if (options.json || !options.out) report(options, result, text);
}
