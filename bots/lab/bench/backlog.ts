import { pause } from '../../runtime/jobs/loop.js';
import { openDatabase } from '../../runtime/postgres/database.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import { ROLE_CHANGES } from '../sandbox/discord/limits.js';
import type { DiscordRoom } from '../sandbox/discord-stage.js';
import type { World } from '../sandbox/world.js';
import { crowd } from './crowd.js';
import { median, percentile } from './measure.js';
import { startProcess, stopProcess } from './process.js';
import { baseFrom, NO_RATE_LIMITS } from './rig.js';
import { paced, passAll, populate, serversFor, setUp, type Visitor } from './visitors.js';

/** What a backlog of role changes in one server does to the others, under the sandbox's real limits. */

const BACKLOG = 5000;
const WARM_UP = 100;
/** Measured once, a side's slowest twentieth is whatever the host did in its worst second or two. */
const ROUNDS = 5;
/** A turn lasts one window of the limit on roles, so it holds one batch of the backlog's work. */
const NEIGHBOURS = { count: 100, perSecond: 10 };
/** People who pass in the busy server meanwhile, and so fill its log channel. */
const LOCALS = { count: 7, perSecond: 0.7 };

export async function benchBacklog(
  world: World,
  env: Environment,
  delay: number,
): Promise<Record<string, number>> {
  const { sandbox } = world.discord;
  const turn = paced(NEIGHBOURS, delay);
  const total = WARM_UP + 2 * ROUNDS * turn.count;
  const rooms = serversFor(world, total);
  const neighbours = await populate(world, env, rooms, total);
  // A server for each round, so that every one includes the start of a backlog.
  const busy = new Map<DiscordRoom, Visitor[]>();
  for (const room of serversFor(world, ROUNDS * ROLE_CHANGES.calls))
    busy.set(room, await populate(world, env, [room], LOCALS.count));
  const { settings, log } = baseFrom(env);
  const { prisma, close } = await openDatabase(settings, log);
  const bots = await startProcess({ ...env, ...NO_RATE_LIMITS });
  const p95 = async (count: number): Promise<number> =>
    percentile(
      (await passAll(world, neighbours.splice(0, count), turn.perSecond)).map(({ fromPress }) => fromPress),
      0.95,
    );
  const turns: [idle: number, loaded: number][] = [];
  const totals = { changes: 0, allowed: 0, limited: 0, calls: 0 };

  async function underBacklog(room: DiscordRoom, locals: Visitor[]): Promise<number> {
    sandbox.requests.length = 0;
    await room.admin.press(await room.setUp(21), 'Confirm');
    const startedAt = Date.now();
    const [loaded] = await Promise.all([p95(turn.count), passAll(world, locals, LOCALS.perSecond)]);
    // To the middle of a window, so that the figure does not turn on which side of its edge we stop.
    const windowMs = ROLE_CHANGES.seconds * 1000;
    const windows = Math.ceil((Date.now() - startedAt) / windowMs + 0.5);
    await pause(startedAt + (windows - 0.5) * windowMs - Date.now());
    const { requests } = sandbox;
    totals.changes += requests.filter(
      ({ path, status }) => status === 204 && path.startsWith(`/guilds/${room.guild.id}/members/`),
    ).length;
    totals.allowed += windows * ROLE_CHANGES.calls;
    totals.limited += requests.filter(({ status }) => status === 429).length;
    totals.calls += requests.length;
    await prisma.seat.deleteMany({ where: { gate: { community: { ref: room.ref } } } });
    return loaded;
  }

  try {
    await setUp([...busy.keys(), ...rooms]);
    for (const room of busy.keys()) {
      await room.admin.command('consumer', 'gate log', { channel: room.addLogChannel().id }, room);
      await crowd(world, prisma, room, BACKLOG);
    }
    world.latency = [delay, delay];
    // On both sides, since recording takes time too.
    sandbox.recordRequests = true;
    await p95(WARM_UP);
    for (const [room, locals] of busy) turns.push([await p95(turn.count), await underBacklog(room, locals)]);
    const shown = turns.map((each) => each.map(Math.round).join(' and ')).join(', ');
    console.error(`Milliseconds without and with a backlog: ${shown}`);
    return {
      neighbourRatio: median(turns.map(([idle, loaded]) => loaded / idle)),
      neighbourIdleP95Ms: median(turns.map(([idle]) => idle)),
      roleBudgetUsed: totals.changes / totals.allowed,
      rateLimitedShare: totals.limited / totals.calls,
    };
  } finally {
    await stopProcess(bots);
    await close();
  }
}
