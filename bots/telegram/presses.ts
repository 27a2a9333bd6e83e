import { answer, readingLocale, runAction } from '../chat/dispatch.js';
import { renderPlain } from '../chat/messages/render.js';
import { say } from '../chat/messages/say.js';
import type { Log } from '../runtime/log.js';
import { describeError } from '../runtime/log.js';
import { unless } from './api.js';
import { groupCall, personalCall, remoteCall } from './calls.js';
import { ASK } from './render.js';
import { compose, type Destination, type Speaker } from './send.js';
import type { Press } from './update-schema.js';

/** Answers button presses. In a group, a personal reply is an alert that only the presser sees. */

const MAX_ALERT = 200;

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
  const locale = (): Promise<string> => readingLocale(log, bot, personalCall(from), `telegram:${chat.id}`);
  let alert: string | undefined;
  let url: string | undefined;
  if (action === ASK && inPrivate) {
    const prompt = renderPlain(say('datePrompt'), await locale(), MAX_ALERT);
    await speaker.deliver([{ chatId: chat.id, text: prompt, reply_markup: { force_reply: true } }]);
  } else {
    const reply = await answer(log, async () => {
      if (!inPrivate) return runAction(bot, groupCall(api, from, chat, threadId), action);
      return runAction(bot, about ? await remoteCall(api, from, about) : personalCall(from), action);
    });
    to.locale = await locale();
    url = reply.open;
    if (reply.replace && !reply.file)
      await speaker.deliver(compose(speaker, { ...to, editId: message.message_id }, reply));
    else if (inPrivate) await speaker.deliver(compose(speaker, to, reply));
    else alert = renderPlain(reply.text, to.locale, MAX_ALERT);
  }
  // This only stops the button's spinner, and is refused anyway once the press is old.
  const finish = (how: object): Promise<unknown> =>
    unless([/query is too old/], api.answerCallbackQuery(id, how));
  const plainly = (): Promise<unknown> => finish(alert ? { text: alert, show_alert: true } : {});
  // If Telegram will not open another bot, the reply's own button still does.
  const opening = (error: unknown): Promise<unknown> => {
    log.warn(describeError(error), "a press could not open the provider's chat");
    return plainly();
  };
  await (url ? finish({ url }).catch(opening) : plainly()).catch((error) =>
    log.warn(describeError(error), 'a press could not be answered'),
  );
}
