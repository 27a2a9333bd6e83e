import { pause } from '../../runtime/jobs/loop.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import type { DiscordRoom } from '../sandbox/discord-stage.js';
import type { World } from '../sandbox/world.js';
import { median } from './measure.js';
import { startProcess, stopProcess } from './process.js';
import { NO_RATE_LIMITS } from './rig.js';
import { panelOf, populate, serversFor, setUp, VERIFY, type Visitor } from './visitors.js';

/** How long a quiet server's card takes while three others are in a rush, on a platform as slow as Discord. */

const CALL_MS = 200;
const RUSH = { servers: 3, presses: 25 };
const ROUNDS = 3;
/** Cards for the quiet server on each side of a round. A second apart, they all fall inside the rush. */
const QUIET = 5;

/** Milliseconds from the press to the card. One that never comes takes for ever. */
async function timeCard(world: World, { person, room }: Visitor): Promise<number> {
  const { sandbox } = world.discord;
  const panel = panelOf(world, room);
  const pressedAt = performance.now();
  let stopListening = (): void => {};
  const card = new Promise<number>((resolve) => {
    setTimeout(resolve, 120_000, Number.POSITIVE_INFINITY).unref();
    stopListening = sandbox.onChange((change) => {
      const channel = change.type === 'message' ? change.message.channel : undefined;
      if (channel?.kind === 'dm' && channel.user === person.user) resolve(performance.now() - pressedAt);
    });
  });
  const [ms] = await Promise.all([card, sandbox.press(person.user, panel, VERIFY)]).finally(stopListening);
  return ms;
}

export async function benchRush(world: World, env: Environment): Promise<Record<string, number>> {
  const { sandbox } = world.discord;
  const rooms = Array.from({ length: RUSH.servers + 1 }, () => serversFor(world, 1)).flat();
  const [quietRoom, ...rushed] = rooms as [DiscordRoom, ...DiscordRoom[]];
  const quiet = await populate(world, env, [quietRoom], (2 * ROUNDS + 1) * QUIET);
  const crowd = await populate(world, env, rushed, ROUNDS * RUSH.servers * RUSH.presses);
  const bots = await startProcess({ ...env, ...NO_RATE_LIMITS });
  const quietMs = async (): Promise<number> => {
    const times: number[] = [];
    for (const visitor of quiet.splice(0, QUIET)) {
      await pause(1000);
      times.push(await timeCard(world, visitor));
    }
    return times.reduce((sum, ms) => sum + ms) / QUIET;
  };
  try {
    await setUp(rooms);
    world.latency = [CALL_MS, CALL_MS];
    await quietMs();
    const turns: [idle: number, loaded: number][] = [];
    for (let round = 0; round < ROUNDS; round += 1) {
      // Each round starts with Discord's count of opened DMs at nothing, as a single rush would.
      sandbox.windows.reset();
      sandbox.limitsOpeningDms = true;
      const idle = await quietMs();
      const rush = crowd.splice(0, RUSH.servers * RUSH.presses).map((each) => timeCard(world, each));
      const [loaded] = await Promise.all([quietMs(), ...rush]);
      turns.push([idle, loaded]);
    }
    return {
      rushNeighbourRatio: median(turns.map(([idle, loaded]) => loaded / idle)),
      rushNeighbourIdleMs: median(turns.map(([idle]) => idle)),
    };
  } finally {
    sandbox.limitsOpeningDms = false;
    await stopProcess(bots);
  }
}
