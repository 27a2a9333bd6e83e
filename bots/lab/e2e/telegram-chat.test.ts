import { describe, expect, onTestFinished, test } from 'vitest';
import { MINUTE } from '../../../protocol/time.js';
import { pause } from '../../runtime/jobs/loop.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import { UpdateStore } from '../../telegram/update-store.js';
import { until } from '../sandbox/stage.js';
import { useGates } from './support/gates.js';
import { BRIEF, QUICK, sees, VERIFY } from './support/world.js';

const { world, gate, newcomer, settled, skip, enroll, audit, prisma }: any = await useGates('telegram');
const { telegram } = world;
const { sandbox, bots } = telegram;

/** Someone who was there before the gate, and so can write. */
function oldHand(room) {
  const person = telegram.addPerson('Member');
  room.chat.seat(person.user);
  return person;
}

const channelOf = ({ user }) => sandbox.addChat('Mine', user, { type: 'channel' });
const replyTo = (sent): Promise<any> => until('the reply', () => sent.replies[0]);

describe("members' commands in a group", () => {
  test("one member's refusals are few and private, and leave the others their turn", async () => {
    const { room } = await gate();
    const { user } = oldHand(room);
    const lines = ['/gate status', '/revoke 1 x', '/help x=1', '/gate setup x=1'];
    const sent = Array.from({ length: 60 }, (_, n) => sandbox.send(user, room.chat, lines[n % 4]));
    expect((await replyTo(sent[0])).visibleTo).toBe(user);
    await settled();
    expect(sent.flatMap(({ replies }) => replies).map(({ visibleTo }) => visibleTo)).toEqual(
      Array(4).fill(user),
    );
    expect((await oldHand(room).command('consumer', 'help', {}, room)).text).toContain('/verify');
  });

  test('a crowd holds up neither an admin nor a prompt, and leaves nothing waiting', async () => {
    const { room, run } = await gate();
    await skip(MINUTE);
    Object.assign(world, { latency: [100, 100], timeScale: 1 });
    onTestFinished(() => void Object.assign(world, { latency: BRIEF, timeScale: QUICK }));
    const lines = ['/help', '/verify', '/gate off', '/help x=1'];
    const sent = Array.from({ length: 80 }, (_, n) => {
      const person = oldHand(room);
      return sandbox.send(
        person.user,
        room.chat,
        lines[n % 4],
        n % 5 ? {} : { asChannel: channelOf(person) },
      );
    });
    const before = sandbox.requests.length;
    await until('the first replies', () => sent.flatMap(({ replies }) => replies).length >= 3);
    room.join(telegram.addPerson('Newcomer'));
    expect((await run('gate status')).text).toContain('is for ages 18');
    await sees(room.admin, /^Welcome!/);
    expect(sandbox.requests.slice(before).filter(({ status }) => status === 429)).toEqual([]);
    world.timeScale = QUICK;
    world.skip(5000);
    await settled();
    expect(sent.flatMap(({ replies }) => replies).length).toBeLessThanOrEqual(10);
    const lookUps = sandbox.requests.slice(before).filter(({ method }) => method.startsWith('getChat'));
    expect(lookUps.length).toBeLessThan(30);
  });
});

describe('a reply and a number that disagree', () => {
  const [REPLIED, NUMBER] = ['The one I replied to', /^The one with the id/];

  async function report(line: (accused: number) => string, options = {}) {
    const { room, run } = await gate();
    const [reporter, accused, moderator] = [oldHand(room), oldHand(room), oldHand(room)];
    room.chat.promote(moderator.user, ['can_restrict_members'], options);
    const replied = sandbox.send(reporter.user, room.chat, 'Look at them');
    const sent = sandbox.send(moderator.user, room.chat, line(accused.user.id), { replyTo: replied });
    await replyTo(sent);
    const question = moderator.messages().at(-1);
    // Other bots tidy commands away.
    room.chat.messages.delete(sent.id);
    const choose = (label, who = moderator) =>
      who.press(question, question.buttons.find((each) => each.label.match(label)).label);
    const revoked = async () => (await audit(room)).filter(({ kind }) => kind === 'revoked');
    return { room, run, reporter, accused, moderator, question, choose, revoked };
  }

  test('revoke nobody until a moderator chooses, and keep the reason', async () => {
    const reason = 'lent their account '.repeat(8).trim();
    const { reporter, accused, moderator, question, choose, revoked } = await report(
      (id) => `/revoke ${id} ${reason}`,
    );
    expect(await revoked()).toEqual([]);
    for (const label of [NUMBER, 'Cancel'])
      expect((await choose(label, reporter)).text).toMatch(/^Only moderators/);
    expect((await choose(NUMBER)).text).toMatch(`Revoked ${accused.account}.`);
    expect(await revoked()).toMatchObject([
      { account: accused.account, note: reason, by: moderator.account },
    ]);
    expect(moderator.messages()).not.toContainEqual(question);
  });

  test('the number can be part of the reason, and an anonymous admin stays so', async () => {
    const { reporter, choose, revoked } = await report(() => '/revoke 15 years old', { anonymous: true });
    await choose(REPLIED);
    const [entry] = await revoked();
    expect([entry.account, entry.note, entry.by ?? null]).toEqual([reporter.account, '15 years old', null]);
  });

  test.each([
    ['/revoke ID lift', REPLIED, 'reporter', /nothing to lift/],
    ['/revoke lift telegram:ID', NUMBER, 'accused', /nothing to lift/],
    ['/ask ID', NUMBER, 'accused', /posted the invitation/],
    ['/revoke @someone spam', REPLIED, 'reporter', /^Revoked/],
  ])('%s asks, and names its target', async (line, label, target, words) => {
    const scene = await report((id) => line.replace('ID', String(id)));
    await scene.choose(label);
    expect((await sees(scene.moderator, words)).text).toContain(scene[target].account);
  });

  test('/audit asks, and goes on in private', async () => {
    const { accused, moderator, choose } = await report((id) => `/audit ${id}`);
    const history = await moderator.press(await choose(NUMBER), 'Continue in private');
    expect(history.text).toContain(`History of ${accused.account}`);
  });

  test('a number that agrees asks nothing, and is no part of the reason', async () => {
    const { room } = await gate();
    const { user } = oldHand(room);
    const spam = sandbox.send(user, room.chat, 'Buy');
    await replyTo(sandbox.send(room.admin.user, room.chat, `/revoke ${user.id} spam`, { replyTo: spam }));
    expect((await audit(room)).at(-1).note).toBe('spam');
  });
});

describe('buttons for someone who never started the bot', () => {
  /** As an earlier release posted it. */
  async function postedAs(action: string, room, person) {
    const seen = await sees(person, /Thanks for asking|^Welcome!/);
    const { id } = await prisma().gate.findFirstOrThrow({ where: { community: { ref: room.ref } } });
    telegram.raw(person, seen).keyboard[0] = [{ text: VERIFY, callback_data: `${action}_${id}` }];
    return sees(person, /Thanks for asking|^Welcome!/);
  }

  test.each([
    ['walks in', 'new'],
    ['walks in', 'posted'],
    ['asks to join', 'new'],
    ['asks to join', 'posted'],
  ])('someone who %s passes a discreet gate by a %s button, however late', async (how, button) => {
    sandbox.loseEphemeral = () => true;
    onTestFinished(() => sandbox.loseNothing());
    const { room } = await gate({ discreet: true });
    const person = telegram.addPerson('Member');
    await enroll(person, 30);
    room.chat[how === 'walks in' ? 'join' : 'requestToJoin'](person.user);
    await settled();
    await skip(6 * MINUTE);
    const prompt = await (button === 'new'
      ? sees(person, /Thanks for asking|^Welcome!/)
      : postedAs('go', room, person));
    const reply = await person.press(prompt, VERIFY);
    expect(reply).toMatchObject({ inRoom: false, text: expect.stringContaining('Your code is') });
    await person.press(await person.press(reply, VERIFY), 'Share');
    await until('access', () => room.hasAccess(person));
    const answers = sandbox.requests.filter(({ method }) => method === 'answerCallbackQuery');
    expect(answers.filter(({ status }) => status === 400)).toEqual([]);
  });

  test('a late press for more time is answered', async () => {
    const { room } = await gate();
    const person = telegram.addPerson('Member');
    room.chat.requestToJoin(person.user);
    await settled();
    await skip(6 * MINUTE);
    const reply = await person.press(await sees(person, /Thanks for asking/), 'I need more time');
    expect(reply.text).toContain('You now have until');
  });
});

describe('writing as a channel', () => {
  test('is deleted while the gate is on, but for anonymous admins and the linked channel', async () => {
    const { room, run } = await gate();
    const news = channelOf(room.admin);
    news.linkDiscussion(room.chat);
    const muted = await newcomer(room);
    const write = () => sandbox.send(muted.user, room.chat, 'Hello', { asChannel: channelOf(muted) });
    const sent = [
      write(),
      sandbox.send(room.admin.user, room.chat, 'Hello', { anonymous: true }),
      sandbox.send(room.admin.user, room.chat, 'Hello', { asChannel: news }),
      sandbox.publish(news, 'News'),
    ];
    await settled();
    for (const { text } of [await room.setUp(18), await run('gate status')])
      expect(text).toMatch(/I delete .* as a channel/);
    await run('gate off');
    sent.push(write());
    await settled();
    expect(sent.map(({ id }) => room.chat.messages.has(id))).toEqual([false, true, true, true, true]);
  });

  test('is a gap without the right to delete, and nothing is tried', async () => {
    const { room, run } = await gate();
    room.chat.joinByRequest = true;
    expect((await run('gate status')).text).toContain('Everything is working');
    room.chat.promote(bots.consumer, ['can_invite_users', 'can_restrict_members']);
    const person = oldHand(room);
    const before = sandbox.requests.length;
    sandbox.send(person.user, room.chat, 'Hello', { asChannel: channelOf(person) });
    await settled();
    expect(sandbox.requests.slice(before).map(({ method }) => method)).not.toContain('deleteMessage');
    for (const { text } of [await room.setUp(18), await run('gate status')])
      expect(text).toMatch(/as a channel is not checked(?!.*Everything is working)/s);
  });
});

describe('updates that arrive in parallel', () => {
  const storeOf = () =>
    new UpdateStore(world.app.consumer.db, world.app.consumer.vault, 'consumer', 1, world.app.consumer.log);

  test('a repeat is neither applied nor confirmed while the first is under way', async () => {
    let applied = 0;
    const apply = (): Promise<void> => pause(300).then(() => void applied++);
    const once = (work) => storeOf().applyOnce({ update_id: 1 }, work, true);
    await expect(once(() => Promise.reject(new Error('down')))).rejects.toThrow('down');
    const results = await Promise.allSettled([once(apply), once(apply)]);
    await once(apply);
    expect([applied, results.map(({ status }) => status).sort()]).toEqual([1, ['fulfilled', 'rejected']]);
  });

  test('an earlier update that comes late waits for the one in hand', async () => {
    const add = (seq: number) => {
      const sealed = world.app.consumer.vault.seal(JSON.stringify({ update_id: seq }), `late ${seq}`);
      return prisma().consumerUpdate.create({ data: { id: `late ${seq}`, seq, lane: 'late', sealed } });
    };
    const handled: number[] = [];
    const handle = async ({ update_id }: any) => void handled.push(update_id);
    await add(3);
    await storeOf().drain('late', async (update: any) => {
      if (update.update_id === 3) {
        await add(2);
        await expect(storeOf().drain('late', handle)).rejects.toThrow(RetryLater);
      }
      await handle(update);
    });
    expect(handled).toEqual([3, 2]);
  });
});
