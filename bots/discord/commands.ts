import {
  ApplicationCommandOptionType,
  ApplicationIntegrationType,
  ChannelType,
  InteractionContextType,
  Locale,
  PermissionFlagsBits,
} from 'discord.js';
import type { Command, Option, Permission } from '../chat/chat.js';
import { renderPlain } from '../chat/messages/render.js';
import { say, type TextKey } from '../chat/messages/say.js';

/** A gate hands out roles, so managing one takes the right to do that by hand too. */
export const PERMISSION_BITS: Record<Permission, bigint> = {
  manage: PermissionFlagsBits.ManageGuild | PermissionFlagsBits.ManageRoles,
  moderate: PermissionFlagsBits.ManageRoles,
};

const OPTION_TYPES: Record<Option['type'], ApplicationCommandOptionType> = {
  text: ApplicationCommandOptionType.String,
  integer: ApplicationCommandOptionType.Integer,
  boolean: ApplicationCommandOptionType.Boolean,
  account: ApplicationCommandOptionType.User,
  role: ApplicationCommandOptionType.Role,
  channel: ApplicationCommandOptionType.Channel,
  file: ApplicationCommandOptionType.Attachment,
};

function described(name: string, key: TextKey): object {
  const inLanguage = (locale: string): string => renderPlain(say(key), locale, 100);
  const description = inLanguage('en');
  const translated = Object.values(Locale).map((locale) => [locale, inLanguage(locale)]);
  return {
    name,
    description,
    description_localizations: Object.fromEntries(translated.filter(([, text]) => text !== description)),
  };
}

function toOption({ name, type, description, required = false, choices, min, max }: Option): object {
  return {
    ...described(name, description),
    type: OPTION_TYPES[type],
    required,
    choices: choices?.map((value) => ({ name: value, value })),
    ...(type === 'integer' && { min_value: min, max_value: max }),
    ...(type === 'text' && { max_length: max }),
    ...(type === 'channel' && { channel_types: [ChannelType.GuildText, ChannelType.GuildAnnouncement] }),
  };
}

/** `userInstall` lets a person run the commands anywhere, even where the bot cannot DM them. */
export function toSlashCommands(commands: Command[], userInstall: boolean): object[] {
  const { Guild, BotDM, PrivateChannel } = InteractionContextType;
  const { GuildInstall, UserInstall } = ApplicationIntegrationType;
  const wordsOf = (command: Command): string[] => command.name.split(' ');
  const body = (command: Command): object => ({
    ...described(wordsOf(command).at(-1) ?? '', command.description),
    options: command.options?.map(toOption),
  });
  return [...new Set(commands.map((command) => wordsOf(command)[0] ?? ''))].map((name) => {
    const family = commands.filter((command) => wordsOf(command)[0] === name);
    const first = family[0] as Command;
    const subcommands = family.map((command) => ({
      ...body(command),
      type: ApplicationCommandOptionType.Subcommand,
    }));
    return {
      ...(first.name === name ? body(first) : { ...described(name, 'gateCommand'), options: subcommands }),
      default_member_permissions: first.needs && String(PERMISSION_BITS[first.needs]),
      contexts: first.needs ? [Guild] : [Guild, BotDM, ...(userInstall ? [PrivateChannel] : [])],
      integration_types: userInstall ? [GuildInstall, UserInstall] : [GuildInstall],
    };
  });
}
