import type { KeyboardButton } from 'grammy/types';
import { download, isMedia } from '../chat/attachments.js';
import type { Attachment, Call, Command, Options, Reply } from '../chat/chat.js';
import {
  answer,
  checkPermission,
  findAction,
  readingLocale,
  runAction,
  runCommand,
} from '../chat/dispatch.js';
import { startLink } from '../chat/invites.js';
import { renderPlain } from '../chat/messages/render.js';
import { say, type TextKey } from '../chat/messages/say.js';
import type { Log } from '../runtime/log.js';
import { call } from './api.js';
import { anonymousCall, groupCall, ownChannel, personalCall, remoteCall } from './calls.js';
import { accountOf, commandIn, matchCommand, readArguments, repliedTo } from './parse-command.js';
import { compose, type Destination, type Speaker } from './send.js';
import type { Turns } from './turns.js';
import { type IncomingMessage, isAsChannel, type Update, type User } from './update-schema.js';
import { whichMember } from './which-member.js';

/** Answers commands and other messages. Nothing personal is ever said in a group. */

/** Admin bots receive every message in their groups. Only our own commands are kept. */
export function isForUs(
  { bot, username }: Speaker,
  { message, channel_post, callback_query }: Update,
): boolean {
  const incoming = message ?? channel_post;
  if (!incoming) return callback_query !== undefined;
  const { chat, from, text, document, photo, video, chat_shared } = incoming;
  if (chat.type === 'private')
    return from !== undefined && (text ?? document ?? photo ?? video ?? chat_shared) !== undefined;
  // A channel is no admin here, and cannot be answered in private.
  const typed = isAsChannel(incoming) ? undefined : commandIn(incoming, username);
  return typed !== undefined && matchCommand(bot.commands, typed).command !== undefined;
}

function attachmentOf({ api }: Speaker, { document, photo, video }: IncomingMessage): Attachment | undefined {
  const file = document ?? photo?.at(-1) ?? video;
  if (!file) return undefined;
  return {
    size: file.file_size,
    isMedia: !document || isMedia(file.file_name, file.mime_type),
    async read(maxBytes) {
      const { file_path } = await call(api.getFile(file.file_id));
      const url = `${api.options?.apiRoot ?? 'https://api.telegram.org'}/file/bot${api.token}/${file_path}`;
      return download(url, maxBytes);
    },
  };
}

/** A link that runs a personal command in private. Such commands only show things, or ask to confirm. */
export function pointer(
  { username, bot }: Speaker,
  command: Command,
  chatId: number,
  member: string | undefined,
): Reply {
  const aboutChat = bot.commands.some(({ needs }) => needs);
  const payload = ['do', command.name, ...(aboutChat ? [chatId, /^\d{1,16}$/.exec(member ?? '')?.[0]] : [])]
    .filter(Boolean)
    .join('_');
  return {
    text: say('continuePrivately'),
    buttons: [{ label: say('continueButton'), url: startLink(username, payload) }],
  };
}

async function start(speaker: Speaker, from: User, payload: string, to: Destination): Promise<Reply> {
  const { api, bot } = speaker;
  const [verb, name, chat, member] = payload.split('_');
  const command = bot.commands.find((each) => verb === 'do' && each.name === name && !each.public);
  if (!command) {
    return findAction(bot, payload).action?.linkable
      ? runAction(bot, personalCall(from), payload)
      : bot.greet(personalCall(from));
  }
  const call = chat ? await remoteCall(api, from, chat) : personalCall(from);
  to.about = call.place?.ref;
  return runCommand(command, call, { member: member && accountOf(member) });
}

/** A private chat's id is shown nowhere, so the admin picks it. An age to set up travels as the request's id. */
function picker(to: Destination, command: Command, given: Record<string, string>): Reply {
  const { 'min-age': age, ...others } = given;
  const simple =
    command.name === 'gate setup' && Object.keys(others).length === 0 && /^\d{1,3}$/.test(age ?? '');
  const button = (label: TextKey, chat_is_channel: boolean): KeyboardButton[] => [
    {
      text: renderPlain(say(label), to.locale, 64),
      request_chat: { request_id: 2 * (simple ? Number(age) : 0) + Number(chat_is_channel), chat_is_channel },
    },
  ];
  to.keyboard = {
    keyboard: [button('pickChannelButton', true), button('pickGroupButton', false)],
    one_time_keyboard: true,
    resize_keyboard: true,
  };
  return { text: say('pickChat') };
}

async function picked(
  { api, bot }: Speaker,
  from: User,
  { request_id, chat_id }: { request_id: number; chat_id: number },
  to: Destination,
): Promise<Reply> {
  const caller = await remoteCall(api, from, String(chat_id));
  const age = Math.floor(request_id / 2);
  to.about = caller.place?.ref;
  if (age > 0)
    return runCommand(
      bot.commands.find(({ name }) => name === 'gate setup'),
      caller,
      { 'min-age': age },
    );
  return {
    text: say('channelHowTo', {
      community: caller.place?.name ?? '',
      command: { code: `/gate status chat=${chat_id}` },
    }),
  };
}

async function replyTo(speaker: Speaker, message: IncomingMessage, to: Destination): Promise<Reply> {
  const { api, bot, username } = speaker;
  const { chat, sender_chat } = message;
  const from = sender_chat ? undefined : message.from;
  const inPrivate = chat.type === 'private';
  const file = attachmentOf(speaker, message);
  const typed = commandIn(message, username);
  if (from && message.chat_shared) return picked(speaker, from, message.chat_shared, to);
  if (from && !typed)
    return file ? bot.sent(personalCall(from), file) : bot.typed(personalCall(from), message.text ?? '');
  if (from && inPrivate && typed?.name === 'start') return start(speaker, from, typed.rest, to);

  const { command, rest } = matchCommand(bot.commands, typed ?? { name: '', rest: '' });
  if (!command) return { text: say('unknownCommand') };
  const {
    chat: named,
    rival,
    ...given
  } = readArguments(command.options ?? [], rest, inPrivate ? undefined : repliedTo(message));
  if (inPrivate && command.needs && !named) return picker(to, command, given);
  if (!inPrivate && !command.public && !rival) return pointer(speaker, command, chat.id, given.member);

  let call: Call;
  if (from && inPrivate) call = named ? await remoteCall(api, from, named) : personalCall(from);
  else if (from) call = groupCall(api, from, chat, to.threadId);
  else {
    call = anonymousCall(api, message, to.threadId);
    // Anyone can post in a group as their own channel. That makes them no admin here.
    if (isAsChannel(message)) call.may = async () => false;
  }
  if (rival) {
    await checkPermission(call, command.needs);
    return whichMember(`/${command.name} ${rest}`, given.member ?? '', rival);
  }
  if (inPrivate) to.about = call.place?.ref;
  const options: Options = { ...given };
  for (const { name, type } of command.options ?? []) {
    const value = given[name];
    if (type === 'file') options[name] = file;
    else if (type === 'account' && value) options[name] = accountOf(value);
    else if (type === 'channel' && value) options[name] = await ownChannel(api, from, value);
  }
  return runCommand(command, call, options);
}

export async function handleMessage(
  speaker: Speaker,
  message: IncomingMessage,
  turns: Turns,
  log: Log,
): Promise<void> {
  const turn = await turns(message);
  if (turn === 'none') return;
  const to: Destination = {
    chatId: message.chat.id,
    threadId: message.is_topic_message ? message.message_thread_id : undefined,
    replyTo: message.message_id,
    // Whoever writes as a chat shows no language, and is answered in the community's.
    locale: message.sender_chat ? '' : (message.from?.language_code ?? 'en'),
  };
  let refused = true;
  const reply = await answer(log, async () => {
    const result = await replyTo(speaker, message, to);
    refused = false;
    return result;
  });
  // Members' commands must not use up the messages that admins and prompts need.
  if (turn === 'rationed') {
    to.share = 'personal';
    to.expendable = true;
    if (refused) to.onlyFor = message.from?.id;
  }
  const reader = { account: `telegram:${message.from?.id}`, locale: to.locale };
  to.locale = await readingLocale(log, speaker.bot, reader, `telegram:${to.chatId}`);
  await speaker.deliver(compose(speaker, to, reply));
}
