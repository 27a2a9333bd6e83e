import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../../protocol/time.js';
import { until } from '../../sandbox/stage.js';
import { ofage } from '../support/cli.js';
import { createDatabase, query } from '../support/database.js';
import { fileWith } from '../support/issuer-lists.js';
import { cardFor, pass, sees, useWorld, VERIFY } from '../support/world.js';
import { restoreChats } from './chats.js';
import { expectAudit, loadFixture, publishKey, readFixture } from './fixture.js';

// `write-ebeb1a1.js` says what each person was in the middle of. They are judged only by what the platforms hold
// and what people are told, so these tests hold however seats are stored. They run in order, as the clock moves on.

const fixture = readFixture('ebeb1a1');
const BOTH = ['discord', 'telegram'] as const;

async function restoreBackup() {
  const DATABASE_URL = await createDatabase({ empty: true });
  const file = fileURLToPath(new URL('ebeb1a1.backup', import.meta.url));
  const args = ['restore', file, '--head', fixture.verified.head, '--json'];
  const { stdout } = await ofage(args, { env: { ...fixture.env, DATABASE_URL } });
  expect(JSON.parse(stdout)).toMatchObject({
    entries: fixture.verified.entries,
    jobs: fixture.jobs.length,
    problems: [],
    skipped: [],
  });
  // The queue goes by Postgres's clock, which the world cannot set to the fixture's.
  await query(DATABASE_URL, 'UPDATE graphile_worker._private_jobs SET run_at = now()');
  return DATABASE_URL;
}

describe.each([
  ['database', () => loadFixture(fixture)],
  ['backup', restoreBackup],
])("ebeb1a1's %s, upgraded", async (_source, load) => {
  let chats: Awaited<ReturnType<typeof restoreChats>>;
  const { world, settled, dump } = await useWorld(
    {
      ...fixture.env,
      DATABASE_URL: await load(),
      PUBLIC_URL: 'https://age.example.test',
      AGE_APP_ISSUERS: fileWith(fixture.ageAppIssuers),
    },
    async (world) => {
      publishKey(world, fixture);
      chats = await restoreChats(world, fixture);
    },
  );

  function on(platform: (typeof BOTH)[number]) {
    const { people, rooms } = chats[platform];
    const who = (has: (person) => boolean, ...names: string[]) => names.filter((name) => has(people[name]));
    return { ...people, ...rooms, people, who } as any;
  }
  const told = (person, pattern: RegExp) =>
    person.messages().filter((seen) => seen.private && pattern.test(seen.text));
  const run = (room, command: string, values = {}) => room.admin.command('consumer', command, values, room);
  const status = async (room) => (await run(room, 'gate status')).text;
  const write = (person, room) => world.telegram.sandbox.send(person.user, room.chat, 'hello');
  const share = async (person) => person.press(await person.command('provider', 'consent'), 'Share');
  const admission = (person, room) => until(`${person.name} to get in`, () => room.hasAccess(person));

  /** Lets what is under way finish, and then sets the clock to so long after the release stopped. */
  async function skipTo(milliseconds: number) {
    await settled();
    world.skip(Date.parse(fixture.endedAt) + milliseconds - +world.now());
    await settled();
  }

  describe.each(BOTH)('at once, on %s', (platform) => {
    test('lets in those who were owed it, and tells each of them once', async () => {
      await settled();
      const { club, who, people } = on(platform);
      const owed = ['grantOwed', 'newsOwed', platform === 'discord' ? 'removeRoleOwed' : 'approvalOwed'];
      const staying = ['admitted', 'reminded', 'appUser', ...owed];
      expect(who(club.hasAccess, ...Object.keys(people)).sort()).toEqual(
        [...staying, 'invited', ...(platform === 'telegram' ? ['admin'] : [])].sort(),
      );
      for (const name of owed) expect(told(people[name], /You're verified for/), name).toHaveLength(1);
      expect(told(people.admitted, /You're verified for/)).toEqual([]);
      // On Discord, one more is admitted and waits for the server's screening.
      expect(await status(club)).toContain(`admitted: ${platform === 'discord' ? 7 : 6}.`);
    });

    test('shuts out the revoked and the withdrawn, and removes whoever was told that their time was up', () => {
      const { club, who, removalOwed, revokeQueued, withdrawn, dismissed } = on(platform);
      const ended = ['revoked', 'removalOwed', 'revokeQueued', 'withdrawn', 'erasing'];
      expect(who(club.isMember, ...ended, 'dismissed', 'banned')).toEqual(
        platform === 'discord' ? ended : [],
      );
      for (const person of [removalOwed, revokeQueued])
        expect(told(person, /has revoked/), person.name).toHaveLength(1);
      expect(told(withdrawn, /was withdrawn/)).toHaveLength(1);
      expect(told(dismissed, /has run out/)).toEqual([]);
    });

    test('finishes the erasure', async () => {
      const { erasing } = on(platform);
      expect(await dump('consumer')).not.toContain(erasing.account);
    });

    test('asks the newcomers who had not been asked', async () => {
      const { club, who, unprompted } = on(platform);
      const stored = fixture[platform].messages.map(({ id }) => id);
      const prompts = unprompted
        .messages()
        .filter((seen) => /You have 1 hour/.test(seen.text))
        .filter((seen) => !stored.includes(world[platform].raw(unprompted, seen).id));
      expect(prompts).not.toEqual([]);
      if (platform === 'discord')
        for (const name of ['@unprompted', '@arrived'])
          expect(prompts.filter(({ text }) => text.includes(name))).toHaveLength(1);
      expect(who(club.isMember, 'unprompted', 'arrived')).toHaveLength(2);
    });

    test('lets a held newcomer in by the prompt that they were given', async () => {
      const { club, held } = on(platform);
      const prompt = held.messages().findLast(({ text }) => /^Welcome(!|.*@held)/.test(text));
      await held.press(prompt, VERIFY);
      await share(held);
      await admission(held, club);
    });

    test('keeps the revocation until it is lifted, and the lifting that was under way', async () => {
      const { club, revoked, pardoned } = on(platform);
      if (club.chat) expect(() => club.join(revoked)).toThrow('banned');
      else expect((await revoked.command('consumer', 'verify', {}, club)).text).toContain('revoked');
      await run(club, 'revoke', { member: revoked, lift: true });
      await settled();
      for (const person of [revoked, pardoned]) club.join(person);
      await settled();
      for (const person of [revoked, pardoned]) await pass(person, club);
    });

    test("keeps the age app's bound, which is no date of birth", async () => {
      const { appUser } = on(platform);
      const { text } = await appUser.command('provider', 'mydata');
      expect(text).toMatch(/Born on or before: \d+ December 2008/);
      expect(text).not.toContain('Date of birth:');
    });

    test('keeps the discreet gate discreet, for the card that was open and for a new one', async () => {
      const { discreet, discreetAdmitted, discreetCarded, admitted } = on(platform);
      expect([discreetAdmitted, discreetCarded].map(discreet.hasAccess)).toEqual([true, false]);
      await discreetCarded.press(await sees(discreetCarded, /🔒 \w{4} asks/u), 'Share');
      await admission(discreetCarded, discreet);
      discreet.join(admitted);
      await settled();
      expect((await cardFor(admitted, discreet)).text).toMatch(/🔒 \w{4} asks/u);
      expect(await dump('provider')).not.toContain(discreet.name);
    });

    test('remembers who has had their extra time', async () => {
      const { extended } = on(platform);
      const prompt = await sees(extended, /You have 1 hour/);
      expect((await extended.press(prompt, 'I need more time')).text).toContain('had your extra time');
    });
  });

  test('on Discord, takes off remove-role, posts the log and sends the card that was queued', async () => {
    const { club, who, uncarded } = on('discord');
    const unverified = ({ user }) => club.guild.hasRole(user, club.unverified);
    expect(who(unverified, 'held', 'grantOwed', 'removeRoleOwed')).toEqual([]);
    expect(club.log.texts().join()).toMatch(/@grantOwed .* was admitted/);
    await uncarded.press(await sees(uncarded, /Your answer: Yes/), 'Share');
    await admission(uncarded, club);
  });

  test("on Discord, waits for the server's own screening", async () => {
    const { club, screeningAdmitted } = on('discord');
    expect(club.hasAccess(screeningAdmitted)).toBe(false);
    club.guild.finishScreening(screeningAdmitted.user);
    await admission(screeningAdmitted, club);
  });

  test('on Discord, works off the backlog of a move-in, and writes to none of them', async () => {
    const { moved, people, who, unchecked0 } = on('discord');
    const names = Object.keys(people).filter((name) => name.startsWith('unchecked'));
    expect([who(moved.isMember, ...names).length, who(moved.hasAccess, ...names)]).toEqual([25, []]);
    expect(who((person) => told(person, /./).length > 0, ...names)).toEqual([]);
    expect(await status(moved)).toContain('Everything is working');
    await pass(unchecked0, moved);
  });

  test('on Telegram, a move-in that has ended keeps its mute, and mutes whoever writes next', async () => {
    const { moved, unchecked0, unchecked1 } = on('telegram');
    expect([unchecked0, unchecked1].map(moved.hasAccess)).toEqual([false, true]);
    write(unchecked1, moved);
    await until('the mute', () => !moved.hasAccess(unchecked1));
    await pass(unchecked0, moved);
  });

  test('on Telegram, approves a join request by the link that its sender was given', async () => {
    const { club, applicant } = on('telegram');
    expect(club.chat.hasJoinRequest(applicant.user)).toBe(true);
    await applicant.press(await applicant.press(await sees(applicant, /Thanks for asking/), VERIFY), 'Share');
    await admission(applicant, club);
  });

  test("on Telegram, leaves the moderators' bans and restrictions as they set them", async () => {
    const { club, who, restricted, silenced } = on('telegram');
    const banned = ({ user }) => club.chat.statusOf(user) === 'kicked';
    expect(who(banned, 'banned', 'removalOwed', 'revokeQueued', 'withdrawn', 'erasing', 'dismissed')).toEqual(
      ['banned', 'removalOwed', 'revokeQueued'],
    );
    await pass(restricted, club);
    await silenced.press(await cardFor(silenced, club), 'Share');
    await settled();
    const { until } = fixture.telegram.rooms.club.members.silenced;
    expect([restricted, silenced].map(({ user }) => club.chat.standingOf(user))).toMatchObject([
      { status: 'restricted', permissions: ['can_send_messages'], until },
      { status: 'restricted', permissions: [], until },
    ]);
  });

  test('ends each deadline when it was due to end, and no sooner', async () => {
    const WAITING = ['away', 'idle', 'minor', 'unprompted', 'arrived', 'extended'];
    const { club: group, idleApplicant } = on('telegram');
    async function expectLeftAt(minutes: number, names: string[]) {
      await skipTo(minutes * MINUTE);
      for (const { club, who } of BOTH.map(on)) expect(who(club.isMember, ...WAITING)).toEqual(names);
      expect(group.chat.hasJoinRequest(idleApplicant.user)).toBe(names.includes('idle'));
    }
    for (const { club, away } of BOTH.map(on)) club.join(away);
    await expectLeftAt(28, WAITING);
    await expectLeftAt(41, WAITING.slice(1));
    await expectLeftAt(47, ['unprompted', 'arrived', 'extended']);
    await expectLeftAt(66, ['extended']);
    const { club, screening } = on('discord');
    expect(club.isMember(screening)).toBe(true);
  });

  test('ends the time that /ask gave, and then the move-in, for whoever has not verified', async () => {
    for (const { moving, mover } of BOTH.map(on)) {
      expect(await status(moving)).toContain('have until');
      await mover.press(await sees(mover, /Already a member/), VERIFY);
      await share(mover);
    }
    async function expectAccessAt(hours: number, access: boolean[]) {
      await skipTo(hours * HOUR);
      const { moving: group, mover, stayer } = on('telegram');
      for (const person of [mover, stayer]) write(person, group);
      await settled();
      for (const { club, moving, invited, mover, stayer } of BOTH.map(on))
        expect([club.hasAccess(invited), ...[stayer, mover].map(moving.hasAccess)]).toEqual(access);
    }
    await expectAccessAt(46, [true, true, true]);
    await expectAccessAt(48, [false, true, true]);
    await expectAccessAt(70, [false, true, true]);
    await expectAccessAt(72, [false, false, true]);
  });

  test('reminds nobody twice, and ends the admission and the extra time on their days', async () => {
    await skipTo(5 * DAY + 22 * HOUR);
    for (const { club, reminded } of BOTH.map(on))
      expect([club.hasAccess(reminded), told(reminded, /Renew it now/).length]).toEqual([true, 1]);
    await skipTo(6 * DAY);
    for (const { club, reminded, extended } of BOTH.map(on)) {
      expect([club.hasAccess(reminded), told(reminded, /has run out/).length]).toEqual([false, 1]);
      expect(club.isMember(extended)).toBe(true);
    }
    await skipTo(7 * DAY + HOUR);
    for (const { club, who, extended } of BOTH.map(on)) {
      expect(club.isMember(extended)).toBe(false);
      expect(who(club.hasAccess, 'admitted', 'appUser', 'grantOwed')).toHaveLength(3);
    }
  });

  test('has gates that work, and an audit that carries on from the old heads', async () => {
    for (const { club, moving, discreet } of BOTH.map(on))
      for (const room of [club, moving, discreet]) expect(await status(room)).toMatch(/is working/);
    await expectAudit(world, fixture);
  });
});
