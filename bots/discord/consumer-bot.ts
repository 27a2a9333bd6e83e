import {
  type Client,
  Events,
  GatewayDispatchEvents,
  GatewayIntentBits,
  type GatewayReadyDispatchData,
  ShardClientUtil,
} from 'discord.js';
import { Refusal } from '../../protocol/errors.js';
import { idOf } from '../chat/chat.js';
import { consumerBot } from '../consumer/bot.js';
import { botAdded, botRemoved, knownCommunities } from '../consumer/communities.js';
import type { Consumer } from '../consumer/context.js';
import { recheckGates, rightsChanged } from '../consumer/gates/faults.js';
import { mended } from '../consumer/gates/troubles.js';
import { memberArrived, report } from '../consumer/seats/arrivals.js';
import { startCensus } from '../consumer/seats/census.js';
import { memberSeen } from '../consumer/seats/roles.js';
import { InFlight } from '../runtime/jobs/in-flight.js';
import { patiently, pause, type Service } from '../runtime/jobs/loop.js';
import { retryDelay } from '../runtime/jobs/retry.js';
import { connect, createClient } from './client.js';
import { discordDoors } from './doors.js';
import { listed } from './inspection.js';
import { createMessenger } from './messenger.js';
import { lineFor } from './rest.js';

const EVENT_TRIES = 12;

const refOf = (guildId: string): string => `discord:${guildId}`;

/** Discord replays nothing to a new session, so find out what changed while this shard was away. */
async function catchUp(
  consumer: Consumer,
  { shard: [shard, shards] = [0, 1], guilds }: GatewayReadyDispatchData,
  listing: boolean,
): Promise<void> {
  // The library's cache keeps servers that the bot has left. This list is the truth.
  const present = new Set(guilds.map(({ id }) => refOf(id)));
  const known = await knownCommunities(consumer, 'discord');
  const refs = known.filter((ref) => ShardClientUtil.shardIdForGuildId(idOf(ref), shards) === shard);
  await botRemoved(
    consumer,
    refs.filter((ref) => !present.has(ref)),
  );
  for (const ref of refs.filter((each) => present.has(each))) {
    await botAdded(consumer, ref);
    if (listing) await startCensus(consumer, ref);
  }
}

function listen(consumer: Consumer, client: Client, work: InFlight, memberEvents: boolean): void {
  // The gateway will not send an event again, so outlast a database restart here.
  const handle = (pass: () => Promise<void>): void =>
    work.run('a Discord event', async () => {
      for (let failures = 0; ; failures += 1) {
        try {
          return await pass();
        } catch (error) {
          if (failures === EVENT_TRIES || work.signal.aborted) throw error;
          await pause(retryDelay(failures, error), work.signal);
        }
      }
    });
  const { ws } = client;
  const { Ready, GuildCreate, GuildUpdate, GuildRoleUpdate, GuildRoleDelete, ChannelUpdate, ChannelDelete } =
    GatewayDispatchEvents;
  ws.on(Ready, (ready) => handle(() => catchUp(consumer, ready, memberEvents)));
  // The library announces no server that it still has in its cache.
  ws.on(GuildCreate, ({ id }) => handle(() => botAdded(consumer, refOf(id))));
  client.on(Events.GuildDelete, ({ id }) => handle(() => botRemoved(consumer, [refOf(id)])));
  for (const event of [GuildUpdate, GuildRoleUpdate, GuildRoleDelete, ChannelUpdate, ChannelDelete])
    ws.on(event, ({ id, guild_id = id }) => handle(() => rightsChanged(consumer, refOf(guild_id))));
  ws.on(GatewayDispatchEvents.GuildMemberAdd, (member) => {
    const { account, joinedAt: at, screening } = listed(member);
    const arrival = { ref: refOf(member.guild_id), account, name: member.user.username, at, screening };
    if (!member.user.bot) handle(() => memberArrived(consumer, { ...arrival, where: 'inside' }));
    if (member.roles.length > 0) handle(() => memberSeen(consumer, arrival.ref, listed(member)));
  });
  ws.on(GatewayDispatchEvents.GuildMemberRemove, ({ guild_id, user }) => {
    const event = { is: 'left', at: +consumer.now(), order: 0 } as const;
    handle(() => report(consumer, refOf(guild_id), `discord:${user.id}`, event));
  });
  ws.on(GatewayDispatchEvents.GuildMemberUpdate, (member) => {
    const ref = refOf(member.guild_id);
    if (!member.user.bot) handle(() => memberSeen(consumer, ref, listed(member)));
    if (member.user.id === client.user?.id) handle(() => rightsChanged(consumer, ref));
  });
}

function open(consumer: Consumer, token: string, memberEvents: boolean): Promise<Service> {
  const { settings, log } = consumer;
  const client = createClient(settings, memberEvents ? [GatewayIntentBits.GuildMembers] : []);
  const line = lineFor(client.rest, settings);
  const work = new InFlight(log);
  const messenger = createMessenger(line, consumer, (quarantined) =>
    quarantined ? recheckGates(consumer, 'discord', 'all') : mended(consumer, { kind: 'dmQuarantine' }),
  );
  // The first part of a token is the bot's id, which jobs need even while it reconnects.
  const id = (): string => client.user?.id ?? atob(token.split('.')[0] ?? '');
  client.rest.setToken(token);
  consumer.platforms.discord = discordDoors(
    line,
    messenger,
    { id, hasMemberEvents: () => memberEvents },
    consumer.now,
  );
  listen(consumer, client, work, memberEvents);
  const options = {
    line,
    bot: consumerBot(consumer),
    token,
    setting: 'DISCORD_CONSUMER_TOKEN',
    userInstall: false,
    log,
  };
  return connect(client, options, work);
}

const isIntentMissing = (error: unknown): boolean =>
  error instanceof Refusal && error.code === 'intent_missing';

/** If Discord takes the members intent away, the bot carries on without it. */
export async function startDiscordConsumer(consumer: Consumer, token: string): Promise<Service> {
  async function openWithoutIntent(): Promise<Service> {
    consumer.log.error(
      { code: 'intent_missing' },
      "Discord refuses the Server Members Intent, so deadlines are paused. Turn it on at the consumer app's Bot page, and restart.",
    );
    const service = await patiently(consumer.log, () => open(consumer, token, false));
    await recheckGates(consumer, 'discord', 'timed');
    return service;
  }
  let current = await open(consumer, token, consumer.settings.DISCORD_MEMBER_EVENTS).catch((error) => {
    if (!isIntentMissing(error)) throw error;
    return openWithoutIntent();
  });
  let replacing: Promise<unknown> = Promise.resolve();
  const replace = async (): Promise<void> => {
    await current.stop();
    current = await openWithoutIntent();
  };
  return {
    isReady: () => current.isReady?.() ?? true,
    wake: () => current.wake?.(),
    isIdle: () => current.isIdle?.() ?? true,
    // A replacement that fails is reported through `failed`, below.
    stop: () => replacing.catch(() => {}).then(() => current.stop()),
    failed: current.failed?.then((refusal) => {
      if (!isIntentMissing(refusal)) return refusal;
      replacing = replace();
      return replacing.then(
        () => current.failed as Promise<Refusal>,
        (error) => error,
      );
    }),
  };
}
