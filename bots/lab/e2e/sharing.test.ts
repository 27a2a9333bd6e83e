import { afterEach, describe, expect, onTestFinished, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../protocol/time.js';
import { Balancer } from '../sandbox/balancer.js';
import { nextMessage, until } from '../sandbox/stage.js';
import { useGates } from './support/gates.js';
import { freePort } from './support/ports.js';
import { BRIEF, cardFor, pass, QUICK, sees, VERIFY } from './support/world.js';

/** Gates in a community that others also run. The rules' own tests have the variants, without the platforms. */

const { world, settled, skip, enroll } = await useGates('telegram');
const { discord, telegram } = world;

afterEach(() => {
  world.timeScale = QUICK;
  telegram.sandbox.loseNothing();
  for (const { sandbox } of [discord, telegram]) sandbox.intercept = undefined;
});

async function gate(stage, values = {}) {
  const room = stage.addRoom('Night Owls', stage.addPerson('Admin'));
  await room.setUp(18, { assurance: 'self-declared', ...values });
  return room;
}

async function adult(stage) {
  const person = stage.addPerson('Member');
  await enroll(person, 30);
  return person;
}

async function newcomer(stage, room) {
  const person = await adult(stage);
  room.join(person);
  await settled();
  return person;
}

/** Lets `act` land just before our next such call does. */
function ambush(method: string, act: () => void) {
  telegram.sandbox.intercept = (request) => {
    if (request.method !== method) return;
    telegram.sandbox.intercept = undefined;
    act();
  };
}

describe.each(['discord', 'telegram'] as const)('on %s', (platform) => {
  const stage = world[platform];

  test('no deadline runs while the provider has no bot there, and the admins are told', async () => {
    const room = await gate(stage, { deadline: 60 });
    const person = await newcomer(stage, room);
    // The watch looks every few seconds, and an earlier test has moved the clock since.
    world.app.wake!();
    await until('the watch', () => world.app.isIdle!());
    const { info } = world.app.provider;
    const bot = info[platform];
    const restore = () => void Object.assign(info, { [platform]: bot });
    onTestFinished(restore);
    info[platform] = undefined;
    await skip(2 * HOUR);
    await sees(room.admin, /Nobody can pass this gate/);
    expect(room.isMember(person)).toBe(true);
    restore();
    await skip(MINUTE);
    await skip(55 * MINUTE);
    expect(room.isMember(person)).toBe(true);
    await skip(10 * MINUTE);
    expect(room.isMember(person)).toBe(false);
  });

  test('an admission that ran out while the gate was off can be renewed before it ends', async () => {
    const room = await gate(stage, { days: 2 });
    const person = await newcomer(stage, room);
    await pass(person, room);
    await room.admin.command('consumer', 'gate off', {}, room);
    await skip(3 * DAY);
    await room.admin.press(await room.setUp(18), 'Confirm');
    await skip(6 * DAY);
    expect(room.hasAccess(person)).toBe(true);
    await skip(2 * DAY);
    expect(room.hasAccess(person)).toBe(false);
  });
});

describe('on Discord', () => {
  test('with remove-role, 25 people who share at once all get in, each with one grant', async () => {
    const room = discord.addRoom('Night Owls', discord.addPerson('Admin'));
    const unverified = room.guild.addRole('Unverified', { position: 1 });
    await room.setUp(18, { assurance: 'self-declared', 'remove-role': unverified.id });
    const people = await Promise.all(Array.from({ length: 25 }, () => adult(discord)));
    for (const { user } of people) room.guild.seat(user, [unverified]);
    const cards = await Promise.all(people.map((person) => cardFor(person, room)));
    world.timeScale = 0.15;
    const from = discord.sandbox.requests.length;
    await Promise.all(people.map((person, index) => person.press(cards[index]!, 'Share')));
    const done = (person) => room.hasAccess(person) && !room.guild.hasRole(person.user, unverified);
    await until('the line to drain', () => people.every(done));
    const grants = discord.sandbox.requests
      .slice(from)
      .filter(({ method, status }) => method === 'PUT' && status < 300);
    expect(grants).toHaveLength(25);
  });

  test('a line that gets nowhere is told to the admins and the operator', async () => {
    const room = await gate(discord);
    const person = await newcomer(discord, room);
    const card = await cardFor(person, room);
    let tries = 0;
    discord.sandbox.intercept = ({ method }) =>
      method === 'PUT' && ++tries ? { status: 429, retryAfter: 0.05 } : undefined;
    await person.press(card, 'Share');
    await until('some tries', () => tries > 2);
    world.skip(6 * MINUTE);
    await sees(room.admin, /For five minutes/);
    expect(world.logs.join()).toContain('has made no progress');
    discord.sandbox.intercept = undefined;
    await until('the grant', () => room.hasAccess(person));
    await settled();
    expect((await room.admin.command('consumer', 'gate status', {}, room)).text).toContain(
      'Everything is working',
    );
  });

  test('a raider who pressed nothing is removed without a DM', async () => {
    const room = await gate(discord, { deadline: 30 });
    const raider = discord.addPerson('Raider');
    room.join(raider);
    await settled();
    await skip(31 * MINUTE);
    expect([room.isMember(raider), raider.messages().filter((seen) => seen.private)]).toEqual([false, []]);
  });

  test('a raid whose members each hold a role is removed to the last', async () => {
    const room = await gate(discord, { deadline: 30 });
    const greeting = room.guild.addRole('Unverified', { position: 1 });
    const raiders = Array.from({ length: 25 }, () => discord.addPerson('Raider'));
    for (const raider of raiders) {
      room.join(raider);
      room.guild.giveRole(raider.user, greeting);
    }
    await settled();
    world.timeScale = 0.3;
    world.skip(31 * MINUTE);
    await until('the removals', () => !raiders.some(room.isMember));
  });

  test('the checks of many gates that fall due at once all finish, within the limit on the whole bot', async () => {
    for (let count = 0; count < 24; count += 1) await gate(discord);
    world.latency = [40, 40];
    onTestFinished(() => {
      world.latency = BRIEF;
    });
    const { gate: gates } = world.app.database.prisma;
    await gates.updateMany({ where: { enabled: true }, data: { recheckAt: world.now() } });
    await until(
      'the checks',
      async () => (await gates.count({ where: { enabled: true, recheckAt: { lte: world.now() } } })) === 0,
    );
  });

  test("another bot's Unverified comes off a member who has just rejoined", async () => {
    const room = discord.addRoom('Night Owls', discord.addPerson('Admin'));
    const unverified = room.guild.addRole('Unverified', { position: 1 });
    await room.setUp(18, { assurance: 'self-declared', 'remove-role': unverified.id });
    const person = await newcomer(discord, room);
    await pass(person, room);
    room.leave(person);
    room.join(person);
    await settled();
    room.guild.giveRole(person.user, unverified);
    await settled();
    expect([room.hasAccess(person), room.guild.hasRole(person.user, unverified)]).toEqual([true, false]);
  });
});

describe('on Telegram', () => {
  const { sandbox, bots } = telegram;

  test('another bot\'s "text only", set as we mute, is what is left after they pass', async () => {
    const [room, person] = [await gate(telegram), await adult(telegram)];
    const textOnly = { permissions: ['can_send_messages'], by: sandbox.addBot('Guard') };
    ambush('restrictChatMember', () => room.chat.restrict(person.user, textOnly));
    room.join(person);
    await settled();
    await pass(person, room);
    expect(room.chat.canSend(person.user, 'can_send_photos')).toBe(false);
  });

  test("passing leaves a moderator's mute that replaced ours", async () => {
    const room = await gate(telegram);
    const person = await newcomer(telegram, room);
    room.chat.restrict(person.user);
    await person.press(await cardFor(person, room), 'Share');
    await sees(person, /You're verified/);
    expect(room.hasAccess(person)).toBe(false);
  });

  test('a ban that lands just before our removal is put back', async () => {
    const room = await gate(telegram, { deadline: 30 });
    const person = await newcomer(telegram, room);
    ambush('unbanChatMember', () => room.ban(person));
    await skip(31 * MINUTE);
    expect([sandbox.intercept, room.chat.statusOf(person.user)]).toEqual([undefined, 'kicked']);
  });

  test('with the update lost, the "joined" message is the arrival, and what they posted first is deleted', async () => {
    const [room, person] = [await gate(telegram), telegram.addPerson('Spammer')];
    room.chat.promote(bots.consumer, ['can_invite_users', 'can_restrict_members', 'can_delete_messages']);
    sandbox.loseUpdate = (type) => type === 'chat_member';
    room.join(person);
    sandbox.send(person.user, room.chat, 'buy now');
    await settled();
    expect(room.hasAccess(person)).toBe(false);
    expect(room.admin.messages().map(({ text }) => text)).not.toContain('buy now');
  });

  test("a join request's time limit follows someone whom a captcha bot approves", async () => {
    const [room, child] = [await gate(telegram), telegram.addPerson('Child')];
    room.chat.requestToJoin(child.user);
    await settled();
    room.chat.approveJoinRequest(child.user, { by: sandbox.addBot('Captcha') });
    await settled();
    await sees(child, /time limit still applies/);
    await skip(DAY + MINUTE);
    expect(room.isMember(child)).toBe(false);
  });

  test('an approval that fails for good ends, and they hear why', async () => {
    const [room, person] = [await gate(telegram), await adult(telegram)];
    await person.command('consumer', 'help');
    person.user.unapprovable = 'tooManyChats';
    const knock = () => room.chat.requestToJoin(person.user);
    const prompt = await nextMessage(person, ({ from }) => from === 'consumer', knock);
    await person.press(await person.press(prompt, VERIFY), 'Share');
    await sees(person, /too many groups.*t\.me\/\+/s);
    await settled();
  });

  test('someone who verifies without having asked to join gets the link', async () => {
    const [room, person] = [telegram.addRoom('Club', telegram.addPerson('Admin')), await adult(telegram)];
    const [start] = /verify_[\w-]+/.exec((await room.setUp(18, { assurance: 'self-declared' })).text)!;
    await person.press(await person.press(await person.send('consumer', `/start ${start}`), VERIFY), 'Share');
    await sees(person, /verified.*t\.me\/\+/s);
  });

  test('no deadline runs while Telegram cannot deliver to the webhook', async () => {
    const [PORT, proxy] = [String(await freePort()), await Balancer.start()];
    onTestFinished(() => proxy.close());
    proxy.targets = () => [`http://127.0.0.1:${PORT}`];
    await world.start({ PORT, TELEGRAM_WEBHOOK_URL: proxy.url });
    const room = await gate(telegram, { deadline: 60 });
    const person = await newcomer(telegram, room);
    proxy.setCut(true);
    room.join(telegram.addPerson('Late'));
    await until('the warning', () => {
      world.app.wake!();
      return world.logs.some((line) => line.includes('cannot deliver to TELEGRAM_WEBHOOK_URL'));
    });
    world.app.wake!();
    await until('the watch', () => world.app.isIdle!());
    world.skip(61 * MINUTE);
    proxy.setCut(false);
    await settled();
    expect(room.isMember(person)).toBe(true);
  });
});
