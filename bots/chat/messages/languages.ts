import type { Translation } from './say.js';
import { de } from './translations/de.js';
import { es } from './translations/es.js';
import { fr } from './translations/fr.js';
import { pt } from './translations/pt.js';
import { ru } from './translations/ru.js';

/** By two-letter language code. English is the catalog itself. */
export const TRANSLATIONS: Record<string, Translation> = { es, pt, de, fr, ru };

/** The language for a platform's locale, such as `pt-BR` or `es-419`. */
export function languageOf(locale: string): string {
  const language = locale.toLowerCase().split(/[-_]/)[0] ?? '';
  return Object.hasOwn(TRANSLATIONS, language) ? language : 'en';
}

export function isSupported(locale: string | undefined): locale is string {
  return locale !== undefined && (languageOf(locale) !== 'en' || /^en\b/i.test(locale));
}

/** The first of these that we speak, such as a person's and then their community's. */
export function firstSupported(...locales: (string | undefined)[]): string {
  return locales.find(isSupported) ?? 'en';
}
