import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { createLog, describeError, type Log } from '../../runtime/log.js';
import { TRANSLATIONS_FOLDER } from './languages.js';
import { english, type Key } from './say.js';

/** Reads a language's file when one of its texts is first needed. */

type Catalog = Map<string, string>;

const fileSchema = z.object({ chat: z.record(z.string(), z.string()).default({}) });
/** Every start registers these in every language, so they are kept apart from the rest. */
const DESCRIPTION = /(Command|Option)$/;

const slotsOf = (text: string): string => [...new Set(text.match(/\{\w+\}|[{}]/g))].sort().join();

/** Leaves out what is empty, or would lose or invent a value. */
export function readCatalog(file: string, { only, log }: { only?: RegExp; log?: Log } = {}): Catalog {
  const report = (details: object, message: string): void =>
    (log ?? createLog('error')).error({ file, ...details }, message);
  const pick = (key: string, value: unknown): unknown =>
    typeof value !== 'string' || only?.test(key) ? value : undefined;
  try {
    const texts = Object.entries(
      fileSchema.parse(JSON.parse(readFileSync(file, 'utf8'), only && pick)).chat,
    ).filter(([key, text]) => Object.hasOwn(english, key) && text.trim());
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
  const [kept, only] = DESCRIPTION.test(key) ? [descriptions, DESCRIPTION] : [whole];
  if (!kept.has(language))
    kept.set(language, readCatalog(join(TRANSLATIONS_FOLDER, `${language}.json`), { only }));
  return kept.get(language)?.get(key);
}
