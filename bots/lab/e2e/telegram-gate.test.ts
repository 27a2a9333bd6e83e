import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../protocol/time.js';
import { nextMessage, until } from '../sandbox/stage.js';
import type { TelegramPerson, TelegramRoom } from '../sandbox/telegram-stage.js';
import { gateContract } from './support/gate-contract.js';
import { freePort } from './support/ports.js';
import { pass, VERIFY } from './support/world.js';

const { world, gate, newcomer, admitted, skip, settled, enroll, audit, dump } =
  await gateContract('telegram');
const { telegram } = world;
const { sandbox, bots } = telegram;

async function chat(options = {}, values = {}) {
  const room = telegram.addRoom('Wine Club', telegram.addPerson('Admin'), options);
  const reply = await room.setUp(18, { assurance: 'self-declared', ...values });
  return { room, reply };
}

async function knocks(room: TelegramRoom, age: number | undefined = 30, options = {}) {
  const person = telegram.addPerson('Joiner');
  if (age) await enroll(person, age);
  const prompt = await nextMessage(
    person,
    ({ from }) => from === 'consumer',
    () => room.chat.requestToJoin(person.user, options),
  );
  return { person, prompt };
}

describe('join requests', () => {
  test.each(['supergroup', 'group', 'channel'])('in a %s, a verified yes approves one', async (type) => {
    const { room, reply } = await chat({ type });
    expect(reply.text).toMatch(/https:\/\/t\.me\/\+/);
    expect(
      sandbox.requests.findLast(({ method }) => method === 'createChatInviteLink')!.params,
    ).toMatchObject({ creates_join_request: true });
    const { person, prompt } = await knocks(room);
    expect(prompt.buttons[0]!.url).toContain(`t.me/${bots.provider.username}?start=`);
    await person.press(await person.press(prompt, VERIFY), 'Share');
    await until('the approval', () => room.hasAccess(person));

    await room.admin.command('consumer', 'revoke', { member: person, reason: 'spam' }, room);
    await until('the removal', () => !room.isMember(person));
  });

  test('someone who never started the provider enrolls through the link', async () => {
    const { room } = await chat();
    const { person, prompt } = await knocks(room, 0);
    const confirm = await person.press(
      await person.press(prompt, VERIFY),
      'Enter my date of birth',
      '13.4.1998',
    );
    await person.press(await person.press(confirm, "Yes, that's right"), 'Share');
    await until('the approval', () => room.hasAccess(person));
  });

  test('a no waits, and is declined at expiry like silence', async () => {
    const { room } = await chat();
    const [teen, silent] = [await knocks(room, 16), await knocks(room)];
    await teen.person.press(await teen.person.press(teen.prompt, VERIFY), 'Share');
    const waiting = () => [teen, silent].map(({ person }) => room.chat.hasJoinRequest(person.user));
    await settled();
    await skip(23 * HOUR);
    expect(waiting()).toEqual([true, true]);
    await skip(2 * HOUR);
    expect(waiting()).toEqual([false, false]);
    expect(room.isMember(teen.person)).toBe(false);
  });

  test('an admitted member who returns is approved at once, and a revoked one cannot ask', async () => {
    const { room } = await chat();
    const person = (await admitted(room)) as TelegramPerson;
    room.leave(person);
    room.chat.requestToJoin(person.user);
    await until('the approval', () => room.hasAccess(person));
    await room.admin.command('consumer', 'revoke', { member: person, reason: 'spam' }, room);
    await settled();
    expect(() => room.chat.requestToJoin(person.user)).toThrow(/banned/);
    expect(room.isMember(person)).toBe(false);
  });

  test("someone else's link is refused, and a link cannot press Share", async () => {
    const { room } = await chat();
    const { person, prompt } = await knocks(room);
    const payload = prompt.buttons[0]!.url!.split('start=')[1];
    expect((await telegram.addPerson('Other').send('provider', `/start ${payload}`)).text).toContain(
      'someone else',
    );
    const card = await person.press(prompt, VERIFY);
    const share = JSON.stringify(telegram.raw(person, card).keyboard).match(/share_[\w-]+/)![0];
    expect((await person.send('provider', `/start ${share}`)).text).toContain('Your answer: Yes');
    await settled();
    expect(room.isMember(person)).toBe(false);
  });

  test('/start and /verify in private reopen a request whose prompt never arrived', async () => {
    const { room } = await chat();
    const person = telegram.addPerson('Blocked');
    await enroll(person, 30);
    person.setReachable(false);
    room.chat.requestToJoin(person.user);
    await settled();
    expect((await person.send('consumer', '/start')).buttons[0]!.label).toBe(VERIFY);
    await person.press(await person.press(await person.command('consumer', 'verify'), VERIFY), 'Share');
    await until('the approval', () => room.hasAccess(person));
  });

  test("a guard bot's query is answered by queueing the request", async () => {
    const { room } = await chat();
    const { person } = await knocks(room, 30, { queryId: 'q1' });
    const answered = await until('the answer', () =>
      sandbox.requests.find(({ method }) => method === 'answerChatJoinRequestQuery'),
    );
    expect(answered).toMatchObject({ status: 200, params: { result: 'queue' } });
    expect(room.chat.hasJoinRequest(person.user)).toBe(true);
  });
});

describe('an open group', () => {
  test('warns at set-up, mutes a newcomer, and tidies its one prompt away', async () => {
    const { room, reply } = await chat();
    expect(reply).toMatchObject({
      inRoom: true,
      text: expect.stringContaining('a muted member can still read'),
    });
    const person = await newcomer(room);
    const prompts = () => room.admin.messages().filter(({ text }) => text.startsWith('Welcome!'));
    expect([room.isMember(person), room.hasAccess(person), prompts().length]).toEqual([true, false, 1]);
    await person.press(await person.press(prompts()[0]!, VERIFY), 'Share');
    await settled();
    expect([room.hasAccess(person), prompts().length]).toEqual([true, 0]);
  });

  test("timing out leaves a moderator's timed mute as it was", async () => {
    const { room } = await chat({}, { deadline: 60 });
    const person = (await newcomer(room)) as TelegramPerson;
    room.chat.restrict(person.user, { until: new Date(+world.now() + DAY) });
    await settled();
    await skip(61 * MINUTE);
    expect([room.isMember(person), room.chat.statusOf(person.user)]).toEqual([false, 'restricted']);
    await skip(DAY);
    expect(room.chat.statusOf(person.user)).toBe('left');
  });
});

describe('nobody slips through', () => {
  test('by a restriction that still lets them write, which is put back once they pass', async () => {
    const { room } = await chat();
    const person = telegram.addPerson('Limited');
    await enroll(person, 30);
    room.chat.restrict(person.user, { permissions: ['can_send_messages'] });
    room.join(person);
    await settled();
    expect(room.hasAccess(person)).toBe(false);
    await pass(person, room);
    expect(room.chat.statusOf(person.user)).toBe('restricted');
  });

  test('by a captcha bot that lifts its own mute', async () => {
    const { room } = await chat();
    const person = (await newcomer(room)) as TelegramPerson;
    room.chat.unrestrict(person.user, { by: sandbox.addBot('Captcha') });
    await settled();
    expect(room.hasAccess(person)).toBe(false);
  });

  test('by returning to a basic group, which keeps no bans, after being revoked', async () => {
    const { room } = await chat({ type: 'group' });
    const person = telegram.addPerson('Revoked');
    await room.admin.command('consumer', 'revoke', { member: person, reason: 'spam' }, room);
    await settled();
    room.join(person);
    await until('the removal', () => !room.isMember(person));
  });
});

describe('on Telegram', () => {
  test('a gate turned off during a fault still frees its newcomers after the repair', async () => {
    const { room, run } = await gate();
    const person = await newcomer(room);
    room.setBotAllowed(false);
    await run('gate off');
    await settled();
    room.setBotAllowed(true);
    await skip(2 * HOUR);
    expect(room.hasAccess(person)).toBe(true);
  });

  test('an upgrade to a supergroup, and topics, keep the gate, its admissions and its audit', async () => {
    const { room } = await chat({ type: 'group' });
    const first = await knocks(room);
    await first.person.press(await first.person.press(first.prompt, VERIFY), 'Share');
    await settled();
    const second = await knocks(room);
    const before = room.ref;
    room.chat.upgrade();
    room.chat.enableTopics();
    expect(room.ref).not.toBe(before);
    await second.person.press(await second.person.press(second.prompt, VERIFY), 'Share');
    await until('the approval', () => room.hasAccess(second.person));
    await admitted(room);
    expect((await room.admin.command('consumer', 'gate status', {}, room)).text).toMatch(
      /admitted: 3.*working/s,
    );
    expect((await audit(room)).map(({ seq }) => seq)).toEqual([1, 2, 3, 4]);

    const topic = room.chat.addTopic('Admin');
    sandbox.send((room.admin as TelegramPerson).user, room.chat, '/gate status', { topic });
    const inTopic = () => sandbox.requests.find(({ params }: any) => params.message_thread_id === topic);
    expect(await until('a reply in the topic', inTopic)).toMatchObject({ status: 200 });
  });

  test('an anonymous admin can run commands, and the shared id gains nothing', async () => {
    const room = telegram.addRoom('Wine Club', telegram.addPerson('Owner'));
    const admin = telegram.addPerson('Hidden');
    room.join(admin);
    room.chat.promote(admin.user, ['can_invite_users', 'can_restrict_members'], { anonymous: true });
    const run = (name, values) => admin.command('consumer', name, values, room);
    expect((await run('gate setup', { 'min-age': 18, assurance: 'self-declared' })).text).toContain(
      'The gate is on',
    );
    expect((await run('revoke', { member: await admitted(room), reason: 'spam' })).text).toContain('Revoked');
    await run('verify', {});
    expect(await dump('consumer', 'provider')).not.toContain('1087968824');
  });

  test('a member who posts as their own channel is no admin', async () => {
    const { room } = await chat();
    const person = (await admitted(room)) as TelegramPerson;
    const sent = sandbox.send(person.user, room.chat, '/gate off', {
      asChannel: sandbox.addChat('Mine', person.user, { type: 'channel' }),
    });
    await settled();
    expect(sent.replies).toEqual([]);
    expect((await room.admin.command('consumer', 'gate status', {}, room)).text).toContain('is for ages 18');
  });

  test('an admin cannot reach a chat that is not theirs', async () => {
    const [ours, theirs] = [await chat(), await chat()];
    const run = (name, values) => ours.room.admin.command('consumer', name, values);
    expect((await run('audit', { chat: theirs.room.chat.id })).text).toContain("can't find that chat");
    expect((await run('gate log', { chat: ours.room.chat.id, channel: theirs.room.chat.id })).text).toContain(
      'that you are an admin of',
    );
  });

  test('/revoke takes a reply and plain words', async () => {
    const { room } = await chat();
    const person = (await admitted(room)) as TelegramPerson;
    const replyTo = sandbox.send(person.user, room.chat, 'my private chatter');
    sandbox.send(
      (room.admin as TelegramPerson).user,
      room.chat,
      `/revoke@${bots.consumer.username} lent their account`,
      { replyTo },
    );
    await until('the removal', () => !room.isMember(person));
    expect((await audit(room)).find(({ kind }) => kind === 'revoked').note).toBe('lent their account');
  });

  test('a photo is never downloaded', async () => {
    const reply = await telegram
      .addPerson('Eager')
      .send('provider', { name: 'id.jpg', data: Buffer.from('photo') });
    expect([reply.text, sandbox.downloads]).toEqual([
      expect.stringContaining("Please don't send documents"),
      0,
    ]);
  });

  test('the command menus are registered', () => {
    const names = (bot, scope) => bot.commands.get(scope).map(({ command }) => command);
    expect(names(bots.consumer, 'all_chat_administrators')).toEqual(
      expect.arrayContaining(['gate', 'verify', 'revoke']),
    );
    expect(names(bots.consumer, 'default')).not.toContain('gate');
    expect(names(bots.provider, 'default')).toEqual(
      expect.arrayContaining(['consent', 'enroll', 'review', 'link']),
    );
  });

  test('a slow chat does not hold up the others', async () => {
    const [slow, quick] = [telegram.addPerson('Slow'), telegram.addPerson('Quick')];
    let release;
    sandbox.intercept = ({ params }: any) =>
      params.chat_id === slow.user.id
        ? new Promise((resolve) => {
            release = resolve;
          })
        : undefined;
    const waiting = slow.command('provider', 'help');
    await until('the slow call', () => release);
    expect((await quick.command('provider', 'help')).text).toContain('/consent');
    sandbox.intercept = undefined;
    release();
    expect((await waiting).text).toContain('/consent');
  });

  test('webhooks carry the same flow, and refuse a caller without the secret', async () => {
    const PORT = String(await freePort());
    await world.start({ PORT, TELEGRAM_WEBHOOK_URL: `http://127.0.0.1:${PORT}` });
    expect(bots.consumer.updates.webhookUrl).toBe(`${world.app.url}/telegram/consumer`);
    const { room } = await gate();
    await pass(await newcomer(room), room);
    expect(
      (await fetch(`${world.app.url}/telegram/provider`, { method: 'POST', body: '{"update_id":1}' })).status,
    ).toBe(401);
  });
});
