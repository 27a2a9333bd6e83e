import {
  type APIGuildMember,
  type Client,
  Events,
  GatewayDispatchEvents,
  GatewayIntentBits,
  Routes,
  ShardClientUtil,
} from 'discord.js';
import { DAY } from '../../protocol/time.js';
import { idOf } from '../chat/chat.js';
import { consumerBot } from '../consumer/bot.js';
import { botAdded, botRemoved, knownCommunities } from '../consumer/communities.js';
import type { Consumer } from '../consumer/context.js';
import { rightsChanged } from '../consumer/gates/faults.js';
import { memberArrived, memberLeft, memberScreened } from '../consumer/seats/arrivals.js';
import { InFlight } from '../runtime/jobs/in-flight.js';
import { retryDelay } from '../runtime/jobs/jobs.js';
import { pause, type Service } from '../runtime/jobs/loop.js';
import { connect, createClient } from './client.js';
import { discordDoors } from './doors.js';
import { unlessRefused } from './rest.js';

const MEMBERS_PAGE = 1000;
/** After a longer outage, older arrivals are left to the panel. */
const CATCH_UP_WINDOW = 30 * DAY;
const EVENT_TRIES = 12;

const refOf = (guildId: string): string => `discord:${guildId}`;

async function arrive(
  consumer: Consumer,
  guildId: string,
  member: APIGuildMember,
  listed: boolean,
): Promise<void> {
  const at = member.joined_at ? new Date(member.joined_at) : consumer.now();
  if (member.user.bot || (listed && consumer.now().getTime() - at.getTime() > CATCH_UP_WINDOW)) return;
  await memberArrived(consumer, {
    ref: refOf(guildId),
    account: `discord:${member.user.id}`,
    waiting: 'inside',
    at,
    listed,
  });
}

async function listArrivals(consumer: Consumer, client: Client, guildId: string): Promise<void> {
  for (let after: string | undefined = '0'; after !== undefined; ) {
    const query: URLSearchParams = new URLSearchParams({ limit: String(MEMBERS_PAGE), after });
    const page =
      (await unlessRefused<APIGuildMember[]>(client.rest.get(Routes.guildMembers(guildId), { query }))) ?? [];
    for (const member of page) await arrive(consumer, guildId, member, true);
    after = page[MEMBERS_PAGE - 1]?.user.id;
  }
}

/** Discord replays nothing to a new session, so find out what changed while this shard was away. */
async function catchUp(consumer: Consumer, client: Client, shard: number): Promise<void> {
  const onShard = (ref: string): boolean =>
    ShardClientUtil.shardIdForGuildId(idOf(ref), client.options.shardCount ?? 1) === shard;
  const refs = (await knownCommunities(consumer, 'discord')).filter(onShard);
  await botRemoved(
    consumer,
    refs.filter((ref) => !client.guilds.cache.has(idOf(ref))),
  );
  for (const ref of refs.filter((each) => client.guilds.cache.has(idOf(each)))) {
    await botAdded(consumer, ref);
    if (consumer.settings.DISCORD_MEMBER_EVENTS) await listArrivals(consumer, client, idOf(ref));
  }
}

function listen(consumer: Consumer, client: Client, work: InFlight): void {
  // The gateway will not send an event again, so outlast a database restart here.
  const handle = (report: () => Promise<void>): void =>
    work.run('a Discord event', async () => {
      for (let failures = 0; ; failures += 1) {
        try {
          return await report();
        } catch (error) {
          if (failures === EVENT_TRIES || work.signal.aborted) throw error;
          await pause(retryDelay(failures, error), work.signal);
        }
      }
    });
  const { ws } = client;
  client.on(Events.ShardReady, (shard) => handle(() => catchUp(consumer, client, shard)));
  client.on(Events.GuildCreate, ({ id }) => handle(() => botAdded(consumer, refOf(id))));
  client.on(Events.GuildDelete, ({ id }) => handle(() => botRemoved(consumer, [refOf(id)])));
  for (const event of [GatewayDispatchEvents.GuildRoleUpdate, GatewayDispatchEvents.GuildRoleDelete]) {
    ws.on(event, ({ guild_id }) => handle(() => rightsChanged(consumer, refOf(guild_id))));
  }
  ws.on(GatewayDispatchEvents.GuildMemberAdd, (member) =>
    handle(() => arrive(consumer, member.guild_id, member, false)),
  );
  ws.on(GatewayDispatchEvents.GuildMemberRemove, ({ guild_id, user }) =>
    handle(() => memberLeft(consumer, refOf(guild_id), `discord:${user.id}`)),
  );
  ws.on(GatewayDispatchEvents.GuildMemberUpdate, ({ guild_id, user, pending }) => {
    if (user.id === client.user?.id) handle(() => rightsChanged(consumer, refOf(guild_id)));
    else if (!pending) handle(() => memberScreened(consumer, refOf(guild_id), `discord:${user.id}`));
  });
}

export function startDiscordConsumer(consumer: Consumer, token: string): Promise<Service> {
  const { settings, log } = consumer;
  const client = createClient(
    settings,
    settings.DISCORD_MEMBER_EVENTS ? [GatewayIntentBits.GuildMembers] : [],
  );
  const work = new InFlight(log);
  consumer.platforms.discord = discordDoors(
    client.rest,
    () => client.user?.id ?? '',
    settings.DISCORD_MEMBER_EVENTS,
  );
  listen(consumer, client, work);
  return connect(
    client,
    { bot: consumerBot(consumer), token, setting: 'DISCORD_CONSUMER_TOKEN', userInstall: false, log },
    work,
  );
}
