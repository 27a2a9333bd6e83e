import type { ChatInputCommandInteraction, Attachment as DiscordAttachment, Interaction } from 'discord.js';
import { download, isMedia } from '../chat/attachments.js';
import type { Attachment, Call, Command, Option, Options } from '../chat/chat.js';
import { isSupported } from '../chat/messages/languages.js';
import { PERMISSION_BITS } from './commands.js';
import { isAbove, type Ranked } from './permissions.js';
import { packHandle } from './reply-handle.js';

/** Turns interactions into what the rules understand. */

export function callOf(interaction: Interaction): Call {
  const { user, locale, guild, guildLocale, channelId, member, applicationId, token } = interaction;
  const named =
    (interaction.isChatInputCommand() && interaction.options.resolved?.users?.map((each) => each)) || [];
  const writing = interaction.channel?.isThread() ? 'SendMessagesInThreads' : 'SendMessages';
  return {
    account: `discord:${user.id}`,
    name: user.username,
    names: Object.fromEntries(named.map(({ id, username }) => [`discord:${id}`, username])),
    locale: isSupported(locale) ? locale : (guildLocale ?? locale),
    ownLocale: locale,
    readOnly: interaction.memberPermissions?.has([writing, 'UseApplicationCommands']) === false,
    roles: interaction.inCachedGuild() ? [...interaction.member.roles.cache.keys()] : undefined,
    place:
      guild && channelId
        ? {
            ref: `discord:${guild.id}`,
            name: guild.name ?? guild.id,
            locale: guildLocale ?? locale,
            channel: channelId,
          }
        : undefined,
    // From their roles. The interaction's own permissions include what one channel grants.
    may: async (permission) =>
      interaction.inCachedGuild() && interaction.member.permissions.has(PERMISSION_BITS[permission]),
    replyTo: packHandle({ applicationId, token, screened: member !== null && !member.pending }),
  };
}

export function attachmentOf({ size, url, name, contentType }: DiscordAttachment): Attachment {
  return {
    size,
    isMedia: isMedia(name, contentType),
    read: (maxBytes) => download(url, maxBytes),
  };
}

/** Only the owner is exempt from the order of roles. */
function outranks(interaction: ChatInputCommandInteraction, target: Ranked): boolean {
  if (!interaction.inCachedGuild()) return false;
  const { guild, member, user } = interaction;
  return (
    guild.ownerId === user.id ||
    member.roles.cache.some(
      ({ id, rawPosition }) => id !== guild.id && isAbove({ id, position: rawPosition }, target),
    )
  );
}

function optionOf(interaction: ChatInputCommandInteraction, { name, type }: Option): Options[string] {
  const { value, role, attachment } = interaction.options.get(name) ?? {};
  if (role) {
    const position = 'rawPosition' in role ? role.rawPosition : role.position;
    return { id: role.id, name: role.name, aboveCaller: !outranks(interaction, { id: role.id, position }) };
  }
  if (attachment) return attachmentOf(attachment);
  return type === 'account' && value ? `discord:${value}` : value;
}

export function commandOf(
  interaction: ChatInputCommandInteraction,
  commands: Command[],
): { command?: Command; options: Options } {
  const name = [interaction.commandName, interaction.options.getSubcommand(false)].filter(Boolean).join(' ');
  const command = commands.find((each) => each.name === name);
  const given = command?.options?.map((option) => [option.name, optionOf(interaction, option)]) ?? [];
  return { command, options: Object.fromEntries(given) };
}
