import type { Account, Attachment, Bot, Channel, GuildView, Member, Message, Role, Thread } from './model.js';

/** JSON in the shape that Discord sends it. */
export type Payload = Record<string, unknown>;

export const MESSAGE_FLAG = { ephemeral: 1 << 6, loading: 1 << 7 } as const;
/** GATEWAY_GUILD_MEMBERS_LIMITED: the members intent of an app that has not needed a review. */
const MEMBERS_INTENT_FLAG = 1 << 15;

/** Of every application, unless `bot.application` says otherwise. */
export const OWNER: Account = {
  kind: 'user',
  id: '900000000000000077',
  name: 'owner',
  locale: 'en-US',
  dmsOpen: true,
};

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
    owner: userPayload(OWNER),
    team: null,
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
  if ('parent' in channel) return threadPayload(channel as Thread);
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

function threadPayload(thread: Thread): Payload {
  const { id, name, guild, parent, idleMinutes, archivesAt } = thread;
  const archived = guild.isArchived(thread);
  return {
    id,
    type: 11,
    name,
    flags: 0,
    guild_id: guild.id,
    parent_id: parent.id,
    owner_id: guild.owner.id,
    message_count: 0,
    member_count: 1,
    total_message_sent: 0,
    thread_metadata: {
      archived,
      archive_timestamp: new Date(archivesAt.getTime() - (archived ? 0 : idleMinutes * 60_000)).toISOString(),
      auto_archive_duration: idleMinutes,
      locked: false,
    },
  };
}

/** One question, with an answer for each role. */
export function onboardingPayload({ id, channels, onboardingRoles }: GuildView): Payload {
  const options = Array.from(onboardingRoles, (role) => ({
    id: role.id,
    title: role.name,
    description: '',
    emoji: { id: null, name: null, animated: false },
    role_ids: [role.id],
    channel_ids: [],
  }));
  const asking = { type: 0, single_select: false, required: false, in_onboarding: true };
  const enabled = options.length > 0;
  return {
    guild_id: id,
    enabled,
    mode: 0,
    default_channel_ids: enabled ? channels.slice(0, 1).map((channel) => channel.id) : [],
    prompts: enabled ? [{ id, title: 'Which of these are you?', options, ...asking }] : [],
  };
}

/** By role id. Discord leaves out @everyone. */
export function memberCountsPayload({ roles, members, everyone }: GuildView): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const id of roles.keys()) if (id !== everyone.id) counts[id] = 0;
  for (const member of members.values())
    for (const { id } of member.roles) counts[id] = (counts[id] ?? 0) + 1;
  return counts;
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
    threads: guild.threads.filter((thread) => !guild.isArchived(thread)).map(threadPayload),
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
    timestamp: message.createdAt.toISOString(),
    edited_timestamp: message.editedAt?.toISOString() ?? null,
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
