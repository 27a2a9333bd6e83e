import { once } from 'node:events';
import {
  Client,
  type ClientOptions,
  DiscordAPIError,
  Events,
  GatewayIntentBits,
  type Message,
  Options,
  Partials,
  RateLimitError,
  Routes,
  Status,
} from 'discord.js';
import { Refusal } from '../../protocol/errors.js';
import type { Call, ChatBot } from '../chat/chat.js';
import { answer } from '../chat/dispatch.js';
import { InFlight } from '../runtime/jobs/in-flight.js';
import { PlatformBusy, type Service } from '../runtime/jobs/loop.js';
import { describeError, type Log } from '../runtime/log.js';
import type { Settings } from '../runtime/settings/settings.js';
import { attachmentOf } from './calls.js';
import { toSlashCommands } from './commands.js';
import { handleInteraction } from './interactions.js';
import { send } from './rest.js';

/** A job waits out a short rate limit, and is rescheduled for a longer one. */
const LONGEST_WAIT_MS = 5000;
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

export function createClient(settings: Settings, extraIntents: GatewayIntentBits[] = []): Client {
  const self = (cached: { id: string; client: Client }): boolean => cached.id === cached.client.user?.id;
  return new Client({
    intents: [GatewayIntentBits.Guilds, GatewayIntentBits.DirectMessages, ...extraIntents],
    ...shardsFor(settings),
    partials: [Partials.Channel],
    rest: {
      ...(settings.DISCORD_API_URL && { api: settings.DISCORD_API_URL }),
      timeout: 10_000,
      rejectOnRateLimit: ({ retryAfter }) => retryAfter > LONGEST_WAIT_MS,
    },
    // People and their messages have no business staying in memory.
    makeCache: Options.cacheWithLimits({
      MessageManager: 0,
      UserManager: { maxSize: 1, keepOverLimit: self },
      GuildMemberManager: { maxSize: 1, keepOverLimit: self },
    }),
  });
}

interface BotOptions {
  bot: ChatBot;
  token: string;
  /** The name of the token's setting, for errors. */
  setting: string;
  userInstall: boolean;
  log: Log;
}

async function handleMessage(bot: ChatBot, message: Message, log: Log): Promise<void> {
  if (message.author.bot || message.guildId) return;
  const account = `discord:${message.author.id}`;
  const locale = (await bot.localeOf(account).catch(() => undefined)) ?? 'en';
  const call: Call = { account, name: message.author.username, locale, may: async () => false };
  const file = message.attachments.first();
  const reply = await answer(log, () =>
    file ? bot.sent(call, attachmentOf(file)) : bot.typed(call, message.content),
  );
  await send(message.client.rest, message.channelId, reply, call.locale);
}

async function register(client: Client<true>, { bot, userInstall, log, setting }: BotOptions): Promise<void> {
  const put = (anywhere: boolean): Promise<unknown> =>
    client.rest.put(Routes.applicationCommands(client.application.id), {
      body: toSlashCommands(bot.commands, anywhere),
    });
  try {
    await put(userInstall);
  } catch (error) {
    if (!userInstall || !(error instanceof DiscordAPIError) || error.status !== 400) throw error;
    await put(false);
    log.warn(
      `Turn on User Install for the app of ${setting}, or members whose DMs are closed may not reach /consent.`,
    );
  }
}

export function explainLogin(error: unknown, setting: string): Refusal {
  const { code, status, message = '' } = error as { code?: unknown; status?: unknown; message?: string };
  if (code === 'TokenInvalid' || status === 401 || /authentication failed/i.test(message)) {
    return new Refusal(
      'token_rejected',
      `Discord refused ${setting}. Reset the token on the app's Bot page, and paste the new one.`,
    );
  }
  if (/disallowed intents/i.test(message)) {
    return new Refusal(
      'intent_missing',
      "Turn on Server Members Intent on the consumer app's Bot page, or turn DISCORD_MEMBER_EVENTS off.",
    );
  }
  if (error instanceof RateLimitError) return new PlatformBusy('Discord', setting, error.retryAfter);
  if (Number(status) >= 500) return new PlatformBusy('Discord', setting);
  const cause = String(code ?? status ?? (error as Error).name);
  return new Refusal(
    'platform_unreachable',
    `Discord could not be reached for ${setting} (${cause}). Check the network and DISCORD_API_URL.`,
  );
}

/** Connects a bot, and serves its commands until stopped. */
export async function connect(
  client: Client,
  options: BotOptions,
  work: InFlight = new InFlight(options.log),
): Promise<Service> {
  const { bot, token, setting, log } = options;
  // The gateway can repeat an event. The rules cope with that, but a panel would be posted twice.
  const seen = new Set<string>();
  const firstTime = (id: string, handle: () => Promise<void>): void => {
    if (seen.has(id)) return;
    if (seen.add(id).size > REMEMBERED_EVENTS) seen.delete(seen.values().next().value as string);
    work.run('a Discord reply', handle);
  };
  client.on(Events.InteractionCreate, (interaction) =>
    firstTime(interaction.id, () => handleInteraction(bot, interaction, log)),
  );
  client.on(Events.MessageCreate, (message) => firstTime(message.id, () => handleMessage(bot, message, log)));
  client.on(Events.Error, (error) => log.warn(describeError(error), 'Discord reported an error'));
  client.on(Events.ShardDisconnect, ({ code }) =>
    log.error({ code }, `Discord closed the connection of ${setting} for good`),
  );
  try {
    await Promise.all([
      once(client, Events.ClientReady, { signal: AbortSignal.timeout(LOGIN_TIMEOUT_MS) }),
      client.login(token),
    ]);
    if (client.isReady() && client.ws.shards.has(0)) await register(client, options);
  } catch (error) {
    await client.destroy();
    throw explainLogin(error, setting);
  }
  return {
    isReady: () => client.ws.shards.every(({ status }) => status === Status.Ready),
    isIdle: () => work.idle,
    async stop() {
      await work.drain();
      await client.destroy();
    },
  };
}
