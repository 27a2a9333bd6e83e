import { refuse } from './errors.js';

export const MAX_DOCUMENT_BYTES = 64 * 1024;
export const MAX_DEPTH = 16;
const MAX_VALUES = 2000;

export type JsonObject = Record<string, unknown>;

const DAMAGED = 'The document is cut off or damaged. Send the whole of it again.';
const utf8 = new TextDecoder('utf-8', { fatal: true });

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function listOf<Item>(value: Item | Item[] | undefined): Item[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value];
}

export function checkSize(text: string): void {
  if (new TextEncoder().encode(text).length > MAX_DOCUMENT_BYTES) {
    refuse('too_large', `The document is over ${MAX_DOCUMENT_BYTES / 1024} KB. Send a smaller one.`);
  }
}

/** Removes a byte order mark, a code fence and the space around them. */
export function unfence(text: string): string {
  const inner = text.trim().replace(/^`{1,3}(?:[a-z-]{1,12}(?=\r?\n|\s*\{))?/, '');
  return inner.replace(/`{1,3}$/, '').trim();
}

function countValues(value: unknown, depth: number): number {
  if (typeof value !== 'object' || value === null) return 1;
  if (depth > MAX_DEPTH) refuse('too_large', `The document is nested more than ${MAX_DEPTH} levels deep.`);
  return Object.values(value).reduce<number>((sum, child) => sum + countValues(child, depth + 1), 1);
}

/** All JSON enters here, so that nothing later recurses without a bound. */
export function parseObject(source: string | Uint8Array): JsonObject {
  let json: unknown;
  try {
    json = JSON.parse(typeof source === 'string' ? source : utf8.decode(source));
  } catch {
    refuse('malformed', DAMAGED);
  }
  if (!isObject(json)) refuse('malformed', DAMAGED);
  if (countValues(json, 1) > MAX_VALUES) refuse('too_large', `The document holds over ${MAX_VALUES} values.`);
  return json;
}
