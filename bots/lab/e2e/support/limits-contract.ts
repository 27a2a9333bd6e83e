import { afterEach, describe, expect, test } from 'vitest';
import { DAY, MINUTE } from '../../../../protocol/time.js';
import { idOf, type Platform } from '../../../chat/chat.js';
import { crowd } from '../../bench/crowd.js';
import { until } from '../../sandbox/stage.js';
import { ofage } from './cli.js';
import { useGates } from './gates.js';
import { cardFor, pass, QUICK, sees } from './world.js';

/** What a gate must do on every platform when that platform limits or refuses. */
export async function limitsContract(platform: Platform) {
  const tools = await useGates(platform);
  const { world, gate, newcomer, admitted, settled, skip, prisma } = tools;
  const stage = world[platform];
  const { sandbox } = stage;
  afterEach(() => {
    sandbox.intercept = undefined;
    world.timeScale = QUICK;
  });

  /** Answers the consumer's calls of one kind in the platform's place. */
  function failing(kind: 'door' | 'message', fault: () => object | undefined) {
    const pattern = {
      door: /^(PUT|DELETE) .*\/roles\/|^(restrict|ban|unban)ChatMember|^approveChatJoinRequest/,
      message: /^POST \/channels|^PATCH \/webhooks|^sendMessage/,
    }[kind];
    sandbox.intercept = ({ bot, method, path }: any) =>
      bot !== stage.bots.provider && pattern.test(`${method} ${path}`) ? (fault() as any) : undefined;
  }

  /** Members who are admitted already, and all lose that when the age is raised. */
  async function raised(count: number) {
    const { room, run } = await gate();
    const people = await crowd(world, prisma(), room, count);
    const raise = async () => room.admin.press(await room.setUp(21), 'Confirm');
    return { room, run, people, raise, left: () => people.filter(room.hasAccess).length };
  }

  async function dropBacklog(room) {
    await prisma().seat.deleteMany({ where: { gate: { community: { ref: room.ref } } } });
    await prisma().$executeRaw`DELETE FROM graphile_worker._private_jobs WHERE locked_at IS NULL`;
    await settled();
  }

  describe('a mass removal, at the real limits', () => {
    test('holds up no other community, shows in the status, and lets a revocation go first', async () => {
      const [other, { room, run, people, raise, left }] = [await gate(), await raised(1500)];
      const neighbour = await newcomer(other.room);
      world.timeScale = 1;
      await raise();
      await until('the removals to begin', () => left() < 1500);
      await pass(neighbour, other.room);
      const { text } = await run('gate status');
      expect(text).toMatch(/still waiting: 1\d{3}\. .*takes about \d+ minutes/);
      expect(text).not.toMatch(/is working/);

      const last = people.findLast(room.hasAccess)!;
      await run('revoke', { member: last, reason: 'spam' });
      await until('the revocation', () => !room.hasAccess(last));
      expect(left()).toBeGreaterThan(1300);
      expect(await prisma().$executeRaw`SELECT FROM graphile_worker.jobs`).toBeLessThan(10);
      expect((await fetch(`${world.app.url}/readyz`)).status).toBe(200);
      await dropBacklog(room);
    });

    test('is carried through to the last member', async () => {
      const { raise, left, room } = await raised(120);
      await raise();
      await until('every removal', () => left() === 0);
      await dropBacklog(room);
    });
  });

  test('log lines are posted several to a message, and each once', async () => {
    const { room, run } = await gate();
    const log = room.addLogChannel();
    await run('gate log', { channel: log.id });
    const people = await Promise.all(Array.from({ length: 12 }, () => newcomer(room)));
    const cards = await Promise.all(people.map((person) => cardFor(person, room)));
    await Promise.all(people.map((person, index) => person.press(cards[index]!, 'Share')));
    await until(
      'every line',
      () =>
        log
          .texts()
          .join()
          .match(/was admitted/g)?.length === 12,
    );
    expect(log.texts().length).toBeLessThan(7);
    for (const { account } of people) expect(log.texts().join().split(idOf(account))).toHaveLength(2);
    await dropBacklog(room);
  });

  describe('an outcome', () => {
    test.each([
      ['a 429', { status: 429, retryAfter: 1 }],
      ['an outage', { status: 502 }],
    ])('outlasts %s and a restart, and comes once', async (_, fault) => {
      const { room } = await gate();
      const person = await newcomer(room);
      await person.send('consumer', '/help');
      const card = await cardFor(person, room);
      let refusals = 0;
      failing('message', () => ++refusals && fault);
      await person.press(card, 'Share');
      await until('access, with the news still untold', () => room.hasAccess(person) && refusals > 0);
      await world.stop();
      sandbox.intercept = undefined;
      await world.start();
      await sees(person, /You're verified/);
      await settled();
      expect(person.messages().filter(({ text }) => text.includes("You're verified"))).toHaveLength(1);
    });
  });

  describe('a refusal that nothing expects', () => {
    test('is logged, told to the admins once and to the member, and never counts as done', async () => {
      const { room, run } = await gate();
      const log = room.addLogChannel();
      await run('gate log', { channel: log.id });
      const person = await newcomer(room);
      let tries = 0;
      failing(
        'door',
        () => ++tries && { status: 400, code: 30_005, description: 'Bad Request: SOMETHING_NEW' },
      );
      await person.press(await cardFor(person, room), 'Share');
      await sees(person, /wasn't allowed to let you in/);
      await settled();
      expect(tries).toBe(1);
      await skip(2 * MINUTE);
      expect(
        JSON.parse(world.logs.findLast((line) => line.includes('a platform call failed'))!),
      ).toMatchObject(
        platform === 'discord'
          ? { method: 'PUT /guilds/:id/members/:id/roles/:id', code: 30_005, reason: '400: Bad Request' }
          : { method: 'restrictChatMember', code: 400, reason: 'Bad Request: SOMETHING_NEW' },
      );
      expect(person.messages().some(({ text }) => /verified.*Welcome!/.test(text))).toBe(false);
      expect((await run('gate status')).text).toMatch(/still waiting: 1.*refused to change/s);
      expect(log.texts().filter((text) => text.includes('refused to change'))).toHaveLength(1);
      sandbox.intercept = undefined;
      await skip(10 * MINUTE);
      expect(room.hasAccess(person)).toBe(true);
      expect((await run('gate status')).text).toMatch(/is working/);
    });
  });

  test('a log line that is refused for an unknown reason shows in the status', async () => {
    const { room, run } = await gate();
    const log = room.addLogChannel();
    await run('gate log', { channel: log.id });
    sandbox.intercept = (({ path, params }) =>
      path?.includes(`${log.id}/messages`) || (params?.text && String(params.chat_id) === log.id)
        ? { status: 400, code: 1 }
        : undefined) as any;
    await run('revoke', { member: await newcomer(room), reason: 'spam' });
    await sees(room.admin, /needs your attention.*refused one of my messages/s);
    expect((await run('gate status')).text).toMatch(/refused one of my messages(?!.*is working)/s);
    await run('gate log');
    await dropBacklog(room);
  });

  test('a lost log channel shows in the status, is told once, and its lines follow the repair', async () => {
    const { room, run } = await gate();
    await room.admin.send('consumer', '/help');
    const [lost, next] = [room.addLogChannel(), room.addLogChannel()];
    await run('gate log', { channel: lost.id });
    lost.lose();
    await admitted(room);
    await skip(DAY);
    const { text } = await run('gate status');
    expect([/can't post in the log channel/.test(text), /is working/.test(text)]).toEqual([true, false]);
    expect(
      room.admin.messages().filter((seen) => /needs your attention.*log channel/s.test(seen.text)),
    ).toHaveLength(1);
    await run('gate log', { channel: next.id });
    await settled();
    expect(next.texts().join()).toContain('was admitted');
    expect((await run('gate status')).text).toMatch(/is working/);
  });

  test('a bot whose token is reset exits non-zero, and says why', async () => {
    await world.stop();
    const { bots } = stage;
    const calls = sandbox.requests.length;
    const running = ofage(['start'], { env: world.env });
    await until(
      'the bots',
      () => world.telegram.bots.consumer.updates.listening && sandbox.requests.length > calls,
    );
    const restore = (sandbox as any).resetToken(bots.consumer);
    const { code, stderr } = await running;
    restore();
    await world.start();
    // The jobs that met the refusal would wait a minute.
    await prisma().$executeRaw`UPDATE graphile_worker._private_jobs SET run_at = now()`;
    expect([code, stderr]).toEqual([1, expect.stringMatching(/refused \w+_CONSUMER_TOKEN.*token_rejected/)]);
  });

  return { ...tools, failing, raised, dropBacklog };
}
