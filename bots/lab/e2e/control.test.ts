import { describe, expect, test } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { DAY } from '../../../protocol/time.js';
import { prune } from '../../consumer/prune.js';
import { prune as pruneProvider } from '../../provider/prune.js';
import { generateDataKey } from '../../runtime/secrets/secrets.js';
import { type Person, type Room, until } from '../sandbox/stage.js';
import { ofage } from './support/cli.js';
import { cardFor, labels, pass, useWorld } from './support/world.js';

const OLD_KEY = generateDataKey();
const { world, enroll, reach, review, reviewerOf, settled, dump, prisma, audit } = await useWorld({
  PROVIDER_DATA_KEY: OLD_KEY,
});
const cli = (args: string[], env = {}) =>
  ofage([...args, '--json'], { env: { ...world.env, ...env } as any });
const verifyAudit = async (...more: string[]) => JSON.parse((await cli(['audit', 'verify', ...more])).stdout);

describe.each(['discord', 'telegram'] as const)('on %s', (platform) => {
  const stage = world[platform];

  async function inside(person: Person, assurance = 'self-declared', name = 'Night Owls') {
    const room: Room = stage.addRoom(name, stage.addPerson('Admin'));
    await room.setUp(18, { assurance });
    room.join(person);
    await settled();
    return room;
  }

  async function admitted(born: number | string = 30) {
    const person: Person = stage.addPerson('Member');
    await enroll(person, born);
    const room = await inside(person);
    await pass(person, room);
    await settled();
    return { person, room };
  }

  const forget = async (person: Person) =>
    person.press(await person.command('provider', 'forget'), 'Erase my record');
  const erase = async (person: Person, room?: Room) =>
    person.press(await person.command('consumer', 'privacy', {}, room), 'Erase my data');

  describe('/enroll', () => {
    test('never guesses between day and month, and names what is wrong with a date', async () => {
      const person = reach(stage.addPerson('Member'));
      expect((await person.command('provider', 'enroll', { date: '29 Feb 2001' })).text).toMatch(
        /doesn't exist.*like this/s,
      );
      const choice = await person.command('provider', 'enroll', { date: '04/12/1998' });
      expect(labels(choice)).toEqual(['4 December 1998', '12 April 1998', 'Type it again']);
      await person.press(choice, '12 April 1998');
      expect((await person.command('provider', 'mydata')).text).toContain('12 April 1998 (your own word)');
    });

    test('gives no second try, before or after erasing', async () => {
      const person = reach(stage.addPerson('Member'));
      const again = () => person.command('provider', 'enroll', { date: '1990-01-01' });
      const early = await again();
      await enroll(person, 15);
      expect((await person.press(early, "Yes, that's right")).text).toContain('saved nothing');
      expect((await again()).text).toContain("can't change it yourself");
      await forget(person);
      expect((await again()).text).toContain('has given a date before');
    });

    test('keeps nothing of someone under 13 but the marker', async () => {
      const person = stage.addPerson('Child');
      expect((await enroll(person, 11)).text).toContain("haven't kept your date");
      await settled();
      expect(await dump('provider')).not.toContain(person.account);
      expect((await person.command('provider', 'enroll', { date: '1990-01-01' })).text).toContain(
        'has given a date before',
      );
    });
  });

  test('"at least 18" vouches for no higher age', async () => {
    const person = stage.addPerson('Member');
    await review(person, 18);
    const room = await inside(person, 'reviewed');
    await room.setUp(21);
    expect((await cardFor(person, room)).text).toContain("doesn't show whether you're that old");
  });

  test('/mydata shows and exports each answer, and can take one back', async () => {
    const { person, room } = await admitted('1987-03-29');
    const other = await inside(person, 'self-declared', 'Chess Club');
    await pass(person, other);
    const shown = await person.command('provider', 'mydata');
    expect(shown.text).toMatch(/29 March 1987.*Yes to "at least 18\?" for Chess Club.*Night Owls/s);
    const exported = JSON.parse(String((await person.press(shown, 'Export')).files[0]!.data));
    expect(exported).toMatchObject({
      sources: [{ dateOfBirth: '1987-03-29' }],
      requests: [{ name: 'Night Owls', answer: true }, { name: 'Chess Club' }],
    });
    await person.press(shown, 'Take back: Night Owls');
    await until('access to end', () => !room.hasAccess(person));
    expect(other.hasAccess(person)).toBe(true);
  });

  test('/forget says what remains, withdraws every answer, and leaves an old Share button dead', async () => {
    const { person, room } = await admitted();
    const card = await cardFor(person, await inside(person));
    expect((await person.command('provider', 'forget')).text).toMatch(/730 days.*coded markers/);
    await forget(person);
    await until('access to end', () => !room.hasAccess(person));
    expect((await person.press(card, 'Share')).text).toContain('shared nothing');
    await settled();
    expect(await dump('provider')).not.toContain(person.account.split(':')[1]);
  });

  test("the consumer's /privacy erases a member, and the audit still verifies", async () => {
    const { person, room } = await admitted();
    const shown = await person.command('consumer', 'privacy', {}, room);
    expect(shown).toMatchObject({
      private: true,
      text: expect.stringContaining('Night Owls: admitted until'),
    });
    expect(JSON.parse(String(shown.files[0]!.data)).communities[0].audit).toMatchObject([
      { kind: 'admitted' },
    ]);
    await erase(person, room);
    await until(
      'the last row to go',
      async () => !(await dump('consumer')).includes(person.account.split(':')[1]!),
    );
    expect(room.hasAccess(person)).toBe(false);
    expect((await audit(room)).map(({ kind, account }) => [kind, account])).toEqual([
      ['gate', null],
      ['admitted', null],
      ['ended', null],
    ]);
    expect(await verifyAudit()).toMatchObject({ valid: true });
  });

  test('erasure takes the reason, but does not lift the revocation', async () => {
    const { person, room } = await admitted();
    await room.admin.command('consumer', 'revoke', { member: person, reason: 'known as Ziggy' }, room);
    await settled();
    await erase(person);
    expect(await dump('consumer')).not.toMatch(new RegExp(`Ziggy|${person.account}`));
    if (platform === 'telegram') (room as any).chat.unrestrict((person as any).user);
    room.join(person);
    await settled();
    expect(room.hasAccess(person)).toBe(false);
    expect(
      (await person.command('consumer', 'verify', {}, room.isMember(person) ? room : undefined)).text,
    ).toContain('revoked');
  });

  test("voiding a reviewer's reviews withdraws the answers that rested on them, and no others", async () => {
    const { person: own, room: ownRoom } = await admitted();
    await review(own, 18);
    const person = stage.addPerson('Member');
    await review(person, 18);
    const room = await inside(person, 'reviewed');
    await pass(person, room);
    const { account } = reviewerOf(person);
    expect(JSON.parse((await cli(['reviewer', 'void', account])).stdout)).toEqual({
      voided: 3,
      withdrawn: 1,
    });
    await until('access to end', () => !room.hasAccess(person));
    expect(ownRoom.hasAccess(own)).toBe(true);
    expect(JSON.parse((await cli(['reviewer', 'list'])).stdout).reviewers).toContainEqual({
      account,
      appointed: true,
      reviews: 3,
      voided: 3,
    });
  });

  test('a date of birth is in no table and no log, at any step', async () => {
    const person = reach(stage.addPerson('Member'));
    const found = async () =>
      ((await dump('provider', 'consumer', 'graphile_worker')) + world.logs.join('')).match(
        /1976-11-23|23 November 1976|19761123/,
      );
    const confirm = await person.command('provider', 'enroll', { date: '23 November 1976' });
    expect(await found()).toBeNull();
    await person.press(confirm, "Yes, that's right");
    await review(person, '1976-11-23');
    await pass(person, await inside(person, 'reviewed'));
    expect(await found()).toBeNull();
  });
});

test('an admin can erase the id that their gate alerts', async () => {
  const admin = world.discord.addPerson('Admin');
  await world.discord.addRoom('Own', admin).setUp(18);
  await admin.press(await admin.command('consumer', 'privacy'), 'Erase my data');
  expect(await dump('consumer')).not.toContain(admin.account);
});

test('a review that finds a child erases the record', async () => {
  const person = world.discord.addPerson('Child');
  await enroll(person, 30);
  expect((await review(person, cutoffFor(11, world.now()))).text).toContain('under 13');
  expect(await dump('provider')).not.toContain(person.account);
});

test('pruning leaves a signed checkpoint, from which the chain verifies', async () => {
  const { head } = await verifyAudit();
  const room = world.discord.addRoom('Old', world.discord.addPerson('Admin'));
  await room.setUp(18);
  world.skip(1100 * DAY);
  await settled();
  await room.setUp(19);
  await prune(world.app.consumer);
  await pruneProvider(world.app.provider);
  expect((await audit(room)).map(({ seq }) => seq)).toEqual([2]);
  expect(
    await Promise.all([
      prisma().sentRequest.count(),
      prisma().receivedRequest.count(),
      prisma().draft.count(),
    ]),
  ).toEqual([0, 0, 0]);
  expect(await verifyAudit('--head', head)).toMatchObject({ valid: true });

  await prisma()
    .$executeRaw`UPDATE consumer.communities SET checkpoint = jsonb_set(checkpoint, '{seq}', '2') WHERE ref = ${room.ref}`;
  expect(await verifyAudit()).toMatchObject({ valid: false, code: 'checkpoint_invalid' });
});

test('the data key can be rotated, and a wrong one damages nothing', async () => {
  const [person, marked] = [world.discord.addPerson('Member'), world.discord.addPerson('Child')];
  await enroll(person, '1987-03-29');
  await enroll(marked, 11);
  const NEW_KEY = generateDataKey();
  const both = { PROVIDER_DATA_KEY: `${NEW_KEY},${OLD_KEY}` };
  const before = await dump('provider');
  await expect(world.launch({ PROVIDER_DATA_KEY: NEW_KEY })).rejects.toMatchObject({
    code: 'data_key_wrong',
  });
  expect(await dump('provider')).toBe(before);

  expect(JSON.parse((await cli(['rekey'], both)).stdout).code).toBe('data_key_in_use');
  await world.start(both);
  expect(JSON.parse((await cli(['rekey'], both)).stdout).resealed.provider).toBeGreaterThan(0);
  await world.start({ PROVIDER_DATA_KEY: NEW_KEY });
  expect((await person.command('provider', 'mydata')).text).toContain('29 March 1987');
  expect((await marked.command('provider', 'enroll', { date: '1990-01-01' })).text).toContain(
    'has given a date before',
  );
  await expect(world.launch({ PROVIDER_DATA_KEY: OLD_KEY })).rejects.toMatchObject({
    code: 'data_key_wrong',
  });

  await world.start({ PROVIDER_DATA_KEY: NEW_KEY, SELF_DECLARED: 'false' });
  expect(
    (await reach(world.discord.addPerson('New')).command('provider', 'enroll', { date: '1990-01-01' })).text,
  ).toContain("can't take your word");
});
