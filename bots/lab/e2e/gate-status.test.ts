import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../protocol/time.js';
import { countPage, startCensus } from '../../consumer/seats/census.js';
import { readRequest } from '../../exchange/calls.js';
import { PROVIDER } from '../sandbox/world.js';
import { useGates } from './support/gates.js';
import { labels, panelIn, QUICK, sees, VERIFY } from './support/world.js';

// A default install: no members intent, and no reviewer.
const { world, gate, admitted, settled, skip, prisma } = (await useGates('discord', {
  DISCORD_MEMBER_EVENTS: 'false',
  REVIEWERS: undefined,
})) as any;
const { discord, telegram } = world;
const SELF = { assurance: 'self-declared' };

const status = async (room) => (await room.admin.command('consumer', 'gate status', {}, room)).text;
const addRoom = (stage, options = {}) => stage.addRoom('Club', stage.addPerson('Admin'), options);
const alerts = (room) => room.admin.messages().filter(({ text }) => text.includes('needs your attention'));
const panels = (room) => room.admin.messages().filter((seen) => !seen.private);

function join(room, options = {}) {
  const person = discord.addPerson('Member', options);
  room.join(person);
  return person;
}

/** Counts the edits of messages in a server's channels, from now on. */
function countEdits({ guild }) {
  const from = discord.sandbox.requests.length;
  const paths = [...guild.channels, ...guild.threads].map(({ id }) => `/channels/${id}/`);
  return () =>
    discord.sandbox.requests
      .slice(from)
      .filter(({ method, path }) => method === 'PATCH' && paths.some((each) => path.startsWith(each))).length;
}

describe('set-up and the status', () => {
  test.each(['discord', 'telegram'])('say that the provider has no bot on %s', async (platform) => {
    const room = addRoom(world[platform]);
    const { info } = world.app.provider;
    const bot = info[platform];
    onTestFinished(() => void Object.assign(info, { [platform]: bot }));
    info[platform] = undefined;
    expect((await room.setUp(18, SELF)).text).toMatch(/^Nobody can pass.*no bot/);
    expect(await status(room)).toMatch(/no bot(?!.*working)/s);
  });

  test('say first that nobody can pass, and recommend no command that is refused', async () => {
    const [server, channel] = [addRoom(discord), addRoom(telegram, { type: 'channel' })];
    server.guild.giveRole(join(server).user, server.role);
    const { text } = await server.setUp(18);
    expect(text).toMatch(/^Nobody can pass.*without a check: 1\./s);
    for (const reply of [text, (await server.setUp(18, SELF)).text, (await channel.setUp(18, SELF)).text])
      expect(reply).not.toMatch(/can't count|\/gate existing/);
  });

  test('name Onboarding, and so does the daily check', async () => {
    const { room } = await gate();
    room.guild.onboardingRoles.add(room.role);
    await skip(DAY + HOUR);
    expect(alerts(room).map(({ text }) => text)).toEqual([expect.stringContaining('Onboarding')]);
    expect((await room.setUp(18)).text).toContain('Onboarding');
    expect(await status(room)).toMatch(/Onboarding(?!.*working)/s);
    room.guild.onboardingRoles.clear();
    expect(await status(room)).toContain('Everything is working');
  });

  test('count holders without the intent, minding admitted members who have left', async () => {
    const { room } = await gate();
    room.leave(await admitted(room));
    for (const _each of [1, 2, 3]) room.guild.giveRole(join(room).user, room.role);
    expect(await status(room)).toContain('without a check: at least 2.');
  });

  test("name every way past a chat's join requests", async () => {
    const room = addRoom(telegram);
    room.chat.joinByRequest = true;
    const [captcha, stats] = ['Captcha', 'Stats'].map((name) => telegram.sandbox.addBot(name));
    room.chat.promote(captcha, ['can_invite_users']);
    room.chat.promote(stats, ['can_delete_messages']);
    for (const text of [(await room.setUp(18, SELF)).text, await status(room)]) {
      expect(text).toMatch(/other invite links.*Add members.*another admin or bot/);
      expect([captcha, stats].map(({ username }) => text.includes(username))).toEqual([true, false]);
      expect(text).not.toContain('Everything is working');
    }
  });
});

describe('set-up', () => {
  test('counts the admissions that ran out while the gate was off, before it asks', async () => {
    const { room, run } = await gate({ days: 2 });
    await admitted(room);
    await run('gate off');
    await skip(3 * DAY);
    expect((await room.setUp(21)).text).toMatch(/^(?!.*7 days).*would end now.*: 1\./s);
    const proposal = await room.setUp(18);
    expect(proposal.text).toMatch(/while the gate was off: 1\..*7 days/);
    expect((await room.admin.press(proposal, 'Confirm')).text).toContain('The gate is on');
  });

  test('warns of a fourth age in 30 days, over all gates', async () => {
    const { room } = await gate();
    const warns = async (age, values = {}) => /three different/.test((await room.setUp(age, values)).text);
    await skip(31 * DAY);
    expect(await warns(19)).toBe(false);
    expect(await warns(21, { ...SELF, role: room.guild.addRole('21+').id })).toBe(false);
    expect(await warns(20)).toBe(true);
    await skip(31 * DAY);
    expect(await warns(25)).toBe(false);
  });
});

describe('a check only looks', () => {
  test('at ten gates in one channel, under the real limits, and a mended fault clears', async () => {
    const { room } = await gate();
    for (let index = 1; index < 10; index += 1)
      await room.setUp(18, { ...SELF, role: room.guild.addRole(`Role ${index}`).id });
    const edits = countEdits(room);
    room.setBotAllowed(false);
    await skip(2 * HOUR);
    room.setBotAllowed(true);
    await skip(HOUR);
    const where = { community: { ref: room.ref }, fault: { not: null } };
    expect([await prisma().gate.count({ where }), edits()]).toEqual([0, 0]);
    world.timeScale = 1;
    onTestFinished(() => void Object.assign(world, { timeScale: QUICK }));
    const { text, files } = await room.admin.command('consumer', 'gate status', {}, room);
    expect(String(files[0]?.data ?? text).match(/Everything is working/g)).toHaveLength(10);
    expect(edits()).toBe(0);
    // Discord takes three edits of old messages, and then none for six seconds.
    const roles = [...room.guild.roles.values()].filter(({ name }) => name.startsWith('Role')).slice(0, 4);
    for (const { id } of roles) expect((await room.setUp(21, { role: id })).text).toContain('The gate is on');
    await settled();
    expect(panels(room).filter((panel) => panel.text.includes('aged 21'))).toHaveLength(4);
  });

  test('at a panel in an archived thread, which set-up and off still change', async () => {
    const room = addRoom(discord);
    const thread = room.guild.addThread('verify');
    const setUp = (age) =>
      room.admin.command(
        'consumer',
        'gate setup',
        { role: room.role.id, 'min-age': age, ...SELF },
        { ...room, channel: thread },
      );
    await setUp(18);
    room.guild.archive(thread);
    expect(await status(room)).toContain('Everything is working');
    expect(room.guild.isArchived(thread)).toBe(true);
    await room.admin.command('consumer', 'gate off', {}, room);
    await settled();
    expect(panels(room).map(labels)).toEqual([[]]);
    room.guild.archive(thread);
    await setUp(21);
    await settled();
    expect(panels(room).map(({ text }) => text)).toEqual([expect.stringContaining('aged 21')]);
  });

  test('at a forum, unless an admin asks', async () => {
    const room = addRoom(telegram);
    const topic = room.chat.addTopic('Door');
    telegram.sandbox.send(room.admin.user, room.chat, '/gate setup 18 assurance=self-declared', { topic });
    await sees(room.admin, /The gate is on/);
    room.chat.closedTopics.add(topic);
    expect(await status(room)).toContain('topic is closed');
    const from = telegram.sandbox.requests.length;
    await skip(20 * MINUTE);
    await skip(DAY);
    expect(JSON.stringify(telegram.sandbox.requests.slice(from).map(({ params }) => params))).not.toContain(
      'Checking that',
    );
    expect(await status(room)).toContain('topic is closed');
    expect(alerts(room)).toHaveLength(1);
  });

  test('and minds a channel that it cannot post in only where there is a deadline', async () => {
    const { room } = await gate();
    room.guild.lockChannel(room.channel, discord.bots.consumer, ['SendMessages']);
    expect(await status(room)).toContain('Everything is working');
    await settled();
    expect(alerts(room)).toEqual([]);
    room.guild.deleteChannel(room.channel);
    room.channel = room.guild.addChannel('other');
    expect(await status(room)).toContain('panel was deleted');
  });
});

describe('a member', () => {
  test('is shown the real bot', async () => {
    const { room } = await gate();
    const named = `Age bot https://discord.com/users/${discord.bots.provider.id}`;
    expect(panelIn(room).text).toContain(named);
    expect((await join(room).press(panelIn(room), VERIFY)).text).toContain(named);
    const [chat, person] = [addRoom(telegram), telegram.addPerson('Member')];
    chat.chat.seat(person.user);
    await chat.setUp(18, SELF);
    const { text } = await person.command('consumer', 'verify', {}, chat);
    expect(text).toContain(`@${telegram.bots.provider.username}`);
  });

  test('is not sent to a command that a read-only channel hides', async () => {
    const room = addRoom(discord);
    room.channel = room.addPanelChannel();
    await room.setUp(18, SELF);
    expect((await join(room).press(panelIn(room), VERIFY)).text).toMatch(/^(?!.*\/consent).*press again/s);
  });

  test("at a discreet gate is told to add the bot, and never gives the server's language away", async () => {
    const room = addRoom(discord, { provider: false });
    room.guild.locale = 'de';
    await room.setUp(18, { ...SELF, discreet: true });
    const submit = vi.spyOn(world.app.consumer.providers.get(PROVIDER), 'submit');
    onTestFinished(() => submit.mockRestore());
    const replies: string[] = [];
    for (const locale of ['en-GB', 'ja', 'de'])
      replies.push((await join(room, { locale }).command('consumer', 'verify', {}, room)).text);
    expect(submit.mock.calls.map(([token]: any) => readRequest(token).locale)).toEqual(['en-GB', 'ja', 'de']);
    expect(replies[0]).toMatch(/Add the age bot.*press again/);
  });
});

test('a census keeps its place in a row, also when an earlier release began it', async () => {
  const { room } = await gate();
  const { consumer } = world.app;
  const { id } = await prisma().community.findUniqueOrThrow({ where: { ref: room.ref } });
  const jobs: unknown[] = [];
  const list = vi.spyOn(consumer.platforms.discord, 'listMembers').mockImplementation(async (_ref, last) => {
    jobs.push(await prisma().$queryRaw`SELECT payload, key FROM graphile_worker._private_jobs`);
    return { members: [], next: last === '987654321987' ? undefined : '987654321987' };
  });
  onTestFinished(() => list.mockRestore());
  await startCensus(consumer, room.ref);
  await settled();
  await countPage(consumer, `${id}/5`);
  await settled();
  expect(list.mock.calls.map(([, last]) => last)).toEqual(['0', '987654321987', '5', '987654321987']);
  expect(JSON.stringify(jobs)).not.toContain('987654321987');
});
