import { mkdtemp, rm, truncate, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { readShared, sharedDir } from '../../lab/e2e/support/shared.js';
import { readRoster } from './read.js';
import { MAX_FILE_BYTES, MAX_ROWS } from './table.js';

const now = new Date('2026-10-01T09:00:00Z');
const folder = await mkdtemp(join(tmpdir(), 'ofage-roster-'));
const path = join(folder, 'roster.csv');
afterAll(() => rm(folder, { recursive: true }));

const [A, B] = ['412345678901234567', '1298765432109876543'];
const HEAD = 'Discord ID,Date of birth\n';
const CLEAN = `${HEAD}${A},1991-03-25\n${B},2004-12-06\n`;
const ROWS = [
  { account: `discord:${A}`, dateOfBirth: '1991-03-25' },
  { account: `discord:${B}`, dateOfBirth: '2004-12-06' },
];

async function read(content: string | Buffer, options = {}) {
  await writeFile(path, content);
  return readRoster(path, { now, ...options });
}
const problem = (line: number, pattern: RegExp) => ({ line, message: expect.stringMatching(pattern) });
const dated = (...dates: string[]) =>
  HEAD + dates.map((date, index) => `${A.slice(0, -1)}${index},${date}\n`).join('');
const cp1251 = (text: string) =>
  Buffer.from([...text].map((char) => char.charCodeAt(0) - (char > '~' ? 0x350 : 0)));

test.each<[string, string | Buffer]>([
  ...[';', '\t', '|', ' , '].map((mark): [string, string] => [
    `delimiter "${mark}"`,
    CLEAN.replaceAll(',', mark),
  ]),
  ['a sep= line', `sep=~\n${CLEAN.replaceAll(',', '~')}`],
  ['a byte-order mark and CR', `\uFEFF${CLEAN.replaceAll('\n', '\r')}`],
  ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le').swap16()],
  ['a chat fence', ['```csv', CLEAN, '```'].join('\n')],
  ['padding', `${CLEAN}\x1a\0\0\0`],
  ['a title like a header', `Our Discord, with birthdays\n\n,\n${CLEAN},\n${HEAD}`],
  ['an empty first cell', `Name\tDiscord\tDOB\n\t${A}\t1991-03-25\n"Al" B\t${B}\t2004-12-06`],
  ['ids kept as text', `${HEAD}'${A},1991-03-25\n="${B}",2004-12-06`],
  ['mentions and prefixes', `Account,Born\n<@!${A}>,1991-03-25\nDiscord:${B},2004-12-06`],
  ['midnight', `${HEAD}${A},3/25/1991 12:00:00 AM\n${B},2004-12-06T00:00:00.000Z`],
  ['a repeated row', `${CLEAN}${A},25 March 1991`],
  [
    'look-alike columns',
    `ID,Discord name,Telegram name,Birthplace,${HEAD}1,a,b,c,${A},1991-03-25\n2,a,b,c,${B},2004-12-06`,
  ],
  ['Windows-1251', cp1251(`Дискорд;Дата рождения\n${A};25 марта 1991 г.\n${B};6 дек. 2004`)],
  ['a remark in Windows-1251', cp1251(CLEAN.replace('ID', 'ID участника'))],
  ['Windows-1252', Buffer.from(`Discord;Né(e) le\n${A};25 März 1991\n${B};6 déc. 2004`, 'latin1')],
  ...[
    'ID de Discord,Fecha de nacimiento',
    'id_discord,DATA DE NASCIMENTO',
    'Discord-ID,Geb.-Datum',
    'Identifiant Discord,Date de naissance',
    'discordUserId,D.O.B.',
  ].map((head): [string, string] => [head, CLEAN.replace(HEAD, `${head}\n`)]),
])('reads a file with %s', async (_, content) => {
  expect(await read(content)).toMatchObject({ rows: ROWS, problems: [] });
});

test('a row with both ids gives two accounts', async () => {
  const { rows } = await read(`Telegram ID,${HEAD}5551234,${A},1991-03-25\n5551235,,2004-12-06`);
  expect(rows.map(({ account }) => account)).toEqual([
    'telegram:5551234',
    `discord:${A}`,
    'telegram:5551235',
  ]);
});

test.each<[string, string | Buffer, number, RegExp]>([
  ['nothing', '\n', 0, /empty/],
  ['no rows', HEAD, 1, /no rows/],
  ['no header', `${A},1991-03-25`, 1, /No header/],
  ['an .xls', Buffer.from('d0cf11e0a1b11ae1', 'hex'), 0, /\.xls file/],
  ['two date columns', `Birthday,${CLEAN}`, 1, /A "Birthday", C "Date of birth".*--date-column/],
  ['a stranger in Windows-1251', cp1251(CLEAN.replace('ID', 'ID шефа')), 1, /id column is missing/],
  ['a username', `${CLEAN}sam#1234,1991-03-25`, 4, /Column A.*Copy User ID/],
  ['no platform', `User ID,DOB\n${A},1991-03-25`, 1, /id column is missing.*A "User ID"/],
  ['one id with no platform', `Account,DOB\n<@${B}>,2004-12-06\n${A},1991-03-25`, 3, /which platform/],
  ['a short Discord id', `${CLEAN}1234,1991-03-25`, 4, /17 to 20/],
  ['a phone number', 'Telegram,DOB\n89161234567,1991-03-25', 2, /phone number/],
  ['a header under its data', `${B},2004-12-06\n${CLEAN}`, 1, /No header/],
  ['scientific notation', `${CLEAN}4.12346E+17,1991-03-25`, 4, /rounded/],
  ['trailing zeros', `${CLEAN}412345678901234000,1991-03-25`, 4, /rounded/],
  ['no id', `${CLEAN},1991-03-25`, 4, /no id/],
  ['no date', `${CLEAN}${A}`, 4, /Column B has no date/],
  ['a time of day', dated('1991-03-25T23:00:00Z'), 2, /time of day/],
  ['a serial number', dated('33322'), 2, /a number/],
  ['two dates for an account', `${CLEAN}${A},1991-03-26`, 4, /line 2/],
  ['no order', dated('1991-03-25', '06/12/2004'), 3, /--date-order/],
  ['both orders', dated('03/25/1991', '25/03/1991', '26/03/1991'), 2, /not day-first, as line 3/],
  [
    'quoted line breaks',
    `Note,${HEAD}"a\r\n\r\nb\nc",${A},1991-03-25\r\n\r\n,${B},1991-02-30`,
    7,
    /calendar/,
  ],
  ['an open quote', `${CLEAN}\n"${A},1991-03-25\n`, 5, /quotation mark/],
  [
    'a quote that swallows a row',
    `Name,${HEAD}"Al,${A},1991-03-25\n"Bo",${B},2004-12-06`,
    2,
    /quotation mark/,
  ],
])('refuses a file with %s', async (_, content, line, pattern) => {
  const roster = await read(content);
  expect(roster).toMatchObject({ rows: [], problems: [problem(line, pattern)] });
  expect(JSON.stringify(roster)).not.toMatch(/1991|2004/);
});

test.each([
  [['06/12/2004', '25/03/1991'], undefined, '2004-12-06'],
  [['06/12/2004', '03/25/1991'], undefined, '2004-06-12'],
  [['06-12-04', '91-03-25'], undefined, '2006-12-04'],
  [['06/06/2004'], undefined, '2004-06-06'],
  [['06/12/2004'], 'month-first', '2004-06-12'],
  [['25/03/1991'], 'month-first', undefined],
])('the column %j with order %s starts with %s', async (dates, dateOrder, expected) => {
  expect((await read(dated(...dates), { dateOrder })).rows[0]?.dateOfBirth).toBe(expected);
});

test('real ids that end in zeros pass, and the same list rounded does not', async () => {
  const ids = Array.from({ length: 5000 }, (_, index) =>
    String((40_000_000_000n + BigInt(index) * 7_654_321n) << 22n),
  );
  const file = (list: string[]) => HEAD + list.map((id, n) => `${id},${1981 + (n % 15)}-03-25\n`).join('');
  expect(ids.filter((id) => id.endsWith('000')).length).toBeGreaterThan(30);
  expect((await read(file(ids))).rows).toHaveLength(5000);
  const some = ids.map((id, index) => (index < 100 ? `${id.slice(0, 15)}000` : id));
  expect((await read(file(some))).problems[0]).toEqual(problem(2, /rounded/));
});

test('refuses a file that is missing, too large or too long', async () => {
  expect((await readRoster(join(folder, 'none'), { now })).problems).toEqual([problem(0, /no such file/)]);
  expect((await read(HEAD + '1,2\n'.repeat(MAX_ROWS + 1))).problems).toEqual([problem(0, /200,000 rows/)]);
  await truncate(path, MAX_FILE_BYTES + 1);
  expect((await readRoster(path, { now })).problems).toEqual([problem(0, /32 MB/)]);
});

test('reads - from standard input', async () => {
  const chunks = Readable.from([CLEAN.slice(0, 30), CLEAN.slice(30)].map((part) => Buffer.from(part)));
  const stdin = vi.spyOn(process, 'stdin', 'get').mockReturnValue(chunks as typeof process.stdin);
  expect((await readRoster('-', { now }).finally(() => stdin.mockRestore())).rows).toEqual(ROWS);
});

describe.skipIf(!sharedDir)('the sample rosters', () => {
  const REFUSALS: Record<string, object> = {
    'ambiguous-dates.csv': problem(2, /--date-order/),
    'rounded-ids.csv': problem(2, /rounded/),
    'age-only.csv': problem(1, /^The date of birth column is missing. An age/),
    'parent-dob.csv': problem(1, /^The date of birth column is missing.*C "Parent/),
    'guardian-dob-birthyear.csv': problem(1, /^The date of birth column is missing.*B "Birth.*C "Guardian/),
    'mod-id.csv': problem(1, /id column is missing.*A "User ID", B "Verified/),
    'server-id.csv': problem(1, /id column is missing.*A "User ID", B "Discord Server/),
    'tg-phone-named.csv': problem(1, /id column is missing.*B "Telegram phone/),
    'tg-phone-ru.csv': problem(1, /id column is missing.*B "Телефон/),
    'discriminator.csv': problem(1, /id column is missing.*B "Discord tag"/),
    'order-contradicted.csv': problem(3, /not day-first, as the heading says/),
    'filtered-rejected.xlsx': problem(3, /hidden.*include.*skip/),
  };

  test.each(['rosters', 'rosters/forms', 'rosters/misleading'])('in %s give their results', async (set) => {
    for (const [name, expected] of Object.entries(readShared<object>(`${set}/expected.json`))) {
      expect(await readRoster(join(sharedDir!, set, name), { now }), name).toMatchObject(
        typeof expected === 'string'
          ? { rows: [], problems: [REFUSALS[name]] }
          : { rows: expected, problems: [] },
      );
    }
  });
});
