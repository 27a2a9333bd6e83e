import { CONTEXT, INSTALL } from './command-rules.js';
import { MAX_FILE_BYTES } from './messages.js';
import type { Bot, Channel, Message, User } from './model.js';
import { channelPayload, memberPayload, messagePayload, type Payload, userPayload } from './payloads.js';
import { channelPermissions, toBits } from './permissions.js';
import type { State } from './state.js';

export const INTERACTION = { command: 2, component: 3, modalSubmit: 5 } as const;

/** What an app may do in a response where its bot is not a member. */
const VISITOR_PERMISSIONS = toBits(['EmbedLinks', 'AttachFiles', 'MentionEveryone']);

/** Something that a user did, which the bot must answer. */
export interface Trigger {
  readonly type: (typeof INTERACTION)[keyof typeof INTERACTION];
  readonly user: User;
  readonly bot: Bot;
  readonly channel: Channel;
  readonly data: Payload;
  /** The message whose button was pressed. */
  readonly source?: Message;
  /** Names the action in errors. */
  readonly summary: string;
}

export function interactionPayload(
  state: State,
  { type, user, bot, channel, data, source }: Trigger,
): Payload {
  const common = {
    type,
    data,
    version: 1,
    application_id: bot.id,
    channel: channelPayload(channel),
    channel_id: channel.id,
    message: source && messagePayload(source),
    locale: user.locale,
    entitlements: [],
    attachment_size_limit: MAX_FILE_BYTES,
  };
  const userInstall = state.installsOf(user).has(bot) && { [INSTALL.user]: user.id };
  if (channel.kind === 'dm') {
    return {
      ...common,
      context: CONTEXT.botDm,
      user: userPayload(user),
      app_permissions: String(VISITOR_PERMISSIONS),
      authorizing_integration_owners: {
        ...(state.shareGuild(user, bot) && { [INSTALL.guild]: '0' }),
        ...userInstall,
      },
    };
  }
  const { guild } = channel;
  const member = guild.members.get(user.id);
  const installed = guild.isMember(bot);
  return {
    ...common,
    context: CONTEXT.guild,
    guild_id: guild.id,
    guild: { id: guild.id, locale: guild.locale, features: [] },
    guild_locale: guild.locale,
    member: member && { ...memberPayload(member), permissions: String(channelPermissions(channel, user)) },
    app_permissions: String(installed ? channelPermissions(channel, bot) : VISITOR_PERMISSIONS),
    authorizing_integration_owners: { ...(installed && { [INSTALL.guild]: guild.id }), ...userInstall },
  };
}
