import type { Reply } from '../chat/chat.js';
import {
  answer,
  checkPermission,
  findAction,
  readingLocale,
  runAction,
  runCommand,
  Stop,
} from '../chat/dispatch.js';
import { startLink } from '../chat/invites.js';
import { renderPlain } from '../chat/messages/render.js';
import { say } from '../chat/messages/say.js';
import { describeError, type Log } from '../runtime/log.js';
import { UNDELETABLE, unless } from './api.js';
import { groupCall, personalCall, pressedCall, remoteCall } from './calls.js';
import { pointer } from './messages.js';
import { accountOf, commandIn, matchCommand, readArguments } from './parse-command.js';
import { ASK } from './render.js';
import { compose, type Destination, type Speaker } from './send.js';
import type { Press } from './update-schema.js';
import { quotedCommand, WHO } from './which-member.js';

/** Answers button presses. Where we cannot write to the presser, they get an alert, or a link that starts the bot. */

const MAX_ALERT = 200;

interface Outcome {
  text?: string;
  show_alert?: boolean;
  /** Telegram opens only the bot's own link. */
  url?: string;
}

/** Runs the command that a question quotes, as the presser's own and with their rights. */
async function choose(speaker: Speaker, { from, data, message }: Press, to: Destination): Promise<Reply> {
  const typed = commandIn({ text: quotedCommand(message) }, speaker.username);
  const { command, rest } = matchCommand(speaker.bot.commands, typed ?? { name: '', rest: '' });
  if (!command?.options?.some(({ type }) => type === 'account')) throw new Stop(say('buttonGone'));
  const call = await pressedCall(speaker.api, from, message.chat, to.threadId);
  await checkPermission(call, command.needs);
  const id = Number(data.slice(WHO.length));
  if (!id) return { text: say('cancelled') };
  if (!command.public) return pointer(speaker, command, to.chatId, String(id));
  return runCommand(command, call, { ...readArguments(command.options, rest, id), member: accountOf(id) });
}

async function respond(speaker: Speaker, press: Press, log: Log): Promise<Outcome> {
  const { api, bot, username } = speaker;
  const { from, data, message } = press;
  const { chat, message_id: pressed = 0 } = message;
  const inPrivate = chat.type === 'private';
  const [action = '', about] = data.split('|');
  const link = findAction(bot, action).action?.linkable ? startLink(username, action) : undefined;
  if (link && !inPrivate) return { url: link };

  const threadId = message.is_topic_message ? message.message_thread_id : undefined;
  const to: Destination = { chatId: chat.id, threadId, replyTo: pressed, locale: from.language_code ?? 'en' };
  const locale = (): Promise<string> => readingLocale(log, bot, personalCall(from), `telegram:${chat.id}`);
  if (action === ASK && inPrivate) {
    const prompt = renderPlain(say('datePrompt'), await locale(), MAX_ALERT);
    await speaker.deliver([{ chatId: chat.id, text: prompt, reply_markup: { force_reply: true } }]);
    return {};
  }

  let chosen = false;
  const reply = await answer(log, async () => {
    if (inPrivate)
      return runAction(bot, about ? await remoteCall(api, from, about) : personalCall(from), action);
    if (!action.startsWith(WHO)) return runAction(bot, groupCall(api, from, chat, threadId), action);
    const result = await choose(speaker, press, to);
    chosen = true;
    return result;
  });
  to.locale = await locale();
  if (reply.replace && !reply.file) to.editId = pressed;
  const sent = (inPrivate || chosen || to.editId) && (await speaker.deliver(compose(speaker, to, reply)));
  // Not an edit: if two moderators press at once, each outcome must stay in sight.
  if (chosen)
    await unless([UNDELETABLE], api.deleteMessage(chat.id, pressed)).catch((error) =>
      log.warn(describeError(error), 'an answered question could not be deleted'),
    );
  if (sent) return {};
  // An alert has no buttons. Any other link than the button's own gets the greeting, which offers their gates.
  if (inPrivate && (link || reply.buttons?.length)) return { url: link ?? startLink(username, 'hello') };
  return { text: renderPlain(reply.text, to.locale, MAX_ALERT), show_alert: true };
}

export async function handlePress(speaker: Speaker, press: Press, log: Log): Promise<void> {
  const outcome = await respond(speaker, press, log);
  await unless([/query is too old/], speaker.api.answerCallbackQuery(press.id, outcome)).catch((error) =>
    log.warn(describeError(error), 'a press could not be answered'),
  );
}
