import { posix } from 'node:path';
import type { Archive, Visitor } from './archive.js';
import { tooLarge, Unreadable } from './table.js';

/** What a workbook's sheets share (ECMA-376 part 1, section 18). */

const MAX_STRINGS = 2_000_000;
const MAX_STYLES = 100_000;
const MAX_SHEETS = 100;
// The built-in formats that show a day, a month and a year, with the East Asian ones (18.8.30).
const FULL_DATES = ['14', '15', '22', '30', '31'];

export interface Sheet {
  name: string;
  path: string;
  hidden: boolean;
}

export interface Workbook {
  sheets: Sheet[];
  strings: string[];
  /** For each cell style, whether it shows a whole date. */
  dateStyles: boolean[];
  from1904: boolean;
}

/** Gathers the runs of one string, leaving out phonetic guides. */
export function stringReader(): Required<Visitor> & { take(): string } {
  let [value, phonetic] = ['', false];
  return {
    open(name) {
      if (name === 'rPh') phonetic = true;
    },
    close(name, text) {
      if (name === 'rPh') phonetic = false;
      else if (name === 't' && !phonetic && value.length < 200) value += text;
    },
    take() {
      const text = value.replace(/_x([\dA-F]{4})_/g, (_, code) =>
        String.fromCharCode(Number.parseInt(code, 16)),
      );
      value = '';
      // Copied, or each string would keep its whole chunk of XML alive.
      return Buffer.from(text).toString();
    },
  };
}

async function readStrings(archive: Archive, path: string): Promise<string[]> {
  const strings: string[] = [];
  const reader = stringReader();
  await archive.read(path, {
    open: reader.open,
    close(name, text) {
      if (name !== 'si') reader.close(name, text);
      else if (strings.push(reader.take()) > MAX_STRINGS) throw tooLarge('2,000,000 different texts');
    },
  });
  return strings;
}

/** "Apr-98" and "12-Apr" do not count: the spreadsheet made up the part that it hides. */
function showsDate(code: string): boolean {
  const letters = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|\\./g, '');
  return /d/i.test(letters) && /y/i.test(letters);
}

async function readDateStyles(archive: Archive, path: string): Promise<boolean[]> {
  const formats = new Map(FULL_DATES.map((id) => [id, true]));
  const styles: boolean[] = [];
  let inCells = false;
  await archive.read(path, {
    open(name, { numFmtId = '', formatCode = '' }) {
      if (name === 'numFmt') formats.set(numFmtId, showsDate(formatCode));
      else if (name === 'cellXfs') inCells = true;
      else if (name === 'xf' && inCells) styles.push(formats.get(numFmtId) ?? false);
      if (formats.size + styles.length > MAX_STYLES) throw tooLarge('100,000 styles');
    },
    close(name) {
      if (name === 'cellXfs') inCells = false;
    },
  });
  return styles;
}

function notAWorkbook(): Unreadable {
  return new Unreadable('This is an .ods, .numbers, .xlsb or zip file. Save the roster as .xlsx or CSV.');
}

/** `xl/` is only a habit: the package's relationships say where the workbook is (ECMA-376 part 2). */
async function findWorkbook(archive: Archive): Promise<string> {
  let path = 'xl/workbook.xml';
  if (archive.has('_rels/.rels')) {
    await archive.read('_rels/.rels', {
      open(_, { Type = '', Target = '' }) {
        if (Type.endsWith('/officeDocument')) path = posix.resolve('/', Target).slice(1);
      },
    });
  }
  if (!archive.has(path) || /\.bin$/i.test(path)) throw notAWorkbook();
  return path;
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main = await findWorkbook(archive);
  const beside = (target: string): string => posix.resolve('/', posix.dirname(main), target).slice(1);
  const sheets: Sheet[] = [];
  const byId = new Map<string | undefined, Sheet>();
  let from1904 = false;
  await archive.read(main, {
    open(name, attributes) {
      if (name === 'workbookPr') from1904 ||= ['1', 'true'].includes(attributes.date1904 ?? '');
      if (name !== 'sheet') return;
      const sheet = { name: attributes.name ?? '', path: '', hidden: /hidden/i.test(attributes.state ?? '') };
      byId.set(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1], sheet);
      if (sheets.push(sheet) > MAX_SHEETS) throw tooLarge(`${MAX_SHEETS} sheets`);
    },
  });
  if (sheets.length === 0) throw notAWorkbook();
  let [stringsPath, stylesPath] = [beside('sharedStrings.xml'), beside('styles.xml')];
  await archive.read(beside(`_rels/${posix.basename(main)}.rels`), {
    open(_, { Id, Type = '', Target = '' }) {
      const path = beside(Target);
      const sheet = Id && byId.get(Id);
      if (sheet) sheet.path = path;
      else if (Type.endsWith('/sharedStrings')) stringsPath = path;
      else if (Type.endsWith('/styles')) stylesPath = path;
    },
  });
  // Two sheets on one part would have it unpacked twice, past the limit.
  const distinct = sheets.filter((sheet) => sheet === sheets.find(({ path }) => path === sheet.path));
  return {
    sheets: distinct.filter(({ path }) => path !== ''),
    strings: archive.has(stringsPath) ? await readStrings(archive, stringsPath) : [],
    dateStyles: archive.has(stylesPath) ? await readDateStyles(archive, stylesPath) : [],
    from1904,
  };
}
