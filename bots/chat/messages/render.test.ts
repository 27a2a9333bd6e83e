import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createLog } from '../../runtime/log.js';
import * as catalogs from './catalogs.js';
import { admin } from './english/admin.js';
import { common } from './english/common.js';
import { consumer } from './english/consumer.js';
import { credentials } from './english/credentials.js';
import { provider } from './english/provider.js';
import { languageOf } from './languages.js';
import { render, renderPlain } from './render.js';
import { english, lines, type Message, say } from './say.js';
import { backupWords, durationOf } from './words.js';

const plain = (message: Message, locale: string) => renderPlain(message, locale, 2000);

function translateOnly(texts: Record<string, string>) {
  const spy = vi.spyOn(catalogs, 'translated').mockImplementation((key) => texts[key]);
  onTestFinished(() => spy.mockRestore());
}

test("no admin's text takes the place of a member's", () => {
  const forMembers = { ...common, ...consumer, ...provider, ...credentials };
  expect(Object.keys(admin).filter((key) => key in forMembers)).toEqual([]);
});

test.each([
  ['{"chat": {"yes": "Ja", "no": " ", "gone": "Weg"}}', { yes: 'Ja' }, /^$/],
  ['{}', {}, /^$/],
  ['{"chat": {"yes": "Ja", "apology": "Leider {nummer}"}}', { yes: 'Ja' }, /apology.*wrong placeholders/],
  ['{"chat": {"yes": 1}}', {}, /damaged/],
  ['{"chat": ', {}, /damaged/],
])('the file %s gives %j', (content, texts, logged) => {
  const folder = mkdtempSync(join(tmpdir(), 'ofage-texts-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'de.json'), content);
  const written: string[] = [];
  const log = createLog('warn', { write: (line) => written.push(line) });
  expect(Object.fromEntries(catalogs.readCatalog(join(folder, 'de.json'), log))).toEqual(texts);
  expect(written.join()).toMatch(logged);
});

test('a sentence that is not translated is English throughout, beside those that are', () => {
  translateOnly({ yes: 'Ja' });
  expect(plain(lines(say('yes'), say('termsDeadline', { time: durationOf(120) })), 'de')).toBe(
    'Ja\nNewcomers have 2 hours to verify.',
  );
});

test('in Arabic, names, codes and commands are isolated, and a line to copy is left bare', () => {
  translateOnly({ legacyRequest: 'إلى **{provider}** ثم /gate setup 18. /help أو chat=<id>:\n{token}\nتم' });
  const message = say('legacyRequest', { provider: '1st.example', token: { code: 'abc' } });
  expect(plain(message, 'ar')).toBe(
    'إلى \u20681st.example\u2069 ثم \u2066/gate setup 18\u2069. \u2066/help\u2069 أو \u2066chat=<id>\u2069:\nabc\nتم',
  );
  expect(render(message, 'ar')).toContainEqual({ kind: 'theirs', text: '1st.example', bold: true });
});

test('in English, only a name that runs right to left is isolated', () => {
  expect(plain(say('gateLabel', { age: 18, name: 'نادي' }), 'en')).toBe('18+ · \u2068نادي\u2069');
  expect(plain(say('gateLabel', { age: 18, name: 'Club' }), 'en')).toBe('18+ · Club');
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
  ['ja', 'ja'],
  ['ko', 'en'],
  ['constructor', 'en'],
  ['', 'en'],
])('the locale "%s" reads %s', (locale, language) => {
  expect(languageOf(locale)).toBe(language);
  expect(plain(say('shareButton'), locale)).toBe(
    catalogs.translated('shareButton', language) ?? english.shareButton,
  );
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
