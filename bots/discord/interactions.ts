import { type Interaction, InteractionResponseType, MessageFlags, Routes } from 'discord.js';
import type { ChatBot, Reply } from '../chat/chat.js';
import { answer, runAction, runCommand } from '../chat/dispatch.js';
import { pause } from '../runtime/jobs/loop.js';
import type { Log } from '../runtime/log.js';
import { callOf, commandOf } from './calls.js';
import { ASK, dateBox, type Rendered, renderReply } from './render.js';

/** Discord allows 3 s. Most replies are ready well before this, and then take one call in place of two. */
const DEFER_AFTER_MS = 700;
const EPHEMERAL = { flags: MessageFlags.Ephemeral };

function run(bot: ChatBot, interaction: Interaction): Promise<Reply> {
  const call = callOf(interaction);
  if (interaction.isChatInputCommand()) {
    const { command, options } = commandOf(interaction, bot.commands);
    return runCommand(command, call, options);
  }
  if (interaction.isModalSubmit()) return bot.typed(call, interaction.fields.getTextInputValue(ASK));
  return runAction(bot, call, interaction.isButton() ? interaction.customId : '');
}

/** Every reply is ephemeral, or replaces a message that only this person can see. */
export async function handleInteraction(bot: ChatBot, interaction: Interaction, log: Log): Promise<void> {
  const { client, id, token, applicationId, locale } = interaction;
  const respond = (
    type: InteractionResponseType,
    data?: object,
    files?: Rendered['files'],
  ): Promise<unknown> =>
    client.rest.post(Routes.interactionCallback(id, token), { body: { type, data }, files, auth: false });
  if (interaction.isButton() && interaction.customId === ASK) {
    await respond(InteractionResponseType.Modal, dateBox(locale));
    return;
  }
  const onPrivateMessage =
    interaction.isButton() && (!interaction.guildId || interaction.message.flags.has(MessageFlags.Ephemeral));

  const working = answer(log, () => run(bot, interaction));
  const timer = new AbortController();
  const prompt = await Promise.race([working, pause(DEFER_AFTER_MS, timer.signal)]);
  timer.abort();
  if (prompt) {
    const { body, files } = renderReply(prompt, locale);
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
  const { body, files } = renderReply(reply, locale);
  if (onPrivateMessage && !reply.replace) {
    await client.rest.post(Routes.webhook(applicationId, token), {
      body: { ...body, ...EPHEMERAL },
      files,
      auth: false,
    });
  } else await client.rest.patch(Routes.webhookMessage(applicationId, token), { body, files, auth: false });
}
