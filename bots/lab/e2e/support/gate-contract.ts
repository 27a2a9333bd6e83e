import { describe, expect, test } from 'vitest';
import { cutoffFor } from '../../../../protocol/age.js';
import { DAY, MINUTE } from '../../../../protocol/time.js';
import type { Platform } from '../../../chat/chat.js';
import { idOf } from '../../../chat/chat.js';
import { prune } from '../../../consumer/prune.js';
import type { DiscordRoom } from '../../sandbox/discord-stage.js';
import { nextMessage, until } from '../../sandbox/stage.js';
import { PROVIDER } from '../../sandbox/world.js';
import { useGates } from './gates.js';
import { cardFor, labels, pass, sees, VERIFY } from './world.js';

/** What a gate must do on every platform. */
export async function gateContract(platform: Platform) {
  const tools = await useGates(platform);
  const { world, settled, enroll, review, audit, dump, gate, newcomer, admitted, skip, rejoin, consents } =
    tools;
  const stage = world[platform];

  describe('passing', () => {
    test('an adult is admitted, and a 16-year-old is not', async () => {
      const { room } = await gate();
      const teen = await newcomer(room, 16);
      await teen.press(await cardFor(teen, room), 'Share');
      expect(room.hasAccess(await admitted(room))).toBe(true);
      expect(await sees(teen, /can't let you in/)).toMatchObject({ private: true });
      expect(room.hasAccess(teen)).toBe(false);
    });

    test('a newcomer with no record enrolls, is reviewed, and is brought back', async () => {
      const { room } = await gate({ assurance: 'reviewed' });
      const person = stage.addPerson('New');
      room.join(person);
      await enroll(person, 30);
      expect(labels(await cardFor(person, room))).toEqual(['Get my age reviewed']);
      await review(person, 18);
      await person.press(await sees(person, /A reviewer has recorded.*Your answer: Yes/s), 'Share');
      await until('access', () => room.hasAccess(person));
    });

    test('a courtesy message that cannot be delivered stops nothing', async () => {
      const { room, run } = await gate();
      const person = await admitted(room);
      person.setReachable(false);
      world.skip(20 * MINUTE);
      await run('revoke', { member: person, reason: 'spam' });
      await until('access to end', () => !room.hasAccess(person));
    });

    test("someone else's press is refused in private, and the request stays usable", async () => {
      const { room, run } = await gate();
      const [owner, other] = [await newcomer(room), await admitted(room)];
      await run('ask', { member: owner });
      const invitation = await sees(other, /a moderator asks you/);
      expect(await other.press(invitation, VERIFY)).toMatchObject({
        private: true,
        text: expect.stringContaining('someone else'),
      });
      expect((await owner.press(invitation, VERIFY)).text).toContain(PROVIDER);
      await owner.press(await owner.command('provider', 'consent'), 'Share');
      await until('access', () => room.hasAccess(owner));
    });

    test.each([
      [
        'a correction',
        (person) => review(person, cutoffFor(15, world.now())),
        /shared nothing.*Your answer: No/s,
      ],
      ['expiry', () => skip(DAY + MINUTE), /no longer open/],
    ])('an old Share button signs nothing after %s', async (_, change, reply) => {
      const { room } = await gate();
      const person = await newcomer(room);
      const card = await cardFor(person, room);
      await change(person);
      expect((await person.press(card, 'Share')).text).toMatch(reply);
      expect(await consents(person)).toBe(0);
    });

    test('events that arrive twice give one verdict', async () => {
      const { room } = await gate();
      stage.sandbox.duplicateEvents = true;
      await admitted(room);
      stage.sandbox.duplicateEvents = false;
      expect((await audit(room)).map(({ kind }) => kind)).toEqual(['gate', 'admitted']);
    });
  });

  describe('faults', () => {
    test('set-up refuses without a permission, and names the fix', async () => {
      const room = stage.addRoom('Night Owls', stage.addPerson('Admin'));
      room.setBotAllowed(false);
      expect((await room.setUp(18)).text).toMatch(/haven't changed anything.*Give/s);
    });

    test('when it breaks later the verdict stands, admins are told once, and the grant follows the repair', async () => {
      const { room, run } = await gate();
      const log = room.addLogChannel();
      await run('gate log', { channel: log.id });
      const people = [await newcomer(room), await newcomer(room)];
      const cards = [await cardFor(people[0]!, room), await cardFor(people[1]!, room)];
      room.setBotAllowed(false);
      for (const [index, person] of people.entries()) await person.press(cards[index]!, 'Share');
      await sees(people[1]!, /I've told the admins/);
      await skip(20 * MINUTE);
      expect((await run('gate status')).text).toMatch(/admitted: 2.*Not working/s);
      expect(people.map(room.hasAccess)).toEqual([false, false]);
      room.setBotAllowed(true);
      await until('both grants', () => people.every(room.hasAccess));
      expect(log.texts().filter((text) => text.includes('stopped working'))).toHaveLength(1);
    });
  });

  describe('coming and going', () => {
    test('an admitted member who returns needs no new consent', async () => {
      const { room } = await gate();
      const person = await admitted(room);
      await rejoin(room, person);
      expect(room.hasAccess(person)).toBe(true);
      expect((await person.command('consumer', 'verify', {}, room)).text).toContain('already verified');
      expect(await consents(person)).toBe(1);
    });

    test('a revoked member stays revoked until it is lifted', async () => {
      const { room, run } = await gate();
      const person = await admitted(room);
      expect((await run('revoke', { member: person })).text).toContain('give a reason');
      await run('revoke', { member: person, reason: 'shared their account' });
      await until('access to end', () => !room.hasAccess(person));
      if (platform === 'discord') await rejoin(room, person);
      else expect(() => room.join(person)).toThrow(/banned/);
      expect(room.hasAccess(person)).toBe(false);
      expect((await person.command('consumer', 'verify')).text).toContain('revoked');
      await run('revoke', { member: person, lift: true });
      await settled();
      await rejoin(room, person);
      await pass(person, room);
    });

    test('a revocation beats an answer that was already on its way', async () => {
      const { room, run } = await gate();
      const person = await newcomer(room);
      const card = await cardFor(person, room);
      await run('revoke', { member: person, reason: 'spam' });
      await person.press(card, 'Share');
      await settled();
      expect((await audit(room)).map(({ kind }) => kind)).toEqual(['gate', 'revoked', 'answered']);
      expect(room.hasAccess(person)).toBe(false);
    });

    test('whoever is removed was told the deadline, and can come back', async () => {
      const { room } = await gate({ deadline: 60 });
      const person = await newcomer(room);
      await sees(person, /You have 1 hour/);
      await skip(59 * MINUTE);
      expect(room.isMember(person)).toBe(true);
      await skip(2 * MINUTE);
      expect(room.isMember(person)).toBe(false);
      await rejoin(room, person);
      await pass(person, room);
    });

    test('an outage counts towards no deadline, the admins hear of it, and everyone who joined meanwhile is asked', async () => {
      const { room } = await gate({ deadline: 60 });
      const [early, returning, late] = [
        await newcomer(room),
        await newcomer(room),
        stage.addPerson('Latecomer'),
      ];
      await world.stop();
      world.skip(61 * MINUTE);
      room.leave(returning);
      room.join(returning);
      room.join(late);
      await world.start();
      await sees(late, platform === 'discord' ? /Latecomer.*You have 1 hour/s : /You have 1 hour/);
      await settled();
      await sees(room.admin, /I was offline for a while/);
      await skip(58 * MINUTE);
      expect([early, returning, late].map(room.isMember)).toEqual([true, true, true]);
      await skip(3 * MINUTE);
      expect([early, returning, late].map(room.isMember)).toEqual([false, false, false]);
    });

    test('neither passing nor timing out undoes a ban', async () => {
      const { room } = await gate({ deadline: 60 });
      const [passing, silent] = [await newcomer(room), await newcomer(room)];
      await cardFor(passing, room);
      const card = await passing.command(
        'provider',
        'consent',
        {},
        platform === 'discord' ? undefined : room,
      );
      room.ban(passing);
      room.ban(silent);
      await passing.press(card, 'Share');
      await settled();
      await skip(61 * MINUTE);
      for (const person of [passing, silent]) expect(() => room.join(person)).toThrow(/banned/);
    });
  });

  describe('the life of an admission', () => {
    test('lasts a year, with a reminder before it ends and removal after', async () => {
      const { room } = await gate();
      const [renewing, lapsing] = [await admitted(room), await admitted(room)];
      await lapsing.command('consumer', 'help');
      await skip(357 * DAY);
      expect(renewing.messages().some(({ text }) => text.includes('Renew it now'))).toBe(false);
      await skip(2 * DAY);
      await sees(lapsing, /Renew it now/);
      await renewing.press(await sees(renewing, /Renew it now/), VERIFY);
      await renewing.press(await renewing.command('provider', 'consent'), 'Share');
      await settled();
      await skip(7 * DAY);
      expect([renewing, lapsing].map(room.hasAccess)).toEqual([true, false]);
      expect(lapsing.messages().filter(({ text }) => text.includes('Renew it now'))).toHaveLength(1);
    });

    test('reminders that cannot be delivered become one notice that names nobody', async () => {
      const { room } = await gate({ days: 40 });
      const people = [await admitted(room), await admitted(room)];
      for (const person of people) person.setReachable(false);
      await skip(34 * DAY);
      const notices = room.admin.messages().filter(({ text }) => text.includes("couldn't message them"));
      expect(notices).toHaveLength(1);
      expect(notices[0]!.text).not.toMatch(/Member\b|\d/);
    });

    test.each([
      ['the age', 21, {}],
      ['the assurance', 18, { assurance: 'reviewed' }],
    ])('raising %s shows how many must renew, and waits for confirmation', async (_, age, values) => {
      const { room } = await gate();
      const people = [await admitted(room), await admitted(room)];
      const warning = await room.setUp(age, values);
      expect(warning.text).toContain('have to be renewed: 2');
      await settled();
      expect(people.map(room.hasAccess)).toEqual([true, true]);
      expect((await room.admin.press(warning, 'Confirm')).text).toContain('The gate is on');
      await settled();
      expect(people.map(room.hasAccess)).toEqual([false, false]);
    });

    test('a yes to the old terms does not pass the new ones', async () => {
      const { room } = await gate();
      const person = await newcomer(room, 19);
      const card = await cardFor(person, room);
      await room.setUp(21);
      await person.press(card, 'Share');
      await sees(person, /changed its age check/);
      expect(room.hasAccess(person)).toBe(false);
    });

    test("a provider's withdrawal ends it", async () => {
      const { room } = await gate();
      const person = await admitted(room);
      await review(person, cutoffFor(15, world.now()));
      await until('access to end', () => !room.hasAccess(person));
      expect((await audit(room)).at(-1).details).toMatchObject({
        cause: 'withdrawn',
        proof: { keySource: 'dns' },
      });
    });

    test('lasts no longer than the card said', async () => {
      const { room } = await gate({ days: 1 });
      const person = await newcomer(room);
      const card = await cardFor(person, room);
      await room.setUp(18, { days: 365 });
      await person.press(card, 'Share');
      await until('access', () => room.hasAccess(person));
      await skip(2 * DAY);
      expect(room.hasAccess(person)).toBe(false);
    });

    test('a gate that is off removes nobody, and holds nobody', async () => {
      const { room, run } = await gate({ deadline: 60, days: 1 });
      const [member, waiting] = [await admitted(room), await newcomer(room)];
      await run('gate off');
      await skip(2 * DAY);
      expect([room.hasAccess(member), room.isMember(waiting)]).toEqual([true, true]);
      expect(room.hasAccess(waiting)).toBe(platform === 'telegram');
    });
  });

  describe('admins', () => {
    test("can choose only among the operator's providers", async () => {
      const { room } = await gate({ providers: PROVIDER });
      expect((await room.setUp(18, { providers: 'rogue.example.test' })).text).toContain(
        `only these providers: ${PROVIDER}`,
      );
    });

    test('get a log of admissions and revocations, with no age in it', async () => {
      const { room, run } = await gate();
      const log = room.addLogChannel();
      await run('gate log', { channel: log.id });
      const teen = await newcomer(room, 16);
      await teen.press(await cardFor(teen, room), 'Share');
      const person = await admitted(room);
      await run('revoke', { member: person, reason: 'spam' });
      await settled();
      expect(log.texts().slice(1).join('\n').split('\n')).toEqual([
        expect.stringMatching(
          new RegExp(`^\\S*( \\(Member, |:)${idOf(person.account)}\\)? was admitted\\.$`),
        ),
        expect.stringContaining('revoked by'),
        'Reason: spam',
      ]);
    });

    test("see a member's history in private, and export it safely", async () => {
      const { room, run } = await gate();
      const person = await admitted(room);
      await run('revoke', { member: person, reason: '=HYPERLINK(A1) <b>x</b>' });
      const history = await run('audit', { member: person });
      expect(history).toMatchObject({
        private: true,
        text: expect.stringMatching(/admitted until.*revoked by.*=HYPERLINK\(A1\) <b>x<\/b>/s),
      });
      const exported = await run('audit');
      expect(exported.private).toBe(true);
      expect(String(exported.files[0]!.data)).toContain(
        `,revoked,${person.account},,,${room.admin.account},'=HYPERLINK(A1) <b>x</b>\r\n`,
      );
    });

    test('are the only ones who can use their commands and buttons', async () => {
      const { room } = await gate();
      const person = await admitted(room);
      const role = platform === 'discord' ? { role: (room as any).role.id } : {};
      const attempts = [
        ['gate setup', { ...role, 'min-age': 13 }],
        ['gate status', {}],
        ['gate off', {}],
        ['gate log', {}],
        ['ask', { member: person }],
        ['revoke', { member: room.admin, reason: 'coup' }],
        ['audit', {}],
      ] as const;
      for (const [name, values] of attempts) {
        // A Telegram group hears only a few commands a minute from a member.
        world.skip(MINUTE);
        expect((await person.command('consumer', name, values, room)).text).toMatch(
          /^Only (admins|moderators)/,
        );
      }
      expect((await audit(room)).map(({ kind }) => kind)).toEqual(['gate', 'admitted']);
    });

    test("cannot read or change another community's data", async () => {
      const [ours, theirs] = [await gate(), await gate()];
      const person = await admitted(theirs.room);
      ours.room.join(person);
      expect((await ours.run('audit', { member: person })).text).toContain('No admissions');
      expect(String((await ours.run('audit')).files[0]!.data)).not.toContain(person.account);
      await ours.run('revoke', { member: person, reason: 'spam' });
      await settled();
      expect([theirs.room.hasAccess(person), ours.room.hasAccess(person)]).toEqual([true, false]);
    });

    test.each(['@everyone', '[x](https://evil.example)', '<b>', '=1+1'])(
      'the name %s stays text',
      async (name) => {
        const { room } = await gate({}, name);
        const person = await newcomer(room, 30, name);
        expect((await cardFor(person, room)).text).toContain(`${name} asks:`);
        expect(
          (
            await nextMessage(
              person,
              ({ from }) => from === 'consumer',
              async () => person.press(await person.command('provider', 'consent'), 'Share'),
            )
          ).text,
        ).toContain(name);
      },
    );
  });

  describe('when the bot is removed', () => {
    test('work stops, and the data goes after 30 days', async () => {
      const { room } = await gate({ days: 1 });
      const person = await admitted(room);
      room.setBotPresent(false);
      await settled();
      const calls = stage.sandbox.requests.length;
      await skip(29 * DAY);
      expect(JSON.stringify(stage.sandbox.requests.slice(calls))).not.toContain(room.ref.split(':')[1]);
      await prune(world.app.consumer);
      expect(await dump('consumer')).toContain(person.account);
      await skip(2 * DAY);
      await prune(world.app.consumer);
      expect(await dump('consumer')).not.toMatch(
        new RegExp(`${person.account}|${room.ref}|${room.admin.account}`),
      );
    });

    test('adding it back in time carries on where it left off', async () => {
      const { room, run } = await gate();
      await admitted(room);
      room.setBotPresent(false);
      await settled();
      await skip(10 * DAY);
      room.setBotPresent(true);
      if (platform === 'discord') (room as DiscordRoom).raiseBot();
      await settled();
      await skip(30 * DAY);
      await prune(world.app.consumer);
      expect((await run('gate status')).text).toMatch(/admitted: 1.*working/s);
    });
  });

  return tools;
}
