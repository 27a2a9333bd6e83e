import { expect, test } from 'vitest';
import { translated } from '../../chat/messages/catalogs.js';
import { LANGUAGES, languageOf } from '../../chat/messages/languages.js';
import { english, type Key } from '../../chat/messages/say.js';
import { readDate } from '../../provider/sources/dates.js';
import { nextMessage, type Person, type Room, type Seen, until } from '../sandbox/stage.js';
import { labels, panelIn, sees, useWorld, VERIFY } from './support/world.js';

const { world, settled } = await useWorld();
const { discord, telegram } = world;

type Translation = Record<Key, string>;
const textsIn = (language: string) =>
  Object.fromEntries(
    Object.entries(english).map(([key, text]) => [key, translated(key as Key, language) ?? text]),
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
  ['consumer', 'verify', 'verifyCommand'],
  ['provider', 'enroll', 'enrollCommand'],
] as const)("the %s's menus are registered in every language", (side, name, key) => {
  for (const [language, texts] of Object.entries(TRANSLATIONS)) {
    expect(telegram.bots[side].commands.get(`default/${language}`)).toContainEqual({
      command: name,
      description: texts[key],
    });
  }
  const command = discord.bots[side].commands.find((each) => each.name === name)!;
  expect(command.description).toBe(english[key]);
  expect(command.description_localizations).toEqual(
    Object.fromEntries(
      ['de', 'es-419', 'es-ES', 'fr', 'pt-BR', 'ru'].map((locale) => [
        locale,
        TRANSLATIONS[languageOf(locale)]![key],
      ]),
    ),
  );
});

test.each(Object.entries(TRANSLATIONS))('the date examples in %s can be typed back', (_, texts) => {
  const examples = [texts.dateOption, texts.datePrompt, texts.dateExample].flatMap(
    (text) => text.match(/1998-04-12|12\D+1998/g) ?? [],
  );
  expect(examples).toHaveLength(4);
  for (const example of examples)
    expect(readDate(example, world.now()), example).toEqual([{ date: '1998-04-12' }]);
});
