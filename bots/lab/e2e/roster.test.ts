import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { answerFor, findRecord } from '../../provider/records/record.js';
import { storeRoster } from '../../provider/roster/store.js';
import { type Person, until } from '../sandbox/stage.js';
import { ofage } from './support/cli.js';
import { pass, useWorld } from './support/world.js';

const { world, enroll, review, settled, dump, prisma } = await useWorld();
const NONE = { added: 0, unchanged: 0, changed: 0, erased: 0, under13: 0, heldBack: 0, withdrawn: 0 };
const aged = (years: number) => cutoffFor(years, world.now());
const forget = async (person: Person) =>
  person.press(await person.command('provider', 'forget'), 'Erase my record');

async function write(rows: [{ account: string }, string][]) {
  const file = join(world.env.DATA_DIR!, 'roster.csv');
  await writeFile(
    file,
    ['Account,Date of birth', ...rows.map(([{ account }, date]) => `${account},${date}`)].join('\n'),
  );
  return file;
}

/** With the provider's settings alone. */
const run = (...rows: [{ account: string }, string][]) => runWith([], rows);

async function runWith(flags: string[], rows: [{ account: string }, string][]) {
  const env = Object.fromEntries(
    Object.entries(world.env).filter(([name]) => /^(DATA|PROVIDER_)/.test(name)),
  );
  const result = await ofage(['roster', 'import', await write(rows), ...flags], { env });
  const { problems, ...counts } = JSON.parse(result.stdout);
  return { ...result, problems, counts };
}

async function isAdult({ account }: Person) {
  const { provider } = world.app;
  return answerFor(await findRecord(provider, account), account, aged(18))?.answer;
}

describe.each(['discord', 'telegram'] as const)('on %s', (platform) => {
  const stage = world[platform];

  test.each([
    [16, { changed: 1 }],
    [11, { under13: 1 }],
  ])('a roster admits at a reviewed gate, and a correction to age %i ends it', async (age, counts) => {
    const person = stage.addPerson('Member');
    expect((await run([person, '1991-03-25'])).counts).toEqual({ ...NONE, added: 1 });
    const room = stage.addRoom('Night Owls', stage.addPerson('Admin'));
    await room.setUp(18, { assurance: 'reviewed' });
    room.join(person);
    await settled();
    await pass(person, room);
    expect((await dump('provider', 'consumer')) + world.logs.join()).not.toContain('1991-03-25');

    const ends = `Admissions that this file ends: ${person.account}.`;
    if (platform === 'discord') {
      expect((await runWith(['--dry-run'], [[person, aged(age)]])).stderr).toContain(ends);
      expect(await isAdult(person)).toBe(true);
    }
    const corrected = await run([person, aged(age)]);
    expect(corrected.counts).toEqual({ ...NONE, ...counts, withdrawn: 1 });
    expect(corrected.stderr).toContain(ends);
    await until('access to end', () => !room.hasAccess(person));
  });
});

test('a dry run needs no settings', async () => {
  const file = await write([[{ account: 'telegram:5551234' }, '1991-03-25']]);
  const { code, stdout } = await ofage(['roster', 'import', file, '--dry-run']);
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toEqual({
    rows: [{ account: 'telegram:5551234', dateOfBirth: '1991-03-25' }],
    problems: [],
  });
});

test('one problem stops every row', async () => {
  const person = world.discord.addPerson('Member');
  const { code, problems, stderr } = await run(
    [person, '1991-03-25'],
    [{ account: 'telegram:5551234' }, '1991-02-30'],
  );
  expect([code, problems]).toEqual([1, [{ line: 3, message: expect.any(String) }]]);
  expect(stderr).toContain(`Line 3: ${problems[0].message}\n`);
  expect(await isAdult(person)).toBeUndefined();
});

test('after a failure half way, importing again stores the rest', async () => {
  const rows = Array.from({ length: 1500 }, (_, n) => ({
    account: `telegram:${7_000_000 + n}`,
    dateOfBirth: '1991-03-25',
  }));
  const before = await prisma().person.count();
  const fail = (done: number) => {
    if (done === 1000) throw new Error('stopped');
  };
  await expect(storeRoster(world.app.provider, rows, fail)).rejects.toThrow('stopped');
  expect(await storeRoster(world.app.provider, rows)).toEqual({ ...NONE, unchanged: 1000, added: 500 });
  expect(await prisma().person.count()).toBe(before + 1500);
});

test("importing twice changes nothing, not even a reviewer's settlement", async () => {
  const [teen, child] = [world.discord.addPerson('Teen'), world.discord.addPerson('Child')];
  await enroll(teen, 30);
  const again = () => run([teen, aged(16)], [child, aged(11)]);
  expect((await again()).counts).toEqual({ ...NONE, changed: 1, under13: 1 });
  expect([await isAdult(teen), await isAdult(child)]).toEqual([false, undefined]);
  expect(await dump('provider')).not.toContain(child.account);
  for (const person of [teen, child]) await review(person, '1991-03-25');
  const claims = await prisma().evidence.count();
  expect((await again()).counts).toEqual({ ...NONE, unchanged: 1, under13: 1 });
  expect(await prisma().evidence.count()).toBe(claims);
  expect([await isAdult(teen), await isAdult(child)]).toEqual([true, true]);
});

test('someone who erased their record is not brought back', async () => {
  const person = world.discord.addPerson('Member');
  await run([person, '1991-03-25']);
  person.install();
  await forget(person);
  expect((await run([person, '1991-03-25'])).counts).toEqual({ ...NONE, erased: 1 });
  expect(await dump('provider')).not.toContain(person.account);
});

test('a record that was made after an erasure can be corrected', async () => {
  const teen = world.discord.addPerson('Teen');
  const rows = [{ account: teen.account, dateOfBirth: aged(15) }];
  await review(teen, aged(15));
  await forget(teen);
  await review(teen, aged(30));
  expect(await storeRoster(world.app.provider, rows)).toEqual({ ...NONE, changed: 1 });
  expect(await isAdult(teen)).toBe(false);
  await forget(teen);
  expect(await storeRoster(world.app.provider, rows)).toEqual({ ...NONE, erased: 1 });
  expect(await dump('provider')).not.toContain(teen.account);
});
