import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sharedDir } from '../../../lab/e2e/support/shared.js';
import { describeAges } from '../ages.js';
import { checkRows } from '../check.js';
import { openDelimited } from '../delimited.js';
import type { ReadOptions } from '../table.js';

const now = new Date('2026-10-01');

/** Each `@` becomes a Discord id, and each `%` an ordinary date of birth. */
async function read(list: string, more: Partial<ReadOptions> = {}) {
  let [ids, dates] = [0n, 0];
  const text = list
    .replace(/\n +/g, '\n')
    .replace(/@(?!\w)/g, () => String(412345678901234567n + 7654321987654322n * ids++))
    .replaceAll('%', () => new Date(Date.UTC(1988, 2, 14 + 431 * (dates++ % 15))).toISOString().slice(0, 10));
  const options = { now, ...more };
  return checkRows(await openDelimited(Buffer.from(text), options), options);
}

// biome-ignore format: one list to a line
const DOUBTFUL: [string, string, number[]][] = [
  ['a Spanish ticket log', 'ID de Discord;Fecha de nacimiento;Estado\n@;%;Aprobada\n@;%;En revisión\n@;%;Aprobado\n@;%;Rechazado', [3, 5]],
  ['German check boxes', 'Name;Discord-ID;Geburtsdatum;Ausweis gesehen\nJan;@;%;WAHR\nUte;@;%;FALSCH\nKai;@;%;WAHR', [3]],
  ['Russian remarks', 'Ник;Дискорд;Дата рождения;Комментарий\nкот;@;%;\nлис;@;%;паспорт не проверен\nёж;@;%;старожил', [3]],
  ['French ticks', 'ID Discord;Date de naissance;Vérifié ?\n@;%;✅\n@;%;\n@;%;✅\n@;%;❌', [3, 5]],
  ['a Portuguese ban column', 'ID do Discord,Data de nascimento,Banido\n@,%,não\n@,%,sim\n@,%,não', [3]],
  ['outcomes under a heading of their own', 'Discord ID,DOB,Mod action\n@,%,approved\n@,%,approved\n@,%,asked for a better photo\n@,%,approved', [4]],
  ['a missing document', 'Discord;Geburtsdatum;Bemerkung\n@;%;\n@;%;Ausweis fehlt noch\n@;%;', [3]],
  ['a question about adulthood', 'Discord,Nacimiento,¿Mayor de edad?\n@,%,Sí\n@,%,No', [3]],
  ['a bot export', 'discord_id,birthday,isVerified\n@,%,true\n@,%,false\n@,%,true', [3]],
  ['years padded to a date', 'Discord;Geburtstag\n@;01.01.1994\n@;17.05.1990\n@;01.01.2008\n@;01.01.2001\n@;01.01.1987', [2, 4, 5, 6]],
  ["a form's default date", 'Discord,Date de naissance\n@,2000-01-01\n@,%\n@,2000-01-01\n@,%\n@,%\n@,2000-01-01\n@,%', [2, 4, 7]],
  ['a zero west of Greenwich', 'Discord,Nascimento\n@,%\n@,31/12/1969\n@,%', [3]],
  ['join dates', 'Discord,Cumpleaños\n@,2023-04-18\n@,2024-11-30', [2, 3]],
  ["a parent's date beside an age", 'Discord;Возраст;Дата рождения\n@;15;14.06.2011\n@;14;22.09.1983\n@;16;30.01.2010', [3]],
  ['a missing cell', 'Discord ID,Nickname,Birthday,Joined\n@,a,%,2016-03-14\n@,%,2017-05-20\n@,c,%,2018-01-19\n@,d,%,2016-09-23', [3]],
  ['a missing heading', 'Discord;Geburtsdatum\n@;2016-03-14;%\n@;2017-08-21;%', [2, 3]],
  ['a comma in a name, saved again', 'Discord,Apodo,Alta,Nacimiento,Notas\n@,a,2016-03-14,%,\n@,b, el grande,2017-04-15,%\n@,c,2018-05-16,%,\n@,d,2016-06-17,%,', [3]],
  ['quotes that swallow a row', 'Discord ID,DOB,Note\n@,%,"new\n@,%,height 6 2"\n@,%,', [2]],
  ['a date dragged down', 'Discord,Birthday\n@,%\n@,1999-06-14\n@,1999-06-15\n@,1999-06-16\n@,1999-06-17\n@,1999-06-18\n@,%', [3, 4, 5, 6, 7]],
  ['row numbers for ids', 'Telegram ID;Дата рождения\n1;%\n2;%\n3;%', [2, 3, 4]],
  ['ids through a script', 'discordId,dob\n712345678901234600,%\n1098765432109876500,%\n398765432109876540,%', [2, 3, 4]],
  ['an American among Britons', 'Discord,Birthday,Where are you from?\n@,25/03/1991,UK\n@,17/08/1999,Ireland\n@,11/02/2008,United States\n@,03/04/1995,UK', [4]],
  ['a section of unchecked people', 'Name,Discord,DOB\nAl,@,%\nPending,,\nBo,@,%\nCy,@,%\nStaff,,\nDi,@,%', [4, 5]],
  ['a second table', 'Discord;Geburtsdatum\n@;%\nDiscord;Eintritt\n@;2012-03-14\nDiscord;Geburtsdatum\n@;%', [4]],
  ["a minor with an adult's date", 'Discord;Né le;Catégorie\n@;%;Adulte\n@;%;Mineur\n@;2011-03-14;Mineure', [3]],
  ['a question about minors', 'Discord;Geburtsdatum;Minderjährig?\n@;%;nein\n@;%;ja\n@;2011-03-14;ja', [3]],
  ['a year of birth that differs', 'Discord,Nascimento,Ano de nascimento\n@,1998-04-13,1998\n@,2001-05-17,2011', [3]],
  ["a note that the date is a parent's", 'Discord;Geburtsdatum;Bemerkung\n@;%;Mutter holt ab\n@;%;Geburtsdatum der Mutter', [3]],
  ['a date copied from the next column', 'Discord,Nacimiento,Alta\n@,%,2019-04-18\n@,2012-03-16,2012-03-16\n@,%,2021-06-20', [3]],
  ['one date on every row', `Discord,DOB${'\n@,1999-04-17'.repeat(4)}`, [2, 3, 4, 5]],
  ["a birthday bot's year", `Discord,DOB\n@,%${[...'123456789'].map((n) => `\n@,2000-0${n}-1${n}`).join('')}`, [3, 4, 5, 6, 7, 8, 9, 10, 11]],
  ['an id dragged down', 'Telegram ID,DOB\n734019265,%\n551234567,%\n551234568,%\n551234569,%\n551234570,%', [3, 4, 5, 6]],
  ['a phone number among ids', 'Telegram ID;Дата рождения\n734019265;%\n79161234567;%\n5512345670;%', [3]],
  ['a verdict among varied remarks', 'Discord,DOB,Notes\n@,%,a\n@,%,b\n@,%,c\n@,%,d\n@,%,e\n@,%,looks fake', [7]],
  ['a false document in any column', 'Discord,DOB,Mods say\n@,%,a\n@,%,b\n@,%,c\n@,%,d\n@,%,e\n@,%,fake ID', [7]],
  ['a ban among kinds of membership', 'Discord,DOB,Membership\n@,%,active\n@,%,banned\n@,%,active', [3]],
];

// biome-ignore format: one list to a line
const CLEAN: [string, string][] = [
  ['kinds of membership', 'Discord ID,DOB,Status\n@,%,Student\n@,%,Alumni\n@,%,Staff'],
  ['a club that tracks fees', 'Name;Discord;Geburtsdatum;Beitrag;Newsletter\nJan;@;%;ausstehend;ja\nUte;@;%;bezahlt;nein'],
  ['twins in a class', 'Élève;Discord;Date de naissance\nLéa;@;14/03/2011\nZoé;@;14/03/2011\nTom;@;02/07/2011\nLou;@;23/11/2011'],
  ['everyone approved', 'Discord,Nacimiento,Estado,Verificado por\n@,%,Aprobado,Ana\n@,%,aprobada,@\n@,%,OK,Luis'],
  ['odd nicknames', 'Nickname,Discord ID,DOB\nfake plastic tree,@,%\nBanned4Life,@,%\n"no, really",@,%'],
  ['a renewal date for a few', 'Discord;Nascimento;Renovação;Cidade\n@;%;;Porto\n@;%;2026-03-14;Braga\n@;%;;Faro'],
  ['dotted dates, most of them early', 'Дискорд;Дата рождения\n@;03.04.1995\n@;05.11.2001\n@;7 мая 1990\n@;25.12.1998\n@;01.02.2003'],
  ['ages from two years ago', 'Discord,Age,Birthday\n@,22,2002-05-17\n@,16,2008-02-20\n@,40,1986-07-30'],
  ['a note of several lines', 'Discord ID,DOB,Notes\n@,%,"Runs events, quizzes\nand the film night"\n@,%,'],
  ['a remark beside the table', 'Discord ID,DOB\n@,%,founder\n@,%\n@,%'],
  ['a US club', 'Discord ID,Birthday,State,Country\n@,3/25/1991,OK,USA\n@,4/5/2001,TX,USA\n@,12/30/1999,CA,Canada'],
  ['dues in French', "Discord;Né le;Cotisation;Droit à l'image\n@;%;en attente;non\n@;%;payée;oui"],
  ['a signed-up event', 'Discord ID,DOB,T-shirt order,Team\n@,%,pending,Red\n@,%,shipped,Blue'],
  ['one New Year child', 'Discord,Data de nascimento\n@,2000-01-01\n@,%\n@,%'],
  ['favourite bands', 'Discord,DOB,Band\n@,%,Fake\n@,%,Blur\n@,%,Denied Entry\n@,%,Muse\n@,%,Air\n@,%,Queen'],
  ['minors who are listed as minors', 'Discord,Nacimiento,Mayor de edad\n@,%,Sí\n@,2011-03-14,No\n@,%,Sí\n@,2010-05-17,'],
  ['teams under their own titles', 'Nome;Discord;Nascimento;Notas\nEquipe Azul;;;\nAna;@;%;\nRui;;;falta o id\nEva;@;%;'],
  ['a date that is asked twice', 'Discord,DOB,Repeat it\n@,1998-04-13,1998-04-13\n@,2001-05-17,2001-05-17'],
  ['twins alone', 'Discord,DOB\n@,2011-03-14\n@,2011-03-14'],
];

test.each(DOUBTFUL)('doubts %s', async (_, list, lines) => {
  const { rows, problems } = await read(list);
  expect([rows, [...new Set(problems.map(({ line }) => line))]]).toEqual([[], lines]);
  for (const { message } of problems) expect(message).toMatch(/ --[a-z]+/);
  const accept = ['shape', 'status', 'dates', 'ids'] as ReadOptions['accept'];
  expect((await read(list, { accept, dateOrder: 'day-first' })).problems).toEqual([]);
});

test.each(CLEAN)('asks nothing about %s', async (_, list) => {
  expect((await read(list)).problems).toEqual([]);
});

test('asks nothing about a class whose school year starts just before New Year', async () => {
  const dates = Array.from({ length: 60 }, (_, n) =>
    new Date(Date.UTC(2011, 0, 2 + 5 * n)).toISOString().slice(0, 10),
  );
  const list = [...dates, ...Array(3).fill('2010-12-28')].map((date) => `@,${date}`);
  expect((await read(`Discord,DOB\n${list.join('\n')}`)).problems).toEqual([]);
});

test('takes the rows that the operator chooses, and says how many were left out', async () => {
  const list = 'Discord,DOB,Status\n@,%,Approved\n@,,Denied\n@,%,vouched\n@,2026-01-14,approved';
  const only = ['approved', 'Vouched'].map((value) => ({ column: 'status', value }));
  const { rows, notes } = await read(list, { only, skipLines: [5] });
  expect([rows.length, notes?.[1]]).toEqual([2, 'Rows left out, as you asked: 2.']);
  await expect(read(list, { only: [{ column: 'C', value: 'Yes' }] })).rejects.toThrow('No row is left');
  await expect(read(list, { only: [{ column: 'State', value: 'Yes' }] })).rejects.toThrow('one column');
});

test('says how the dates were read, and how the ages are spread', async () => {
  const { rows, notes } = await read('Discord,DOB\n@,04/05/2010\n@,25/03/1991\n@,26/03/1992');
  expect(notes).toEqual([
    'Order of dates: day-first. Rows that show it: 2, from line 3. Rows that depend on it: 1.',
  ]);
  expect(describeAges(rows, now)).toContain('13 to 17: 1; 18 to 24: 0; 25 to 39: 2');
});

test('lists the first problems, and counts the rest', async () => {
  const { problems, moreProblems } = await read(`Discord,DOB\n@,2026-01-14\n${'sam,%\n'.repeat(79)}`);
  expect([problems.length, problems[0]?.line, moreProblems]).toEqual([50, 2, 30]);
});

test.skipIf(!sharedDir).each([
  ['ticket-log.csv', [5, 7]],
  ['stray-quote.tsv', [5]],
  ['comma-in-nickname.csv', [4, 4]],
  ['this-year.csv', [4]],
  ['placeholder-dates.csv', [3, 5, 7]],
  ['mixed-countries.csv', [3, 5, 7]],
  ['through-a-number.csv', expect.arrayContaining([2, 3, 31])],
])('doubts the sample %s', async (name, lines) => {
  const { rows, problems } = await read(await readFile(join(sharedDir!, 'rosters/doubtful', name), 'utf8'));
  expect([rows, problems.map(({ line }) => line)]).toEqual([[], lines]);
});
