import { z } from 'zod';
import { commandsForm } from './command-rules.js';
import { parseForm, refuse } from './errors.js';
import type { Guild } from './guild.js';
import type { Interactions } from './interactions.js';
import { type Limits, meterEdit, meterOpeningDm } from './limits.js';
import { callbackForm, messageForm, snowflake } from './message-rules.js';
import { createMessage, type Draft, deleteMessage, editMessage } from './messages.js';
import type { Account, ApiRequest, Bot, Channel, Member, Message, Role, Upload } from './model.js';
import {
  applicationPayload,
  channelPayload,
  guildPayload,
  memberCountsPayload,
  memberPayload,
  messagePayload,
  onboardingPayload,
  rolePayload,
  userPayload,
} from './payloads.js';
import {
  allows,
  channelPermissions,
  guildPermissions,
  highestRole,
  mayWrite,
  outranks,
} from './permissions.js';
import type { State } from './state.js';

export interface Call extends ApiRequest {
  state: State<Guild>;
  interactions: Interactions;
  limits: Limits;
  uploads: Upload[];
}

/** Takes the `*` segments of its path. Returns the response body, or nothing for a 204. */
type Handler<C> = (call: C, ...segments: string[]) => unknown;
type BotCall = Call & { bot: Bot };

const recipientForm = z.object({ recipient_id: snowflake });
const pageQuery = z.object({
  after: snowflake.default('0'),
  limit: z.coerce.number().int().min(1).max(1000).default(1),
});

/** The token in the path is the only authorization that these need. */
const interactionRoutes: Record<string, Handler<Call>> = {
  'POST /interactions/*/*/callback': ({ interactions, body, uploads, query }, id, token) => {
    const response = interactions.acknowledge(id, token, parseForm(callbackForm, body), uploads);
    return query.with_response === 'true' ? response : undefined;
  },
  'POST /webhooks/*/*': (call, app, token) =>
    messagePayload(call.interactions.followUp(app, token, draftOf(call))),
  'GET /webhooks/*/*/messages/*': (call, app, token, id) =>
    messagePayload(call.interactions.find(app, token, id)),
  'PATCH /webhooks/*/*/messages/*': (call, app, token, id) =>
    messagePayload(call.interactions.edit(app, token, id, draftOf(call))),
  'DELETE /webhooks/*/*/messages/*': (call, app, token, id) => call.interactions.delete(app, token, id),
};

const botRoutes: Record<string, Handler<BotCall>> = {
  'GET /gateway/bot': ({ state, bot }) => ({
    url: state.gateway.url,
    shards: Math.max(1, Math.ceil(state.guildsOf(bot).size / 1000)),
    // At a concurrency of 1, clients wait five seconds between shards.
    session_start_limit: {
      total: 1000,
      remaining: bot.loginsLeft,
      reset_after: 86_400_000,
      max_concurrency: 16,
    },
  }),
  'GET /applications/@me': ({ bot }) => applicationPayload(bot),
  'GET /applications/*/commands': ({ bot }) => bot.commands,
  'PUT /applications/*/commands': ({ state, bot, body }, app) => {
    if (app !== bot.id) refuse('missingAccess');
    bot.commands = parseForm(commandsForm, body).map((command) => ({
      ...command,
      id: bot.commands.find(({ name }) => name === command.name)?.id ?? state.nextId(),
    }));
    return bot.commands.map((command) => ({ ...command, application_id: app, version: command.id }));
  },

  'GET /users/@me': ({ bot }) => ({ ...userPayload(bot), mfa_enabled: bot.ownerHasTwoFactor }),
  'GET /users/*': ({ state }, id) => userPayload(state.accounts.get(id) ?? refuse('unknownUser')),
  // This succeeds even if the user's DMs are closed: only sending tells.
  'POST /users/@me/channels': ({ state, limits, bot, body }) => {
    if (bot.quarantined) refuse('quarantined');
    meterOpeningDm(limits, bot);
    const user = state.accounts.get(parseForm(recipientForm, body).recipient_id);
    return user?.kind === 'user' ? channelPayload(state.dm(user, bot)) : refuse('invalidRecipient');
  },

  'GET /channels/*': (call, id) => channelPayload(findChannel(call, id)),
  'POST /channels/*/messages': (call, id) => messagePayload(send(call, findChannel(call, id))),
  'GET /channels/*/messages/*': (call, channel, id) => messagePayload(findMessage(call, channel, id)),
  'PATCH /channels/*/messages/*': (call, channel, id) => {
    const message = findMessage(call, channel, id);
    if (message.author !== call.bot) refuse('notAuthor');
    meterEdit(call.limits, message, call.state.now());
    return messagePayload(editMessage(call.state, message, draftOf(call)));
  },
  'DELETE /channels/*/messages/*': (call, channel, id) => {
    const message = findMessage(call, channel, id);
    const moderates = allows(channelPermissions(message.channel, call.bot), 'ManageMessages');
    if (message.author !== call.bot && !moderates) refuse('missingPermissions');
    deleteMessage(call.state, message);
  },

  'GET /guilds/*': (call, id) => guildPayload(findGuild(call, id)),
  'GET /guilds/*/roles': (call, id) => Array.from(findGuild(call, id).roles.values(), rolePayload),
  'GET /guilds/*/onboarding': (call, id) => onboardingPayload(findGuild(call, id)),
  'GET /guilds/*/roles/member-counts': (call, id) => memberCountsPayload(findGuild(call, id)),
  'GET /guilds/*/roles/*': (call, id, role) => rolePayload(findRole(findGuild(call, id), role)),
  'GET /guilds/*/members': (call, id) => {
    const guild = findGuild(call, id);
    if (!call.bot.membersIntent) refuse('missingAccess');
    const { after, limit } = parseForm(pageQuery, call.query);
    return guild.membersAfter(after, limit).map(memberPayload);
  },
  'GET /guilds/*/members/*': (call, id, user) => memberPayload(findMember(findGuild(call, id), user)),
  'DELETE /guilds/*/members/*': (call, id, user) => {
    const guild = findGuild(call, id);
    kick(guild, call.bot, findMember(guild, user).account);
  },
  'PUT /guilds/*/members/*/roles/*': (call, id, user, role) => {
    const guild = findGuild(call, id);
    guild.giveRole(findMember(guild, user).account, assignableRole(guild, call.bot, role));
  },
  'DELETE /guilds/*/members/*/roles/*': (call, id, user, role) => {
    const guild = findGuild(call, id);
    guild.takeRole(findMember(guild, user).account, assignableRole(guild, call.bot, role));
  },
};

const routes = [
  ...Object.entries(interactionRoutes).map(([route, handler]) => [route, byToken(handler)] as const),
  ...Object.entries(botRoutes).map(([route, handler]) => [route, authorized(handler)] as const),
].map(([route, handler]) => ({ pattern: new RegExp(`^${route.replaceAll('*', '([^/]+)')}$`), handler }));

export function route(call: Call): unknown {
  const line = `${call.method} ${call.path}`;
  for (const { pattern, handler } of routes) {
    const match = pattern.exec(line);
    if (match) return handler(call, ...match.slice(1));
  }
  return refuse('notFound', 'the sandbox has no such route');
}

function authorized(handler: Handler<BotCall>): Handler<Call> {
  return (call, ...segments) => {
    const bot = call.bot ?? refuse('unauthorized');
    return call.state.actingAs(bot, () => handler({ ...call, bot }, ...segments));
  };
}

function byToken(handler: Handler<Call>): Handler<Call> {
  return (call, id, token, ...rest) =>
    call.state.actingAs(call.interactions.botOf(token), () => handler(call, id, token, ...rest));
}

function draftOf({ body, uploads }: Call): Draft {
  return { ...parseForm(messageForm, body ?? {}), uploads };
}

function send(call: BotCall, channel: Channel): Message {
  const { state, bot, uploads } = call;
  const draft = draftOf(call);
  if (channel.kind === 'dm') {
    if (!state.inTouch(channel.user, bot)) refuse('noMutualGuild');
    if (!channel.user.dmsOpen) refuse('dmsClosed');
  }
  const permissions = channelPermissions(channel, bot);
  if (!mayWrite(channel, bot)) refuse('missingPermissions');
  if (uploads.length > 0 && !allows(permissions, 'AttachFiles')) refuse('missingPermissions');

  const nonce = draft.enforce_nonce && draft.nonce ? `${bot.id}:${draft.nonce}` : undefined;
  const earlier = nonce === undefined ? undefined : state.messagesByNonce.get(nonce);
  const message = earlier ?? createMessage(state, { author: bot, channel }, draft);
  if (nonce) state.messagesByNonce.set(nonce, message);
  return message;
}

function checkTwoFactor(guild: Guild, bot: Bot): void {
  if (guild.requiresTwoFactor && !bot.ownerHasTwoFactor) refuse('needsTwoFactor');
}

function kick(guild: Guild, bot: Bot, target: Account): void {
  checkTwoFactor(guild, bot);
  const above = target !== guild.owner && outranks(highestRole(guild, bot), highestRole(guild, target));
  if (!above || !allows(guildPermissions(guild, bot), 'KickMembers')) refuse('missingPermissions');
  if (target.kind === 'bot') guild.removeBot(target);
  else guild.leave(target);
}

function assignableRole(guild: Guild, bot: Bot, id: string): Role {
  checkTwoFactor(guild, bot);
  const role = findRole(guild, id);
  const assignable = !role.managed && role !== guild.everyone && outranks(highestRole(guild, bot), role);
  return assignable && allows(guildPermissions(guild, bot), 'ManageRoles')
    ? role
    : refuse('missingPermissions');
}

function findGuild({ state, bot }: BotCall, id: string): Guild {
  const guild = state.guilds.get(id);
  return guild?.isMember(bot) ? guild : refuse('unknownGuild');
}

function findMember(guild: Guild, id: string): Member {
  return guild.members.get(id) ?? refuse('unknownMember');
}

function findRole(guild: Guild, id: string): Role {
  return guild.roles.get(id) ?? refuse('unknownRole');
}

function findChannel({ state, bot }: BotCall, id: string): Channel {
  const channel = state.channels.get(id) ?? refuse('unknownChannel');
  return allows(channelPermissions(channel, bot), 'ViewChannel') ? channel : refuse('missingAccess');
}

/** An ephemeral message can be reached only through its interaction's token. */
function findMessage(call: BotCall, channelId: string, id: string): Message {
  const channel = findChannel(call, channelId);
  const message = call.state.messages.get(id);
  return message?.channel === channel && !message.visibleTo ? message : refuse('unknownMessage');
}
