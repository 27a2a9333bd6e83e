import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { pause } from '../../runtime/jobs/loop.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import type { World } from '../sandbox/world.js';
import { residentMb, startProcess, stopProcess } from './process.js';
import { serversFor, setUp } from './visitors.js';

/** All four bots in one real process, with one gate and nothing to do. */

const SETTLE_MS = 10_000;
const WATCH_MS = 20_000;
/** Postgres ends its answer to every statement with ReadyForQuery. */
const READY = 'Z\0\0\0\x05';

export async function benchIdle(world: World, env: Environment): Promise<Record<string, number>> {
  const url = new URL(env.DATABASE_URL ?? '');
  const target = { host: url.hostname, port: Number(url.port) };
  let queries = 0;
  const counter = createServer((client) => {
    const server = connect(target).on('data', (data) => {
      queries += data.toString('latin1').split(READY).length - 1;
    });
    client.on('error', () => server.destroy()).pipe(server);
    server.on('error', () => client.destroy()).pipe(client);
  }).listen(0, target.host);
  await once(counter, 'listening');
  url.port = String((counter.address() as AddressInfo).port);
  const rooms = serversFor(world, 1);
  const bots = await startProcess({ ...env, DATABASE_URL: url.href });
  try {
    await setUp(rooms);
    await pause(SETTLE_MS);
    const idleRssMb = residentMb(bots);
    queries = 0;
    await pause(WATCH_MS);
    return { idleRssMb, idleQueriesPerSecond: (queries * 1000) / WATCH_MS };
  } finally {
    await stopProcess(bots);
    counter.close();
  }
}
