import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { exportPrivateKey, generateKey } from '../../../protocol/keys.js';
import { formatKeyRecord, keyRecordName } from '../../../protocol/txt-record.js';
import type { App } from '../../app/app.js';
import { packageRoot } from '../../runtime/package-root.js';
import { connect } from '../../runtime/postgres/connect.js';
import { generateDataKey } from '../../runtime/secrets/secrets.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import { Balancer } from '../sandbox/balancer.js';
import type { Side } from '../sandbox/stage.js';
import { CONSUMER, PROVIDER, type World } from '../sandbox/world.js';

/** A Postgres server, with a migrated database to copy. */
export interface Postgres {
  url: string;
  template: string;
}

const BIN = join(packageRoot, 'dist/bots/cli/main.js');

/** Runs the bots of one world: in one process's place, or as two operators with a database each. */
export class Operator {
  /** Settings that differ from the world's, from the next start. */
  changes: Environment = {};
  private readonly running = new Map<Side, App>();
  private readonly databases = { consumer: '', provider: '' };
  private readonly key = generateKey();
  private readonly keys = { CONSUMER_DATA_KEY: generateDataKey(), PROVIDER_DATA_KEY: generateDataKey() };

  static async create(world: World, postgres: Postgres, apart: boolean, env: Environment): Promise<Operator> {
    const operator = new Operator(world, postgres, env, apart ? await Balancer.start() : undefined);
    const { databases } = operator;
    databases.consumer = await operator.createDatabase(postgres.template);
    databases.provider = apart ? await operator.createDatabase(postgres.template) : databases.consumer;
    return operator;
  }

  private constructor(
    private readonly world: World,
    private readonly postgres: Postgres,
    private readonly env: Environment,
    /** The way from the consumer to the provider, if they are apart. */
    readonly exchange: Balancer | undefined,
  ) {
    world.dns.publish(keyRecordName(CONSUMER, 'consumer'), [formatKeyRecord(this.key.publicKey, 'consumer')]);
    if (exchange) exchange.targets = () => [this.running.get('provider')?.url ?? []].flat();
  }

  get apps(): App[] {
    return [...new Set(this.running.values())];
  }

  app(side: Side): App {
    const app = this.running.get(side);
    if (!app) throw new Error(`The ${side} is not running.`);
    return app;
  }

  async start(): Promise<void> {
    const { world, running, exchange } = this;
    if (!running.has('provider'))
      running.set('provider', await world.launch(this.envOf('provider'), exchange && 'provider'));
    if (!running.has('consumer'))
      running.set(
        'consumer',
        exchange ? await world.launch(this.envOf('consumer'), 'consumer') : this.app('provider'),
      );
  }

  async stop(): Promise<void> {
    const apps = this.apps.reverse();
    this.running.clear();
    for (const app of apps) await app.stop();
  }

  /** Stops the bots with no chance to write down what they were doing. `npm run faults` kills real processes. */
  async crash(): Promise<void> {
    const allow = async (allowed: boolean): Promise<void> => {
      for (const name of new Set(Object.values(this.databases))) {
        await this.sql(`ALTER DATABASE ${name} ALLOW_CONNECTIONS ${allowed}`);
        if (!allowed)
          await this.sql(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`);
      }
    };
    await allow(false);
    await this.stop();
    await allow(true);
  }

  async backUp(): Promise<void> {
    await Promise.all(
      (['consumer', 'provider'] as const).map((side) => this.run(side, 'backup', `${side}.backup`)),
    );
  }

  /** While the bots are stopped. */
  async restore(side: Side): Promise<void> {
    await this.sql(`DROP DATABASE ${this.databases[side]} WITH (FORCE)`);
    this.databases[side] = await this.createDatabase('template0');
    await this.run(side, 'restore', `${side}.backup`);
  }

  async close(): Promise<void> {
    await this.stop();
    await this.exchange?.close();
    for (const name of new Set(Object.values(this.databases)))
      await this.sql(`DROP DATABASE ${name} WITH (FORCE)`);
  }

  private envOf(side: Side): Environment {
    const { exchange } = this;
    const apart = exchange && {
      TRUSTED_PROVIDERS: PROVIDER,
      PROVIDER_ENDPOINTS: `${PROVIDER}=${exchange.url}`,
      ALLOW_PRIVATE_ENDPOINTS: 'true',
    };
    return {
      ...this.env,
      ...this.keys,
      ...apart,
      CONSUMER_PRIVATE_KEY_PKCS8_BASE64: exportPrivateKey(this.key),
      DATABASE_URL: new URL(this.databases[side], this.postgres.url).href,
      ...this.changes,
    };
  }

  private async run(side: Side, ...command: string[]): Promise<void> {
    const env = { ...this.world.env, ...this.envOf(side) };
    await promisify(execFile)(process.execPath, [BIN, ...command], { env, cwd: this.world.dataDir });
  }

  private async createDatabase(template: string): Promise<string> {
    const name = `world_${randomBytes(8).toString('hex')}`;
    await this.sql(`CREATE DATABASE ${name} TEMPLATE ${template}`);
    return name;
  }

  private async sql(statement: string): Promise<void> {
    const client = await connect(this.postgres.url);
    await client.query(statement).finally(() => client.end());
  }
}
