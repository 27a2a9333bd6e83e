import { once } from 'node:events';
import {
  type APIApplicationCommand,
  type Client,
  type ClientOptions,
  DiscordAPIError,
  Events,
  GatewayIntentBits,
  type Interaction,
  type Message,
  Options,
  Partials,
  RESTEvents,
  Routes,
} from 'discord.js';
import type { Call, ChatBot } from '../chat/chat.js';
import { InFlight } from '../runtime/jobs/in-flight.js';
import { failure, loop, type Service } from '../runtime/jobs/loop.js';
import { describeError, type Log } from '../runtime/log.js';
import type { Settings } from '../runtime/settings/settings.js';
import { attachmentOf } from './calls.js';
import { toSlashCommands } from './commands.js';
import { Gateway } from './gateway.js';
import { answerPatiently, handleInteraction } from './interactions.js';
import { explainClose, explainLogin } from './login.js';
import { DMS_CLOSED } from './messenger.js';
import { outlastingLimits } from './refusals.js';
import { type Line, restOptions, send } from './rest.js';

const LOGIN_TIMEOUT_MS = 5 * 60_000;
const REMEMBERED_EVENTS = 1000;

function shardsFor({
  DISCORD_SHARDS,
  DISCORD_SHARD_COUNT: shardCount,
}: Settings): Pick<ClientOptions, 'shards' | 'shardCount'> {
  return shardCount
    ? { shardCount, shards: DISCORD_SHARDS ?? [...Array(shardCount).keys()] }
    : { shards: 'auto' };
}

export function createClient(settings: Settings, extraIntents: GatewayIntentBits[] = []): Gateway {
  const self = (cached: { id: string; client: Client }): boolean => cached.id === cached.client.user?.id;
  return new Gateway({
    intents: [GatewayIntentBits.Guilds, GatewayIntentBits.DirectMessages, ...extraIntents],
    ...shardsFor(settings),
    partials: [Partials.Channel],
    rest: restOptions(settings),
    // People and their messages have no business staying in memory.
    makeCache: Options.cacheWithLimits({
      MessageManager: 0,
      UserManager: { maxSize: 1, keepOverLimit: self },
      GuildMemberManager: { maxSize: 1, keepOverLimit: self },
    }),
  });
}

interface BotOptions {
  line: Line;
  bot: ChatBot;
  token: string;
  /** The name of the token's setting, for errors. */
  setting: string;
  userInstall: boolean;
  log: Log;
}

async function handleMessage(line: Line, bot: ChatBot, message: Message, log: Log): Promise<void> {
  if (message.author.bot || message.guildId) return;
  const account = `discord:${message.author.id}`;
  const locale = (await bot.localeOf(account).catch(() => undefined)) ?? 'en';
  const call: Call = { account, name: message.author.username, locale, may: async () => false };
  const file = message.attachments.first();
  const reply = await answerPatiently(log, () =>
    file ? bot.sent(call, attachmentOf(file)) : bot.typed(call, message.content),
  );
  await outlastingLimits(() => send(line, message.channelId, reply, call.locale, DMS_CLOSED));
}

async function register(
  client: Client<true>,
  { bot, userInstall, log, setting }: BotOptions,
): Promise<unknown> {
  // One process registers for all.
  if (!client.ws.shards.has(0)) return client.rest.get(Routes.applicationCommands(client.application.id));
  const put = (anywhere: boolean): Promise<unknown> =>
    client.rest.put(Routes.applicationCommands(client.application.id), {
      body: toSlashCommands(bot.commands, anywhere),
    });
  try {
    return await put(userInstall);
  } catch (error) {
    if (!userInstall || !(error instanceof DiscordAPIError) || error.status !== 400) throw error;
    log.warn(
      `Turn on User Install for the app of ${setting}, or members whose DMs are closed may not reach /consent.`,
    );
    return put(false);
  }
}

/** Connects a bot, and serves its commands until stopped. */
export async function connect(
  client: Gateway,
  options: BotOptions,
  work: InFlight = new InFlight(options.log),
): Promise<Service> {
  const { line, bot, token, setting, log } = options;
  const { failed, fail } = failure();
  // The gateway can repeat an event. The rules cope with that, but a panel would be posted twice.
  const seen = new Set<string>();
  const firstTime = (
    { id, channelId, guildId }: Interaction | Message,
    handle: () => Promise<void>,
  ): void => {
    // discord.js would keep every DM channel for good, and offers no limit on that cache.
    if (channelId && !guildId) client.channels.cache.delete(channelId);
    if (seen.has(id)) return;
    if (seen.add(id).size > REMEMBERED_EVENTS) seen.delete(seen.values().next().value as string);
    work.run('a Discord reply', handle);
  };
  client.on(Events.InteractionCreate, (interaction) =>
    firstTime(interaction, () => handleInteraction(line, bot, interaction, log)),
  );
  client.on(Events.MessageCreate, (message) =>
    firstTime(message, () => handleMessage(line, bot, message, log)),
  );
  client.on(Events.Error, (error) => log.warn(describeError(error), 'Discord reported an error'));
  client.on(Events.ShardDisconnect, ({ code }) => fail(explainClose(code, setting)));
  client.rest.on(
    RESTEvents.Response,
    (_request, { status }) => status === 401 && fail(explainLogin({ status }, setting)),
  );
  try {
    await Promise.all([
      once(client, Events.ClientReady, { signal: AbortSignal.timeout(LOGIN_TIMEOUT_MS) }),
      client.login(token),
    ]);
    const commands = client.isReady() ? ((await register(client, options)) as APIApplicationCommand[]) : [];
    for (const { name, id } of commands) line.commandIds[name] = id;
  } catch (error) {
    await client.destroy();
    throw explainLogin(error, setting);
  }
  client.logOutages(log, setting);
  const upkeep = loop({ name: 'checking on DMs', interval: 1000, retryAfter: 10_000, log }, async () =>
    line.upkeep?.(),
  );
  return {
    isReady: () => client.isConnected(),
    failed,
    isIdle: () => work.idle && upkeep.isIdle?.() === true,
    wake: upkeep.wake,
    async stop() {
      await Promise.all([work.drain(), upkeep.stop()]);
      await client.destroy();
    },
  };
}
