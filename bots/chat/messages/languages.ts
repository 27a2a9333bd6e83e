import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../runtime/package-root.js';

export const TRANSLATIONS_FOLDER: string = join(packageRoot, 'bots', 'chat', 'messages', 'translations');

/** Two-letter codes, one for each file. English is the typed catalog itself: its file is only for translators. */
export const LANGUAGES: string[] = readdirSync(TRANSLATIONS_FOLDER)
  .flatMap((name) => /^(?!en)[a-z]{2}(?=\.json$)/.exec(name) ?? [])
  .sort();

/** The language for a platform's locale, such as `pt-BR` or `es-419`. */
export function languageOf(locale: string): string {
  const language = locale.toLowerCase().split(/[-_]/)[0] ?? '';
  return LANGUAGES.includes(language) ? language : 'en';
}

export const directionOf = (locale: string): 'ltr' | 'rtl' => (languageOf(locale) === 'ar' ? 'rtl' : 'ltr');

export function isSupported(locale: string | undefined): locale is string {
  return locale !== undefined && (languageOf(locale) !== 'en' || /^en\b/i.test(locale));
}

/** The first of these that we speak, such as a person's and then their community's. */
export function firstSupported(...locales: (string | undefined)[]): string {
  return locales.find(isSupported) ?? 'en';
}
