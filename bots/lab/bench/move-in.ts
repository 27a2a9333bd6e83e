import { pause } from '../../runtime/jobs/loop.js';
import { openDatabase } from '../../runtime/postgres/database.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import type { DiscordRoom } from '../sandbox/discord-stage.js';
import { until } from '../sandbox/stage.js';
import type { World } from '../sandbox/world.js';
import { oldMembers } from './crowd.js';
import { residentMb, startProcess, stopProcess } from './process.js';
import { baseFrom } from './rig.js';
import { serversFor } from './visitors.js';

/** The bots' peak memory while `/gate existing` goes through a server's members, with a heap too small to hold them. */
async function peakFor(world: World, env: Environment, members: number): Promise<number> {
  const [room] = serversFor(world, 1) as [DiscordRoom];
  oldMembers(world, room, members);
  const { settings, log } = baseFrom(env);
  const { prisma, close } = await openDatabase(settings, log);
  const bots = await startProcess({
    ...env,
    DISCORD_MEMBER_EVENTS: 'true',
    NODE_OPTIONS: '--max-old-space-size=128',
  });
  try {
    await room.setUp(18, { assurance: 'self-declared' });
    await room.admin.press(
      await room.admin.command('consumer', 'gate existing', { within: '1d' }, room),
      'Confirm',
    );
    await prisma.gate.updateMany({ data: { moveInBy: new Date() } });
    let peak = 0;
    const ended = async (): Promise<number> => {
      await pause(250);
      peak = Math.max(peak, residentMb(bots));
      return prisma.gate.count({ where: { moveIn: 'ended' } });
    };
    await until('the last page', ended, 300_000);
    if ((await prisma.seat.count()) !== members) throw new Error('Some members were missed.');
    return peak;
  } finally {
    await stopProcess(bots);
    await close();
  }
}

export async function benchMoveIn(
  world: World,
  newDatabase: () => Promise<Environment>,
): Promise<Record<string, number>> {
  world.discord.sandbox.recordRequests = false;
  return {
    moveIn10000Mb: await peakFor(world, await newDatabase(), 10_000),
    moveIn50000Mb: await peakFor(world, await newDatabase(), 50_000),
  };
}
