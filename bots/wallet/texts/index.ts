import { de } from './de.js';
import { en, type Texts } from './en.js';
import { es } from './es.js';
import { fr } from './fr.js';
import { pt } from './pt.js';
import { ru } from './ru.js';

export type TextKey = keyof Texts;

const TEXTS = new Map(Object.entries({ en, es, pt, de, fr, ru }));

/** The first of the browser's languages that we speak. */
export const language: string =
  navigator.languages.map((tag) => tag.toLowerCase().split('-')[0] ?? '').find((code) => TEXTS.has(code)) ??
  'en';

export function t(key: TextKey, value = ''): string {
  return (TEXTS.get(language) ?? en)[key].replace('{}', () => value);
}
