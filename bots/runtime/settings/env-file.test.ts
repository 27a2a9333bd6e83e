import {
  chmodSync,
  chownSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { outcome } from '../../lab/e2e/support/outcome.js';
import { editEnvFile } from './edit-env-file.js';
import { type Environment, envFileWarnings, readEnvironment } from './env-file.js';

const folder = mkdtempSync(join(tmpdir(), 'ofage-env-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(content: string | Buffer, real: Environment = {}): Environment {
  writeFileSync(join(folder, '.env'), content);
  return readEnvironment(real, join(folder, '.env'));
}

const plain = 'PORT=81\nDATA_DIR=café one\n';

test.each([
  ['nothing unusual', plain],
  ['a byte-order mark', `\ufeff${plain}`],
  ['UTF-16LE', Buffer.from(`\ufeff${plain}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${plain}`, 'utf16le').swap16()],
  ['unmarked UTF-16LE', Buffer.from(plain, 'utf16le')],
  ['unmarked UTF-16BE', Buffer.from(plain, 'utf16le').swap16()],
  ['CRLF', plain.replaceAll('\n', '\r\n')],
  ['CR', plain.replaceAll('\n', '\r')],
  ['quotes', `PORT="81"\nDATA_DIR='café one'`],
  ['curly quotes', 'PORT=“81”\nDATA_DIR=‘café one’'],
  ['spaces', '  PORT = 81\u00a0\n\n\tDATA_DIR= café one  '],
  ['invisible marks in a value', 'PORT=8\u200b1\nDATA_DIR=\u200ecafé one'],
  ['invisible marks around a name', '\u200bPORT=81\nDATA_DIR\u200e=café one'],
  ['export, comments and empty values', '# note\nexport PORT=81 # note\nHOST=\nDATA_DIR=café one'],
])('reads a file with %s', (_name, content) => {
  expect(read(content)).toEqual({ PORT: '81', DATA_DIR: 'café one' });
});

test('a legacy code page is read, unless a value depends on which one it is', () => {
  expect(read(Buffer.from('# café\nPORT=\x9381\x94', 'latin1'))).toEqual({ PORT: '81' });
  expect(outcome(() => read(Buffer.from(plain, 'latin1')))).toBe('env_unreadable');
});

test('reads UTF-16 lines that were appended to a UTF-8 file', () => {
  const appended = Buffer.concat([Buffer.from(plain), Buffer.from('HOST=::1\r\n', 'utf16le')]);
  expect(read(appended)).toEqual({ PORT: '81', DATA_DIR: 'café one', HOST: '::1' });
});

test('the environment wins over the file, unless it is empty', () => {
  expect(read(plain, { PORT: ' "82"\r', DATA_DIR: '' })).toEqual({ PORT: '82', DATA_DIR: 'café one' });
});

test('an empty or missing file is fine, and an unreadable one is not', () => {
  expect(read('')).toEqual({});
  expect(readEnvironment({}, join(folder, 'missing'))).toEqual({});
  expect(outcome(() => readEnvironment({}, folder))).toBe('env_unreadable');
});

test('an unquoted value that a # cuts short is named, and its value is not', () => {
  const file = join(folder, '.env');
  writeFileSync(
    file,
    "A=abc#def\r\nB='abc#def'\nC=abc # note\n#D=a#b\nexport E = #x\nF=#start\nG=a b#c\nH=a # b#c\n",
  );
  expect(envFileWarnings(file).map(({ message }) => message.split(' ')[0])).toEqual(['A', 'F', 'G']);
  expect(JSON.stringify(envFileWarnings(file))).not.toContain('abc');
});

test('the last of two values counts, with a warning that names the lines and neither value', () => {
  const content = 'A=abc\r\nB=\nC=abc\nD=abc\n#D=\nexport A = ""\nB=abc\nC="abc"\nD=def\n';
  expect(read(content)).toEqual({ B: 'abc', C: 'abc', D: 'def' });
  const warnings = envFileWarnings(join(folder, '.env'));
  expect(warnings).toEqual([
    { message: expect.stringMatching(/^A .* line 1 .* line 6 is empty/), cancelled: true },
    { message: expect.stringMatching(/^D .* line 4 .* line 9 has another/), cancelled: false },
  ]);
  expect(JSON.stringify(warnings)).not.toMatch(/abc|def/);
});

test.each([
  ['UTF-8', (text: string) => Buffer.from(text)],
  ['UTF-8 with a mark', (text: string) => Buffer.from(`\uFEFF${text}`)],
  ['a legacy code page', (text: string) => Buffer.from(text, 'latin1')],
  ['UTF-16', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['big-endian UTF-16', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
])('an edit keeps the rest of a file in %s, and its mode, owner and link', async (name, encode) => {
  const [file, link] = [join(folder, name), join(folder, `${name} link`)];
  writeFileSync(file, encode('A=1\r\n# café\r\n#B=\r\nKEY=x'), { mode: 0o640 });
  if (process.getuid?.() === 0) chownSync(file, 1234, 1234);
  symlinkSync(file, link);
  const { mode, uid, gid } = statSync(file);
  expect(await editEnvFile(async () => ({ A: '2', B: '3', C: '4' }), link)).toBe(true);
  expect(readFileSync(file)).toEqual(encode('A=2\r\n# café\r\nB=3\r\nKEY=x\r\nC=4\r\n'));
  expect(statSync(file)).toMatchObject({ mode, uid, gid });
});

test('edits take turns, and leave alone a file that is missing, read-only or would read differently', async () => {
  const file = join(folder, 'edited');
  const count = () => editEnvFile(async ({ N = '0' }) => ({ N: String(Number(N) + 1) }), file);
  expect([await count(), existsSync(file)]).toEqual([false, false]);
  writeFileSync(file, '');
  await Promise.all([count(), count(), count()]);
  chmodSync(file, 0o400);
  expect([await count(), readFileSync(file, 'utf8')]).toEqual([false, 'N=3\n']);
  chmodSync(file, 0o600);
  writeFileSync(file, 'KEY="a\nN=1\nb"\n');
  expect([await count(), readFileSync(file, 'utf8')]).toEqual([false, 'KEY="a\nN=1\nb"\n']);
});
