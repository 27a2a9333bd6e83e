/** Base64url for `{"` begins every request and response, and for `interaction:` Discord's reply tokens. */
const TOKEN = /eyJ[\w-]{40}|aW50ZXJhY3Rpb246/;

function spellings(born: string): string[] {
  const inWords = (locale: string): string =>
    new Date(born).toLocaleDateString(locale, { dateStyle: 'long', timeZone: 'UTC' });
  return [born, inWords('en-GB'), inWords('en-US')];
}

export const holdsADate = (text: string, births: string[]): boolean =>
  [...new Set(births)].flatMap(spellings).some((date) => text.includes(date));

export const holdsAToken = (text: string): boolean => TOKEN.test(text);
