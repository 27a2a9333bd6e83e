import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../../protocol/time.js';
import { idOf, type Platform } from '../../../chat/chat.js';
import { oldMembers } from '../../bench/crowd.js';
import { until } from '../../sandbox/stage.js';
import { useGates } from './gates.js';
import { cardFor, labels, pass, sees, VERIFY } from './world.js';

/** What a gate must do on every platform in a community that already has members. */
export async function moveInContract(platform: Platform) {
  const tools = await useGates(platform);
  const { world, gate, newcomer, admitted, enroll, settled, skip, rejoin } = tools;
  const stage = world[platform];

  /** On Telegram, that is how the bot finds them. */
  async function write(room, ...people) {
    for (const person of platform === 'telegram' ? people : [])
      if (room.hasAccess(person)) world.telegram.sandbox.send(person.user, room.chat, 'hello');
    await settled();
  }

  async function movingIn(count: number, within = '14d') {
    const at = await gate();
    const people = oldMembers(world, at.room, count);
    const proposal = await at.run('gate existing', { within });
    await at.room.admin.press(proposal, 'Confirm');
    return { ...at, people, proposal };
  }

  describe('members who are already there', () => {
    test('set-up and status count them, and point to /gate existing', async () => {
      const room = stage.addRoom('Night Owls', stage.addPerson('Admin'));
      oldMembers(world, room, 200);
      const counted = /without a check: (200|about 201)\.\n\/gate existing/;
      expect((await room.setUp(18)).text).toMatch(counted);
      expect((await room.admin.command('consumer', 'gate status', {}, room)).text).toMatch(counted);
    });

    test('those who have not verified lose access when the time is up, and no sooner', async () => {
      const { room, run, people, proposal } = await movingIn(4);
      const [adult, teen, refuser, silent] = people as any[];
      expect(proposal.text).toMatch(/without a check: (4|about 5)/);
      const notices = () => silent.messages().filter(({ text }) => text.includes('Already a member?'));
      expect(notices().map(labels)).toEqual([[VERIFY]]);
      for (const [person, age, label] of [
        [adult, 30, 'Share'],
        [teen, 16, 'Share'],
        [refuser, 30, "Don't share"],
      ]) {
        await enroll(person, age);
        await person.press(await cardFor(person, room), label);
      }
      await world.start();
      await skip(14 * DAY - HOUR);
      await write(room, ...people);
      expect(people.map(room.hasAccess)).toEqual([true, true, true, true]);
      expect((await run('gate existing')).text).toContain('have until');

      const privately = () => people.map((person) => person.messages().filter((seen) => seen.private).length);
      const before = privately();
      await skip(2 * HOUR);
      await write(room, ...people, room.admin);
      expect(people.map(room.hasAccess)).toEqual([true, false, false, false]);
      await skip(40 * DAY);
      expect(people.map(room.isMember)).toEqual([true, true, true, true]);
      expect(privately()).toEqual(before);
      await pass(refuser, room);
    });

    test('it can be called off', async () => {
      const { room, run, people } = await movingIn(1, '30m');
      await room.admin.press(await run('gate existing'), 'Call it off');
      await skip(HOUR);
      await write(room, ...people);
      expect(people.map(room.hasAccess)).toEqual([true]);
      expect(
        people[0]!
          .messages()
          .map(({ text }) => text)
          .join(),
      ).toContain('called off');
    });

    test.each(['soon', '0d', '91d', '14'])('within %s is refused with an example', async (within) => {
      expect((await (await gate()).run('gate existing', { within })).text).toContain('like 30m');
    });

    test('the notice follows the terms, /ask can give one member longer, and a gate that nobody can pass is refused', async () => {
      const { room, run, people } = await movingIn(2, '30m');
      await room.setUp(21);
      await sees(people[0]!, /Already a member.*21 or over/);
      await run('ask', { member: people[0], within: '14d' });
      await skip(HOUR);
      await write(room, ...people);
      expect(people.map(room.hasAccess)).toEqual([true, false]);
      const strict = await gate({ assurance: 'verified' });
      expect((await strict.run('gate existing', { within: '14d' })).text).toContain('Nobody can pass');
    });

    test('/ask about a newcomer who is already held comes to rest', async () => {
      const { room, run } = await gate();
      const person = await newcomer(room);
      await run('ask', { member: person, within: '30m' });
      await skip(HOUR);
      expect([room.isMember(person), room.hasAccess(person)]).toEqual([true, false]);
    });

    test('/ask gives one member a time', async () => {
      const { room, run } = await gate();
      const people = oldMembers(world, room, 3);
      for (const member of people.slice(0, 2)) await run('ask', { member, within: '48h' });
      await enroll(people[0]!, 30);
      await people[0]!.press(await cardFor(people[0]!, room), 'Share');
      await settled();
      await skip(47 * HOUR);
      expect(people.map(room.hasAccess)).toEqual([true, true, true]);
      await skip(2 * HOUR);
      expect(people.map(room.hasAccess)).toEqual([true, false, true]);
      expect(room.isMember(people[1]!)).toBe(true);
    });
  });

  describe('deadlines', () => {
    test('each newcomer gets more time once, and leaving does not bring it back', async () => {
      const { room } = await gate({ deadline: 30 });
      const [patient, other] = [await newcomer(room), await newcomer(room)];
      const press = async () =>
        (await patient.press(await sees(patient, /You have 30 minutes/), 'I need more time')).text;
      expect(await press()).toContain('You now have until');
      await rejoin(room, patient);
      expect(await press()).toContain('had your extra time');
      await skip(7 * DAY);
      expect([patient, other].map(room.isMember)).toEqual([true, false]);
      await skip(HOUR);
      expect(room.isMember(patient)).toBe(false);
    });

    test('the prompt stays while they are held, and /verify offers more time too', async () => {
      const { room } = await gate({ deadline: 3 * 24 * 60 });
      const person = await newcomer(room);
      await skip(25 * HOUR);
      await sees(person, /You have 3 days/);
      const reply = await person.command('consumer', 'verify', {}, room);
      expect((await person.press(reply, 'I need more time')).text).toContain('You now have until');
    });

    test('after a review on the next day, the member is told to ask again, and gets in', async () => {
      world.skip(DAY - (+world.now() % DAY) + 23 * HOUR);
      const { room } = await gate({ assurance: 'reviewed' });
      const person = await newcomer(room);
      await cardFor(person, room);
      await skip(2 * HOUR);
      await tools.review(person, 18);
      await sees(person, /Use \/verify in the community again/);
      await pass(person, room);
    });

    test('rejoining carries the time over, and being turned away starts it afresh', async () => {
      const { room } = await gate({ deadline: 30 });
      const person = await newcomer(room);
      await skip(20 * MINUTE);
      await rejoin(room, person);
      await sees(person, /time you already used/);
      await skip(11 * MINUTE);
      expect(room.isMember(person)).toBe(false);
      room.join(person);
      await settled();
      await skip(25 * MINUTE);
      expect(room.isMember(person)).toBe(true);
    });
  });

  describe('daily life', () => {
    test("the admin's note reaches the prompt as text, and can be removed", async () => {
      const note = '@everyone **read** [this](https://evil.example)';
      const { room } = await gate({ deadline: 30, note });
      expect((await sees(await newcomer(room), /You have 30 minutes/)).text).toContain(
        `From the admins: ${note}`,
      );
      await room.setUp(18, { note: '-' });
      expect((await sees(await newcomer(room), /You have 30 minutes/)).text).not.toContain('From the admins');
    });

    test('status says what it counts, and /audit exports who is admitted now', async () => {
      const { room, run } = await gate();
      const [stays, revoked] = [await admitted(room), await admitted(room)];
      await run('revoke', { member: revoked, reason: 'spam' });
      expect((await run('gate status')).text).toContain('admitted: 1. That counts any who have left');
      const csv = String((await room.admin.press(await run('audit'), 'Who is admitted now')).files[0]!.data);
      expect([stays, revoked].map(({ account }) => csv.includes(idOf(account)))).toEqual([true, false]);
    });

    test('set-up and status warn when nobody could pass', async () => {
      const { room, run } = await gate();
      expect((await room.setUp(18, { assurance: 'reviewed' })).text).not.toContain('Nobody can pass');
      expect((await room.setUp(18, { assurance: 'verified' })).text).toContain('Nobody can pass');
      expect((await run('gate status')).text).not.toContain('working');
    });

    test("a language that we lack falls back to the community's", async () => {
      const room = stage.addRoom('Club', stage.addPerson('Admin', { locale: 'de' }));
      if ('guild' in room) room.guild.locale = 'de';
      await room.setUp(18, { assurance: 'self-declared' });
      const person = stage.addPerson('Member', { locale: 'ko' });
      room.join(person);
      await settled();
      expect((await person.command('consumer', 'verify', {}, room)).text).toMatch(/Altersprüfung|gebeten/);
      await until('the card', async () =>
        /mindestens 18/.test((await person.command('provider', 'consent')).text),
      );
    });
  });

  return { ...tools, movingIn, write };
}
