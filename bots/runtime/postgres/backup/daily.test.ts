import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { createDatabase, query } from '../../../lab/e2e/support/database.js';
import { backUpIfDue } from './daily.js';

let root: string;
let url: string;
beforeEach(async () => {
  root = mkdtempSync(join(tmpdir(), 'ofage-daily-'));
  url = await createDatabase();
});
afterEach(() => rmSync(root, { recursive: true }));

const on = (today: string, changes = {}) => backUpIfDue({ url, folder: root, keep: 2, today, ...changes });
const daysIn = (folder = root) => readdirSync(folder).map((name) => name.slice(6, 16));

test('makes one a day, privately, and again if it has gone', async () => {
  const { file } = await on('2027-01-01');
  expect(statSync(file!).mode & 0o777).toBe(0o600);
  expect(await on('2027-01-01')).toEqual({ done: true });
  await query(url, 'UPDATE installation.backups SET number = 0, day = NULL');
  expect(await on('2027-01-01')).toEqual({ done: true });
  rmSync(file!);
  await on('2027-01-01');
  expect(daysIn()).toEqual(['2027-01-01']);
});

test('one replica makes it, and those with disks of their own keep no more between them', async () => {
  const [a, b] = [{ folder: join(root, 'a') }, { folder: join(root, 'b') }];
  const results = [
    ...(await Promise.all([on('2027-01-01', a), on('2027-01-01', a)])),
    await on('2027-01-01', b),
  ];
  expect(results.filter(({ file }) => file)).toHaveLength(1);
  for (const day of ['2027-01-02', '2027-01-03']) for (const replica of [b, a]) await on(day, replica);
  expect([daysIn(a.folder), daysIn(b.folder)]).toEqual([[], ['2027-01-02', '2027-01-03']]);
});

test('whatever the clock says, a new one removes only the one that was made first', async () => {
  for (const day of ['2027-01-01', '2027-01-02', '2099-01-01']) await on(day);
  expect(daysIn()).toEqual(['2027-01-02', '2099-01-01']);
  await on('1970-01-01');
  expect(daysIn()).toEqual(['1970-01-01', '2099-01-01']);
  await on('2027-01-03');
  expect(daysIn()).toEqual(['1970-01-01', '2027-01-03']);
});

test("leaves another database's backups and other files alone, and clears its own drafts", async () => {
  const { file } = await on('2027-01-01');
  writeFileSync(`${file}.copy`, '');
  writeFileSync(`${file}.1-0123abcd.partial`, '');
  const other = { url: await createDatabase(), keep: 1 };
  for (const day of ['2027-01-02', '2027-01-03']) await on(day, other);
  await on('2027-01-04');
  expect(daysIn()).toEqual(['2027-01-01', '2027-01-01', '2027-01-03', '2027-01-04']);
});

test('a failure removes nothing, and leaves the backup due', async () => {
  const { file } = await on('2027-01-01', { keep: 1 });
  await expect(on('2027-01-02', { folder: join(file!, 'x') })).rejects.toMatchObject({
    code: 'backup_unwritable',
  });
  expect(daysIn()).toEqual(['2027-01-01']);
  await on('2027-01-02', { keep: 1 });
  expect(daysIn()).toEqual(['2027-01-02']);
});
