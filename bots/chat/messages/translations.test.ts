import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readDate } from '../../provider/sources/dates.js';
import { en as wallet } from '../../wallet/texts/en.js';
import { admin } from './english/admin.js';
import { LANGUAGES, TRANSLATIONS_FOLDER } from './languages.js';
import { renderPlain } from './render.js';
import { english, type Key, verbatim } from './say.js';

/** For one language: `npm run texts:check de.json`. */

type Texts = Record<string, string>;

const read = (language: string) =>
  JSON.parse(readFileSync(join(TRANSLATIONS_FOLDER, `${language}.json`), 'utf8'));
const flat = (file: Record<string, Texts>): Texts =>
  Object.fromEntries(
    Object.entries(file).flatMap(([part, texts]) =>
      Object.entries(texts).map(([key, text]) => [`${part}.${key}`, text]),
    ),
  );
const found = (text: string, pattern: RegExp) => [...(text.match(pattern) ?? [])].sort();

const ENGLISH = flat({ chat: english, wallet });
const KEYS = Object.keys(ENGLISH);
const SLOT = /\{\w+\}/g;
const MARKS = /\{\w+\}|[{}\n`]|\*\*|\/gate [a-z]+|(?<!\p{sc=Latin})\/[a-z]+/gu;
/** Options, their values and settings are typed in English. */
const TYPED =
  /\w+>?=(?:[\w.-]*\w)?|\b\d+[mhd]\b|[A-Z]+_[A-Z_]+|did:key|@everyone|remove-role|(?<=assurance (?:to )?)self-declared/g;

const LIMITS: [RegExp, number][] = [
  [/^chat\.\w+(Command|Option)$/, 100],
  [/^chat\.\w+Button$/, 40],
  [/^chat\.dateLabel$/, 45],
];
/** What can be the answer to a press in a Telegram group. */
const WITHIN_200 =
  /^chat\.(datePrompt|needManage|needModerate|notYours|buttonGone|platformBusy|apology|moreTime(Given|Used|None))$/;
/** Texts that are sent together, and must fit Discord's 2,000 characters. */
const MESSAGES: Record<string, RegExp> = {
  help: /\.(consumerHelp|presentHelp|adminHelp)$/,
  card: /\.card(Question|AskedBy|Discreet|Answer|Shared|NotShared|Lasts|WarnNo|Changed|Others)$/,
  panel: /\.(panelTitle|panelSharesDiscreet|panelDeadline|adminNote)$/,
  prompt: /\.(prompt(Inside|Provider|Deadline|Carried|Approved)|adminNote)$/,
  forget: /\.(forget(Intro|Remains|Numbers|Child)|erasedIn\w+)$/,
  setup:
    /\.(gateOn|terms(Role|Assurance|Providers|Deadline|Discreet)|gateRoleNext|discreet(StillShows|BotInServer))$/,
  alert: /\.(troubleAlert|wasRestored|troubleAfter)$/,
};
const LONGEST: Record<string, number> = {
  community: 100,
  note: 200,
  reason: 300,
  age: 3,
  count: 6,
  reference: 8,
  platform: 8,
  account: 20,
};
const lengthWithValues = (text: string) =>
  text.replace(SLOT, (slot) => 'x'.repeat(LONGEST[slot.slice(1, -1)] ?? 40)).length;

const BUTTONS = KEYS.filter((key) => /^chat\.\w+Button$/.test(key));
const LABELS = [...BUTTONS, ...KEYS.filter((key) => key.startsWith('wallet.'))];
/** Each text that names a button, in bold, in quotes or after "press", with the keys that have that label. */
const QUOTES = KEYS.flatMap((key) =>
  [...ENGLISH[key]!.matchAll(/\*\*(.+?)\*\*|“(.+?)”|[Pp]ress ([A-Z]\w+)|\b(Undo) can/g)].flatMap(
    ([, ...groups]) => {
      const labels = LABELS.filter((label) => ENGLISH[label] === groups.find(Boolean));
      return labels.length > 0 ? [{ key, labels }] : [];
    },
  ),
);

test('en.json is current: `npm run texts` writes it', () => {
  expect(read('en')).toEqual({ chat: english, wallet });
});

test("the wallet's texts name their one value", () => {
  expect(Object.values(wallet).filter((text) => text.includes('{}') || found(text, SLOT).length > 1)).toEqual(
    [],
  );
});

test('the checks below find the texts that they are about', () => {
  expect(QUOTES.length).toBeGreaterThanOrEqual(7);
  for (const pattern of Object.values(MESSAGES))
    expect(KEYS.filter((key) => pattern.test(key)).length).toBeGreaterThan(2);
});

describe.each(['en', ...LANGUAGES])('%s.json', (language) => {
  const texts = language === 'en' ? ENGLISH : flat(read(language));
  const keys = KEYS.filter((key) => texts[key]?.trim());
  /** Lists every key at fault, with what is wrong. */
  const expectNone = (faultOf: (text: string, source: string, key: string) => unknown) =>
    expect(
      keys.flatMap((key) => {
        const fault = faultOf(texts[key]!, ENGLISH[key]!, key);
        return fault ? [`${key}: ${fault}`] : [];
      }),
    ).toEqual([]);
  const differing = (pattern: RegExp) => (text: string, source: string) => {
    const [has, needs] = [text, source].map((each) => JSON.stringify(found(each, pattern)));
    return has !== needs && `has ${has}, needs ${needs}`;
  };
  const lacking = (pattern: RegExp) => (text: string, source: string) =>
    found(source, pattern)
      .filter((word) => !text.includes(word))
      .join(', ');

  test('lacks no text', () => {
    const missing = KEYS.filter((key) => !keys.includes(key));
    expect(missing.length, `${missing.slice(0, 5)}…: \`npm run texts ${language}\` lists them`).toBe(0);
  });

  test('has no unknown key', () => {
    expect(Object.keys(texts).filter((key) => !Object.hasOwn(ENGLISH, key))).toEqual([]);
  });

  test('keeps every placeholder, command, line break and bold pair', () => expectNone(differing(MARKS)));

  test('keeps the words that are typed', () => expectNone(lacking(TYPED)));

  // Japanese also writes months and counts in digits.
  test('keeps every number', () => expectNone((language === 'ja' ? lacking : differing)(/\d+/g)));

  test('has no marks of direction, since rendering adds them', () =>
    expectNone(differing(/\p{Bidi_Control}/gu)));

  test("fits the platforms' limits", () =>
    expectNone((text, _, key) => {
      const limit = LIMITS.find(([pattern]) => pattern.test(key))?.[1];
      const [length, most] = limit
        ? [text.replace(SLOT, '').length, limit]
        : [lengthWithValues(text), WITHIN_200.test(key) ? 200 : key === 'chat.presentFor' ? 300 : 2000];
      return length > most && `${length} characters, at most ${most}`;
    }));

  test.each(Object.entries(MESSAGES))('fits the whole %s in one message', (_, pattern) => {
    const parts = KEYS.filter((key) => pattern.test(key));
    const whole = parts.map((key) => texts[key] || ENGLISH[key]).join('\n\n');
    expect(lengthWithValues(whole), parts.join(' + ')).toBeLessThanOrEqual(2000);
  });

  test.skipIf(language === 'en')('leaves nothing in English', () =>
    expectNone((text, source) => {
      const words = text.replace(MARKS, ' ').replace(TYPED, ' ');
      // One word, such as "No", can be the same in two languages.
      if (text === source && found(words, /\p{L}+/gu).length > 1) return 'is the English text';
      return /(?<!\p{L})(the|your?|and|with|please|share|verify)(?!\p{L})/iu.exec(words)?.[0];
    }),
  );

  test('calls buttons by their labels', () =>
    expectNone((text, _, key) =>
      QUOTES.filter((quote) => quote.key === key)
        .map(({ labels }) => labels.map((label) => texts[label] || ENGLISH[label]!))
        .filter((labels) => !labels.some((label) => text.includes(label)))
        .map(([label]) => `must name "${label}"`)
        .join(),
    ));

  test("gives no two of members' buttons, or of admins', the same label", () => {
    const isAdmins = (key: string) => key.slice('chat.'.length) in admin;
    expectNone(
      (text, source, key) =>
        BUTTONS.includes(key) &&
        BUTTONS.find(
          (other) => texts[other] === text && ENGLISH[other] !== source && isAdmins(other) === isAdmins(key),
        ),
    );
  });

  test('never doubles a full stop after a date', () =>
    expectNone((_, __, key) => {
      const day = { day: '1998-04-12' };
      const message = { key: key.slice('chat.'.length) as Key, values: { date: day, until: day } };
      const text =
        key.startsWith('chat.') &&
        /\{(date|until)\}/.test(ENGLISH[key]!) &&
        renderPlain(message, language, 2000);
      return text && /\p{L}\.\./u.test(text) && text;
    }));

  test('gives examples of dates that can be typed back', () =>
    expectNone((text, source) => {
      const examples = found(text, /1998-04-12|1998年4月12日|12\D+1998/g);
      const good = examples.filter(
        (typed) => JSON.stringify(readDate(typed, new Date())) === '[{"date":"1998-04-12"}]',
      );
      return good.length !== found(source, /1998/g).length && text;
    }));

  test('prints dates that can be typed back', () => {
    for (let month = 0; month < 12; month++) {
      const date = new Date(Date.UTC(1998, month, 1 + 2 * month)).toISOString().slice(0, 10);
      const printed = renderPlain(verbatim({ day: date }), language, 80);
      expect(readDate(printed, new Date()), printed).toEqual([{ date }]);
    }
  });
});
