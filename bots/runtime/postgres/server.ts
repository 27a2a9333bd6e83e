import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { open, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../../../protocol/errors.js';
import { findBinaries } from './binaries.js';
import { type Cluster, ENVIRONMENT, OWN_FOLDER, withRealPath } from './cluster.js';
import { mendCluster } from './copied.js';
import { commandLine, signal } from './processes.js';

export const HOST = '127.0.0.1';
const PATIENCE_MS = 120_000;
const POLL_MS = 20;
const LAUNCHES = 5;

const SETTINGS = [
  `listen_addresses=${HOST}`,
  'unix_socket_directories=',
  'max_connections=200',
  'fsync=on',
  // Statements and error details can quote personal data.
  'log_min_error_statement=panic',
  'log_error_verbosity=terse',
  'log_checkpoints=off',
];

interface Server {
  pid: number;
  port: number;
  ready: boolean;
}

/** Adopts or starts the server, and returns its port. The caller holds the folder lock. */
export async function ensureServer(cluster: Cluster): Promise<number> {
  const deadline = Date.now() + PATIENCE_MS;
  let child: ChildProcess | undefined;
  let launches = 0;
  while (Date.now() < deadline) {
    const server = await findServer(cluster);
    if (server?.ready) return server.port;
    if (!server && (!child || child.exitCode !== null || child.signalCode !== null)) {
      if (launches === LAUNCHES) break;
      // A launch can lose its port to another program, or meet the last backends of a killed server.
      await sleep(200 * launches++);
      if (!(await findServer(cluster))) child = await launch(cluster);
    }
    await sleep(POLL_MS);
  }
  throw await failure(cluster, 'postgres_start_failed', 'did not start');
}

/** SIGINT shuts down cleanly; SIGQUIT skips the checkpoint, so the next start recovers as from a crash. */
export async function stopServer(cluster: Cluster, how: 'SIGINT' | 'SIGQUIT'): Promise<void> {
  const server = await findServer(cluster);
  if (!server) return;
  signal(server.pid, how);
  const deadline = Date.now() + PATIENCE_MS;
  while (await isServer(cluster, server.pid)) {
    if (Date.now() > deadline) throw await failure(cluster, 'postgres_stop_failed', 'did not stop');
    await sleep(POLL_MS);
  }
}

/** Reads postmaster.pid, whose lines are listed in Postgres's src/include/utils/pidfile.h. */
export async function findServer(cluster: Cluster): Promise<Server | undefined> {
  const lines = (await readFile(join(cluster.data, 'postmaster.pid'), 'utf8').catch(() => '')).split('\n');
  const pid = Number(lines[0]);
  if (!(pid > 0 && (await isServer(cluster, pid)))) return undefined;
  return { pid, port: Number(lines[3]), ready: lines[7]?.trim() === 'ready' };
}

/** A recorded id may by now be another program's or, in a copied folder, the original's server. */
async function isServer(cluster: Cluster, pid: number): Promise<boolean> {
  return commandLine(pid).includes(await marker(cluster));
}

async function marker(cluster: Cluster): Promise<string> {
  const { dev, ino } = await stat(cluster.data, { bigint: true });
  return `cluster_name=ofage-${dev}-${ino}-embedded`;
}

async function launch(cluster: Cluster): Promise<ChildProcess> {
  await mendCluster(cluster);
  const program = join(await findBinaries(cluster.runAs), 'postgres');
  const settings = [...SETTINGS, `port=${await choosePort(cluster)}`, await marker(cluster)];
  // Postgres would believe a reused id. Its shared memory check still keeps a second server out.
  if (!(await findServer(cluster))) await rm(join(cluster.data, 'postmaster.pid'), { force: true });
  const log = await open(join(cluster.home, 'server.log'), 'a', 0o600);
  try {
    const child = spawn(program, ['-D', OWN_FOLDER, ...settings.flatMap((setting) => ['-c', setting])], {
      ...cluster.runAs,
      cwd: cluster.data,
      // Otherwise glibc hands memory back after every large statement, and faults it in again for the next.
      env: { ...ENVIRONMENT, MALLOC_TOP_PAD_: String(2 ** 22) },
      stdio: ['ignore', log.fd, log.fd],
      // In its own session it misses the terminal's Ctrl-C, and so outlives the draining of the bots.
      detached: true,
    });
    await once(child, 'spawn');
    child.unref();
    return child;
  } finally {
    await log.close();
  }
}

/** Prefers the last port, so that the URLs which running processes hold stay good over a restart. */
async function choosePort(cluster: Cluster): Promise<number> {
  const file = join(cluster.home, 'port');
  const last = Number(await readFile(file, 'utf8').catch(() => 0));
  const port = await probePort(last).catch(() => probePort(0));
  await writeFile(file, String(port), { mode: 0o600 });
  return port;
}

async function probePort(wanted: number): Promise<number> {
  const listener = createServer((socket) => socket.destroy()).listen(wanted, HOST);
  await once(listener, 'listening');
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), 'close');
  return port;
}

async function failure(cluster: Cluster, code: string, what: string): Promise<Refusal> {
  const file = join(cluster.home, 'server.log');
  const tail = (await readFile(file, 'utf8').catch(() => '')).trim().split('\n').slice(-4).join('\n');
  return new Refusal(
    code,
    `The embedded Postgres ${what}. Mend what ${file} reports and retry:\n${withRealPath(tail, cluster.data)}`,
  );
}
