import type { Account, Attachment, Bot, Channel, GuildView, Member, Message, Role } from './model.js';

/** JSON in the shape that Discord sends it. */
export type Payload = Record<string, unknown>;

export const MESSAGE_FLAG = { ephemeral: 1 << 6, loading: 1 << 7 } as const;
/** GATEWAY_GUILD_MEMBERS_LIMITED: the members intent of an app that has not needed a review. */
const MEMBERS_INTENT_FLAG = 1 << 15;

export function userPayload({ id, name, kind }: Account): Payload {
  return { id, username: name, global_name: null, discriminator: '0', avatar: null, bot: kind === 'bot' };
}

export function applicationPayload(bot: Bot): Payload {
  return {
    id: bot.id,
    name: bot.name,
    description: '',
    icon: null,
    bot: userPayload(bot),
    bot_public: true,
    bot_require_code_grant: false,
    flags: bot.membersIntent ? MEMBERS_INTENT_FLAG : 0,
    integration_types_config: { 0: {}, 1: {} },
    ...bot.application,
  };
}

export function rolePayload({ id, name, position, permissions, managed, botId }: Role): Payload {
  return {
    id,
    name,
    position,
    managed,
    permissions: String(permissions),
    color: 0,
    colors: { primary_color: 0, secondary_color: null, tertiary_color: null },
    hoist: false,
    mentionable: false,
    flags: 0,
    tags: botId && { bot_id: botId },
  };
}

export function memberPayload({ account, roles, joinedAt, pending }: Member): Payload {
  return {
    user: userPayload(account),
    roles: Array.from(roles, (role) => role.id),
    joined_at: joinedAt,
    pending,
    nick: null,
    deaf: false,
    mute: false,
    flags: 0,
  };
}

export function channelPayload(channel: Channel): Payload {
  if (channel.kind === 'dm') return { id: channel.id, type: 1, recipients: [userPayload(channel.user)] };
  return {
    id: channel.id,
    type: 0,
    name: channel.name,
    guild_id: channel.guild.id,
    position: 0,
    permission_overwrites: Array.from(channel.overwrites, ([id, { forRole, allow, deny }]) => ({
      id,
      type: forRole ? 0 : 1,
      allow: String(allow),
      deny: String(deny),
    })),
  };
}

export function guildPayload(guild: GuildView): Payload {
  return {
    id: guild.id,
    name: guild.name,
    icon: null,
    owner_id: guild.owner.id,
    mfa_level: Number(guild.requiresTwoFactor),
    preferred_locale: guild.locale,
    roles: Array.from(guild.roles.values(), rolePayload),
    features: [],
    emojis: [],
    stickers: [],
  };
}

/** Without the presences intent, the only member that a bot is told of is itself. */
export function guildCreatePayload(guild: GuildView, bot: Bot): Payload {
  const self = guild.members.get(bot.id);
  return {
    ...guildPayload(guild),
    unavailable: false,
    joined_at: self?.joinedAt,
    member_count: guild.members.size,
    members: self ? [memberPayload(self)] : [],
    channels: guild.channels.map(channelPayload),
    threads: [],
  };
}

export function attachmentPayload({ id, name, data, contentType, url }: Attachment): Payload {
  return { id, filename: name, size: data.length, content_type: contentType, url, proxy_url: url };
}

export function messagePayload(message: Message): Payload {
  return {
    id: message.id,
    type: 0,
    channel_id: message.channel.id,
    author: userPayload(message.author),
    content: message.content,
    embeds: message.embeds,
    components: message.components,
    attachments: message.files.map(attachmentPayload),
    flags: (message.visibleTo ? MESSAGE_FLAG.ephemeral : 0) | (message.loading ? MESSAGE_FLAG.loading : 0),
    mentions: [],
    mention_roles: [],
    mention_everyone: false,
    pinned: false,
    tts: false,
  };
}
