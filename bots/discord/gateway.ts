import {
  Client,
  type ClientOptions,
  Events,
  type IShardingStrategy,
  SimpleShardingStrategy,
  Status,
} from 'discord.js';
import type WebSocket from 'ws';
import type { Log } from '../runtime/log.js';

/** Private in the library, which offers no way to end a handshake. */
type WithSockets = { shards: Map<number, { connection: WebSocket | null }> };

/**
 * A client that stays down once destroyed. discord.js's own reconnects if it was destroyed while it was
 * connecting, or waiting to try again, and then keeps the process alive.
 */
export class Gateway extends Client {
  private over = false;
  private strategy: IShardingStrategy | undefined;

  constructor(options: ClientOptions) {
    super(options);
    this.options.ws ??= {};
    this.options.ws.buildStrategy = (manager) => {
      const { retrieveSessionInfo } = manager.options;
      // Every attempt to connect first waits for this.
      manager.options.retrieveSessionInfo = (shard) =>
        this.over ? new Promise(() => {}) : retrieveSessionInfo(shard);
      this.strategy = new SimpleShardingStrategy(manager);
      return this.strategy;
    };
  }

  private sockets(): (WebSocket | null)[] {
    const shards = (this.strategy as WithSockets | undefined)?.shards.values() ?? [];
    return [...shards].map(({ connection }) => connection);
  }

  /** The sockets count too: a shard whose heartbeats go unanswered reads as ready while it closes. */
  isConnected(): boolean {
    return (
      !this.over &&
      this.ws.shards.every(({ status }) => status === Status.Ready) &&
      this.sockets().every((socket) => socket && socket.readyState === socket.OPEN)
    );
  }

  /** One line for each loss and each return, however many tries lie between. */
  logOutages(log: Log, setting: string): void {
    const lost = new Set<number>();
    const onReturn = (shard: number): void => {
      if (lost.delete(shard)) log.info({ setting, shard }, 'a Discord bot is connected again');
    };
    this.on(Events.ShardResume, onReturn).on(Events.ShardReady, onReturn);
    this.on(Events.ShardReconnecting, (shard) => {
      if (this.over || lost.has(shard)) return;
      lost.add(shard);
      log.warn({ setting, shard }, 'a Discord bot lost its connection, and is reconnecting');
    });
  }

  override destroy(): Promise<void> {
    this.over = true;
    for (const socket of this.sockets()) {
      // Ending a handshake is reported as an error, once the library has stopped listening.
      if (socket && socket.readyState === socket.CONNECTING) socket.on('error', () => {}).terminate();
    }
    return super.destroy();
  }
}
