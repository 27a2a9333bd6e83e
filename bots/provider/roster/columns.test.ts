import { expect, test } from 'vitest';
import { checkRows } from './check.js';
import { openDelimited } from './delimited.js';
import type { ReadOptions } from './table.js';

const [ID, OTHER] = ['412345678901234567', '812345678901234561'];
const ROWS = [{ account: `discord:${ID}`, dateOfBirth: '2011-03-25' }];

async function read(lines: string[][], more: Partial<ReadOptions> = {}) {
  const options = { now: new Date('2026-10-01'), ...more };
  const text = lines.map((cells) => cells.map((cell) => `"${cell}"`).join(';')).join('\n');
  return checkRows(await openDelimited(Buffer.from(text), options), options);
}
const split = (text: string) => text.trim().split(/\s*[|\n]\s*/);

test.each(
  split(`Student's date of birth | dateofbirth | 🎂 Birthday * | 3. What is your date of birth? | DOB (e.g. 25/03/1991)
    Fecha de nacimiento del alumno | F. Nac. | ¿Cuál es tu fecha de nacimiento? | Quando você nasceu? | Dt. Nasc.
    Geburtsdatum des Mitglieds | Wann bist du geboren? | Geburtstag | Date de naissance de l'élève | Quand es-tu né(e) ?
    Дата рождения участника | Когда вы родились? | Д.Р. | День рождения | Дата рождения (как в паспорте)`),
)('takes "%s" for the date of birth', async (heading) => {
  expect(
    (
      await read([
        ['Discord ID', heading],
        [ID, '2011-03-25'],
      ])
    ).rows,
  ).toEqual(ROWS);
});

test.each(
  split(`discordid | Member's Discord ID | Discord account | Discord ID: right-click your name and copy it
    ID de usuario de Discord | Seu ID no Discord | Deine Discord-Benutzer-ID | Quel est votre identifiant Discord ?
    Ваш ID в Дискорде`),
)('takes "%s" for the id', async (heading) => {
  expect(
    (
      await read([
        [heading, 'DOB'],
        [ID, '2011-03-25'],
      ])
    ).rows,
  ).toEqual(ROWS);
});

test.each(
  split(`Mum's birthday | DOB (dad) | daddob | ParentDOB | Godmother DOB | Date of birth - next of kin | Pet's birthday
    Date of birth (of the person whose passport we saw) | Date of birth (copy it from your guardian's passport)
    Date of birth? Ask your godmother and copy it
    Дата рождения (скопируйте из паспорта родителя)
    Your child's date of birth | Discord birthday | Account birthday | Date of birth verified on | Year of birth
    Fecha de nacimiento del tutor | Cumpleaños de tu madre | Data de nascimento da mãe | Nascimento do responsável
    Geburtsdatum der Mutter | Elterngeburtsdatum | Geburtsdatum (Oma) | Date de naissance du père
    Anniversaire d'adhésion | Дата рождения родителя | ДР мамы | Date of birth (父) | DOB (YYYY-DD-MM)`),
)('never takes "%s" for the date of birth', async (heading) => {
  await expect(
    read([
      ['Discord ID', heading],
      [ID, '1980-03-25'],
    ]),
  ).rejects.toThrow(/^The date of birth column is missing.*: B ".*--date-column/);
  expect(
    (
      await read([
        ['Discord ID', heading, 'Born'],
        [ID, '1980-03-25', '2011-03-25'],
      ])
    ).rows,
  ).toEqual(ROWS);
});

test.each(
  split(`Invited by (Discord ID) | Discord ID of referrer | Discord role ID | discord_guild_id | Discord ID (mod)
    Who vouched for you? Discord ID | Telegram group ID | Telegram number | Telegram No. | Telegram # | Telegram (mobile)
    ID del servidor de Discord | Número de Telegram | ID do Discord do pai | Celular (Telegram) | Geprüft von (Discord-ID)
    Telegram-Nummer | Discord-Kanal-ID | ID Discord du parrain | N° Telegram | Номер Telegram | Discord ID модератора`),
)('never takes "%s" for the id', async (heading) => {
  await expect(
    read([
      [heading, 'DOB'],
      [OTHER, '2011-03-25'],
    ]),
  ).rejects.toThrow(/^The Discord or Telegram id column is missing.*: A ".*--discord-column/);
  expect(
    (
      await read([
        [heading, 'Discord', 'DOB'],
        [OTHER, ID, '2011-03-25'],
      ])
    ).rows,
  ).toEqual(ROWS);
});

test('a merged cell above a heading says whose it is', async () => {
  const lines = [
    ['Member', '', 'Guardian', ''],
    ['Discord ID', 'DOB', 'Name', 'DOB'],
    [ID, '2011-03-25', 'Jo', '1980-03-25'],
  ];
  expect((await read(lines)).rows).toEqual(ROWS);
});

test('refuses a form that speaks of the student and to somebody else', async () => {
  const lines = [
    ['Student Discord ID', 'Your date of birth'],
    [ID, '2011-03-25'],
  ];
  await expect(read(lines)).rejects.toThrow('different people');
  expect((await read(lines, { named: { date: 'B' } })).rows).toEqual(ROWS);
});

test.each([
  ['DOB (DD/MM/YYYY)', '04/12/08', '2008-12-04'],
  ['DOB mm-dd-yy', '04-12-08', '2008-04-12'],
  ['DOB (YY-MM-DD)', '04-12-08', '2004-12-08'],
  ['Birthday (month/day/year)', '04/12/08', '2008-04-12'],
  ['Nacimiento (día/mes/año)', '04/12/08', '2008-12-04'],
  ['Geburtsdatum (TT.MM.JJJJ)', '04.12.2008', '2008-12-04'],
  ['Naissance [JJ/MM/AAAA]', '04/12/2008', '2008-12-04'],
  ['Дата рождения, ДД.ММ.ГГГГ', '04.12.2008', '2008-12-04'],
  ['DOB (YYYY-MM-DD)', '04/12/2008', undefined],
])('under "%s", %s is %s', async (heading, cell, date) => {
  expect(
    (
      await read([
        ['Discord ID', heading],
        [ID, cell],
      ])
    ).rows[0]?.dateOfBirth,
  ).toBe(date);
});

test('--date-order overrules the heading, and says so', async () => {
  const { rows, used } = await read(
    [
      ['Discord ID', 'DOB (DD/MM/YYYY)'],
      [ID, '03/25/2011'],
    ],
    { dateOrder: 'month-first' },
  );
  expect(rows).toEqual(ROWS);
  expect(used).toContain('month-first, as --date-order says');
});

const POLISH = [['Lista'], ['Telegram ID', 'Gracz', 'Urodziny'], ['5551234', ID, '2011-03-25']];

test.each([
  { discord: 'gracz', date: 'URODZINY' },
  { discord: 'b', date: 'C' },
])('reads only the columns named by %j, and says which', async (named) => {
  expect(await read(POLISH, { named })).toEqual({
    rows: ROWS,
    problems: [],
    used: 'Columns used: Discord id from column B "Gracz"; date of birth from column C "Urodziny".',
    notes: ['Order of dates: none is shown. Rows that depend on it: 0.'],
  });
});

test.each([
  [{ date: 'Data' }, /--date-column names is missing.*C "Urodziny"/],
  [{ date: 'C', discord: 'B', telegram: 'B' }, /same column/],
])('refuses the names %j', async (named, pattern) => {
  await expect(read(POLISH, { named })).rejects.toThrow(pattern);
});

test('neither takes a row of data for the header nor quotes its date', async () => {
  const named = { discord: 'A', date: 'B' };
  await expect(
    read(
      [
        [ID, '2011-03-25'],
        [OTHER, '2011-03-25'],
      ],
      { named },
    ),
  ).rejects.toThrow('No header');
  await expect(read([['Sam', 'born 25 March 2011']])).rejects.toThrow('"born ## March ####"');
});
