import { type Interaction, InteractionResponseType, MessageFlags, type RouteLike, Routes } from 'discord.js';
import type { Call, ChatBot, Reply } from '../chat/chat.js';
import { answer, readingLocale, runAction, runCommand } from '../chat/dispatch.js';
import { say } from '../chat/messages/say.js';
import { pause } from '../runtime/jobs/loop.js';
import { RetryLater } from '../runtime/jobs/retry.js';
import type { Log } from '../runtime/log.js';
import { callOf, commandOf } from './calls.js';
import { CODE, outlastingLimits, unless } from './refusals.js';
import { ASK, dateBox, type Rendered, renderReply } from './render.js';
import type { Line } from './rest.js';

/** Discord allows 3 s. Most replies are ready well before this, and then take one call in place of two. */
const DEFER_AFTER_MS = 700;
const EPHEMERAL = { flags: MessageFlags.Ephemeral };

function run(bot: ChatBot, call: Call, interaction: Interaction): Promise<Reply> {
  if (interaction.isChatInputCommand()) {
    const { command, options } = commandOf(interaction, bot.commands);
    return runCommand(command, call, options);
  }
  if (interaction.isModalSubmit()) return bot.typed(call, interaction.fields.getTextInputValue(ASK));
  return runAction(bot, call, interaction.isButton() ? interaction.customId : '');
}

/** Runs a command again after a short rate limit, and says so if the limit is long. */
export function answerPatiently(log: Log, work: () => Promise<Reply>): Promise<Reply> {
  return outlastingLimits(() => answer(log, work)).catch((error) => {
    if (error instanceof RetryLater) return { text: say('platformBusy') };
    throw error;
  });
}

/** Every reply is ephemeral, or replaces a message that only this person can see. */
export async function handleInteraction(
  { replies, commandIds }: Line,
  bot: ChatBot,
  interaction: Interaction,
  log: Log,
): Promise<void> {
  const { id, token, applicationId } = interaction;
  const call = callOf(interaction);
  const locale = (): Promise<string> => readingLocale(log, bot, call);
  const send = (
    method: 'post' | 'patch',
    route: RouteLike,
    body: object,
    files?: Rendered['files'],
  ): Promise<unknown> =>
    // A retry after a 5xx can find that the first try worked.
    outlastingLimits(() =>
      unless(
        [CODE.InteractionHasAlreadyBeenAcknowledged],
        replies[method](route, { body, files, auth: false }),
      ),
    );
  const respond = (
    type: InteractionResponseType,
    data?: object,
    files?: Rendered['files'],
  ): Promise<unknown> => send('post', Routes.interactionCallback(id, token), { type, data }, files);
  if (interaction.isButton() && interaction.customId === ASK) {
    await respond(InteractionResponseType.Modal, dateBox(await locale()));
    return;
  }
  const onPrivateMessage =
    interaction.isButton() && (!interaction.guildId || interaction.message.flags.has(MessageFlags.Ephemeral));

  const working = answerPatiently(log, () => run(bot, call, interaction));
  const timer = new AbortController();
  const prompt = await Promise.race([working, pause(DEFER_AFTER_MS, timer.signal)]);
  timer.abort();
  if (prompt) {
    const { body, files } = renderReply(prompt, await locale(), commandIds);
    if (onPrivateMessage && prompt.replace) await respond(InteractionResponseType.UpdateMessage, body, files);
    else await respond(InteractionResponseType.ChannelMessageWithSource, { ...body, ...EPHEMERAL }, files);
    return;
  }

  const deferring = onPrivateMessage
    ? respond(InteractionResponseType.DeferredMessageUpdate)
    : respond(InteractionResponseType.DeferredChannelMessageWithSource, EPHEMERAL);
  // Wait for the work even if Discord refuses the defer, so that a shutdown does not cut it short.
  const [reply] = await Promise.all([working, deferring.catch(() => {})]);
  await deferring;
  const { body, files } = renderReply(reply, await locale(), commandIds);
  if (onPrivateMessage && !reply.replace)
    await send('post', Routes.webhook(applicationId, token), { ...body, ...EPHEMERAL }, files);
  else await send('patch', Routes.webhookMessage(applicationId, token), body, files);
}
