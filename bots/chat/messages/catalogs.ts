import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { createLog, describeError, type Log } from '../../runtime/log.js';
import { packageRoot } from '../../runtime/package-root.js';
import { TRANSLATIONS_FOLDER } from './languages.js';
import { english, type Key } from './say.js';

/** Reads a language's file when one of its texts is first needed. */

type Catalog = Map<string, string>;

const fileSchema = z.object({ chat: z.record(z.string(), z.string()).default({}) });
/** Every start registers these in every language, so build.js copies them to small files of their own. */
const DESCRIPTION = /(Command|Option)$/;

const slotsOf = (text: string): string => [...new Set(text.match(/\{\w+\}|[{}]/g))].sort().join();

/** Leaves out what is empty, or would lose or invent a value. */
export function readCatalog(file: string, log?: Log): Catalog {
  const report = (details: object, message: string): void =>
    (log ?? createLog('error')).error({ file, ...details }, message);
  try {
    const texts = Object.entries(fileSchema.parse(JSON.parse(readFileSync(file, 'utf8'))).chat).filter(
      ([key, text]) => Object.hasOwn(english, key) && text.trim(),
    );
    const keys = texts.flatMap(([key, text]) => (slotsOf(text) === slotsOf(english[key as Key]) ? [] : key));
    if (keys.length > 0)
      report({ keys }, 'These translations have the wrong placeholders, so English is used');
    return new Map(texts.filter(([key]) => !keys.includes(key)));
  } catch (error) {
    report(describeError(error), 'A translation file is damaged, so English is used');
    return new Map();
  }
}

const whole = new Map<string, Catalog>();
const descriptions = new Map<string, Catalog>();

export function translated(key: Key, language: string): string | undefined {
  if (language === 'en') return undefined;
  const [kept, folder] = DESCRIPTION.test(key)
    ? [descriptions, join(packageRoot, 'dist', 'descriptions')]
    : [whole, TRANSLATIONS_FOLDER];
  if (!kept.has(language)) kept.set(language, readCatalog(join(folder, `${language}.json`)));
  return kept.get(language)?.get(key);
}
