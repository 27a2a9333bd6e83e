import { pause } from '../../runtime/jobs/loop.js';
import { openDatabase } from '../../runtime/postgres/database.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import { ROLE_CHANGES } from '../sandbox/discord/limits.js';
import type { DiscordRoom } from '../sandbox/discord-stage.js';
import type { World } from '../sandbox/world.js';
import { crowd } from './crowd.js';
import { percentile } from './measure.js';
import { startProcess, stopProcess } from './process.js';
import { baseFrom, NO_RATE_LIMITS } from './rig.js';
import { passAll, populate, serversFor, setUp } from './visitors.js';

/** What a backlog of role changes in one server does to the others, under the sandbox's real limits. */

const BACKLOG = 5000;
const WARM_UP = 100;
const NEIGHBOURS = { count: 300, perSecond: 10 };
/** People who pass in the busy server meanwhile, and so fill its log channel. */
const LOCALS = { count: 20, perSecond: 0.7 };

export async function benchBacklog(world: World, env: Environment): Promise<Record<string, number>> {
  const { sandbox } = world.discord;
  const total = WARM_UP + 2 * NEIGHBOURS.count;
  const [busy, ...rooms] = [...serversFor(world, 1), ...serversFor(world, total)] as [
    DiscordRoom,
    ...DiscordRoom[],
  ];
  const neighbours = await populate(world, env, rooms, total);
  const locals = await populate(world, env, [busy], LOCALS.count);
  const { settings, log } = baseFrom(env);
  const bots = await startProcess({ ...env, ...NO_RATE_LIMITS });
  const p95 = async (count: number): Promise<number> =>
    percentile(
      (await passAll(world, neighbours.splice(0, count), NEIGHBOURS.perSecond)).map(
        ({ fromPress }) => fromPress,
      ),
      0.95,
    );
  try {
    await setUp([busy, ...rooms]);
    await busy.admin.command('consumer', 'gate log', { channel: busy.addLogChannel().id }, busy);
    const database = await openDatabase(settings, log);
    await crowd(world, database.prisma, busy, BACKLOG).finally(database.close);
    await p95(WARM_UP);
    const idle = await p95(NEIGHBOURS.count);

    sandbox.recordRequests = true;
    sandbox.requests.length = 0;
    await busy.admin.press(await busy.setUp(21), 'Confirm');
    const startedAt = Date.now();
    const [loaded] = await Promise.all([p95(NEIGHBOURS.count), passAll(world, locals, LOCALS.perSecond)]);
    // To the middle of a window, so that the figure does not turn on which side of its edge we stop.
    const windowMs = ROLE_CHANGES.seconds * 1000;
    const windows = Math.ceil((Date.now() - startedAt) / windowMs + 0.5);
    await pause(startedAt + (windows - 0.5) * windowMs - Date.now());
    const { requests } = sandbox;
    const changes = requests.filter(
      ({ path, status }) => status === 204 && path.startsWith(`/guilds/${busy.guild.id}/members/`),
    );
    return {
      neighbourRatio: loaded / idle,
      neighbourIdleP95Ms: idle,
      roleBudgetUsed: changes.length / (windows * ROLE_CHANGES.calls),
      rateLimitedShare: requests.filter(({ status }) => status === 429).length / requests.length,
    };
  } finally {
    await stopProcess(bots);
  }
}
