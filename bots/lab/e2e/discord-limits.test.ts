import { describe, expect, onTestFinished, test } from 'vitest';
import { MINUTE } from '../../../protocol/time.js';
import { connect, createClient } from '../../discord/client.js';
import { lineFor } from '../../discord/rest.js';
import { providerBot } from '../../provider/bot.js';
import { oldMembers } from '../bench/crowd.js';
import type { DiscordRoom } from '../sandbox/discord-stage.js';
import { until } from '../sandbox/stage.js';
import { ofage } from './support/cli.js';
import { limitsContract } from './support/limits-contract.js';
import { cardFor, pass, sees } from './support/world.js';

const {
  world,
  gate,
  newcomer,
  admitted,
  settled,
  skip,
  enroll,
  failing,
  raised,
  dropBacklog,
  reviewer,
}: any = await limitsContract('discord');
const { discord } = world;
const { sandbox, bots } = discord;
const dmsTo = (person) => person.messages().filter(({ inRoom, from }) => !inRoom && from === 'consumer');

describe('limits', () => {
  test('a member whose role is queued is told so, and goes ahead of a mass removal', async () => {
    const { room, raise, left } = await raised(300);
    const person = await newcomer(room);
    world.timeScale = 1;
    await raise();
    await until('the first removals', () => left() <= 290);
    await person.press(await cardFor(person, room), 'Share');
    await sees(person, /in line for access/);
    await until('the role', () => room.hasAccess(person));
    await sees(person, /Welcome!/);
    expect(left()).toBeGreaterThan(270);
    await dropBacklog(room);
  });

  test('a listing that is rate-limited carries on from where it was', async () => {
    const { room } = await gate({ deadline: 60 });
    oldMembers(world, room, 12_000);
    await world.stop();
    const late = discord.addPerson('Latecomer');
    room.join(late);
    world.timeScale = 0.6;
    const calls = sandbox.requests.length;
    await world.start();
    await sees(late, /Latecomer.*You have 1 hour/s);
    const pages = sandbox.requests
      .slice(calls)
      .filter(({ path }) => path === `/guilds/${room.guild.id}/members`);
    expect(pages.map(({ status }) => status)).toEqual(Array(13).fill(200));
    room.setBotPresent(false);
  });

  test.each([
    ['as a DM', true],
    ['in place of the reply', false],
  ])('an outcome %s that works but answers 502 is not doubled', async (_, expired) => {
    const { room } = await gate();
    const person = await newcomer(room);
    const card = await cardFor(person, room);
    if (expired) world.skip(15 * MINUTE);
    let failures = 4;
    failing('message', () => (failures-- > 0 ? { status: 502, afterWorking: true } : undefined));
    await person.press(card, 'Share');
    await settled();
    expect([failures < 0, person.messages().filter(({ text }) => text.includes('Welcome!')).length]).toEqual([
      true,
      1,
    ]);
  });

  test('DMs that nobody asked for are paced', async () => {
    const { room, people, raise, left } = await raised(40);
    await raise();
    await until('every removal', () => left() === 0);
    expect(people.flatMap(dmsTo).length).toBeLessThanOrEqual(20);
    await dropBacklog(room);
  });
});

describe('the status finds', () => {
  test.each([
    [
      'a gate channel that it may not post in',
      (room) => room.guild.lockChannel(room.guild.channel, bots.consumer, ['SendMessages']),
      /can't post where the gate/,
    ],
    [
      'one that a role overwrite closes',
      (room) => room.guild.overwrite(room.guild.channel, room.guild.everyone, { deny: ['SendMessages'] }),
      /can't post where the gate/,
    ],
    ['a two-factor block', (room) => Object.assign(room.guild, { requiresTwoFactor: true }), /two-factor/],
  ])('%s, and the admins are told once', async (_, breakIt, words) => {
    const { room, run } = await gate({ deadline: 60 });
    breakIt(room);
    for (const _time of [1, 2]) {
      const { text } = await run('gate status');
      expect([words.test(text), /is working/.test(text)]).toEqual([true, false]);
      await skip(20 * MINUTE);
    }
    expect(dmsTo(room.admin).map(({ text }) => words.test(text))).toEqual([true]);
    await run('gate off');
  });

  test("a quarantine, after which the bot stops trying DMs; and the provider's", async () => {
    const { room, run, people, raise, left } = await raised(8);
    const person = await newcomer(room);
    onTestFinished(async () => {
      for (const bot of [bots.consumer, bots.provider]) bot.quarantined = false;
      await world.start();
    });
    for (const bot of [bots.consumer, bots.provider]) bot.quarantined = true;
    await run('revoke', { member: people[0], reason: 'spam' });
    await settled();
    await raise();
    await until('every removal', () => left() === 0);
    await person.command('consumer', 'verify', {}, room);
    await settled();
    expect(sandbox.requests.filter(({ code, bot }) => code === 20_026 && bot === bots.consumer)).toHaveLength(
      1,
    );
    expect((await run('gate status')).text).toMatch(
      /age service's bot from sending DMs.*stopped me from sending DMs/s,
    );
    expect((await person.command('consumer', 'verify', {}, room)).text).not.toContain('Open its DM');
    await world.start();
    expect((await run('gate status')).text).toContain('stopped me from sending DMs');
  });
});

describe('rights', () => {
  test('Manage Permissions on one channel makes no moderator', async () => {
    const { room } = await gate();
    const person = await newcomer(room);
    room.guild.overwrite(room.guild.channel, person.user, { allow: ['ManageRoles'] });
    for (const [name, values] of [
      ['audit', {}],
      ['revoke', { member: room.admin, reason: 'coup' }],
    ])
      expect((await person.command('consumer', name, values, room)).text).toMatch(/^Only moderators/);
  });

  test('an Administrator cannot gate a role above their own', async () => {
    const { room } = await gate();
    const person = await newcomer(room);
    room.guild.giveRole(
      person.user,
      room.guild.addRole('Admins', { position: 5, permissions: ['Administrator'] }),
    );
    const values = { role: room.guild.addRole('Owners', { position: 9 }).id, 'min-age': 18 };
    expect((await person.command('consumer', 'gate setup', values, room)).text).toMatch(/not below your own/);
  });
});

describe('newcomers', () => {
  test('are asked in the channel, several to a message, and get no DM', async () => {
    const { room } = await gate({ deadline: 60 });
    const people = Array.from({ length: 45 }, () => discord.addPerson('Newcomer'));
    for (const person of people) room.join(person);
    await settled();
    const prompts = room.admin.messages().filter(({ text }) => text.includes('You have 1 hour'));
    expect(prompts.length).toBeLessThan(10);
    expect(prompts.flatMap((seen) => discord.raw(room.admin, seen).pings).sort()).toEqual(
      people.map(({ user }) => user.id).sort(),
    );
    expect(people.flatMap(dmsTo)).toEqual([]);
    await dropBacklog(room);
  });

  test('who pressed something hear that their time is up before the kick, and it does not run during screening', async () => {
    const { room } = await gate({ deadline: 60 });
    const person = discord.addPerson('Screened');
    room.guild.join(person.user, { pending: true });
    await settled();
    await skip(120 * MINUTE);
    room.guild.finishScreening(person.user);
    await settled();
    await person.command('consumer', 'verify', {}, room);
    await skip(59 * MINUTE);
    expect(room.isMember(person)).toBe(true);
    await skip(2 * MINUTE);
    expect([room.isMember(person), dmsTo(person).at(-1)?.text]).toEqual([
      false,
      expect.stringContaining('has run out'),
    ]);
  });
});

describe('the gateway', () => {
  async function reconnect(meanwhile: () => void) {
    const { loginsLeft } = bots.consumer;
    sandbox.dropGateway({ resumable: false });
    meanwhile();
    await until(
      'a new session',
      () => bots.consumer.loginsLeft < loginsLeft && sandbox.isConnected(bots.provider),
    );
    await settled();
  }

  test('after a lost session, a removal is noticed, and a bot that is added again carries on', async () => {
    const { room } = await gate();
    const person = await newcomer(room);
    await reconnect(() => room.setBotPresent(false));
    expect(await world.app.consumer.db.community.count({ where: { ref: room.ref, removedAt: null } })).toBe(
      0,
    );
    room.setBotPresent(true);
    (room as DiscordRoom).raiseBot();
    await settled();
    await pass(person, room);
  });

  test.each(['while it runs', 'while it is down'])(
    'with the members intent taken away %s, the bot carries on',
    async (when) => {
      const [timed, untimed] = [await gate({ deadline: 60 }), await gate()];
      onTestFinished(() => {
        bots.consumer.membersIntent = true;
        return world.start();
      });
      const logged = world.logs.length;
      if (when.endsWith('down')) await world.stop();
      sandbox.takeMembersIntent(bots.consumer);
      if (when.endsWith('down')) await world.start();
      await sees(timed.room.admin, /Server Members Intent/);
      await admitted(untimed.room);
      expect(world.logs.slice(logged).join()).toContain('intent_missing');
      expect(dmsTo(untimed.room.admin)).toEqual([]);
    },
  );

  test('no DM channel stays in the cache', async () => {
    const { provider } = world.app;
    const bot = sandbox.addBot('Another');
    const client = createClient(provider.settings);
    const line = lineFor(client.rest, provider.settings);
    const service = await connect(client, {
      line,
      bot: providerBot(provider),
      token: bot.token,
      setting: '',
      userInstall: true,
      log: provider.log,
    });
    onTestFinished(() => service.stop());
    const { user } = discord.addPerson('Member');
    sandbox.install(user, bot);
    await sandbox.command(user, bot, 'help');
    sandbox.sendDm(user, bot, 'hello');
    await settled();
    expect(client.channels.cache.size).toBe(0);
  });
});

describe('messages', () => {
  test('/consent is clickable, and the date box has the present layout', async () => {
    const { room } = await gate();
    const person = discord.addPerson('Member');
    room.join(person);
    const { id } = bots.provider.commands.find(({ name }) => name === 'consent');
    expect(discord.raw(person, await person.command('consumer', 'verify', {}, room)).content).toContain(
      `</consent:${id}>`,
    );
    const card = await sees(person, /asks: are you/);
    const box = await sandbox.press(person.user, discord.raw(person, card), 'Enter my date of birth');
    expect(box.inputs.map(({ container }) => container)).toEqual(['label']);
  });

  test('a reviewer sees the name and id beside the mention', async () => {
    const person = discord.addPerson('Asker');
    await enroll(person, 30);
    await person.press(await person.command('provider', 'review'), 'Ask for a review');
    expect((await reviewer.command('provider', 'review')).text).toContain(`(Asker, ${person.user.id})`);
  });
});

describe('the operator', () => {
  test("doctor reads the application's settings", async () => {
    const before = { ...bots.consumer };
    onTestFinished(() => void Object.assign(bots.consumer, before, { commands: bots.consumer.commands }));
    const application = { interactions_endpoint_url: 'https://example.test', bot_public: false };
    Object.assign(bots.consumer, { membersIntent: false, application, loginsLeft: 0 });
    const { code, stdout } = await ofage(['doctor', '--json'], { env: world.env });
    expect(code).toBe(1);
    for (const problem of ['intent_missing', 'interactions_diverted', 'bot_private', 'logins_exhausted'])
      expect(stdout).toContain(problem);
    await expect(
      world
        .launch({
          TELEGRAM_CONSUMER_TOKEN: undefined,
          TELEGRAM_PROVIDER_TOKEN: undefined,
          DISCORD_PROVIDER_TOKEN: undefined,
          TRUSTED_PROVIDERS: 'age.example.test',
        })
        .catch((error) => Promise.reject(error.code)),
    ).rejects.toBe('logins_exhausted');
  });
});
