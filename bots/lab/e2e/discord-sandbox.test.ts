import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, GatewayIntentBits as Intent, MessageFlags, Partials, REST, Routes } from 'discord.js';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { DAY, HOUR, MINUTE } from '../../../protocol/time.js';
import { type Change, DiscordSandbox } from '../sandbox/discord/index.js';
import { DMS_BEFORE_40003 } from '../sandbox/discord/limits.js';
import { DiscordStage } from '../sandbox/discord-stage.js';
import { discordViolations } from './support/discord-spec.js';
import { sharedDir } from './support/shared.js';
import { BRIEF } from './support/world.js';

const named = (name, type, more = {}) => ({ name, description: name, type, ...more });
const commands = [
  named('gate', 1, {
    contexts: [0],
    default_member_permissions: '32',
    description_localizations: { de: 'Tor' },
    options: [
      named('setup', 1, {
        options: [
          named('role', 8, { required: true }),
          named('min-age', 4, { min_value: 13 }),
          named('member', 6),
          named('log', 7),
          named('file', 11),
        ],
      }),
    ],
  }),
  named('consent', 1, { integration_types: [0, 1] }),
];
const button = (id) => ({ type: 2, style: 1, label: id, custom_id: id });
const row = (...components) => ({ type: 1, components });
const form = {
  custom_id: 'enroll',
  title: 'Enroll',
  components: [row({ type: 4, style: 1, custom_id: 'date', label: 'Date', max_length: 10 })],
};
const codeOf = (promise) => promise.then(() => 'accepted').catch((error) => error.code);

async function setUp({ intents = [], membersIntent = false, shardCount = 1 } = {}) {
  const discord = await DiscordSandbox.start();
  discord.latency.range = BRIEF;
  let skipped = 0;
  discord.clock = () => new Date(Date.now() + skipped);
  const skip = (milliseconds) => {
    skipped += milliseconds;
  };
  const bot = discord.addBot('Gatekeeper', { membersIntent });
  const owner = discord.addUser('Olive');
  const ada = discord.addUser('Ada', { locale: 'de' });
  const guild = discord.addGuild('Lounge', owner);
  const botRole = guild.addBot(bot, ['ManageRoles', 'KickMembers']);
  const role = guild.addRole('18+');
  guild.join(ada);
  const client = new Client({
    intents: [Intent.Guilds, ...intents],
    partials: [Partials.Channel],
    rest: { api: discord.apiUrl },
    shardCount,
  });
  onTestFinished(async () => {
    await client.destroy();
    await discord.close();
  });
  await Promise.all([once(client, 'clientReady'), client.login(bot.token)]);
  await client.rest.put(Routes.applicationCommands(bot.id), { body: commands });
  // Acts as a user, and hands back the bot's side of it along with what the user will see.
  const receive = async (action) => {
    const received = once(client, 'interactionCreate');
    const result = action();
    result.catch(() => {});
    return [(await received)[0], result];
  };
  const consent = (channel?) => receive(() => discord.command(ada, bot, 'consent', {}, channel));
  // For the answers that discord.js would wait out or repeat.
  const call = async (method, path, body?) => {
    const headers = { authorization: `Bot ${bot.token}`, 'content-type': 'application/json' };
    const response = await fetch(`${discord.apiUrl}/v10${path}`, {
      method,
      headers,
      body: JSON.stringify(body),
    });
    return { status: response.status, ...JSON.parse((await response.text()) || '{}') };
  };
  return {
    discord,
    bot,
    owner,
    ada,
    guild,
    botRole,
    role,
    client,
    rest: client.rest,
    receive,
    consent,
    call,
    skip,
  };
}

let conversation: any[] = [];

describe('the Discord sandbox', { timeout: 20_000 }, () => {
  afterEach(() => vi.restoreAllMocks());

  it('carries a command, a button and a modal, in requests that follow the spec', async () => {
    const { discord, bot, owner, ada, guild, role, receive } = await setUp();
    const file = { name: 'in.txt', data: 'hello' };
    const values = { role, 'min-age': 18, member: owner, log: guild.channel, file };
    const [command, reply] = await receive(() =>
      discord.command(ada, bot, 'gate setup', values, guild.channel),
    );
    expect(command.locale).toBe('de');
    expect(command.options.getSubcommand()).toBe('setup');
    expect(command.options.getRole('role').editable).toBe(true);
    expect(command.options.getInteger('min-age')).toBe(18);
    expect(command.options.getMember('member').id).toBe(owner.id);
    expect(command.options.getChannel('log').name).toBe('general');
    expect(command.memberPermissions.has('ManageGuild')).toBe(false);
    expect(command.appPermissions.has('ManageRoles')).toBe(true);
    expect(await (await fetch(command.options.getAttachment('file').url)).text()).toBe('hello');
    expect(discord.downloads).toBe(1);

    await command.deferReply({ flags: MessageFlags.Ephemeral, withResponse: true });
    const files = [{ name: 'out.csv', attachment: Buffer.from('a,b') }];
    await command.editReply({ content: 'Card', components: [row(button('Enroll'))], files });
    const card = await reply;
    expect(card).toMatchObject({ content: 'Card', visibleTo: ada, buttons: [{ label: 'Enroll' }] });
    expect(String(card.files[0].data)).toBe('a,b');
    expect(discord.messagesFor(owner)).toEqual([]);
    await expect(discord.press(owner, card, 'Enroll')).rejects.toThrow('cannot see');

    const [press, shown] = await receive(() => discord.press(ada, card, 'Enroll'));
    await press.showModal(form);
    const modal = await shown;
    await expect(discord.submit(ada, modal, 'far too long a date')).rejects.toThrow('1 to 10');
    const [submit, updated] = await receive(() => discord.submit(ada, modal, '2000-01-01'));
    expect(submit.fields.getTextInputValue('date')).toBe('2000-01-01');
    await submit.update({ content: 'Saved', components: [] });
    await submit.followUp('Welcome');
    await submit.member.roles.add(role.id);
    expect(await updated).toMatchObject({ id: card.id, buttons: [] });
    expect(discord.messagesFor(ada).map(({ content }) => content)).toEqual(['Saved', 'Welcome']);
    expect(guild.hasRole(ada, role)).toBe(true);
    expect(discord.ackLatencies).toHaveLength(3);
    conversation = [...discord.requests];
  });

  it.skipIf(!sharedDir)("took only requests that match Discord's spec in that conversation", () => {
    expect(conversation.length).toBeGreaterThan(0);
    expect(discordViolations(conversation)).toEqual([]);
  });

  it('offers only what is registered, where it is installed', async () => {
    const { discord, bot, ada, guild, role, rest, consent } = await setUp();
    const run = (line, values, channel?) => discord.command(ada, bot, line, values, channel);
    await expect(run('gate off', {}, guild.channel)).rejects.toThrow('not registered');
    await expect(run('gate setup', {}, guild.channel)).rejects.toThrow('needs the option role');
    await expect(run('gate setup', { role, 'min-age': 5 }, guild.channel)).rejects.toThrow('min-age');
    await expect(run('gate setup', { role })).rejects.toThrow('not offered');

    const elsewhere = discord.addGuild('Elsewhere', ada);
    await expect(run('gate setup', { role }, elsewhere.channel)).rejects.toThrow('not offered');
    await expect(run('consent', {}, elsewhere.channel)).rejects.toThrow('not offered');
    discord.install(ada, bot);
    const [interaction, reply] = await consent(elsewhere.channel);
    await interaction.reply('Here');
    expect((await reply).content).toBe('Here');

    for (const bad of [
      named('Upper', 1),
      named('a', 1, { description: 'x'.repeat(101) }),
      named('a', 1, { name_localizations: { es: 'a' } }),
      named('a', 1, { options: [named('b', 3), named('c', 3, { required: true })] }),
    ]) {
      expect(await codeOf(rest.put(Routes.applicationCommands(bot.id), { body: [bad] }))).toBe(50035);
    }
  });

  it('holds interactions to their deadlines and their order', async () => {
    const { discord, ada, rest, receive, consent } = await setUp();
    const callback = ({ id, token }, body) =>
      codeOf(rest.post(Routes.interactionCallback(id, token), { body, auth: false }));
    const [first, shown] = await consent();
    expect(await callback(first, { type: 6 })).toBe(50035);
    await first.showModal(form);
    expect(await callback(first, { type: 5 })).toBe(40060);

    const modal = await shown;
    const [submit] = await receive(() => discord.submit(ada, modal, 'x'));
    expect(await callback(submit, { type: 9, data: form })).toBe(50035);
    await submit.reply('Saved');
    vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 15 * 60_000);
    expect(await codeOf(submit.editReply('Late'))).toBe(50027);
    vi.restoreAllMocks();

    const [ignored, unanswered] = await consent();
    await expect(unanswered).rejects.toThrow('within 3 s');
    expect(await codeOf(ignored.reply('Late'))).toBe(10062);
  });

  it('refuses bad messages and closed doors, and works out who is pinged', async () => {
    const { discord, bot, ada, guild, client, rest } = await setUp();
    const post = (body) => codeOf(rest.post(Routes.channelMessages(guild.channel.id), { body }));
    expect(await post({ content: ' ' })).toBe(50006);
    expect(await post({ content: 'x'.repeat(2001) })).toBe(50035);
    expect(await post({ components: [row(...[...'abcdef'].map(button))] })).toBe(50035);
    expect(await post({ components: [...'abcdef'].map((id) => row(button(id))) })).toBe(50035);
    expect(await post({ components: [row(button('a')), row(button('a'))] })).toBe(50035);

    const content = `@everyone <@${ada.id}>`;
    for (const allowed_mentions of [undefined, { parse: [] }, { users: [ada.id] }]) {
      await post({ content, allowed_mentions });
    }
    expect(discord.messagesFor(ada).map(({ pings }) => pings)).toEqual([['everyone', ada.id], [], [ada.id]]);
    guild.lockChannel(guild.channel, bot, ['SendMessages']);
    expect(await post({ content })).toBe(50013);
    guild.lockChannel(guild.channel, bot);
    expect(await post({ content })).toBe(50001);

    expect(await codeOf(client.users.send(ada.id, 'Hi'))).toBe('accepted');
    ada.dmsOpen = false;
    expect(await codeOf(client.users.send(ada.id, 'Hi'))).toBe(50007);
    guild.leave(ada);
    expect(await codeOf(client.users.send(ada.id, 'Hi'))).toBe(50278);
    const stranger = new REST({ api: discord.apiUrl }).setToken('wrong');
    await expect(stranger.get(Routes.user())).rejects.toMatchObject({ status: 401 });
  });

  it('enforces permissions and the role hierarchy', async () => {
    const { bot, owner, ada, guild, botRole, role, rest } = await setUp();
    const give = (user, { id }) => codeOf(rest.put(Routes.guildMemberRole(guild.id, user.id, id)));
    const kick = (user) => codeOf(rest.delete(Routes.guildMember(guild.id, user.id)));
    expect(await give(ada, guild.addRole('Above', { position: 200 }))).toBe(50013);
    expect(await give(ada, guild.addRole('Booster', { managed: true }))).toBe(50013);
    expect(await give(ada, { id: '1' })).toBe(10011);
    expect(await kick(owner)).toBe(50013);
    expect(await kick(ada)).toBe('accepted');
    expect(await give(ada, role)).toBe(10007);
    expect(await codeOf(rest.get(Routes.guildMembers(guild.id)))).toBe(50001);
    guild.updateRole(botRole, { permissions: [] });
    expect(await give(owner, role)).toBe(50013);
    guild.removeBot(bot);
    expect(await give(owner, role)).toBe(10004);
  });

  it('sends members and DMs to a bot with those intents, each on the right shard', async () => {
    const intents = [Intent.GuildMembers, Intent.DirectMessages];
    await expect(setUp({ intents })).rejects.toThrow(/disallowed intents/i);
    const { discord, bot, ada, guild, client } = await setUp({ intents, membersIntent: true, shardCount: 2 });
    guild.join(discord.addUser('Ben'), { pending: true });
    const [member] = await once(client, 'guildMemberAdd');
    expect(member.pending).toBe(true);
    expect(member.guild.shardId).toBe(Number((BigInt(guild.id) >> 22n) % 2n));
    const page = await member.guild.members.list({ after: ada.id, limit: 5 });
    expect([...page.keys()]).toEqual([member.id]);

    discord.sendDm(ada, bot, 'Hello', { name: 'id.png', data: 'x' });
    const [message] = await once(client, 'messageCreate');
    expect([message.content, message.attachments.size]).toEqual(['Hello', 1]);
  });

  it('replays missed events on resume, and injects faults', async () => {
    const { discord, bot, ada, guild, client, rest, consent } = await setUp();
    discord.dropGateway();
    guild.addRole('Missed');
    const [[created]] = await Promise.all([once(client, 'roleCreate'), once(client, 'shardResume')]);
    expect(created.name).toBe('Missed');

    const faults = [{ status: 429, retryAfter: 0.05 }, { status: 502 }];
    discord.intercept = () => sleep(1, faults.shift());
    await rest.get(Routes.guild(guild.id));
    expect(discord.requests.slice(-3).map(({ status }) => status)).toEqual([429, 502, 200]);

    discord.duplicateEvents = true;
    const replies = [];
    client.on('interactionCreate', (interaction) => replies.push(codeOf(interaction.reply('Once'))));
    await consent();
    await vi.waitFor(() => expect(replies).toHaveLength(2));
    expect((await Promise.all(replies)).sort()).toEqual([40060, 'accepted']);

    await client.destroy();
    await expect(discord.command(ada, bot, 'consent')).rejects.toThrow('not connected');
  });

  it('takes 50 to 250 ms over a call, unless told otherwise', async () => {
    const discord = await DiscordSandbox.start();
    onTestFinished(() => discord.close());
    expect(discord.latency.range).toEqual([50, 250]);
    const startedAt = performance.now();
    await fetch(`${discord.apiUrl}/v10/users/@me`);
    expect(performance.now() - startedAt).toBeGreaterThan(45);
  });

  it('lets others act just before a call takes effect, and while its answer travels', async () => {
    const { discord, ada, guild, role, call } = await setUp();
    discord.latency.range = [200, 200];
    const other = guild.addRole('Other');
    const times = [performance.now()];
    const reached = new Promise<void>((resolve) => {
      discord.intercept = () => {
        times.push(performance.now());
        guild.giveRole(ada, role);
        setImmediate(resolve);
        return undefined;
      };
    });
    const look = call('GET', Routes.guildMember(guild.id, ada.id));
    await reached;
    guild.giveRole(ada, other);
    expect(await discord.drained()).toBe(false);
    expect((await look).roles).toEqual([role.id]);
    expect(times[1] - times[0]).toBeGreaterThan(95);
    expect(performance.now() - times[1]).toBeGreaterThan(95);
  });

  it('delays events, in order and as they were when they happened', async () => {
    const { discord, guild, role, client } = await setUp();
    await vi.waitFor(async () => expect(await discord.drained()).toBe(true));
    const heard = [];
    client.on('roleUpdate', (_, { name }) => heard.push(name));
    const draws = [1, 0, 0.5];
    discord.latency.range = [50, 250];
    discord.latency.random = () => draws.shift() ?? 0;
    const [activity, startedAt] = [discord.activity, performance.now()];
    for (const name of ['Slow', 'Fast', 'Middling']) guild.updateRole(role, { name });
    expect(discord.activity).toBe(activity + 3);
    expect(await discord.drained()).toBe(false);
    await once(client, 'roleUpdate');
    expect(performance.now() - startedAt).toBeGreaterThan(200);
    await vi.waitFor(async () => expect(await discord.drained()).toBe(true));
    expect(heard).toEqual(['Slow', 'Fast', 'Middling']);
  });

  it('keeps an event that is on its way through a resume', async () => {
    const { discord, guild, client } = await setUp();
    const heard = [];
    client.on('roleCreate', ({ name }) => heard.push(name));
    guild.addRole('On its way');
    discord.dropGateway();
    await once(client, 'shardResume');
    expect(heard).toEqual(['On its way']);
  });

  it('answers as many handshakes with 503 as it is told to', async () => {
    const { discord } = await setUp();
    const shake = async () => {
      const socket = new WebSocket(discord.apiUrl.replace('http', 'ws'));
      await once(socket, 'open');
      socket.close();
    };
    discord.failHandshakes = 2;
    await expect(shake()).rejects.toThrow('503');
    await expect(shake()).rejects.toThrow('503');
    await shake();
    expect(discord.failHandshakes).toBe(0);
  });

  it.each(['ViewChannel', 'SendMessages', 'UseApplicationCommands'] as const)(
    'offers no command without %s, not even one that the user installed',
    async (permission) => {
      const { discord, bot, ada, guild } = await setUp();
      discord.install(ada, bot);
      guild.lockChannel(guild.channel, ada, [permission]);
      await expect(discord.command(ada, bot, 'consent', {}, guild.channel)).rejects.toThrow('is not offered');
    },
  );

  it('passes DMs with no server in common only while the app is installed', async () => {
    const { discord, bot, ada, guild, client, consent } = await setUp();
    guild.leave(ada);
    await expect(discord.command(ada, bot, 'consent')).rejects.toThrow('is not offered');
    expect(() => discord.sendDm(ada, bot, 'Hello')).toThrow('has not installed');

    discord.install(ada, bot);
    expect(await codeOf(client.users.send(ada.id, 'Hi'))).toBe('accepted');
    const [interaction] = await consent();
    expect(interaction.authorizingIntegrationOwners).toMatchObject({ 1: ada.id });
    ada.dmsOpen = false;
    expect(await codeOf(client.users.send(ada.id, 'Hi'))).toBe(50007);
    discord.uninstall(ada, bot);
    expect(await codeOf(client.users.send(ada.id, 'Hi'))).toBe(50278);
  });

  it('limits opening DMs for the whole bot, and can refuse them for long', async () => {
    const { discord, bot, call } = await setUp();
    const open = () => call('POST', Routes.userChannels(), { recipient_id: discord.addUser('New').id });
    // Windows end only when the test moves this on.
    let now = performance.now();
    vi.spyOn(performance, 'now').mockImplementation(() => now);
    const burst = async (length) => {
      now += 1000;
      return (await Promise.all(Array.from({ length }, open)))
        .map(({ status, code }) => code ?? status)
        .sort();
    };
    expect(await burst(6)).toEqual([200, 200, 200, 200, 200, 429]);
    for (let opened = 5; opened < DMS_BEFORE_40003.calls; opened += 5)
      expect(await burst(5)).toEqual(Array(5).fill(200));
    expect(await burst(1)).toEqual([40003]);
    discord.limitsOpeningDms = false;
    expect(await burst(6)).toEqual(Array(6).fill(200));
    discord.limitsOpeningDms = true;

    now += MINUTE;
    bot.dmRefusal = 'tooFast';
    expect(await open()).toMatchObject({ status: 400, code: 40003 });
    bot.dmRefusal = 'longLimit';
    expect(await open()).toMatchObject({ status: 429, retry_after: 600 });
    bot.dmRefusal = undefined;
    expect(await open()).toMatchObject({ status: 200 });
  });

  it('dates messages by its clock, and limits edits of those over an hour old', async () => {
    const { discord, ada, guild, call, skip } = await setUp();
    skip(DAY);
    const { id, timestamp } = await call('POST', Routes.channelMessages(guild.channel.id), {
      content: 'New',
    });
    expect(Date.parse(timestamp) - Date.now()).toBeGreaterThan(DAY - MINUTE);
    const edit = (content) => call('PATCH', Routes.channelMessage(guild.channel.id, id), { content });
    skip(HOUR - MINUTE);
    expect((await edit('Young')).status).toBe(200);
    skip(2 * MINUTE);
    for (const content of 'abc') expect((await edit(content)).status).toBe(200);
    expect(await edit('d')).toMatchObject({ status: 429, code: 30046, retry_after: expect.any(Number) });
    const [{ content, createdAt, editedAt }] = discord.messagesFor(ada);
    expect([content, createdAt.toISOString()]).toEqual(['c', timestamp]);
    expect(+editedAt - +createdAt).toBeGreaterThan(HOUR);
  });

  it('archives an idle thread, where nothing can be edited until someone posts', async () => {
    const { discord, bot, ada, guild, call, skip, consent } = await setUp();
    const thread = guild.addThread('Start here');
    const post = () => call('POST', Routes.channelMessages(thread.id), { content: 'Panel' });
    const { id } = await post();
    const edit = () => call('PATCH', Routes.channelMessage(thread.id, id), { content: 'Edited' });
    const [interaction] = await consent(thread);
    expect(interaction.channel.parentId).toBe(guild.channel.id);

    skip(DAY - MINUTE);
    expect(guild.isArchived(thread)).toBe(false);
    skip(2 * MINUTE);
    expect((await edit()).code).toBe(50083);
    expect((await call('GET', Routes.channel(thread.id))).thread_metadata.archived).toBe(true);
    await post();
    expect((await edit()).status).toBe(200);
    guild.archive(thread);
    expect((await edit()).code).toBe(50083);
    expect(discord.messagesFor(ada).map(({ content }) => content)).toEqual(['Edited', 'Panel']);

    guild.lockChannel(guild.channel, bot, ['SendMessages']);
    expect((await post()).status).toBe(200);
    guild.lockChannel(guild.channel, bot, ['SendMessagesInThreads']);
    expect((await post()).code).toBe(50013);
    guild.deleteChannel(guild.channel);
    expect((await post()).code).toBe(10003);
  });

  it('gives roles through Onboarding, and counts their holders with no intent', async () => {
    const { ada, guild, botRole, role, rest } = await setUp();
    const onboarding = () => rest.get(Routes.guildOnboarding(guild.id));
    const counts = () => rest.get(`/guilds/${guild.id}/roles/member-counts`);
    expect(await onboarding()).toMatchObject({ enabled: false, prompts: [] });
    expect(await counts()).toEqual({ [botRole.id]: 1, [role.id]: 0 });
    guild.onboardingRoles.add(role);
    guild.onboard(ada);
    expect(await onboarding()).toMatchObject({
      enabled: true,
      prompts: [{ options: [{ role_ids: [role.id] }] }],
    });
    expect(await counts()).toEqual({ [botRole.id]: 1, [role.id]: 1 });
  });

  it("starts a bot's role at the bottom, each time that it is added", async () => {
    const { bot, ada, guild, role, rest } = await setUp();
    const give = () => codeOf(rest.put(Routes.guildMemberRole(guild.id, ada.id, role.id)));
    guild.removeBot(bot);
    const botRole = guild.addBot(bot, ['ManageRoles']);
    expect(await give()).toBe(50013);
    guild.updateRole(botRole, { position: 2 });
    expect(await give()).toBe('accepted');
  });

  it('keeps a ban until it is lifted', async () => {
    const { ada, guild } = await setUp();
    guild.ban(ada);
    expect(guild.isBanned(ada)).toBe(true);
    expect(() => guild.join(ada)).toThrow('is banned');
    guild.unban(ada);
    guild.join(ada);
    expect([guild.isBanned(ada), guild.isMember(ada)]).toEqual([false, true]);
  });

  it("names the bot behind a change, and not behind a listener's answer to it", async () => {
    const { discord, bot, ada, guild, role, rest, consent } = await setUp();
    const changes: Change[] = [];
    discord.onChange((change) => {
      changes.push(change);
      if (change.action === 'given') guild.takeRole(ada, role);
    });
    await (await consent())[0].reply('Card');
    await rest.put(Routes.guildMemberRole(guild.id, ada.id, role.id));
    await rest.delete(Routes.guildMember(guild.id, ada.id));
    guild.join(ada);
    expect(changes.map(({ action, by }) => [action, by])).toEqual([
      ['created', bot],
      ['given', bot],
      ['taken', undefined],
      ['left', bot],
      ['joined', undefined],
    ]);
  });

  it('stages a server with a read-only channel, no provider and a role still to raise', async () => {
    const { discord } = await setUp();
    const stage = new DiscordStage(discord);
    const { consumer, provider } = stage.bots;
    const rest = new REST({ api: discord.apiUrl }).setToken(consumer.token);
    await rest.put(Routes.applicationCommands(consumer.id), { body: commands });
    const [admin, member] = [stage.addPerson('Admin'), stage.addPerson('Member')];
    const room = stage.addRoom('Club', admin, { provider: false, raised: false });
    room.join(member);
    expect(room.guild.isMember(provider)).toBe(false);

    const give = () => codeOf(rest.put(Routes.guildMemberRole(room.guild.id, member.user.id, room.role.id)));
    expect(await give()).toBe(50013);
    room.raiseBot();
    expect(await give()).toBe('accepted');
    room.setBotPresent(false);
    room.setBotPresent(true);
    expect(await give()).toBe(50013);

    room.channel = room.addPanelChannel();
    await rest.post(Routes.channelMessages(room.channel.id), { body: { content: 'Panel' } });
    expect(member.messages().map(({ text }) => text)).toEqual(['Panel']);
    await expect(member.command('consumer', 'consent', {}, room)).rejects.toThrow('is not offered');
    // The admin's command is sent, though no bot is there to answer it.
    await expect(admin.command('consumer', 'consent', {}, room)).rejects.toThrow('is not connected');
  });

  it.skipIf(!sharedDir)('finds requests that depart from the spec', () => {
    const path = '/channels/1/messages';
    expect(
      discordViolations([
        { method: 'POST', path, body: { content: 'Fine' } },
        { method: 'POST', path, body: { components: [row({ ...button('a'), label: 'x'.repeat(81) })] } },
        { method: 'GET', path: '/guilds/1/members', query: { limit: '1001' } },
        { method: 'GET', path: '/guilds/undefined' },
        { method: 'GET', path: '/nowhere' },
      ]),
    ).toEqual([
      expect.stringContaining('label'),
      expect.stringContaining('query/limit'),
      expect.stringContaining('path/guild_id'),
      expect.stringContaining('no such operation'),
    ]);
  });
});
