import { LANGUAGES } from '../../chat/messages/languages.js';

/** The Levant and the Maghreb each have month names of their own. */
const LOCALES = ['en', ...LANGUAGES, 'ar-SY', 'ar-MA', 'ar-DZ'];
/** Common spellings that `Intl` does not give. */
const OTHER_NAMES = {
  pebruari: 2,
  mrz: 3,
  maerz: 3,
  mrt: 3,
  يونيه: 6,
  يوليه: 7,
  agt: 8,
  ags: 8,
  nopember: 11,
};

export function withoutAccents(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

/** One spelling for letters that people type either way, and one word for a Levantine month of two. */
export function folded(text: string): string {
  return withoutAccents(text)
    .replaceAll('ı', 'i')
    .replaceAll('ـ', '')
    .replaceAll('ى', 'ي')
    .replaceAll('ة', 'ه')
    .replace(/(كانون|تشرين)\s*(?:ال)?/g, '$1');
}

let names: [name: string, month: number][] | undefined;

/** Both the bare name and the form beside a day, which differ in Slavic languages. */
function monthNames(): [string, number][] {
  names ??= LOCALES.flatMap((locale) =>
    ([undefined, 'numeric'] as const).flatMap((day) => {
      const format = new Intl.DateTimeFormat(locale, {
        day,
        month: 'long',
        calendar: 'gregory',
        timeZone: 'UTC',
      });
      return Array.from({ length: 12 }, (_, index): [string, number] => {
        const part = format.formatToParts(Date.UTC(2000, index, 15)).find(({ type }) => type === 'month');
        return [folded(part?.value ?? ''), index + 1];
      });
    }),
  ).concat(Object.entries(OTHER_NAMES));
  return names;
}

/** The month that a word names or abbreviates, unless it could be two: "jui" is juin or juillet. */
export function monthNamed(word: string): number | undefined {
  const fits = (name: string): boolean => (word.length < 3 ? name === word : name.startsWith(word));
  const months = new Set(monthNames().flatMap(([name, month]) => (fits(name) ? [month] : [])));
  return months.size === 1 ? [...months][0] : undefined;
}
