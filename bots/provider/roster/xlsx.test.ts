import { crc32, deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { checkRows } from './check.js';
import { openXlsx } from './xlsx.js';

const ID = '412345678901234567';
const ROW = { account: `discord:${ID}`, dateOfBirth: '1991-03-25' };

/** `claimed` overrides the unpacked size that each part declares. */
function zip(parts: Record<string, string>, claimed?: number) {
  const words = (...values: number[]) => Buffer.from(new Uint32Array(values).buffer);
  const hex = (text: string) => Buffer.from(text, 'hex');
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [name, text] of Object.entries(parts)) {
    const data = deflateRawSync(text);
    const facts = [
      hex('140000000800'),
      words(0, crc32(text), data.length, claimed ?? Buffer.byteLength(text), name.length),
    ];
    directory = Buffer.concat([
      directory,
      hex('504b01021400'),
      ...facts,
      Buffer.alloc(10),
      words(body.length),
      Buffer.from(name),
    ]);
    body = Buffer.concat([body, hex('504b0304'), ...facts, Buffer.from(name), data]);
  }
  const counts = Object.keys(parts).length * 0x10001;
  return Buffer.concat([
    body,
    directory,
    words(0x06054b50, 0, counts, directory.length, body.length),
    hex('0000'),
  ]);
}

const text = (value: string) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const number = (value: string | number, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
const roster = (...rows: string[]) =>
  [text('Discord ID') + text('Birthday') + text('Telegram ID'), ...rows]
    .map((row) => `<row>${row}</row>`)
    .join('');

function parts(sheets: string[], properties = '') {
  const each = (write: (index: number) => string) => sheets.map((_, index) => write(index)).join('');
  return {
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${each((n) => `<sheet name="S${n}" r:id="r${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((n) => `<Relationship Id="r${n}" Target="worksheets/${n}.xml"/>`)}</Relationships>`,
    'xl/sharedStrings.xml': `<sst><si><r><t>${ID.slice(0, 5)}</t></r><r><t>${ID.slice(5)}</t></r><rPh><t>9</t></rPh></si></sst>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd\\.mm\\.yyyy"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="17"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      sheets.map((rows, n) => [
        `xl/worksheets/${n}.xml`,
        `<x:worksheet><sheetData>${rows}</sheetData></x:worksheet>`,
      ]),
    ),
  };
}

async function read(bytes: Buffer, more = {}) {
  const options = { now: new Date('2026-10-01'), ...more };
  return checkRows(await openXlsx(bytes, options), options);
}
const readRows = (...rows: string[]) => read(zip(parts([roster(...rows)])));
const GOOD = text(ID) + number(33322, 1);

test.each([
  ['a built-in date format', GOOD],
  ['a shared string and a custom format', `<c t="s"><v>0</v></c>${number(33322, 2)}`],
  ['an ISO date cell', `${text(ID)}<c t="d"><v>1991-03-25T00:00:00</v></c>`],
  ['a formula and a text date', `<c t="str"><f>"1"</f><v>${ID}</v></c>${text('25.3.1991')}`],
])('reads %s', async (_, row) => {
  expect(await readRows(row)).toMatchObject({ rows: [ROW], problems: [] });
});

test.each(['', 'book/parts/'])('reads a workbook whose parts are under "%s"', async (folder) => {
  const moved = Object.entries(parts([roster(`<c t="s"><v>0</v></c>${number(33322, 2)}`)])).map(
    ([path, xml]) => [path.replace('xl/', folder).replace('workbook', 'main'), xml],
  );
  const root = `<Relationships><Relationship Type="x/officeDocument" Target="/${folder}main.xml"/></Relationships>`;
  expect((await read(zip({ ...Object.fromEntries(moved), '_rels/.rels': root }))).rows).toEqual([ROW]);
});

test('reads the 1904 date system', async () => {
  const book = parts([roster(text(ID) + number(33322 - 1462, 1))], 'date1904="1"');
  expect((await read(zip(book))).rows).toEqual([ROW]);
});

test('takes a short number, and a text that ends in zeros, as exact', async () => {
  const { rows } = await readRows(
    text('') + number(33322, 1) + number('5.551234567E9'),
    text('412345678901234000') + number(33322, 1),
  );
  expect(rows.map(({ account }) => account)).toEqual(['telegram:5551234567', 'discord:412345678901234000']);
});

test.each([
  [number(ID) + number(33322, 1), /rounded/],
  [text(ID) + number(33322), /a number/],
  [text(ID) + number(33298, 3), /a number/],
  [text(ID) + number(33322.96, 1), /time of day/],
  ['<c r="B9" s="1"><v>33322</v></c>', /Column A has no id/],
])('refuses %s, with its row number', async (row, pattern) => {
  const { problems } = await read(zip(parts([`${roster()}<row r="9">${row}</row>`])));
  expect(problems).toEqual([{ line: 9, message: expect.stringMatching(pattern) }]);
});

test('notices dates that a spreadsheet has swapped where it could', async () => {
  const swapped = [33300, 33301, 33302].map((serial) => text(`4123456789012${serial}`) + number(serial, 1));
  const { problems } = await readRows(...swapped, text(ID) + text('25/03/1991'));
  expect(problems).toEqual([{ line: 5, message: expect.stringMatching(/swapped/) }]);
});

test('asks about hidden rows, and keeps them or leaves them out as told', async () => {
  const book = zip(parts([`${roster(GOOD)}<row hidden="1">${text(`1${ID}`)}${number(33322, 1)}</row>`]));
  expect((await read(book)).problems).toEqual([{ line: 3, message: expect.stringMatching(/--hidden-rows/) }]);
  expect((await read(book, { hiddenRows: 'skip' })).rows).toEqual([ROW]);
  expect((await read(book, { hiddenRows: 'include' })).rows).toHaveLength(2);
});

test('does not pass over a sheet with doubtful headings for one with plain ones', async () => {
  const doubtful = roster(GOOD).replace('Birthday', 'Scout birthday');
  await expect(read(zip(parts([doubtful, roster(GOOD)])))).rejects.toThrow('--sheet');
});

test('finds the sheet with a roster, and asks when there are two', async () => {
  expect((await read(zip(parts([`<row>${text('Notes')}</row>`, roster(GOOD)])))).rows).toEqual([ROW]);
  const two = zip(parts([roster(), roster(GOOD)]));
  await expect(read(two)).rejects.toThrow('--sheet');
  expect((await read(two, { sheet: 's1' })).rows).toEqual([ROW]);
});

test.each([
  ['declares too much', zip(parts([roster(GOOD)]), 300e6), /MB unpacked/],
  ['unpacks to more than it declares', zip(parts([roster(GOOD).repeat(1000)]), 1000), /damaged/],
  ['nests without end', zip(parts(['<a>'.repeat(1000)])), /damaged/],
  ['is cut short', zip(parts([roster(GOOD)])).subarray(0, 400), /damaged/],
  ['is an .ods', zip({ 'content.xml': '<a/>' }), /\.ods/],
])('refuses a file that %s', async (_, bytes, pattern) => {
  await expect(read(bytes)).rejects.toThrow(pattern);
});
