import { z } from 'zod';
import { en } from './en.js';

// Set by build.js, which writes the wallet's part of each translation to a file of its own.
declare const LANGUAGES: string[];

export type TextKey = keyof typeof en;

const wanted =
  navigator.languages
    .map((tag) => tag.toLowerCase().split('-')[0] ?? '')
    .find((code) => code === 'en' || LANGUAGES.includes(code)) ?? 'en';
let texts: Record<string, string> = {};

/** The first of the browser's languages that we speak, once its texts are here. */
export let language = 'en';
/** The service worker's address, which tells it the one language to keep. */
export const OFFLINE_WORKER: string = wanted === 'en' ? 'offline.js' : `offline.js?texts-${wanted}.js`;

export async function loadTexts(): Promise<void> {
  try {
    const file = new URL(`texts-${wanted}.js`, location.href).href;
    if (wanted !== 'en') texts = z.record(z.string(), z.string()).parse((await import(file)).default);
    language = wanted;
  } catch (error) {
    console.error(`The texts for "${wanted}" could not be read, so English is used.`, error);
  }
  Object.assign(document.documentElement, { lang: language, dir: language === 'ar' ? 'rtl' : 'ltr' });
}

/** A text takes at most one value. */
export function t(key: TextKey, value = ''): string {
  const text = texts[key]?.trim() || en[key];
  // From right to left, a command's slash would move to its end, and a value would mix with the words around it.
  const marked =
    document.dir === 'rtl' ? text.replace(/\/[a-z]+(?: [a-z]+)*|\{(?!age)\w*\}/g, '\u2068$&\u2069') : text;
  return marked.replace(/\{\w*\}/, () => value);
}
