import fc from 'fast-check';
import { expect, test } from 'vitest';
import { datesIn, readDate } from './dates.js';
import { monthNamed, withoutAccents } from './months.js';

const NOW = new Date('2026-10-01T09:00:00Z');
const SEEDED = { seed: 1998, numRuns: 3000 };

function read(typed: string) {
  const result = readDate(typed, NOW);
  return typeof result === 'string' ? result : datesIn(result);
}

test.each([
  ...[
    '1998-04-12',
    '1998/4/12',
    '19980412',
    '12 April 1998',
    'apr 12th, 1998',
    '1998年4月12日',
    '12 de abril de 1998',
  ].map((typed) => [typed, ['1998-04-12']]),
  ...['13/04/1998', '04/13/1998', '13.4.1998'].map((typed) => [typed, ['1998-04-13']]),
  ['04/12/1998', ['1998-12-04', '1998-04-12']],
  ['04/04/1998', ['1998-04-04']],
  ['5-17-01', ['2001-05-17']],
  ['29 Feb 2000', ['2000-02-29']],
  ['29 Feb 2001', 'dateImpossible'],
  ['2026-10-02', 'dateInFuture'],
  ['1905-10-01', 'dateTooOld'],
  ['1905-10-02', ['1905-10-02']],
  ['18', 'dateIncomplete'],
  ['April 1998', 'dateIncomplete'],
  ['12 jui 1998', 'dateUnreadable'],
  ['', 'dateUnreadable'],
] as [string, unknown][])('%j gives %j', (typed, expected) => {
  expect(read(typed)).toEqual(expected);
});

test('any text gives real past dates or a named cause', () => {
  const number = fc.oneof(fc.nat(40), fc.integer({ min: 1850, max: 2100 }), fc.nat()).map(String);
  const part = fc.oneof(number, number, fc.constantFrom('feb', 'März', 'мая', '00', '٣', '年', 'th'));
  const datelike = fc
    .tuple(fc.array(part, { minLength: 1, maxLength: 4 }), fc.constantFrom('-', '/', '.', ' ', ''))
    .map(([parts, between]) => parts.join(between));
  fc.assert(
    fc.property(fc.oneof(datelike, datelike, fc.string({ unit: 'binary' })), (typed) => {
      const result = read(typed);
      if (typeof result === 'string') return void expect(result).toMatch(/^date[A-Z]/);
      expect(result).not.toEqual([]);
      for (const date of result) {
        expect(new Date(date).toISOString().slice(0, 10)).toBe(date);
        expect(date > '1905-10-01' && date <= '2026-10-01').toBe(true);
      }
    }),
    SEEDED,
  );
});

test.each([
  'en-US',
  'en-GB',
  'es',
  'pt',
  'de',
  'fr',
  'ru',
  'ja',
  'id',
  'tr',
  'uk',
  'it',
  'pl',
  'nl',
  'ar',
  'ar-EG',
  'ar-SY',
  'ar-MA',
  'ar-DZ',
])('a date written in %s reads back', (locale) => {
  const format = (month: 'long' | 'short' | '2-digit') =>
    new Intl.DateTimeFormat(locale, { day: 'numeric', month, year: 'numeric', timeZone: 'UTC' });
  const [long, short, numeric] = [format('long'), format('short'), format('2-digit')];
  fc.assert(
    fc.property(fc.date({ min: new Date('1906-01-01'), max: NOW, noInvalidDate: true }), (born) => {
      const date = born.toISOString().slice(0, 10);
      for (const typed of [date, long.format(born), short.format(born)]) expect(read(typed)).toEqual([date]);
      expect(read(numeric.format(born))).toContain(date);
    }),
    { ...SEEDED, numRuns: 500 },
  );
});

test.each(['١٩٩٨-٠٤-١٢', '۱۹۹۸/۰۴/۱۲', '१९९८-०४-१२', '๑๙๙๘-๐๔-๑๒', '１９９８年４月１２日', '𝟣𝟫𝟫𝟪-𝟢𝟦-𝟣𝟤'])(
  '%s is read',
  (typed) => {
    expect(readDate(typed, new Date('2026-10-01'))).toEqual([{ date: '1998-04-12' }]);
  },
);

test.each([
  ...[
    ...['平成10年4月12日', 'H10.4.12', 'ｈ１０／４／１２', '㍻10年4月12日生まれ', '西暦1998年4月12日'],
    ...[
      '12 NİSAN 1998',
      '12 квітня 1998 року',
      '12-го квітня 1998 р.',
      '12 kwietnia 1998 r.',
      '12 kwietnia 1998 roku',
    ],
    ...[
      '١٢ أبريل ١٩٩٨',
      '١٢ ابريل ١٩٩٨م',
      '12 نيسان 1998',
      'tanggal 12 April tahun 1998',
      'il 12 aprile 1998',
    ],
  ].map((typed) => [typed, ['1998-04-12']]),
  ...['1 Mayıs 1998', '1 MAYIS 1998', '1 mayis 1998', '1e mei 1998'].map((typed) => [typed, ['1998-05-01']]),
  ['昭和64年1月7日', ['1989-01-07']],
  ['令和元年5月1日', ['2019-05-01']],
  ['S70.1.1', 'dateImpossible'],
  ['H0.1.1', 'dateImpossible'],
  ['٣ كانون الثاني ١٩٩٨', ['1998-01-03']],
  ['3 كانون أول 1998', ['1998-12-03']],
  ['3 تشرين الاول 1998', ['1998-10-03']],
  ['3 آب 1998', ['1998-08-03']],
  ['3 كانون 1998', 'dateUnreadable'],
  ['15 ذو الحجة 1418', 'dateUnreadable'],
] as [string, unknown][])('%j gives %j too', (typed, expected) => {
  expect(read(typed)).toEqual(expected);
});

test('every abbreviation in the first eight languages still names its month', () => {
  const names = ['en', 'es', 'pt', 'de', 'fr', 'ru', 'it', 'nl'].flatMap((locale) =>
    Array.from({ length: 12 }, (_, month) => ({
      month,
      name: withoutAccents(new Date(2000, month, 15).toLocaleString(locale, { month: 'long' })),
    })),
  );
  for (const { name, month } of names)
    for (let length = 3; length <= name.length; length++) {
      const word = name.slice(0, length);
      if (names.every((other) => other.month === month || !other.name.startsWith(word)))
        expect(monthNamed(word), word).toBe(month + 1);
    }
});
