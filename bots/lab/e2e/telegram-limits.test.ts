import { describe, expect, onTestFinished, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../protocol/time.js';
import { pause } from '../../runtime/jobs/loop.js';
import { until } from '../sandbox/stage.js';
import { ofage } from './support/cli.js';
import { limitsContract } from './support/limits-contract.js';
import { freePort } from './support/ports.js';
import { labels, pass, sees, VERIFY } from './support/world.js';

const { world, gate, newcomer, admitted, settled, skip, enroll, failing, dropBacklog, prisma }: any =
  await limitsContract('telegram');
const { telegram } = world;
const { sandbox, bots } = telegram;
const SELF = { assurance: 'self-declared' };

async function person(name = 'Member') {
  const made = telegram.addPerson(name);
  await enroll(made, 30);
  return made;
}

async function knocks(room) {
  const joiner = await person();
  room.chat.requestToJoin(joiner.user);
  return { joiner, card: await joiner.press(await sees(joiner, /Thanks for asking/), VERIFY) };
}

describe('limits', () => {
  test('45 walk-ins share one silent prompt that names nobody, and admins still get their replies', async () => {
    const { room, run } = await gate();
    const shy = await newcomer(room);
    await shy.press(await shy.press(await sees(shy, /^Welcome!/), VERIFY), "Don't share");
    world.timeScale = 1;
    const people = Array.from({ length: 45 }, () => telegram.addPerson('Buy cheap coins'));
    for (const each of people) room.join(each);
    await until('every mute', () => !people.some(room.hasAccess));
    expect((await run('gate status')).text).toContain('admitted: 0');
    await settled();
    const prompts = room.admin.messages().filter(({ text }) => text.startsWith('Welcome!'));
    expect(prompts.map((seen) => telegram.raw(room.admin, seen).silent)).toEqual([true]);
    expect(JSON.stringify(sandbox.requests.map(({ params }) => params.text))).not.toContain('cheap coins');
    expect((await shy.command('provider', 'consent')).text).not.toContain('Your answer');
    await dropBacklog(room);
  });

  test('a prompt that is retried does not bring back a card that was declined', async () => {
    const { room } = await gate();
    let failures = 0;
    failing('message', () => ++failures && { status: 429, retryAfter: 0.2 });
    const shy = await person();
    room.join(shy);
    await shy.press(await sees(shy, /Your answer/), "Don't share");
    const before = failures;
    await until('more retries', () => failures > before + 1);
    sandbox.intercept = undefined;
    await sees(shy, /^Welcome!/);
    expect((await shy.command('provider', 'consent')).text).not.toContain('Your answer');
  });

  test("an admin's reply that meets a long limit waits outside the job's slot, and arrives after a restart", async () => {
    const { room } = await gate();
    failing('message', () => ({ status: 429, retryAfter: 15 }));
    const sent = sandbox.send(room.admin.user, room.chat, '/gate off');
    await until(
      'the reply to be kept',
      () => prisma().$executeRaw`SELECT FROM graphile_worker.jobs WHERE run_at > now() + interval '10 s'`,
    );
    sandbox.intercept = undefined;
    await world.start();
    await prisma().$executeRaw`UPDATE graphile_worker._private_jobs SET run_at = now()`;
    expect((await until('the reply', () => sent.replies[0])).text).toContain('The gate is off');
  });

  test('a group that never falls silent does not hold up the start', async () => {
    const { room } = await gate();
    await world.stop();
    sandbox.intercept = ({ method }) =>
      void (method === 'getUpdates' && sandbox.send(room.admin.user, room.chat, 'chatter'));
    await world.start();
    sandbox.intercept = undefined;
    await admitted(room);
  });

  test('with webhooks, a deadline waits for the updates that came during an outage', async () => {
    const PORT = String(await freePort());
    const hooked = { PORT, TELEGRAM_WEBHOOK_URL: `http://127.0.0.1:${PORT}` };
    await world.start(hooked);
    onTestFinished(() => world.start());
    const { room } = await gate({ deadline: 60 });
    const vouched = await newcomer(room);
    await world.stop();
    bots.consumer.updates.retryMs = 7000;
    room.chat.unrestrict(vouched.user);
    await pause(50);
    bots.consumer.updates.retryMs = 100;
    const { stdout } = await ofage(['doctor', '--json'], { env: { ...world.env, ...hooked } });
    expect(stdout).toContain('webhook_failing');
    world.skip(61 * MINUTE);
    // Setting the webhook again makes Telegram try at once, while the listener is not up yet.
    bots.consumer.updates.retryMs = 3000;
    await world.start(hooked);
    bots.consumer.updates.retryMs = 100;
    await settled();
    expect(room.hasAccess(vouched)).toBe(true);
  });
});

describe('what is exposed', () => {
  const both = async (room) => [
    (await room.setUp(18, SELF)).text,
    (await room.admin.command('consumer', 'gate status', {}, room)).text,
  ];

  test.each(['supergroup', 'channel'])('a public %s can be read by anyone', async (type) => {
    const room = telegram.addRoom('Open', telegram.addPerson('Admin'), { type, username: `open_${type}` });
    room.chat.joinByRequest = true;
    for (const text of await both(room))
      expect([text.includes('anyone can read it'), text.includes('Everything is')]).toEqual([true, false]);
  });

  async function discussion() {
    const admin = telegram.addPerson('Admin');
    const [channel, group] = [
      telegram.addRoom('News', admin, { type: 'channel' }),
      telegram.addRoom('Talk', admin),
    ];
    channel.chat.linkDiscussion(group.chat);
    return { channel, group };
  }

  test("a channel's posts also go to its discussion group", async () => {
    const { channel, group } = await discussion();
    for (const text of await both(channel)) expect(text).toContain('discussion group, which has no gate');
    for (const text of await both(group)) expect(text).toContain('comment without joining');
  });

  test('a first comment is an arrival, and a revoked commenter is banned', async () => {
    const { channel, group } = await discussion();
    const [reader, old] = [await person(), await person()];
    channel.join(reader);
    group.chat.seat(old.user);
    await group.setUp(18, SELF);
    const post = sandbox.publish(channel.chat, '/gate off');
    for (const { user } of [reader, old]) sandbox.comment(user, group.chat, post, 'First!');
    await settled();
    expect([reader, old].map(({ user }) => group.chat.canComment(user))).toEqual([false, true]);
    await reader.press(await reader.press(await sees(reader, /^Welcome!/), VERIFY), 'Share');
    await until('a voice', () => group.chat.canComment(reader.user));
    await group.admin.command('consumer', 'revoke', { member: reader, reason: 'spam' }, group);
    await until('the ban', () => !group.chat.canComment(reader.user));
  });

  test('commenters share a prompt in their thread, and asking to join spares none of them', async () => {
    const { channel, group } = await discussion();
    await group.setUp(18, SELF);
    const readers = Array.from({ length: 20 }, () => telegram.addPerson('Reader'));
    group.chat.requestToJoin(readers[0].user);
    await settled();
    const post = sandbox.publish(channel.chat, 'News');
    for (const { user } of readers) sandbox.comment(user, group.chat, post, 'First!');
    await settled();
    expect(readers.some(({ user }) => group.chat.canComment(user))).toBe(false);
    expect(group.admin.messages().filter(({ text }) => text.startsWith('Welcome!'))).toHaveLength(1);
  });

  test('a closed topic shows in the status', async () => {
    const room = telegram.addRoom('Forum', telegram.addPerson('Admin'));
    const topic = room.chat.addTopic('Door');
    sandbox.send(room.admin.user, room.chat, '/gate setup 18', { topic });
    await sees(room.admin, /The gate is on/);
    const status = async () => (await room.admin.command('consumer', 'gate status', {}, room)).text;
    expect(await status()).toContain('is working');
    room.chat.closedTopics.add(topic);
    expect(await status()).toMatch(/topic is closed(?!.*is working)/s);
  });
});

describe('a member who never starts the consumer', () => {
  test('hears the outcome before the approval, with a link that turns reminders on', async () => {
    const { room } = await gate({ days: 40 });
    const { joiner, card } = await knocks(room);
    await joiner.press(card, 'Share');
    await settled();
    const outcome = await sees(joiner, /You're verified/);
    expect([room.hasAccess(joiner), outcome.inRoom]).toEqual([true, false]);
    await joiner.press(outcome, 'Remind me in private');
    await skip(34 * DAY);
    expect(await sees(joiner, /Renew it now/)).toMatchObject({ inRoom: false });
  });

  test('gets the welcome, the reminder and the reason as messages in the group that only they see', async () => {
    const { room } = await gate({ days: 40 });
    const member = await newcomer(room);
    await member.press(await member.press(await sees(member, /^Welcome!/), VERIFY), 'Share');
    expect(await sees(member, /You're verified/)).toMatchObject({ inRoom: true, private: true });
    await skip(34 * DAY);
    expect(await sees(member, /Renew it now/)).toMatchObject({ inRoom: true, private: true });
    await skip(7 * DAY);
    expect([...room.chat.ephemeral].at(-1).text).toContain('has run out');
    expect(
      room.admin.messages().some(({ text }) => /You're verified|Renew it now|has run out/.test(text)),
    ).toBe(false);
  });

  test('is not welcomed when Telegram refuses the approval', async () => {
    const { room } = await gate();
    const { joiner, card } = await knocks(room);
    failing('door', () => ({ status: 400, description: 'Bad Request: USERS_TOO_MUCH' }));
    await joiner.press(card, 'Share');
    await sees(joiner, /wasn't allowed to let you in/);
    expect(joiner.messages().some(({ text }) => text.includes('Welcome'))).toBe(false);
    await dropBacklog(room);
  });

  test('and cannot be written to, is reported to the admins, and gets in by the second link', async () => {
    const room = telegram.addRoom('Wine Club', telegram.addPerson('Admin'));
    const [, payload] = /start=(\S+)/.exec((await room.setUp(18, SELF)).text)!;
    const joiner = await person();
    sandbox.block(joiner.user, bots.consumer);
    room.chat.requestToJoin(joiner.user);
    await sees(room.admin, /couldn't write to someone who asked to join/);
    await skip(HOUR);
    await joiner.press(
      await joiner.press(await joiner.send('consumer', `/start ${payload}`), VERIFY),
      'Share',
    );
    await until('the approval', () => room.hasAccess(joiner));
  });
});

describe('moderation', () => {
  test("lifting undoes our own ban, puts a moderator's mute back, and outlasts an erasure", async () => {
    const { room, run } = await gate();
    const [ours, theirs] = [await admitted(room), await admitted(room)];
    room.chat.restrict(ours.user, { until: new Date(+world.now() + DAY) });
    room.ban(theirs);
    const all = async (values) => {
      for (const member of [ours, theirs]) await run('revoke', { member, ...values });
      await settled();
      return [ours, theirs].map(({ user }) => room.chat.statusOf(user));
    };
    expect(await all({ reason: 'spam' })).toEqual(['kicked', 'kicked']);
    await ours.press(await ours.command('consumer', 'privacy'), 'Erase my data');
    expect(await all({ lift: true })).toEqual(['restricted', 'kicked']);
  });

  test('without the right to invite, walk-ins are still muted and revocations still ban', async () => {
    const { room, run } = await gate();
    const member = await admitted(room);
    room.chat.promote(bots.consumer, ['can_restrict_members']);
    await settled();
    await run('revoke', { member, reason: 'spam' });
    expect([await newcomer(room), member].map(room.hasAccess)).toEqual([false, false]);
    await run('gate off');
  });

  test("a 429 in the middle of a removal does not cost a moderator's mute", async () => {
    const { room } = await gate({ deadline: 60 });
    const member = await newcomer(room);
    room.chat.restrict(member.user, { until: new Date(+world.now() + 5 * DAY) });
    await settled();
    let refusals = 1;
    sandbox.intercept = ({ method }) =>
      method === 'restrictChatMember' && refusals-- > 0 ? { status: 429, retryAfter: 0.1 } : undefined;
    await skip(61 * MINUTE);
    expect([refusals < 0, room.isMember(member), room.chat.statusOf(member.user)]).toEqual([
      true,
      false,
      'restricted',
    ]);
  });

  test('an update that changes no permission leaves our mute ours to lift', async () => {
    const { room } = await gate();
    const member = await newcomer(room);
    room.chat.setStanding(member.user, { ...room.chat.standingOf(member.user), tag: 'new' }, room.chat.owner);
    await settled();
    await pass(member, room);
  });

  test('a forwarded command does not run', async () => {
    const { room, run } = await gate();
    sandbox.send(room.admin.user, room.chat, '/gate off', {
      forwardedFrom: telegram.addPerson('Other').user,
    });
    await settled();
    expect((await run('gate status')).text).toContain('is for ages 18');
  });

  test('an anonymous command that matches no admin is refused', async () => {
    const { room } = await gate();
    const hidden = telegram.addPerson('Hidden');
    room.chat.promote(hidden.user, [], { anonymous: true, title: 'Helper' });
    await world.stop();
    const sent = sandbox.send(hidden.user, room.chat, '/gate off');
    room.chat.promote(hidden.user, [], { anonymous: true, title: 'Renamed' });
    await world.start();
    expect((await until('the reply', () => sent.replies[0])).text).toMatch(/^Only admins/);
  });

  test.each(['/gate setup 18 max-age=17', '/gate setup max-age:17 18', '/gate status max-age=17'])(
    '%s names the unknown option',
    async (line) => {
      const { room } = await gate();
      const sent = sandbox.send(room.admin.user, room.chat, line);
      expect((await until('the reply', () => sent.replies[0])).text).toContain('know the option "max-age"');
    },
  );
});

describe('set-up', () => {
  test('keeps one link, which goes off with the gate, as do the requests that wait', async () => {
    const { room, run } = await gate();
    await room.setUp(18, { days: 30 });
    const { joiner } = await knocks(room);
    await run('gate off');
    await settled();
    expect(room.chat.inviteLinks.map(({ revoked }) => revoked)).toEqual([true]);
    expect([room.chat.hasJoinRequest(joiner.user), room.isMember(joiner)]).toEqual([false, false]);
    await sees(joiner, /closed your request/);
    expect((await room.setUp(18)).text).toContain(room.chat.inviteLinks[1].url);
  });

  test('lets the admin pick a private channel', async () => {
    const admin = telegram.addPerson('Admin');
    const room = telegram.addRoom('Private', admin, { type: 'channel' });
    const question = await admin.send('consumer', '/gate setup 21');
    expect(labels(question)).toEqual([]);
    sandbox.pick(admin.user, telegram.raw(admin, question), room.chat);
    await sees(admin, /The gate is on.*ages 21/s);
  });

  test("after an upgrade to a supergroup, an old prompt's id deletes nobody's message", async () => {
    const room = telegram.addRoom('Small', telegram.addPerson('Admin'), { type: 'group' });
    await room.setUp(18, SELF);
    const member = await newcomer(room);
    room.chat.upgrade();
    const chatter = Array.from({ length: 10 }, () => sandbox.send(room.admin.user, room.chat, 'mine'));
    await settled();
    room.leave(member);
    await settled();
    expect(chatter.every(({ id }) => room.chat.messages.has(id))).toBe(true);
  });
});
