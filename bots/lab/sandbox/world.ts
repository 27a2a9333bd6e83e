import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { exportPrivateKey, generateKey, type SigningKey } from '../../../protocol/keys.js';
import { formatKeyRecord, keyRecordName } from '../../../protocol/txt-record.js';
import { type App, startApp } from '../../app/app.js';
import type { Consumer } from '../../consumer/context.js';
import type { Provider } from '../../provider/context.js';
import { createLog } from '../../runtime/log.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import { parseSettings } from '../../runtime/settings/settings.js';
import { DiscordSandbox } from './discord/index.js';
import { DiscordStage } from './discord-stage.js';
import { DnsSandbox } from './dns.js';
import type { Range } from './latency.js';
import type { Side } from './stage.js';
import { TelegramSandbox } from './telegram/index.js';
import { TelegramStage } from './telegram-stage.js';

export const PROVIDER = 'age.example.test';
export const CONSUMER = 'gate.example.test';

/** The real bots, pointed at loopback stand-ins by ordinary settings. It never reads the operator's own. */
export class World {
  readonly providerKey: SigningKey = generateKey();
  readonly env: Environment;
  readonly logs: string[] = [];
  private skipped = 0;
  private running: App | undefined;

  static async create(env: Environment = {}): Promise<World> {
    const dataDir = await mkdtemp(join(tmpdir(), 'ofage-sandbox-'));
    const discord = new DiscordStage(await DiscordSandbox.start());
    const telegram = new TelegramStage(await TelegramSandbox.start());
    return new World(await DnsSandbox.start(), discord, telegram, dataDir, env);
  }

  private constructor(
    readonly dns: DnsSandbox,
    readonly discord: DiscordStage,
    readonly telegram: TelegramStage,
    readonly dataDir: string,
    env: Environment,
  ) {
    dns.publish(keyRecordName(PROVIDER), [formatKeyRecord(this.providerKey.publicKey)]);
    discord.sandbox.clock = this.now;
    telegram.sandbox.clock = this.now;
    this.env = {
      DISCORD_API_URL: discord.sandbox.apiUrl,
      DISCORD_CONSUMER_TOKEN: discord.bots.consumer.token,
      DISCORD_PROVIDER_TOKEN: discord.bots.provider.token,
      TELEGRAM_API_URL: telegram.sandbox.apiUrl,
      TELEGRAM_CONSUMER_TOKEN: telegram.bots.consumer.token,
      TELEGRAM_PROVIDER_TOKEN: telegram.bots.provider.token,
      CONSUMER_DOMAIN: CONSUMER,
      PROVIDER_DOMAIN: PROVIDER,
      PROVIDER_PRIVATE_KEY_PKCS8_BASE64: exportPrivateKey(this.providerKey),
      DNS_SERVERS: dns.address,
      DATA_DIR: dataDir,
      PORT: '0',
      ...env,
    };
  }

  readonly now = (): Date => new Date(Date.now() + this.skipped);

  /** Moves the bots' clock forward. */
  skip(milliseconds: number): void {
    this.skipped += milliseconds;
  }

  /** Shortens the platforms' rate limit windows and slow calls. 1 is real time. */
  set timeScale(scale: number) {
    this.discord.sandbox.windows.scale = scale;
    this.telegram.sandbox.windows.scale = scale;
  }

  /** What each call and event takes, on both platforms. */
  set latency(range: Range) {
    this.discord.sandbox.latency.range = range;
    this.telegram.sandbox.latency.range = range;
  }

  /** Runs bots in this process, for the caller to stop. */
  launch(changes: Environment = {}, role?: Side): Promise<App> {
    const log = createLog('debug', { write: (line) => this.logs.push(line) });
    return startApp({ settings: parseSettings({ ...this.env, ...changes }), log, now: this.now }, role);
  }

  async start(changes?: Environment): Promise<void> {
    await this.stop();
    this.running = await this.launch(changes);
  }

  async stop(): Promise<void> {
    await this.running?.stop();
    this.running = undefined;
  }

  get app(): App & { consumer: Consumer; provider: Provider } {
    const { consumer, provider } = this.running ?? {};
    if (!this.running || !consumer || !provider) throw new Error('The bots are not running.');
    return { ...this.running, consumer, provider };
  }

  /** Whether nothing is on its way between the sandboxes and the bots, and `busy` is false meanwhile. */
  async isQuiet(busy: () => Promise<boolean>): Promise<boolean> {
    const { discord, telegram } = this;
    const { consumer, provider, isIdle } = this.app;
    const activity = (): number => discord.sandbox.activity + telegram.sandbox.activity;
    const polling = [
      ...(consumer.platforms.telegram ? [telegram.bots.consumer] : []),
      ...(provider.messengers.telegram ? [telegram.bots.provider] : []),
    ];
    const before = activity();
    const drained = (await discord.sandbox.drained()) && (await telegram.sandbox.drained(polling));
    // A turn of the event loop, in which discord.js hands on the events that it has read.
    await setImmediate();
    return drained && isIdle?.() === true && !(await busy()) && activity() === before;
  }

  async close(): Promise<void> {
    await this.stop();
    await Promise.all([this.dns.close(), this.discord.sandbox.close(), this.telegram.sandbox.close()]);
    await rm(this.dataDir, { recursive: true, force: true });
  }
}
