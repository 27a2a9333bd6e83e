import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { Api, Bot, InlineKeyboard, InputFile } from 'grammy';
import type { Update } from 'grammy/types';
import { afterEach, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { pause } from '../../runtime/jobs/loop.js';
import { until } from '../sandbox/stage.js';
import { type Change, type Chat, TelegramSandbox, type User } from '../sandbox/telegram/index.js';
import { MEMBER_LIMITS } from '../sandbox/telegram/limits.js';
import { PERMISSIONS } from '../sandbox/telegram/standing.js';
import { type TelegramRoom, TelegramStage } from '../sandbox/telegram-stage.js';
import { sharedDir } from './support/shared.js';
import { telegramViolations } from './support/telegram-spec.js';

let sandbox: TelegramSandbox;
let stage: TelegramStage;
let room: TelegramRoom;
let chat: Chat;
let ada: User;
let api: Api;
let seconds: number;

beforeEach(async () => {
  sandbox = await TelegramSandbox.start();
  sandbox.latency.range = [1, 4];
  sandbox.loseNothing();
  seconds = 1_800_000_000;
  sandbox.clock = () => new Date(seconds * 1000);
  stage = new TelegramStage(sandbox);
  room = stage.addRoom('Club', stage.addPerson('Owner'));
  chat = room.chat;
  ada = sandbox.addUser('Ada');
  api = new Api(stage.bots.consumer.token, { apiRoot: sandbox.apiUrl });
  await api.deleteWebhook({ drop_pending_updates: true });
});
afterEach(() => sandbox.close());

const refused = (call: Promise<unknown>, error_code: number, words = '') =>
  expect(call).rejects.toMatchObject({ error_code, description: expect.stringContaining(words) });

/** Takes and confirms every update, and waits for those that are on their way. */
async function drain() {
  const updates: Update[] = [];
  while (stage.bots.consumer.updates.size > 0)
    updates.push(...(await api.getUpdates({ offset: (updates.at(-1)?.update_id ?? 0) + 1 })));
  return updates;
}

const hear = (...allowed_updates: ('chat_member' | 'message')[]) => api.getUpdates({ allowed_updates });
const memberUpdates = async () => (await drain()).flatMap(({ chat_member }) => chat_member ?? []);

async function listen(handler: RequestListener) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

test('refuses a wrong token and whatever is too big', async () => {
  await refused(new Api('1:wrong', { apiRoot: sandbox.apiUrl }).getMe(), 401);
  await refused(api.sendMessage(chat.id, 'x'.repeat(4097)), 400, 'too long');
  await refused(api.sendMessage(chat.id, 'x', { entities: [{ type: 'bold', offset: 0, length: 2 }] }), 400);
  const reply_markup = new InlineKeyboard().text('Go', 'é'.repeat(33));
  await refused(api.sendMessage(chat.id, 'x', { reply_markup }), 400, 'BUTTON_DATA_INVALID');
  await refused(api.setMyCommands([{ command: 'my-data', description: 'x' }]), 400, 'BOT_COMMAND_INVALID');
  await refused(api.sendMessage(chat.id, 'x', { message_thread_id: 99 }), 400, 'thread not found');
  const { message_id } = await api.sendMessage(chat.id, 'x', { message_thread_id: chat.addTopic('News') });
  await refused(api.editMessageText(chat.id, message_id, 'x'), 400, 'not modified');
  seconds += 48 * 3600;
  await refused(api.deleteMessage(chat.id, message_id), 400, "can't be deleted");
});

test('a bot writes first only for five minutes, while a join request is open', async () => {
  await refused(api.sendMessage(ada.id, 'Hi'), 403, 'initiate');
  chat.requestToJoin(ada, { queryId: 'q' });
  await api.raw.answerChatJoinRequestQuery({ chat_join_request_query_id: 'q', result: 'queue' });
  await api.sendMessage(ada.id, 'Hi');
  seconds += 301;
  await refused(api.sendMessage(ada.id, 'Hi'), 403);
  await api.declineChatJoinRequest(chat.id, ada.id);
  await refused(api.approveChatJoinRequest(chat.id, ada.id), 400, 'HIDE_REQUESTER_MISSING');
  chat.requestToJoin(ada);
  await api.approveChatJoinRequest(chat.id, ada.id);
  await refused(api.approveChatJoinRequest(chat.id, ada.id), 400, 'USER_ALREADY_PARTICIPANT');
  await refused(api.sendMessage(ada.id, 'Hi'), 403);
  sandbox.send(ada, stage.bots.consumer, '/start');
  await api.sendMessage(ada.id, 'Hi');
  sandbox.block(ada, stage.bots.consumer);
  await refused(api.sendMessage(ada.id, 'Hi'), 403, 'blocked');
});

test('restrictions persist, lapse, and lift only in full', async () => {
  const member = () => api.getChatMember(chat.id, ada.id);
  await api.restrictChatMember(chat.id, ada.id, {}, { until_date: seconds + 60 });
  chat.join(ada);
  expect(await member()).toMatchObject({ status: 'restricted', is_member: true, can_send_messages: false });
  seconds += 60;
  expect(chat.statusOf(ada)).toBe('member');
  await api.restrictChatMember(chat.id, ada.id, { can_send_messages: true }, { until_date: seconds + 29 });
  expect(await member()).toMatchObject({ status: 'restricted', until_date: 0 });
  await api.restrictChatMember(chat.id, ada.id, Object.fromEntries(PERMISSIONS.map((name) => [name, true])));
  await api.unbanChatMember(chat.id, ada.id, { only_if_banned: true });
  expect(chat.statusOf(ada)).toBe('member');
  await api.unbanChatMember(chat.id, ada.id);
  expect(chat.statusOf(ada)).toBe('left');
  await refused(api.restrictChatMember(chat.id, chat.owner.id, {}), 400, 'owner');
  room.setBotAllowed(false);
  await refused(api.banChatMember(chat.id, ada.id), 400, 'not enough rights');
  room.setBotPresent(false);
  await refused(api.getChat(chat.id), 403);
});

test('an upgrade changes the id', async () => {
  const group = stage.addRoom('Small', room.admin, { type: 'group' }).chat;
  const { id } = group;
  await refused(api.restrictChatMember(id, ada.id, {}), 400, 'only for supergroups');
  await drain();
  group.upgrade();
  await expect(api.getChat(id)).rejects.toMatchObject({ parameters: { migrate_to_chat_id: group.id } });
  expect(await drain()).toMatchObject([
    { message: { chat: { id, type: 'group' }, migrate_to_chat_id: group.id } },
    { message: { chat: { id: group.id }, migrate_from_chat_id: id } },
  ]);
});

test('polling: chat_member is opt-in, and a second poller ends the first', async () => {
  chat.join(ada);
  expect(await drain()).toMatchObject([{ message: { new_chat_members: [{ id: ada.id }] } }]);
  const first = refused(api.getUpdates({ timeout: 30, allowed_updates: ['chat_member'] }), 409);
  await until('the poll', () => stage.bots.consumer.updates.listening);
  const second = api.getUpdates({ timeout: 30 });
  await first;
  sandbox.duplicateEvents = true;
  await api.banChatMember(chat.id, ada.id);
  const [update, again] = await second;
  expect(update?.chat_member?.from.id).toBe(stage.bots.consumer.id);
  expect(again).toEqual(update);
});

test('a webhook is retried until it succeeds, and shuts out polling', async () => {
  const received: unknown[] = [];
  const url = await listen(async (request, response) => {
    received.push([request.headers['x-telegram-bot-api-secret-token'], await json(request)]);
    response.writeHead(received.length === 1 ? 500 : 200).end();
  });
  await api.setWebhook(url, { secret_token: 's' });
  await refused(api.getUpdates(), 409);
  sandbox.send(chat.owner, chat, '/gate', { anonymous: true });
  await until('delivery', async () => (await api.getWebhookInfo()).pending_update_count === 0);
  const delivery = ['s', { message: { from: { id: 1087968824 }, sender_chat: { id: chat.id } } }];
  expect(received).toMatchObject([delivery, delivery]);
});

describe('time', () => {
  test('by default a call takes at least 50 ms', async () => {
    const fresh = await TelegramSandbox.start();
    onTestFinished(() => fresh.close());
    const client = new Api(fresh.addBot('Bot').token, { apiRoot: fresh.apiUrl });
    await client.getMe();
    const began = performance.now();
    await client.getMe();
    expect(performance.now() - began).toBeGreaterThan(47);
  });

  test('a call takes effect halfway, just after `intercept`, and its answer can be stale', async () => {
    chat.join(ada);
    sandbox.latency.range = [200, 200];
    const began = performance.now();
    let midway = 0;
    sandbox.intercept = () => {
      midway = performance.now();
      chat.restrict(ada);
      setTimeout(() => chat.ban(ada));
      return undefined;
    };
    const look = api.getChatMember(chat.id, ada.id);
    await until('the effect', () => midway);
    expect(await sandbox.drained([])).toBe(false);
    expect([(await look).status, chat.statusOf(ada)]).toEqual(['restricted', 'kicked']);
    expect(Math.min(midway - began, performance.now() - midway)).toBeGreaterThan(95);
  });

  test('updates come late and in order, and tell of things as they were', async () => {
    await hear('chat_member');
    const dice = [1, 0, 0];
    sandbox.latency.range = [1, 300];
    sandbox.latency.random = () => dice.shift() ?? 0;
    const began = performance.now();
    chat.join(ada);
    chat.restrict(ada);
    chat.ban(ada);
    expect(await sandbox.drained([stage.bots.consumer])).toBe(false);
    await api.getUpdates({ timeout: 5 });
    expect(performance.now() - began).toBeGreaterThan(295);
    const statuses = (await memberUpdates()).map(({ new_chat_member }) => new_chat_member.status);
    expect(statuses).toEqual(['member', 'restricted', 'kicked']);
    expect(await sandbox.drained([stage.bots.consumer])).toBe(true);
  });

  test.each([
    [undefined, ['second', 'first']],
    [1, ['first', 'second']],
  ])('with max_connections %s, a webhook gets %j', async (max_connections, order) => {
    const handled: unknown[] = [];
    const url = await listen(async (request, response) => {
      const { message } = (await json(request)) as Update;
      if (message?.text === 'first') await pause(300);
      handled.push(message?.text);
      response.end();
    });
    await api.setWebhook(url, { max_connections });
    for (const text of ['first', 'second']) sandbox.send(chat.owner, chat, text);
    await until('delivery', () => sandbox.drained([stage.bots.consumer]));
    expect(handled).toEqual(order);
  });
});

describe('losses', () => {
  test('by default, the same few member updates and ephemeral messages go missing', async () => {
    const lost = async () => {
      const fresh = await TelegramSandbox.start();
      await fresh.close();
      const which = (lose: () => boolean) => [...Array(1000).keys()].filter(lose);
      const updates = (type: string) => which(() => fresh.loseUpdate(type));
      return [updates('message'), updates('chat_member'), which(fresh.loseEphemeral)];
    };
    const [messages, ...others] = await lost();
    expect(messages).toEqual([]);
    expect(others.map(({ length }) => length > 5 && length < 50)).toEqual([true, true]);
    expect(await lost()).toEqual([messages, ...others]);
  });

  test('a lost chat_member update leaves the "joined" message', async () => {
    await hear('chat_member', 'message');
    sandbox.loseUpdate = (type) => type === 'chat_member';
    chat.join(ada);
    expect(await drain()).toMatchObject([{ message: { new_chat_members: [{ id: ada.id }] } }]);
  });

  test('a lost ephemeral message is sent with success, and nobody sees it', async () => {
    chat.seat(ada);
    for (const text of ['lost', 'seen']) {
      sandbox.loseEphemeral = () => text === 'lost';
      const options = { ephemeral_message_parameters: { receiver_user_id: ada.id } };
      expect(await api.sendMessage(chat.id, text, options)).toMatchObject({ text });
    }
    expect(sandbox.messagesFor(ada).flatMap(({ text }) => text || [])).toEqual(['seen']);
  });
});

test("a press opens only that bot's own link, and starts no conversation", async () => {
  chat.requestToJoin(ada);
  await api.sendMessage(ada.id, 'Hi', { reply_markup: new InlineKeyboard().text('Go') });
  seconds += 301;
  const answer = sandbox.press(ada, sandbox.messagesFor(ada)[0]!, 'Go');
  const { id } = (await drain()).at(-1)!.callback_query!;
  const [own, other] = [stage.bots.consumer, stage.bots.provider].map(
    ({ username }) => `https://t.me/${username}?start=x`,
  );
  await refused(api.answerCallbackQuery(id, { url: other }), 400, 'URL_INVALID');
  await refused(api.answerCallbackQuery(id, { url: 'https://example.test/' }), 400, 'URL_INVALID');
  await api.answerCallbackQuery(id, { url: own });
  expect((await answer).url).toBe(own);
  await refused(api.sendMessage(ada.id, 'Hi'), 403, 'initiate');
});

describe('join requests', () => {
  test('an approval can fail for good', async () => {
    await refused(api.approveChatJoinRequest(chat.id, ada.id), 400, 'USER_ID_INVALID');
    chat.requestToJoin(ada);
    ada.unapprovable = 'tooManyChats';
    await refused(api.approveChatJoinRequest(chat.id, ada.id), 400, 'USER_CHANNELS_TOO_MUCH');
    expect(() => chat.approveJoinRequest(ada)).toThrow('cannot be approved');
    await api.sendMessage(ada.id, 'Sorry');
    ada.unapprovable = 'deactivated';
    await refused(api.approveChatJoinRequest(chat.id, ada.id), 403, 'user is deactivated');
    await refused(api.sendMessage(ada.id, 'Sorry'), 403, 'user is deactivated');
    expect([chat.isMember(ada), chat.hasJoinRequest(ada)]).toEqual([false, true]);
  });

  test('an old link, "Add members" and another admin all pass them by', async () => {
    const [bob, eve, captcha] = [sandbox.addUser('Bob'), sandbox.addUser('Eve'), sandbox.addBot('Captcha')];
    chat.joinByRequest = true;
    await hear('chat_member');
    chat.joinByLink(ada);
    chat.add(bob, { by: ada });
    chat.requestToJoin(eve);
    chat.approveJoinRequest(eve, { by: captcha });
    const joined = ({ id }: User) => ({ new_chat_member: { status: 'member', user: { id } } });
    expect(await memberUpdates()).toMatchObject([
      { ...joined(ada), from: { id: ada.id }, invite_link: { creates_join_request: false } },
      { ...joined(bob), from: { id: ada.id } },
      { ...joined(eve), from: { id: captcha.id }, via_join_request: true },
    ]);
  });
});

test.each([
  ['restricting', (id: number, { id: user }: User) => api.restrictChatMember(id, user, {})],
  ['approving', (id: number, { id: user }: User) => api.approveChatJoinRequest(id, user)],
] as const)('%s is limited in each chat', async (kind, call) => {
  const other = stage.addRoom('Other', room.admin).chat;
  const crowd = Array.from({ length: MEMBER_LIMITS[kind].calls }, () => sandbox.addUser('Joiner'));
  for (const user of [...crowd, ada]) chat.requestToJoin(user);
  other.requestToJoin(ada);
  await Promise.all(crowd.map((user) => call(chat.id, user)));
  await refused(call(chat.id, ada), 429, 'retry after');
  expect(chat.statusOf(ada)).toBe('left');
  await call(other.id, ada);
});

describe('other admins', () => {
  const steps = async () =>
    (await memberUpdates()).map(
      ({ from, old_chat_member, new_chat_member }) =>
        `${from.first_name}: ${old_chat_member.status} to ${new_chat_member.status}`,
    );

  test('a restriction or an unban overwrites a ban, and the update says so', async () => {
    const captcha = sandbox.addBot('Captcha');
    const changes: Change[] = [];
    await hear('chat_member');
    sandbox.onChange((change) => changes.push(change));
    chat.ban(ada, { by: captcha });
    await api.restrictChatMember(chat.id, ada.id, {});
    await api.restrictChatMember(chat.id, ada.id, {});
    chat.ban(ada);
    await api.unbanChatMember(chat.id, ada.id);
    await api.unbanChatMember(chat.id, ada.id);
    expect(await steps()).toEqual([
      'Captcha: left to kicked',
      'Gate bot: kicked to restricted',
      'Owner: restricted to kicked',
      'Gate bot: kicked to left',
    ]);
    expect(changes.map((each) => each.type === 'member' && [each.by.name, each.before.status])).toEqual([
      ['Captcha', 'left'],
      ['Gate bot', 'kicked'],
      ['Owner', 'restricted'],
      ['Gate bot', 'kicked'],
    ]);
  });

  test("a kick is a short ban, and lifts a moderator's that lands in its second", async () => {
    chat.seat(ada);
    await hear('chat_member');
    const kick = api.unbanChatMember(chat.id, ada.id);
    await until('the short ban', () => !chat.isMember(ada));
    expect(chat.standingOf(ada)).toEqual({ status: 'kicked', until: seconds + 60 });
    chat.ban(ada);
    await kick;
    expect(await steps()).toEqual([
      'Gate bot: member to kicked',
      'Owner: kicked to kicked',
      'Gate bot: kicked to left',
    ]);
  });

  test('a mute that repeats ours cannot be seen', async () => {
    chat.seat(ada);
    await hear('chat_member');
    await api.restrictChatMember(chat.id, ada.id, {});
    chat.restrict(ada);
    expect(await steps()).toEqual(['Gate bot: member to restricted']);
  });

  test('only a ban on a channel stops its owner from writing as one', async () => {
    const [first, second] = ['First', 'Second'].map((name) =>
      sandbox.addChat(name, ada, { type: 'channel' }),
    );
    const write = (asChannel?: Chat) => () => sandbox.send(ada, chat, 'Hi', { asChannel });
    chat.seat(ada);
    chat.restrict(ada);
    expect(write()).toThrow('Ada cannot write');
    expect(write(first)().senderChat).toBe(first);
    await api.banChatSenderChat(chat.id, first!.id);
    expect(write(first)).toThrow('First cannot write');
    expect(write(second)).toThrow('Second cannot write');
    await api.unbanChatSenderChat(chat.id, first!.id);
    expect(chat.canSendAs(first!)).toBe(true);
    room.setBotAllowed(false);
    await refused(api.banChatSenderChat(chat.id, first!.id), 400, 'not enough rights');
  });

  test("a bot deletes a member's message only with the right, and for 48 hours", async () => {
    chat.seat(ada);
    const [first, second] = [sandbox.send(ada, chat, 'One'), sandbox.send(ada, chat, 'Two')];
    chat.promote(stage.bots.consumer, ['can_restrict_members']);
    await refused(api.deleteMessage(chat.id, first.id), 400, "can't be deleted");
    room.setBotAllowed(true);
    seconds += 48 * 3600 - 1;
    await api.deleteMessage(chat.id, first.id);
    seconds += 1;
    await refused(api.deleteMessage(chat.id, second.id), 400, "can't be deleted");
    expect([first, second].map(({ id }) => chat.messages.has(id))).toEqual([false, true]);
  });
});

describe('permissions', () => {
  async function stored(given: object, use_independent_chat_permissions: boolean) {
    await api.restrictChatMember(chat.id, ada.id, given, { use_independent_chat_permissions });
    const member = await api.getChatMember(chat.id, ada.id);
    return PERMISSIONS.filter((name) => member[name]);
  }

  test('some imply others, unless they are independent', async () => {
    expect(await stored({ can_send_polls: true }, true)).toEqual(['can_send_polls']);
    expect(await stored({ can_send_polls: true }, false)).toEqual(['can_send_messages', 'can_send_polls']);
    expect(await stored({ can_add_web_page_previews: true }, true)).toEqual(['can_add_web_page_previews']);
    expect(await stored({ can_add_web_page_previews: true }, false)).toEqual(
      expect.arrayContaining(['can_send_messages', 'can_send_audios', 'can_send_voice_notes']),
    );
  });

  test('three follow an older one when they are omitted', async () => {
    expect(await stored({ can_send_messages: true, can_pin_messages: true }, true)).toEqual([
      'can_send_messages',
      'can_react_to_messages',
      'can_edit_tag',
      'can_pin_messages',
      'can_manage_topics',
    ]);
    expect(await stored({ can_send_messages: true, can_react_to_messages: false }, true)).toEqual([
      'can_send_messages',
    ]);
  });

  test("the chat's own limit everyone but its admins", async () => {
    chat.seat(ada);
    chat.permissions = ['can_invite_users'];
    expect([chat.canSend(ada), chat.canSend(chat.owner)]).toEqual([false, true]);
    expect((await api.getChat(chat.id)).permissions).toMatchObject({ can_send_messages: false });
    expect(await stored({ can_invite_users: true, can_change_info: true }, true)).toEqual([
      'can_invite_users',
    ]);
  });

  test.each([
    [30, true],
    [366 * 86_400, true],
    [366 * 86_400 + 1, false],
  ])('an end %i s away is kept: %s', async (away, kept) => {
    await api.restrictChatMember(chat.id, ada.id, {}, { until_date: seconds + away });
    expect(await api.getChatMember(chat.id, ada.id)).toMatchObject({ until_date: kept ? seconds + away : 0 });
  });
});

test('files arrive and download intact', async () => {
  const data = Buffer.from([0, 13, 10, 13, 10, 200, 255]);
  await refused(api.sendPhoto(chat.id, new InputFile(data), { caption: 'x'.repeat(1025) }), 400, 'caption');
  const { document, caption } = await api.sendDocument(chat.id, new InputFile(data, 'a é.csv'), {
    caption: '18',
  });
  expect([document.file_name, caption]).toEqual(['a é.csv', '18']);
  const { file_path } = await api.getFile(document.file_id);
  const response = await fetch(`${sandbox.apiUrl}/file/bot${api.token}/${file_path}`);
  expect([Buffer.from(await response.arrayBuffer()), sandbox.downloads]).toEqual([data, 1]);
});

test('a person follows a pointer, presses buttons and answers a prompt', async () => {
  // This person is far quicker than a real one, and this bot heeds no limit.
  sandbox.windows.scale = 0.0001;
  const bot = new Bot(api.token, { client: { apiRoot: sandbox.apiUrl } });
  bot.on('message:text', async (ctx) => {
    const reply_markup =
      ctx.chat.type === 'private'
        ? new InlineKeyboard().text('Edit').text('Ask').text('Alert')
        : new InlineKeyboard().url('Continue in private', `https://t.me/${ctx.me.username}?start=abc`);
    await ctx.reply('Unrelated');
    await ctx.reply(ctx.msg.text, { reply_markup, reply_parameters: { message_id: ctx.msg.message_id } });
  });
  bot.on('callback_query:data', async (ctx) => {
    const { data } = ctx.callbackQuery;
    if (data === 'Edit') await ctx.editMessageText('Edited');
    if (data === 'Ask') await ctx.reply('When?', { reply_markup: { force_reply: true } });
    await ctx.answerCallbackQuery(data === 'Alert' ? 'No' : undefined);
  });
  const running = bot.start();
  const { admin } = room;
  const card = await admin.command('consumer', 'verify', {}, room);
  expect(card).toMatchObject({ text: '/start abc', private: true });
  expect((await admin.press(card, 'Alert')).text).toBe('No');
  expect((await admin.press(card, 'Ask', 'Today')).text).toBe('Today');
  expect(await admin.press(card, 'Edit')).toMatchObject({ id: card.id, text: 'Edited', buttons: [] });
  const channel = stage.addRoom('News', admin, { type: 'channel' });
  expect((await channel.setUp(18, { note: 'a b', open: false })).text).toBe(
    `/gate setup 18 note="a b" open=no chat=${channel.chat.id}`,
  );
  await bot.stop();
  await running;
});

test.skipIf(!sharedDir)('the spec check passes good requests and catches bad ones', async () => {
  const reply_markup = new InlineKeyboard().text('Go');
  await api.sendDocument(chat.id, new InputFile(Buffer.from('x')), { reply_markup, protect_content: true });
  await api.setMyCommands([], { scope: { type: 'chat', chat_id: chat.id } });
  expect(telegramViolations(sandbox.requests)).toEqual([]);
  expect(
    telegramViolations([
      { method: 'sendSpam', params: {} },
      { method: 'banChatMember', params: { user_id: '1', why: 'x' } },
      {
        method: 'sendMessage',
        params: { chat_id: 1, text: 'x', reply_markup: { inline_keyboard: [[{ text: 1 }]] } },
      },
      { method: 'setMyCommands', params: { commands: [], scope: { type: 'everyone' } } },
    ]),
  ).toEqual([
    'sendSpam: no such method',
    'banChatMember: params.why is unknown',
    'banChatMember: params.chat_id is missing',
    'banChatMember: params.user_id must be Integer',
    'sendMessage: params.reply_markup.inline_keyboard[0][0].text must be String',
    'setMyCommands: params.scope.type must be default',
  ]);
});
