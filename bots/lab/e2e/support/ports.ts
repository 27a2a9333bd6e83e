import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';

const EACH = 1000;
/** Below the ports that the system hands out, or another socket could get one before its test listens. Each worker has its own. */
const FIRST = 20_000 + (Number(process.env.VITEST_POOL_ID ?? 0) % 12) * EACH;
let next = randomInt(EACH);

export async function freePort(): Promise<number> {
  for (let tries = 0; tries < EACH; tries++) {
    const port = FIRST + (next++ % EACH);
    const isFree = await new Promise((resolve) => {
      const server = createServer().on('error', () => resolve(false));
      server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
    });
    if (isFree) return port;
  }
  throw new Error('No port is free.');
}
