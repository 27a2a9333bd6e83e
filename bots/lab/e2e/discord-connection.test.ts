import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterEach, describe, expect, onTestFinished, test } from 'vitest';
import { MINUTE } from '../../../protocol/time.js';
import { say } from '../../chat/messages/say.js';
import { connect, createClient } from '../../discord/client.js';
import { createMessenger } from '../../discord/messenger.js';
import { lineFor } from '../../discord/rest.js';
import { providerBot } from '../../provider/bot.js';
import { pause } from '../../runtime/jobs/loop.js';
import { until } from '../sandbox/stage.js';
import { bin } from './support/cli.js';
import { useGates } from './support/gates.js';
import { BRIEF, cardFor, sees } from './support/world.js';

const { world, gate, newcomer, settled }: any = await useGates('discord');
const { discord } = world;
const { sandbox, bots } = discord;
const hello = { text: say('platformBusy') };
const logged = (words: string) => world.logs.filter((line) => line.includes(words)).length;
const openings = () => sandbox.requests.filter(({ path }) => path === '/users/@me/channels');

afterEach(() => {
  world.logs.length = 0;
  world.latency = BRIEF;
  sandbox.failHandshakes = 0;
  sandbox.intercept = undefined;
});

describe('the gateway', () => {
  function spare() {
    const { provider } = world.app;
    const bot = sandbox.addBot('Spare');
    const client = createClient(provider.settings);
    const line = lineFor(client.rest, provider.settings);
    const options = { line, bot: providerBot(provider), setting: 'TOKEN', userInstall: true };
    return { bot, connecting: connect(client, { ...options, token: bot.token, log: provider.log }) };
  }

  test('a 503 at start is worth another try, and the client that met it stays down', async () => {
    sandbox.failHandshakes = 1;
    const { bot, connecting } = spare();
    await expect(connecting).rejects.toMatchObject({ code: 'platform_busy' });
    sandbox.failHandshakes = 1;
    await pause(800);
    expect([sandbox.failHandshakes, sandbox.isConnected(bot)]).toEqual([1, false]);
  });

  test('a lost connection and its return are logged once, and show meanwhile', async () => {
    const { provider } = world.app;
    const ready = async () => (await fetch(`${world.app.url}/readyz`)).ok;
    sandbox.failHandshakes = 4;
    sandbox.dropGateway();
    await until('the loss', () => logged('lost its connection') === 2, 3000);
    expect([await ready(), provider.info.discord.offline]).toEqual([false, true]);
    await until('the return', () => logged('is connected again') === 2);
    expect([await ready(), provider.info.discord.offline]).toEqual([true, false]);
    expect([logged('lost its connection'), provider.info.telegram.offline]).toEqual([2, false]);
  });

  test('a client that is stopped in the middle of a handshake stays down', async () => {
    const { bot, connecting } = spare();
    const service = await connecting;
    sandbox.failHandshakes = 3;
    world.latency = [400, 400];
    sandbox.dropGateway();
    await until('the handshakes', () => sandbox.failHandshakes === 0);
    await service.stop();
    world.latency = BRIEF;
    await until('the others', () => sandbox.isConnected(bots.consumer) && sandbox.isConnected(bots.provider));
    await pause(300);
    expect([service.isReady?.(), sandbox.isConnected(bot)]).toEqual([false, false]);
  });

  test('SIGTERM ends a start that has met a 503 and then waits for an answer', async () => {
    const bot = sandbox.addBot('Spare');
    let stuck = false;
    sandbox.failHandshakes = 1;
    sandbox.intercept = async (request) => {
      if (request.bot !== bot || request.method !== 'PUT') return;
      stuck = true;
      await exited;
    };
    const child = spawn(process.execPath, [bin, 'start', '--role', 'provider'], {
      cwd: world.dataDir,
      env: { ...world.env, DISCORD_PROVIDER_TOKEN: bot.token, TELEGRAM_PROVIDER_TOKEN: undefined },
    });
    const exited = once(child, 'exit');
    onTestFinished(() => void child.kill('SIGKILL'));
    await until('the second try', () => stuck, 25_000);
    child.kill('SIGTERM');
    expect(await Promise.race([exited, pause(5000)])).toEqual([0, null]);
  });
});

describe.each(['tooFast', 'longLimit'])('a lasting refusal to open DMs (%s)', (refusal) => {
  test('is a quarantine for both bots, which ends by itself', async () => {
    const { room, run } = await gate();
    const person = await newcomer(room);
    const { consumer, provider, wake } = world.app;
    const quarantined = () => [consumer.platforms.discord.isQuarantined(), provider.info.discord.quarantined];
    const refuse = (how?: string) => {
      for (const bot of [bots.consumer, bots.provider]) bot.dmRefusal = how;
    };
    onTestFinished(() => refuse());
    refuse(refusal);
    for (const messenger of [consumer.platforms.discord, provider.messengers.discord])
      await expect(messenger.tell({ account: person.account, locale: 'en' }, hello)).rejects.toThrow('pause');
    expect(quarantined().some(Boolean)).toBe(false);

    world.skip(3 * MINUTE);
    expect(quarantined()).toEqual([true, true]);
    wake();
    await until('the log', () => logged('refuses to open') === 2);
    await settled();
    const tried = openings().length;
    expect((await person.command('consumer', 'verify', {}, room)).text).not.toContain('Open its DM');
    await sees(room.admin, /stopped me from sending DMs/);
    await sees(room.admin, /age service's bot from sending DMs/);
    await settled();
    expect(openings()).toHaveLength(tried);

    refuse();
    world.skip(3 * MINUTE);
    await until('the end', () => logged('DMs work again') === 2);
    await settled();
    expect(quarantined()).toEqual([false, false]);
    expect((await run('gate status')).text).not.toContain('sending DMs');
    expect((await cardFor(person, room)).buttons[0].label).toBe('Share');
    await run('gate off');
  });
});

describe('communities take turns', () => {
  const member = (room) => {
    const person = discord.addPerson('Member');
    room.guild.seat(person.user);
    return person;
  };

  test.each([false, true])('at cards, beside three rushes (discreet: %s)', async (discreet) => {
    const rushed = [await gate({ discreet }), await gate({ discreet }), await gate({ discreet })];
    const { room } = await gate();
    const verify = (person, where) => person.command('consumer', 'verify', {}, where);
    const { promise: held, resolve: release } = withResolvers();
    onTestFinished(release);
    sandbox.intercept = ({ path }) => (path === '/users/@me/channels' ? held : undefined);
    const before = openings().length;
    for (const each of rushed)
      await Promise.all(Array.from({ length: 9 }, () => verify(member(each.room), each.room)));
    const quiet = member(room);
    await verify(quiet, room);
    await pause(300);
    sandbox.intercept = ({ path }) => (path === '/users/@me/channels' ? pause(30) : undefined);
    release();
    await settled();
    // On a busy machine the call that was held times out, and is made again.
    const order = [
      ...new Set(
        openings()
          .slice(before)
          .map(({ body }) => body.recipient_id),
      ),
    ];
    expect(order).toHaveLength(28);
    expect(order.indexOf(quiet.user.id)).toBeLessThanOrEqual(4);
    world.skip(MINUTE);
  });

  test('at DMs that nobody asked for', async () => {
    const rest = { post: async () => ({ id: '1' }) } as any;
    const { tell } = createMessenger({ rest, replies: rest, commandIds: {} }, world.app.consumer, () => {});
    const sent = async (unasked: string) => {
      const tries = Array.from({ length: 12 }, () =>
        tell({ account: 'discord:1', locale: 'en', unasked }, hello),
      );
      return (await Promise.allSettled(tries)).filter(({ status }) => status === 'fulfilled').length;
    };
    const counts: number[] = [];
    for (const community of 'abcd') counts.push(await sent(community));
    expect(counts).toEqual([10, 10, 5, 3]);
  });
});

function withResolvers() {
  let resolve = () => {};
  const promise = new Promise<void>((done) => {
    resolve = done;
  });
  return { promise, resolve };
}
