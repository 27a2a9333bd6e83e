import { expect, onTestFinished, test, vi } from 'vitest';
import * as catalogs from '../../chat/messages/catalogs.js';
import { LANGUAGES, languageOf } from '../../chat/messages/languages.js';
import { english, type Key } from '../../chat/messages/say.js';
import { nextMessage, type Person, type Room, type Seen, until } from '../sandbox/stage.js';
import { labels, panelIn, sees, useWorld, VERIFY } from './support/world.js';

const { world, settled, reviewer, reach } = await useWorld();
const { discord, telegram } = world;

type Translation = Record<Key, string>;
const textsIn = (language: string) =>
  Object.fromEntries(
    Object.entries(english).map(([key, text]) => [key, catalogs.translated(key as Key, language) ?? text]),
  ) as Translation;
const TRANSLATIONS = Object.fromEntries(LANGUAGES.map((language) => [language, textsIn(language)]));
const [pt, ru] = [textsIn('pt'), textsIn('ru')];

/** The stretches of English wording that are too long to turn up in another language by chance. */
const ENGLISH = Object.values(english)
  .flatMap((text) => text.split(/\{\w+\}|\*\*|\n/))
  .map((stretch) => stretch.trim())
  .filter((stretch) => /[a-z] [a-z]/i.test(stretch));

/** From a card that finds no record to admission. */
async function enrollAndShare(person: Person, room: Room, card: Seen, texts: Translation, typed: string) {
  expect(card.text).toContain(texts.cardNoRecord);
  const confirm = await person.press(card, texts.enterDateButton, typed);
  expect(confirm.text).toContain(typed);
  const question = await person.press(confirm, texts.confirmDateButton);
  expect(question.text).toContain(texts.assuranceSelf);
  expect(labels(question)).toEqual([texts.shareButton, texts.declineButton]);
  const shared = await person.press(question, texts.shareButton);
  await until(`${person.name} to be admitted`, () => room.hasAccess(person));
  await settled();
  return [card, confirm, question, shared];
}

/** `earlier` holds messages that have since been edited. */
function expectNoEnglish(person: Person, earlier: Seen[], texts: Translation) {
  const read = [...earlier, ...person.messages().filter((seen) => seen.private)];
  expect(ENGLISH.filter((stretch) => read.some(({ text }) => text.includes(stretch)))).toEqual([]);
  expect(Object.values(texts)).toEqual(expect.arrayContaining(read.flatMap(labels)));
}

test('on Discord, a Brazilian member of an English server is admitted in Portuguese', async () => {
  const room = discord.addRoom('Vinhos', discord.addPerson('Admin'));
  const person = discord.addPerson('Bia', { locale: 'pt-BR' });
  room.join(person);
  await room.setUp(18, { assurance: 'self-declared' });
  // The panel is everybody's, so it is in the server's language.
  const card = await nextMessage(
    person,
    ({ from }) => from === 'provider',
    () => person.press(panelIn(room), VERIFY),
  );
  expect(card.text).toContain('Vinhos pergunta: você tem pelo menos 18 anos?');
  const earlier = await enrollAndShare(person, room, card, pt, '12 de abril de 1998');
  await sees(person, /Sua idade foi verificada para Vinhos/);
  expectNoEnglish(person, earlier, pt);
});

test('on Telegram, a request to join is answered in Russian all the way', async () => {
  const room = telegram.addRoom('Клуб', telegram.addPerson('Admin'));
  await room.setUp(21, { assurance: 'self-declared' });
  const person = telegram.addPerson('Саша', { locale: 'ru' });
  // Once a request is approved, the bot can welcome only someone who has written to it.
  expect((await person.command('consumer', 'privacy')).text).toContain(ru.privacyNothing);
  const prompt = await nextMessage(
    person,
    ({ from }) => from === 'consumer',
    () => room.chat.requestToJoin(person.user),
  );
  expect(prompt.text).toContain('кому не меньше 21');
  const card = await person.press(prompt, ru.verifyButton);
  const earlier = await enrollAndShare(person, room, card, ru, '12 апреля 1998');
  await sees(person, /Вы прошли проверку для Клуб/);
  expectNoEnglish(person, [prompt, ...earlier], ru);
});

test.each([
  ['consumer', 'verify', 'verifyCommand', 'default'],
  ['consumer', 'revoke', 'revokeCommand', 'all_chat_administrators'],
  ['provider', 'enroll', 'enrollCommand', 'default'],
] as const)("the %s's /%s is registered in every language", async (side, name, key, scope) => {
  for (const [language, texts] of Object.entries(TRANSLATIONS)) {
    const menu = await until(`the menu in ${language}`, () =>
      telegram.bots[side].commands.get(`${scope}/${language}`),
    );
    expect(menu).toContainEqual({ command: name, description: texts[key] });
  }
  const command = discord.bots[side].commands.find((each) => each.name === name)!;
  expect(command.description).toBe(english[key]);
  // Discord has no Arabic.
  expect(command.description_localizations).toEqual(
    Object.fromEntries(
      ['de', 'es-419', 'es-ES', 'fr', 'id', 'it', 'ja', 'nl', 'pl', 'pt-BR', 'ru', 'tr', 'uk']
        .map((locale) => [locale, TRANSLATIONS[languageOf(locale)]![key]])
        .filter(([, text]) => text !== english[key]),
    ),
  );
});

/** Starts these texts with their language, whatever the files hold. */
function markLanguage(...keys: Key[]) {
  const spy = vi
    .spyOn(catalogs, 'translated')
    .mockImplementation((key, language) =>
      keys.includes(key) ? `(${language}) ${english[key]}` : undefined,
    );
  onTestFinished(() => spy.mockRestore());
}

test("an admin is answered and alerted in their own language, and the log keeps the community's", async () => {
  markLanguage('gateOn', 'faultAlert', 'logEntry');
  const room = discord.addRoom('Club', discord.addPerson('Admin', { locale: 'tr' }));
  room.guild.locale = 'pl';
  expect((await room.setUp(18, { assurance: 'self-declared' })).text).toContain('(tr) The gate is on');
  room.setBotAllowed(false);
  await room.admin.command('consumer', 'gate status', {}, room);
  expect((await sees(room.admin, /has stopped working/)).text).toContain('(tr)');
  room.setBotAllowed(true);

  const group = telegram.addRoom('Club', telegram.addPerson('Admin', { locale: 'uk' }));
  await group.setUp(18);
  const log = group.addLogChannel();
  await group.admin.command('consumer', 'gate log', { channel: log.id }, group);
  group.admin.user.languageCode = 'it';
  await group.admin.command(
    'consumer',
    'revoke',
    { member: telegram.addPerson('Member'), reason: 'Spam' },
    group,
  );
  await settled();
  expect(await until('the log', () => log.texts().find((text) => text.includes('revoked by')))).toContain(
    '(uk)',
  );
});

test("a reviewer's notice is in the language that they last reviewed in", async () => {
  markLanguage('reviewNotice');
  reviewer.user.locale = 'nl';
  await reviewer.command('provider', 'review');
  const person = reach(discord.addPerson('Member'));
  await person.press(await person.command('provider', 'review'), 'Ask for a review');
  expect((await sees(reviewer, /People waiting for a review/)).text).toContain('(nl)');
});
