import { describe, expect, test } from 'vitest';
import { languageOf, TRANSLATIONS } from './languages.js';
import { renderPlain } from './render.js';
import { english, forMembers, type Message, say, type Translation } from './say.js';
import { assuranceWords, backupWords, durationOf } from './words.js';

type Key = keyof Translation;
const keys = Object.keys(forMembers) as Key[];

const SLOT = /\{\w+\}/g;
const MARKS = /\{\w+\}|[{}\n]|\*\*|\/gate \w+|\/[a-z]+/g;
const LIMITS: [RegExp, number][] = [
  [/(Command|Option)$/, 100],
  [/Button$/, 40],
  [/^dateLabel$/, 45],
  [/^(datePrompt|needManage|needModerate)$/, 200],
];
const NAMES_BUTTON: [Key, Key][] = [
  ['providerPrivacy', 'shareButton'],
  ['nothingWaiting', 'verifyButton'],
  ['nowVerify', 'verifyButton'],
];

const plain = (message: Message, locale: string) => renderPlain(message, locale, 2000);
const found = (text: string, pattern: RegExp) => [...(text.match(pattern) ?? [])].sort();

describe.each(Object.entries(TRANSLATIONS))('%s', (language, texts) => {
  test('has the English keys, in order', () => {
    expect(Object.keys(texts)).toEqual(keys);
  });

  test('keeps every slot, command, line break and bold pair', () => {
    for (const key of keys) {
      expect(found(texts[key], MARKS), key).toEqual(found(forMembers[key], MARKS));
      expect(found(texts[key], /\*\*/g).length % 2, key).toBe(0);
    }
  });

  test('keeps every number', () => {
    for (const key of keys) expect(found(texts[key], /\d+/g), key).toEqual(found(forMembers[key], /\d+/g));
  });

  test("fits the platforms' limits", () => {
    for (const [pattern, limit] of LIMITS) {
      const tooLong = keys.filter((key) => pattern.test(key) && texts[key].replace(SLOT, '').length > limit);
      expect(tooLong).toEqual([]);
    }
  });

  test('leaves nothing in English', () => {
    const alike = language === 'es' ? ['verbatim', 'no', 'gateLabel'] : ['verbatim', 'gateLabel'];
    expect(keys.filter((key) => texts[key] === forMembers[key])).toEqual(alike);
    const englishWords = /(?<!\p{L})(the|your?|and|with|please|share|verify)(?!\p{L})/iu;
    expect(keys.filter((key) => englishWords.test(texts[key].replace(MARKS, ' ')))).toEqual([]);
  });

  test('calls buttons by their labels, and gives no two the same one', () => {
    for (const [key, button] of NAMES_BUTTON) expect(texts[key]).toContain(texts[button]);
    const labels = keys.filter((key) => key.endsWith('Button')).map((key) => texts[key]);
    expect(new Set(labels).size).toBe(labels.length);
  });

  test('never doubles a full stop after a date', () => {
    for (const key of keys)
      expect(plain({ key, values: { date: { day: '1998-04-12' } } }, language), key).not.toContain('..');
  });

  test("leaves an admin's message in English, values included", () => {
    for (const message of [
      say('termsAssurance', { assurance: 'reviewed', meaning: assuranceWords('reviewed') }),
      say('termsDeadline', { time: durationOf(120) }),
    ])
      expect(plain(message, language)).toBe(plain(message, 'en'));
  });
});

test("no admin's text takes the place of a member's", () => {
  expect(keys.filter((key) => english[key] !== forMembers[key])).toEqual([]);
});

test.each([
  ['es-419', 'es'],
  ['es-ES', 'es'],
  ['pt-BR', 'pt'],
  ['pt-br', 'pt'],
  ['pt_PT', 'pt'],
  ['DE', 'de'],
  ['fr', 'fr'],
  ['ru', 'ru'],
  ['en-GB', 'en'],
  ['ja', 'en'],
  ['constructor', 'en'],
  ['', 'en'],
])('the locale "%s" reads %s', (locale, language) => {
  expect(languageOf(locale)).toBe(language);
  expect(plain(say('shareButton'), locale)).toBe((TRANSLATIONS[language] ?? forMembers).shareButton);
});

test.each([
  ['ru', 21, 'У вас есть 21 минута.'],
  ['ru', 120, 'У вас есть 2 часа.'],
  ['ru', 7200, 'У вас есть 5 дней.'],
  ['de', 2880, 'Du hast 2 Tage Zeit.'],
  ['pt-BR', 60, 'Você tem 1 hora.'],
])('in %s, a deadline of %i minutes fits its sentence', (locale, minutes, sentence) => {
  expect(plain(say('promptDeadline', { time: durationOf(minutes) }), locale)).toContain(sentence);
});

test('members hear of daily backups only while there are any, and always of copies', () => {
  expect(plain(backupWords(30), 'en')).toMatch(/daily backups for about 30 days.*\n.*of their own/);
  expect(plain(backupWords(0), 'en')).toMatch(/^If whoever runs me keeps backups/);
});
