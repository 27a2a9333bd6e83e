import { exportPrivateKey, generateKey } from '../../../../protocol/keys.js';
import {
  endpointRecordName,
  formatEndpointRecord,
  formatKeyRecord,
  keyRecordName,
} from '../../../../protocol/txt-record.js';
import { pause } from '../../../runtime/jobs/loop.js';
import { connect } from '../../../runtime/postgres/connect.js';
import { openDatabase } from '../../../runtime/postgres/database.js';
import { type EmbeddedPostgres, startEmbedded } from '../../../runtime/postgres/embedded.js';
import { generateDataKey } from '../../../runtime/secrets/secrets.js';
import type { Environment } from '../../../runtime/settings/env-file.js';
import { Balancer } from '../../sandbox/balancer.js';
import type { DiscordRoom } from '../../sandbox/discord-stage.js';
import { type Person, type Side, until } from '../../sandbox/stage.js';
import { CONSUMER, PROVIDER, World } from '../../sandbox/world.js';
import { Community } from '../../simulation/community.js';
import { Dice } from '../../simulation/dice.js';
import { openServer } from '../../simulation/discord/checks.js';
import { setUp } from '../../simulation/people/admin.js';
import type { CommunityPlan } from '../../simulation/plan.js';
import { Scene } from '../../simulation/scene.js';
import { openGroup } from '../../simulation/telegram/checks.js';
import { crowd } from '../crowd.js';
import { baseFrom } from '../rig.js';
import { RECOVERY_TIMEOUT_MS, Replica } from './replica.js';

const SIDES = ['consumer', 'provider'] as const;
const SHARDS = [0, 1];
/** A server's roles change about once a second, so this outlasts the run. */
const backlogFor = (people: number): number => Math.min(5000, Math.max(500, 10 * people));
/** More would queue for a server's roles for longer than a recovery may take. */
const PEOPLE_FOR_A_ROOM = 60;

/** A cold process on a busy machine can miss Discord's 3 s. */
const thrice = (act: () => Promise<unknown>): Promise<unknown> => act().catch(act).catch(act);

/** Outside the faults only admins act, and they wait for a slow reply. */
export const ADMIN_PATIENCE_MS = 15_000;
const NO_LIMIT = '1000000';

const PLAN: Omit<CommunityPlan, 'platform'> = {
  shape: 'plain',
  gates: [
    { minAge: 18, assurance: 'self-declared', days: 365, deadline: 0, discreet: false, removeRole: false },
  ],
  members: {},
};

/** Two operators, each with two replicas, a database and a load balancer, and the communities they serve. */
export class Fleet {
  readonly replicas: Replica[];
  /** They start with one for each shard, in order. */
  readonly guilds: DiscordRoom[] = [];
  readonly communities: Community[] = [];
  readonly scene: Scene;
  /** A server that is taking the role from all of `backlog` throughout the run. */
  busy: DiscordRoom | undefined;
  backlog: Person[] = [];

  static async create(): Promise<Fleet> {
    const world = await World.create({ LOG_LEVEL: 'debug' });
    const postgres = await startEmbedded(world.env.DATA_DIR as string).catch(async (error) => {
      await world.close();
      throw error;
    });
    return new Fleet(world, postgres, { consumer: await Balancer.start(), provider: await Balancer.start() });
  }

  private constructor(
    readonly world: World,
    readonly postgres: EmbeddedPostgres,
    readonly balancers: Record<Side, Balancer>,
  ) {
    this.scene = new Scene(world, new Dice('fleet'), false);
    this.scene.patienceMs = ADMIN_PATIENCE_MS;
    const key = generateKey();
    world.dns.publish(keyRecordName(CONSUMER, 'consumer'), [formatKeyRecord(key.publicKey, 'consumer')]);
    world.dns.publish(endpointRecordName(PROVIDER), [formatEndpointRecord(balancers.provider.url)]);
    world.discord.sandbox.recordRequests = false;
    world.telegram.sandbox.recordRequests = false;
    const own: Record<Side, Environment> = {
      consumer: {
        CONSUMER_PRIVATE_KEY_PKCS8_BASE64: exportPrivateKey(key),
        CONSUMER_DATA_KEY: generateDataKey(),
        TRUSTED_PROVIDERS: PROVIDER,
        ALLOW_PRIVATE_ENDPOINTS: 'true',
        PROVIDER_PRIVATE_KEY_PKCS8_BASE64: undefined,
      },
      provider: {
        PROVIDER_DATA_KEY: generateDataKey(),
        RATE_LIMIT_ACCOUNT: NO_LIMIT,
        RATE_LIMIT_COMMUNITY: NO_LIMIT,
        RATE_LIMIT_CONSUMER: NO_LIMIT,
      },
    };
    this.replicas = SIDES.flatMap((side) => {
      const env = {
        ...world.env,
        ...own[side],
        DATABASE_URL: new URL(side, postgres.url).href,
        TELEGRAM_WEBHOOK_URL: balancers[side].url,
        DISCORD_SHARD_COUNT: String(SHARDS.length),
      };
      const pair = SHARDS.map((shard) => new Replica(side, shard, { ...env, DISCORD_SHARDS: String(shard) }));
      balancers[side].targets = () => pair.flatMap(({ url }) => url ?? []);
      return pair;
    });
  }

  async start(people: number): Promise<void> {
    for (const side of SIDES) await this.query('postgres', `CREATE DATABASE ${side}`);
    await this.addCommunities(people);
    await this.recover();
    // In turn, since cold processes are slow.
    for (const community of this.communities) {
      await setUp(community, community.gate);
      if (community.lost) throw new Error(`${community.name} has no gate. ${community.gaveUp.at(-1)}`);
    }
    await this.startBacklog(backlogFor(people));
  }

  private async startBacklog(size: number): Promise<void> {
    const { discord } = this.world;
    const busy = discord.addRoom('Busy', discord.addPerson('Admin'));
    await thrice(() => busy.setUp(18));
    await thrice(() =>
      busy.admin.command('consumer', 'gate log', { channel: busy.addLogChannel().id }, busy),
    );
    const { settings, log } = baseFrom({ DATABASE_URL: new URL('consumer', this.postgres.url).href });
    const database = await openDatabase(settings, log);
    this.backlog = await crowd(this.world, database.prisma, busy, size).finally(database.close);
    this.busy = busy;
    await thrice(async () => busy.admin.press(await busy.setUp(21), 'Confirm'));
  }

  /** Starts whatever is not running, and resolves once all four say that they are ready. */
  async recover(): Promise<void> {
    const { sandbox, bots } = this.world.discord;
    const ready = async (replica: Replica): Promise<boolean> => {
      await pause(100);
      await replica.ensureRunning();
      const connected = sandbox.isConnected(bots[replica.side], this.guilds[replica.shard]?.guild);
      return connected && (await replica.readiness()) === 200;
    };
    await Promise.all(
      this.replicas.map((each) => until(`${each.name} to be ready`, () => ready(each), RECOVERY_TIMEOUT_MS)),
    );
  }

  /** On a connection of its own, since the server keeps being crashed. */
  async query<Row>(database: Side | 'postgres', sql: string): Promise<Row[]> {
    const client = await connect(new URL(database, this.postgres.url).href);
    return (await client.query(sql).finally(() => client.end())).rows;
  }

  async close(): Promise<void> {
    await Promise.all(this.replicas.map((replica) => replica.retire()));
    await Promise.all([this.postgres.stop(), ...SIDES.map((side) => this.balancers[side].close())]);
    await this.world.close();
  }

  private async addCommunities(people: number): Promise<void> {
    const { scene, communities, guilds } = this;
    const sets = Math.ceil(people / (2 * SHARDS.length * PEOPLE_FOR_A_ROOM));
    for (const [index, shard] of Array.from({ length: sets }, () => SHARDS)
      .flat()
      .entries()) {
      // A guild's shard follows from the millisecond in its id.
      const server = await until(`a guild on shard ${shard}`, () => {
        const made = new Community(scene, `Server ${index}`, { ...PLAN, platform: 'discord' }, openServer);
        const { guild } = made.venue.room as DiscordRoom;
        return Number(BigInt(guild.id) >> 22n) % SHARDS.length === shard ? made : undefined;
      });
      guilds.push(server.venue.room as DiscordRoom);
      communities.push(
        server,
        new Community(scene, `Group ${index}`, { ...PLAN, platform: 'telegram' }, openGroup),
      );
    }
  }
}
