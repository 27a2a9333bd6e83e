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

/** A `#` with no space before it is far more likely part of a secret than the start of a comment. */
export function envFileWarnings(path = '.env'): string[] {
  const cut = textOf(readBytes(path)).matchAll(
    /^[ \t]*(?:export[ \t]+)?([A-Z]\w{0,63})[ \t]*=[ \t]*(?![ \t"'`])(?:[^#\r\n]*[^#\s])?(?<!\s)#/gm,
  );
  return [...cut].map(
    ([, name]) =>
      `${name} in ${path} is cut short at a "#". If that belongs to the value, put the value in single quotes.`,
  );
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
