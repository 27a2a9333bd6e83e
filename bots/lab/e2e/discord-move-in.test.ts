import { expect, test } from 'vitest';
import { HOUR, MINUTE } from '../../../protocol/time.js';
import { oldMembers } from '../bench/crowd.js';
import { until } from '../sandbox/stage.js';
import { moveInContract } from './support/move-in-contract.js';
import { labels, panelIn, pass, sees, VERIFY } from './support/world.js';

const { world, gate, newcomer, admitted, settled, skip, movingIn, prisma } = (await moveInContract(
  'discord',
)) as any;

test('a server too large to count at once is counted in the background, and can be called off half way', async () => {
  const { room, run } = await gate();
  const people = oldMembers(world, room, 3500);
  expect((await run('gate status')).text).toContain('at least');
  await settled();
  const proposal = await run('gate existing', { within: '30m' });
  expect(proposal.text).toContain('about 3500');
  await room.admin.press(proposal, 'Confirm');
  world.skip(HOUR);
  await until('the first removal', () => !people.every(room.hasAccess));
  await room.admin.press(await run('gate existing'), 'Call it off');
  await settled();
  expect(people.filter(room.hasAccess).length).toBeGreaterThan(2000);
});

test('a member who is admitted at a stricter gate keeps the role', async () => {
  const { room, run, people } = await movingIn(1, '30m');
  const [person, role] = [people[0], room.guild.addRole('21+', { position: 1 })];
  await run('gate setup', { role: role.id, 'min-age': 21, assurance: 'self-declared' });
  await person.press(await person.command('provider', 'enroll', { date: '1990-01-01' }), "Yes, that's right");
  await person.press(panelIn(room), VERIFY);
  await person.press(await sees(person, /Your answer: Yes/), 'Share');
  await settled();
  await skip(HOUR);
  expect(room.hasAccess(person)).toBe(true);
});

test("a revoked member's role is taken again, and the admins hear if it keeps coming back", async () => {
  const { room, run } = await gate();
  const person = await admitted(room);
  await run('revoke', { member: person, reason: 'spam' });
  for (let round = 0; round < 4; round += 1) {
    await settled();
    room.guild.giveRole(person.user, room.role);
    await settled();
    if (round === 3) {
      // Other changes to the member must not put the removal off.
      await skip(MINUTE / 2);
      room.guild.giveRole(person.user, room.guild.addRole('Other'));
      await settled();
      await skip(MINUTE / 2);
    }
    expect(room.hasAccess(person)).toBe(false);
  }
  expect(room.admin.messages().filter(({ text }) => text.includes('keeps giving'))).toHaveLength(1);
  await world.stop();
  room.guild.giveRole(person.user, room.role);
  await world.start();
  await settled();
  await skip(MINUTE);
  expect(room.hasAccess(person)).toBe(false);
});

test('without member events, /gate existing says so, and a second /revoke takes the role', async () => {
  await world.start({ DISCORD_MEMBER_EVENTS: 'false' });
  const { room, run } = await gate();
  expect((await run('gate existing', { within: '14d' })).text).toContain('DISCORD_MEMBER_EVENTS');
  const person = await admitted(room);
  await run('revoke', { member: person, reason: 'spam' });
  await settled();
  room.guild.giveRole(person.user, room.role);
  await run('revoke', { member: person, reason: 'spam' });
  await until('the role to go', () => !room.hasAccess(person));
  await world.start();
});

test('a role that is taken by hand is logged, and so is its return', async () => {
  const { room, run } = await gate();
  const log = room.addLogChannel();
  await run('gate log', { channel: log.id });
  const person = await admitted(room);
  expect(log.texts().join()).not.toContain('by hand');
  room.guild.takeRole(person.user, room.role);
  await settled();
  await person.press(panelIn(room), VERIFY);
  await settled();
  expect(room.hasAccess(person)).toBe(true);
  expect(log.texts().join()).toMatch(/taken by hand.*only \/revoke lasts.*got the role back/s);
});

test('remove-role comes off on admission, and must be below the bot', async () => {
  const { room } = await gate();
  const [high, low] = [
    room.guild.addRole('Staff', { position: 5000 }),
    room.guild.addRole('Unverified', { position: 1 }),
  ];
  expect((await room.setUp(18, { 'remove-role': high.id })).text).toContain("it's above my role");
  expect((await room.setUp(18, { 'remove-role': room.role.id })).text).toContain("gate's own role");
  await room.setUp(18, { 'remove-role': low.id });
  const person = await newcomer(room);
  room.guild.giveRole(person.user, low);
  await pass(person, room);
  await settled();
  expect(room.guild.hasRole(person.user, low)).toBe(false);
  room.guild.deleteRole(low);
  await admitted(room);
});

test('a gate has one panel, which follows its terms, closes, and is missed', async () => {
  const { room, run } = await gate();
  const panels = () => room.admin.messages().filter((seen) => !seen.private);
  await room.setUp(21);
  expect(panels().map(({ text }) => text)).toEqual([expect.stringContaining('aged 21')]);
  await run('gate off');
  await settled();
  expect(panels().map(labels)).toEqual([[]]);
  await room.setUp(18);
  expect(panels().map(labels)).toEqual([[VERIFY]]);
  const { id, channel } = await prisma()
    .gate.findFirst({ where: { role: room.role.id } })
    .then(({ panel, channel }) => ({ id: panel, channel }));
  await world.app.consumer.platforms.discord.unpost({ channel }, id);
  expect((await run('gate status')).text).toContain('panel was deleted');
  await room.setUp(18);
  expect((await run('gate status')).text).toContain('Everything is working');
});
