import type { Environment } from '../../runtime/settings/env-file.js';
import type { DiscordRoom } from '../sandbox/discord-stage.js';
import type { World } from '../sandbox/world.js';
import { atRate, percentile } from './measure.js';
import { startProcess, stopProcess } from './process.js';
import { NO_RATE_LIMITS } from './rig.js';
import { paced, panelOf, passAll, populate, serversFor, setUp, VERIFY } from './visitors.js';

/** All four bots in one real process, against the sandbox. */

const STEADY = { warmUp: 60, count: 400, perSecond: 20 };
const BURST = { count: 1000, perSecond: 100 };

export async function benchChat(
  world: World,
  env: Environment,
  delay: number,
): Promise<Record<string, number>> {
  const { sandbox } = world.discord;
  sandbox.recordRequests = false;
  const { warmUp, count, perSecond } = paced(STEADY, delay);
  const rooms = serversFor(world, warmUp + count);
  const [first] = rooms as [DiscordRoom];
  const steady = await populate(world, env, rooms, warmUp + count);
  const burst = await populate(world, env, [first], BURST.count);
  const bots = await startProcess({ ...env, ...NO_RATE_LIMITS });
  try {
    await setUp(rooms);
    world.latency = [delay, delay];
    const latencies = (await passAll(world, steady, perSecond))
      .slice(warmUp)
      .map(({ fromShare }) => fromShare);
    sandbox.ackLatencies.length = 0;
    const panel = panelOf(world, first);
    await atRate(burst, BURST.perSecond, ({ person }) => sandbox.press(person.user, panel, VERIFY));
    return {
      consentToGrantP99Ms: percentile(latencies, 0.99),
      consentToGrantP50Ms: percentile(latencies, 0.5),
      burstAcknowledged: sandbox.ackLatencies.filter((ms) => ms <= 3000).length,
      burstSlowestAckMs: percentile(sandbox.ackLatencies, 1),
    };
  } finally {
    await stopProcess(bots);
  }
}
