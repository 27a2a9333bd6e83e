import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import { Refusal } from '../../../protocol/errors.js';
import { type Cluster, openCluster, SUPERUSER } from './cluster.js';
import { connect } from './connect.js';
import { checkTableFiles } from './copied.js';
import { withFolderLock } from './folder-lock.js';
import { ensureServer, findServer, HOST, stopServer } from './server.js';

/** Every user of the server holds this advisory lock, shared. Postgres frees it when a user dies. */
const USERS_LOCK = 0x6f66616765;
const REJOIN_MS = 500;

export interface EmbeddedPostgres {
  /** Holds the password: never log it. */
  url: string;
  /** Leaves the server, and stops it if no other process uses it. */
  stop(): Promise<void>;
  /** For fault tests: crashes the server, awaits `whileDown`, and starts it again on the same port. */
  restart(whileDown?: () => Promise<unknown>): Promise<void>;
}

/** Starts Postgres with its data under `dataDir`, or joins the server that already runs there. */
export async function startEmbedded(dataDir: string): Promise<EmbeddedPostgres> {
  const folder = resolve(dataDir);
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    return await withFolderLock(folder, async () => {
      const user = new ServerUser(folder, await openCluster(folder));
      const url = await user.arrive();
      return { url, stop: () => user.leave(), restart: (whileDown) => user.restart(whileDown) };
    });
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new Refusal(
      'data_dir_unusable',
      `The embedded database cannot use ${folder} (${error.message}). ` +
        'Set DATA_DIR to a folder that this user owns, and restore any file that is missing from it.',
    );
  }
}

class ServerUser {
  private connection: pg.Client | undefined;
  private leaving: Promise<void> | undefined;
  private readonly left = new AbortController();

  constructor(
    private readonly folder: string,
    private readonly cluster: Cluster,
  ) {}

  /** Joins for the first time. A server that this starts is checked, and stopped again if it is of no use. */
  async arrive(): Promise<string> {
    if (await findServer(this.cluster)) return this.join();
    try {
      const url = await this.join();
      if (this.connection) await checkTableFiles(this.cluster, this.connection);
      return url;
    } catch (error) {
      this.leaving = this.disconnect().then(() => stopServer(this.cluster, 'SIGINT'));
      await this.leaving;
      throw error;
    }
  }

  /** The caller holds the folder lock, so the last user cannot stop the server in between. */
  private async join(): Promise<string> {
    const url = this.url(await ensureServer(this.cluster));
    const connection = await connect(url);
    await connection.query('SELECT pg_advisory_lock_shared($1)', [USERS_LOCK]);
    await this.disconnect();
    this.connection = connection;
    connection.once('end', () => {
      if (this.connection !== connection) return;
      this.connection = undefined;
      void this.rejoin();
    });
    return url;
  }

  leave(): Promise<void> {
    this.left.abort();
    this.leaving ??= withFolderLock(this.folder, async () => {
      await this.disconnect();
      if (await this.isUnused()) await stopServer(this.cluster, 'SIGINT');
    }).finally(() => this.disconnect());
    return this.leaving;
  }

  restart(whileDown?: () => Promise<unknown>): Promise<void> {
    return withFolderLock(this.folder, async () => {
      await stopServer(this.cluster, 'SIGQUIT');
      await whileDown?.();
      if (!this.leaving) await this.join();
    });
  }

  /** Also starts a server that died, since nothing else watches over it. */
  private async rejoin(): Promise<void> {
    for (let wait = REJOIN_MS; !this.connection && !this.leaving; wait = Math.min(wait * 2, 10_000)) {
      await sleep(wait, undefined, { signal: this.left.signal }).catch(() => {});
      if (this.connection || this.leaving) return;
      await withFolderLock(this.folder, async () => {
        if (!this.connection && !this.leaving) await this.join();
      }).catch(() => {});
    }
  }

  private async isUnused(): Promise<boolean> {
    const server = await findServer(this.cluster);
    if (!server) return false;
    const connection = await connect(this.url(server.port)).catch(() => undefined);
    // A server that is recovering, or out of connections, may well have other users.
    if (!connection) return false;
    try {
      const { rows } = await connection.query('SELECT pg_try_advisory_lock($1) AS alone', [USERS_LOCK]);
      return rows[0].alone;
    } finally {
      await connection.end();
    }
  }

  private async disconnect(): Promise<void> {
    const connection = this.connection;
    this.connection = undefined;
    await connection?.end();
  }

  private url(port: number): string {
    return `postgresql://${SUPERUSER}:${this.cluster.password}@${HOST}:${port}/postgres`;
  }
}
