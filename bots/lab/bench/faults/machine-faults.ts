import { pause } from '../../../runtime/jobs/loop.js';
import type { Rule } from '../../simulation/weather.js';
import { type Fault, type Storm, untilBitten } from './storm.js';

/** Faults of processes and servers. They come one at a time. */

/** Longer than the listener takes to close, so that only a real drain outlasts it. */
const HELD_REPLY_MS = 2500;

async function kill({ victim, fired }: Storm): Promise<void> {
  await victim.ensureRunning();
  await victim.stop('SIGKILL');
  fired.sigkill += 1;
}

async function killAndRestart(storm: Storm): Promise<void> {
  await kill(storm);
  // One more for Discord than discord.js retries by itself.
  const refusals: Record<string, number> = { '/gateway/bot': 4, getMe: 1, setWebhook: 1 };
  const busy: Rule = ({ name }) => {
    if (!refusals[name]) return undefined;
    refusals[name] -= 1;
    storm.fired.busyAtStart += 1;
    return { status: 503 };
  };
  await storm.weather.during(busy, () => storm.victim.ensureRunning());
}

/** The victim's twin, so that a whole side is down. */
async function killBoth({ fleet, victim, dice, fired }: Storm): Promise<void> {
  const side = fleet.replicas.filter((each) => each.side === victim.side);
  await Promise.all(side.map((each) => each.ensureRunning()));
  await Promise.all(side.map((each) => each.stop('SIGKILL')));
  fired.twoDown += 1;
  await pause(dice.between(500, 1500));
  await Promise.all(side.map((each) => each.ensureRunning()));
}

/** Keys and endpoints are cached, so only a fresh process feels that DNS is away. */
async function loseDns(storm: Storm): Promise<void> {
  const { dns } = storm.fleet.world;
  dns.outage = storm.dice.pick(['servfail', 'silent']);
  const before = dns.queries;
  await kill(storm);
  await storm.victim.ensureRunning();
  await pause(storm.dice.between(500, 1500));
  await untilBitten(() => dns.queries > before);
  storm.fired.dnsAway += dns.queries - before;
  dns.outage = undefined;
}

function crashPostgres({ fleet, dice, fired, violations }: Storm): Promise<void> {
  return fleet.postgres.restart(async () => {
    fired.postgresCrash += 1;
    const probes = fleet.replicas.map(async (replica) => {
      const status = await replica.readiness();
      if (status !== 503) violations.push({ code: 'readiness_wrong', detail: `${replica.name}: ${status}` });
    });
    await Promise.all(probes);
    await pause(dice.between(300, 1500));
  });
}

/** Holds one of the victim's replies in mid-air, and stops the victim meanwhile. */
async function terminate({ fleet, weather, victim, fired, violations }: Storm): Promise<void> {
  const room = fleet.guilds[victim.shard];
  let stopped: Promise<number | null> | undefined;
  let drained = true;
  // Both bots' help has these words, and nobody else asks for help.
  const hold: Rule = async ({ platform, body }) => {
    if (stopped || platform !== 'discord' || !/shows what I hold/.test(JSON.stringify(body) ?? '')) return;
    stopped = victim.stop('SIGTERM');
    drained = await Promise.race([stopped.then(() => false), pause(HELD_REPLY_MS).then(() => true)]);
    return undefined;
  };
  await weather.during(hold, () =>
    untilBitten(
      () => stopped !== undefined,
      async () => room?.admin.command(victim.side, 'help', {}, room),
    ),
  );
  if (!stopped) return;
  const code = await stopped;
  await victim.ensureRunning();
  fired.sigterm += 1;
  if (code !== 0) violations.push({ code: 'shutdown_unclean', detail: `${victim.name} exited with ${code}` });
  if (!drained) violations.push({ code: 'shutdown_unclean', detail: `${victim.name} left a reply unsent` });
}

export const MACHINE_FAULTS: Fault[] = [killAndRestart, killBoth, loseDns, crashPostgres, terminate];
