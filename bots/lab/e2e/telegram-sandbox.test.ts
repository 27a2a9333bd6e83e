import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { Api, Bot, InlineKeyboard, InputFile } from 'grammy';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { until } from '../sandbox/stage.js';
import { type Chat, TelegramSandbox, type User } from '../sandbox/telegram/index.js';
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

async function drain() {
  const updates = await api.getUpdates();
  await api.getUpdates({ offset: (updates.at(-1)?.update_id ?? 0) + 1 });
  return updates;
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
  const server = createServer(async (request, response) => {
    received.push([request.headers['x-telegram-bot-api-secret-token'], await json(request)]);
    response.writeHead(received.length === 1 ? 500 : 200).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  await api.setWebhook(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`, { secret_token: 's' });
  await refused(api.getUpdates(), 409);
  sandbox.send(chat.owner, chat, '/gate', { anonymous: true });
  await until('delivery', async () => (await api.getWebhookInfo()).pending_update_count === 0);
  server.close().closeAllConnections();
  const delivery = ['s', { message: { from: { id: 1087968824 }, sender_chat: { id: chat.id } } }];
  expect(received).toMatchObject([delivery, delivery]);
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
