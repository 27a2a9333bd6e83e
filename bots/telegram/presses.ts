import type { Reply } from '../chat/chat.js';
import { answer, runAction } from '../chat/dispatch.js';
import { renderPlain } from '../chat/messages/render.js';
import { say } from '../chat/messages/say.js';
import type { Log } from '../runtime/log.js';
import { refusalOf } from './api.js';
import { groupCall, personalCall, remoteCall } from './calls.js';
import { ASK, renderReply } from './render.js';
import { type Destination, deliver, NO_PREVIEW, type Speaker, send, surfaceOf } from './send.js';
import type { Press } from './update-schema.js';

/** Answers button presses. In a group, a personal reply is an alert that only the presser sees. */

const MAX_ALERT = 200;

async function replace(
  speaker: Speaker,
  to: Destination,
  messageId: number | undefined,
  reply: Reply,
): Promise<void> {
  const { text, ...extra } = renderReply(reply, surfaceOf(speaker, to));
  try {
    if (messageId)
      return void (await speaker.api.editMessageText(to.chatId, messageId, text, {
        ...extra,
        ...NO_PREVIEW,
      }));
  } catch (error) {
    if (refusalOf(error).includes('not modified')) return;
  }
  await send(speaker, to, reply);
}

export async function handlePress(
  speaker: Speaker,
  { id, from, data, message }: Press,
  log: Log,
): Promise<void> {
  const { api, bot } = speaker;
  const { chat } = message;
  const inPrivate = chat.type === 'private';
  const [action = '', about] = data.split('|');
  const threadId = message.is_topic_message ? message.message_thread_id : undefined;
  const to: Destination = {
    chatId: chat.id,
    threadId,
    replyTo: message.message_id,
    locale: from.language_code ?? 'en',
  };
  let alert: string | undefined;
  if (action === ASK && inPrivate) {
    const prompt = renderPlain(say('datePrompt'), to.locale, MAX_ALERT);
    await deliver(log, () => api.sendMessage(chat.id, prompt, { reply_markup: { force_reply: true } }));
  } else {
    const reply = await answer(log, async () => {
      if (!inPrivate) return runAction(bot, groupCall(api, from, chat, threadId), action);
      return runAction(bot, about ? await remoteCall(api, from, about) : personalCall(from), action);
    });
    if (reply.replace && !reply.file)
      await deliver(log, () => replace(speaker, to, message.message_id, reply));
    else if (inPrivate) await deliver(log, () => send(speaker, to, reply));
    else alert = renderPlain(reply.text, to.locale, MAX_ALERT);
  }
  // This only stops the button's spinner, and is refused anyway once the press is old.
  await api.answerCallbackQuery(id, alert ? { text: alert, show_alert: true } : {}).catch(() => {});
}
