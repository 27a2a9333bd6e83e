import { readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { Refusal } from '../../../protocol/errors.js';
import { decodeText, encodingOf } from '../text-file.js';

export type Environment = Record<string, string | undefined>;

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') return Buffer.alloc(0);
    throw new Refusal(
      'env_unreadable',
      `${path} cannot be read (${code}). Check that it is a file you may read.`,
    );
  }
}

// Either would hide a whole line. The zeros come from Windows PowerShell, whose `>>` appends UTF-16.
const textOf = (bytes: Buffer): string => decodeText(bytes).replace(/[\p{Cf}\0]/gu, '');

export interface EnvWarning {
  message: string;
  /** A value is there, and has no effect at all. */
  cancelled?: boolean;
}

/** A `#` with no space before it is far more likely part of a secret than the start of a comment. */
function cutShort(text: string, path: string): EnvWarning[] {
  const cut = text.matchAll(
    /^[ \t]*(?:export[ \t]+)?([A-Z]\w{0,63})[ \t]*=[ \t]*(?![ \t"'`])(?:[^#\r\n]*[^#\s])?(?<!\s)#/gm,
  );
  return [...cut].map(([, name]) => ({
    message: `${name} in ${path} is cut short at a "#". If that belongs to the value, put the value in single quotes.`,
  }));
}

/** The last line counts, even an empty one: Compose reads the file so too, and someone may rely on it. */
function setTwice(text: string, path: string): EnvWarning[] {
  // With its line's number in each name, the parser keeps them all.
  const numbered = text
    .split(/\r\n?|\n/)
    .map((line, index) => line.replace(/^\s*(?:export\s+)?[A-Z]\w{0,63}(?=\s*=)/, `$&.${index + 1}`));
  const lines = Object.entries(parse(numbered.join('\n'))).map(([key, value]) => {
    const [name, line] = key.split('.');
    return { name, line, value: cleanValue(value) };
  });
  return [...new Map(lines.map((each) => [each.name, each])).values()].flatMap(({ name, line, value }) => {
    const lost = lines.findLast((each) => each.name === name && each.value && each.value !== value);
    if (!lost) return [];
    const effect = value ? 'has another value, which counts' : 'is empty, and cancels it';
    const message = `${name} is set on line ${lost.line} of ${path}, but line ${line} ${effect}. Delete one of them.`;
    return [{ message, cancelled: !value }];
  });
}

export function envFileWarnings(path = '.env'): EnvWarning[] {
  const text = textOf(readBytes(path));
  return [...cutShort(text, path), ...setTwice(text, path)];
}

function readEnvFile(path: string): Environment {
  const bytes = readBytes(path);
  const values = parse(textOf(bytes));
  const guessed = Object.entries(values).find(([, value]) => /\P{ASCII}/u.test(cleanValue(value)));
  // A misread DATA_DIR would start an empty database in another folder.
  if (guessed && encodingOf(bytes) === 'windows-1252') {
    throw new Refusal(
      'env_unreadable',
      `${guessed[0]} in ${path} is in an unknown encoding. Save the file as UTF-8.`,
    );
  }
  return values;
}

/** Pasting brings along spaces, invisible marks and quotes of every kind. */
export function cleanValue(value: string): string {
  return value.replace(/\p{Cf}/gu, '').replace(/^[\s"'`“”‘’„]+|[\s"'`“”‘’„]+$/g, '');
}

/** `.env` under the real environment. An empty value counts as not set. */
export function readEnvironment(real: Environment = process.env, path = '.env'): Environment {
  const entries = [...Object.entries(readEnvFile(path)), ...Object.entries(real)];
  return Object.fromEntries(
    entries.map(([name, value]) => [name, cleanValue(value ?? '')]).filter(([, value]) => value !== ''),
  );
}
