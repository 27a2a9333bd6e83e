import { describe, expect, test } from 'vitest';
import { asMessage } from '../sandbox/discord/index.js';
import { nextMessage, until } from '../sandbox/stage.js';
import { PROVIDER } from '../sandbox/world.js';
import { cardFor, labels, panelIn, pass, sees, useWorld, VERIFY } from './support/world.js';

const { world, reviewer, settled, enroll, review, audit, prisma } = await useWorld();
const { discord } = world;
const { sandbox, bots } = discord;

function server(name = 'Night Owls') {
  const room = discord.addRoom(name, discord.addPerson('Admin'));
  const member = discord.addPerson('Member');
  room.join(member);
  return { room, member, admin: room.admin };
}

async function gated(name?: string) {
  const made = server(name);
  await made.room.setUp(18, { assurance: 'self-declared' });
  return made;
}

describe('set-up', () => {
  test('posts a panel that says what pressing shares, and with whom', async () => {
    const { room } = server();
    const reply = await room.setUp(18);
    expect(reply).toMatchObject({
      private: true,
      text: expect.stringContaining('assurance: reviewed'),
    });
    expect(reply.text).not.toContain('Warning');
    expect(panelIn(room).text).toMatch(new RegExp(`your account id.*${PROVIDER}`));
  });

  test.each([
    [
      'a role above the bot',
      (room) => room.guild.updateRole(room.role, { position: 200 }),
      /drag my role above/,
    ],
    ['a missing permission', (room) => room.setBotAllowed(false), /Manage Roles/],
    ['a managed role', (room) => room.guild.updateRole(room.role, { managed: true }), /ordinary role/],
    ['@everyone', (room) => Object.assign(room, { role: room.guild.everyone }), /ordinary role/],
    ['a closed channel', (room) => room.guild.lockChannel(room.guild.channel, bots.consumer), /can't post/],
  ])('refuses %s and names the fix', async (_, breakIt, fix) => {
    const { room, admin } = server();
    breakIt(room);
    expect((await room.setUp(18)).text).toMatch(fix);
    expect((await admin.command('consumer', 'gate status', {}, room)).text).toMatch(/no such gate/);
  });

  test('refuses a deadline while member events are off', async () => {
    expect((await server().room.setUp(18, { deadline: 10 })).text).toContain('DISCORD_MEMBER_EVENTS');
  });

  test('does not let an admin hand out a role above their own', async () => {
    const { room, member } = server();
    room.guild.giveRole(
      member.user,
      room.guild.addRole('Staff', { position: 5, permissions: ['ManageGuild', 'ManageRoles'] }),
    );
    const setUp = (role) => member.command('consumer', 'gate setup', { role: role.id, 'min-age': 18 }, room);
    expect((await setUp(room.guild.addRole('Owners', { position: 9 }))).text).toMatch(/not below your own/);
    expect((await setUp(room.role)).text).toMatch(/gate is on/);
  });

  test('warns when the provider bot is not in the server', async () => {
    const { room } = server();
    room.guild.removeBot(bots.provider);
    expect((await room.setUp(18)).text).toMatch(
      new RegExp(`not in this server.*client_id=${bots.provider.id}`),
    );
  });

  test('keeps one gate for each role, and turns them off one at a time', async () => {
    const { room, member, admin } = await gated();
    const bar = room.guild.addRole('Bar');
    await room.setUp(21, { role: bar.id, assurance: 'self-declared' });
    await enroll(member, 30);
    const choice = await member.command('consumer', 'verify', {}, room);
    expect(labels(choice)).toEqual(['18+ · 18+', '21+ · Bar']);
    const card = await nextMessage(
      member,
      ({ from }) => from === 'provider',
      () => member.press(choice, '21+ · Bar'),
    );
    await member.press(card, 'Share');
    await until('the role', () => room.guild.hasRole(member.user, bar));
    expect(room.hasAccess(member)).toBe(false);

    // A yes to 21 answers 18 too, so the provider is not asked again.
    await member.press(choice, '18+ · 18+');
    await until('the second role', () => room.hasAccess(member));
    expect(await prisma().receivedRequest.count({ where: { account: member.account } })).toBe(1);

    await admin.press(await admin.command('consumer', 'gate off', {}, room), '21+ · Bar');
    const { text } = await admin.command('consumer', 'gate status', {}, room);
    expect(text).toMatch(/ages 18.*admitted: 1.*working/s);
    expect(text).not.toContain('21');
    expect((await member.press(choice, '21+ · Bar')).text).toMatch(/turned off/);
  });
});

describe('a member', () => {
  test('with no record enrolls, is brought back to the request, and gets the role', async () => {
    const { room, member } = await gated();
    const first = await nextMessage(
      member,
      ({ from }) => from === 'provider',
      () => member.press(panelIn(room), VERIFY),
    );
    const confirm = await member.press(first, 'Enter my date of birth', '12 April 1998');
    const card = await member.press(confirm, "Yes, that's right");
    expect(card.text).toMatch(
      /Night Owls asks: are you at least 18.*Your answer: Yes.*they get:.*never get:/s,
    );
    expect(labels(card)).toEqual(['Share', "Don't share"]);
    expect(labels(await member.press(card, 'Share'))).toEqual([]);
    expect(await sees(member, /You're verified/)).toMatchObject({ private: true });
    expect(room.hasAccess(member)).toBe(true);
    expect((await audit(room)).at(-1)).toMatchObject({
      kind: 'admitted',
      account: member.account,
      details: { proof: { keySource: 'dns', key: world.providerKey.publicKey.spki } },
    });
  });

  test('whose own word is not enough is reviewed, and brought back', async () => {
    const { room, member } = server();
    await room.setUp(18);
    await enroll(member, 30);
    expect(labels(await cardFor(member, room))).toEqual(['Get my age reviewed']);
    await review(member, 18);
    await member.press(await sees(member, /A reviewer has recorded.*Your answer: Yes/s), 'Share');
    await until('the role', () => room.hasAccess(member));
  });

  test('cannot review anyone', async () => {
    const { member } = server();
    const asked = await reviewer.press(await reviewer.command('provider', 'review'), 'Get my age reviewed');
    const code = /code is (\w+)/.exec((await reviewer.press(asked, 'Ask for a review')).text)![1]!;
    expect((await member.command('provider', 'review', { code })).text).toMatch(/Only reviewers/);
    expect((await reviewer.command('provider', 'review', { code })).text).toMatch(/can't review your own/);
  });

  test('with closed DMs is pointed to /consent and the install link, and passes', async () => {
    const { room, member } = await gated();
    await enroll(member, 30);
    member.setReachable(false);
    room.guild.removeBot(bots.provider);
    const reply = await member.press(panelIn(room), VERIFY);
    expect(reply.text).toContain('/consent');
    expect(reply.buttons[0]!.url).toContain(`client_id=${bots.provider.id}&integration_type=1`);
    await expect(member.command('provider', 'consent', {}, room)).rejects.toThrow('is not offered');
    member.install();
    const card = await member.command('provider', 'consent', {}, room);
    expect(card.private).toBe(true);
    await member.press(card, 'Share');
    await sees(member, /You're verified/);
    expect(room.hasAccess(member)).toBe(true);
  });

  test('is told by DM once the interaction has expired', async () => {
    const { room, member } = await gated();
    await enroll(member, 30);
    const card = await cardFor(member, room);
    sandbox.expireInteractions();
    await member.press(card, 'Share');
    expect(await sees(member, /You're verified/)).toMatchObject({ inRoom: false });
  });

  test('who has not passed screening gets no role until they have', async () => {
    const { room } = await gated();
    const member = discord.addPerson('Pending');
    room.guild.join(member.user, { pending: true });
    await enroll(member, 30);
    await member.press(await cardFor(member, room), 'Share');
    await settled();
    expect(room.hasAccess(member)).toBe(false);
    room.guild.finishScreening(member.user);
    world.skip(61_000);
    await until('the role', () => room.hasAccess(member));
  });

  test('is the only one who can take up an /ask', async () => {
    const { room, member, admin } = await gated();
    await enroll(member, 30);
    await admin.command('consumer', 'ask', { member }, room);
    const invitation = await sees(member, /a moderator asks you/);
    expect(discord.raw(member, invitation).pings).toEqual([member.user.id]);
    expect(await admin.press(invitation, VERIFY)).toMatchObject({
      private: true,
      text: expect.stringMatching(/someone else/),
    });
    expect(await prisma().receivedRequest.count({ where: { community: room.ref } })).toBe(0);
    const card = await nextMessage(
      member,
      ({ from }) => from === 'provider',
      () => member.press(invitation, VERIFY),
    );
    await member.press(card, 'Share');
    await until('the role', () => room.hasAccess(member));
  });

  test('who sends a photo is asked not to, and it is never downloaded', async () => {
    const { member } = server();
    const reply = await member.send('provider', { name: 'passport.jpg', data: Buffer.from('photo') });
    expect(reply.text).toContain("Please don't send documents");
    expect(sandbox.downloads).toBe(0);
  });
});

test('a slow database is covered by a deferred reply', async () => {
  const { room, member } = await gated();
  await enroll(member, 30);
  const card = await cardFor(member, room);
  const deferred = () => sandbox.requests.some(({ body }: any) => body?.type === 6);
  let pressing;
  await prisma().$transaction(async (tx) => {
    await tx.$executeRaw`LOCK provider.people`;
    pressing = member.press(card, 'Share');
    await until('the defer', deferred);
  });
  expect((await pressing).text).toMatch(/^Shared/);
});

test('a grant that Discord fails is retried', async () => {
  const { room, member } = await gated();
  await enroll(member, 30);
  let failures = 2;
  sandbox.intercept = ({ method }) => (method === 'PUT' && failures-- > 0 ? { status: 502 } : undefined);
  await pass(member, room);
  sandbox.intercept = undefined;
  expect(failures).toBeLessThan(0);
});

test.each(['@everyone', '[x](https://evil.example)', '**a** <@1> `b`'])(
  'a server named %s stays text',
  async (name) => {
    const { room, member } = await gated(name);
    const card = await cardFor(member, room);
    const { content, pings } = asMessage(discord.raw(member, card));
    expect(card.text).toContain(name);
    expect(content).not.toContain(name);
    expect(pings).toEqual([]);
  },
);

test('a panel whose gate a restore has lost leads to the gate that is there now', async () => {
  const room = world.discord.addRoom('Night Owls', world.discord.addPerson('Admin'));
  const person = world.discord.addPerson('Member');
  room.join(person);
  await room.setUp(18);
  const orphan = panelIn(room);
  await world.app.database.prisma.gate.deleteMany({ where: { community: { ref: room.ref } } });
  expect((await person.press(orphan, VERIFY)).text).toMatch(/no age check/i);
  await room.setUp(18);
  expect((await person.press(orphan, VERIFY)).text).toContain('to message you');
});
