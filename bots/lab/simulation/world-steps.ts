import { Refusal } from '../../../protocol/errors.js';
import { voidReviews } from '../../provider/control/voiding.js';
import { pause } from '../../runtime/jobs/loop.js';
import { loosen } from './community.js';
import { GRACE } from './model/account.js';
import { HOUR, MINUTE } from './model/calendar.js';
import { stretched } from './patience.js';
import { startOver } from './people/admin.js';
import type { Setting } from './scene.js';
import type { Simulation } from './simulation.js';
import { type DoneBy, millisecondsIn, SETTINGS } from './steps.js';
import { delayDeliveries, STORMS } from './storms.js';

/** What happens to a whole world, between its communities' rounds. */

export class StartFails extends Error {}

const START_MS = 30_000;
/** The first part of a long wait, in which the bots can notice how things stand. */
const LEAD = 6 * MINUTE;

function reweigh({ members, scene }: Simulation): void {
  for (const member of members) {
    member.confirmed = undefined;
    member.account.reweigh(scene.trust, scene.now);
  }
}

export async function start({ operator, scene }: Simulation): Promise<void> {
  const timer = new AbortController();
  const hangs = async (): Promise<void> => {
    await pause(stretched(START_MS), timer.signal);
    if (!timer.signal.aborted) throw new StartFails('The bots neither start nor stop');
  };
  scene.dmsRefusedAt = undefined;
  const starts = operator.start().catch((error) => {
    throw error instanceof Refusal ? new StartFails(`The bots do not start: ${error.message}`) : error;
  });
  await Promise.race([starts, hangs()]).finally(() => timer.abort());
  delayDeliveries(scene, operator);
}

async function restart(simulation: Simulation, meanwhile: () => Promise<void> | void): Promise<void> {
  await simulation.checkpoint();
  await simulation.operator.stop();
  await meanwhile();
  simulation.settled = false;
  await start(simulation);
  await simulation.clock.quiet();
}

function applySettings(simulation: Simulation, change: (settings: Set<Setting>) => void): Promise<void> {
  const { operator, scene, members } = simulation;
  return restart(simulation, () => {
    change(scene.settings);
    operator.changes = Object.assign({}, ...[...scene.settings].map((each) => SETTINGS[each]));
    // A dropped provider's admissions are not given again to someone who comes back.
    if (scene.settings.has('another trusted provider')) for (const { account } of members) account.doubt();
    reweigh(simulation);
  });
}

async function wait(simulation: Simulation, span: string): Promise<void> {
  const { scene, clock, communities, operator, members } = simulation;
  const cut = scene.troubles.has('no exchange') && operator.exchange !== undefined;
  const outage = scene.troubles.has('no DNS') || cut ? 'the provider was out of reach' : undefined;
  if (outage) {
    await clock.quiet();
    for (const { account } of members) account.doubt(({ settledAt }) => settledAt === undefined);
  } else await simulation.checkpoint();
  simulation.settled = false;
  const length = millisecondsIn(span);
  for (const community of communities) community.pass(length, outage);
  for (const part of [LEAD / 2, LEAD / 2, length - LEAD]) {
    await clock.jump(part);
    await clock.quiet();
  }
  await simulation.checkpoint();
}

async function restore(simulation: Simulation, side: string): Promise<void> {
  const { backup, operator, scene, members } = simulation;
  if (!backup || scene.settings.has('another trusted provider')) return;
  await restart(simulation, async () => {
    await operator.restore(side === 'consumer' ? 'consumer' : 'provider');
    // Until the admins have been round, the consumer works by old terms.
    if (side === 'consumer') for (const member of members) member.blurred ||= member.touchedAt >= backup.at;
    for (const [gate, demand] of side === 'consumer' ? backup.demands : []) loosen(gate, demand);
    if (side === 'consumer') return;
    for (const member of members) {
      const { account } = member;
      Object.assign(
        account,
        structuredClone(backup.records.get(member)) ?? { findings: [], forgotten: false },
      );
      member.card = undefined;
      member.agesAsked.clear();
      for (const yes of account.yeses.filter(({ sharedAt }) => sharedAt >= backup.at))
        Object.assign(yes, { sure: false, endsBy: yes.endsBy ?? scene.now + GRACE + HOUR });
    }
    reweigh(simulation);
  });
  if (side === 'consumer') await simulation.everywhere((community) => startOver(community, backup.at));
  await simulation.checkpoint();
}

export const WORLD_STEPS: Record<DoneBy<'world'>, (simulation: Simulation, how: string) => Promise<void>> = {
  wait,
  restore,

  down: (simulation, span) =>
    restart(simulation, () => {
      for (const community of simulation.communities)
        community.pass(millisecondsIn(span), 'the bots were down');
      simulation.scene.world.skip(millisecondsIn(span));
    }),

  async weather(simulation, how) {
    const { scene, operator, calming } = simulation;
    const kind = how as keyof typeof STORMS;
    await simulation.checkpoint();
    scene.troubles.add(kind);
    calming.push(STORMS[kind](scene, operator));
    // Until the keys that were looked up have been forgotten.
    if (kind === 'no DNS') await simulation.clock.jump(LEAD);
  },

  async crash(simulation) {
    const { scene, operator, calming } = simulation;
    await simulation.checkpoint();
    const end = scene.weather.add(({ changes }) => {
      if (!changes || !scene.dice.chance(30)) return;
      end();
      scene.troubles.add('crash');
      simulation.crashing = operator.crash().then(() => start(simulation));
      return undefined;
    });
    calming.push(end);
  },

  badStart: (simulation) =>
    restart(simulation, () => {
      simulation.scene.world.discord.sandbox.failHandshakes = 1;
    }),

  async refuseDms(simulation) {
    const { scene } = simulation;
    await simulation.checkpoint();
    scene.world.discord.bots.provider.dmRefusal = scene.dice.pick(['tooFast', 'longLimit']);
  },

  setting: (simulation, how) => applySettings(simulation, (settings) => settings.add(how as Setting)),

  async undo(simulation) {
    const { settings, world } = simulation.scene;
    const { provider } = world.discord.bots;
    if (settings.size === 0 && !provider.dmRefusal) return;
    await applySettings(simulation, () => {
      settings.clear();
      provider.dmRefusal = undefined;
    });
  },

  async void(simulation) {
    await simulation.checkpoint();
    simulation.settled = false;
    const { provider } = simulation.operator.app('provider');
    for (const { reviewers, members } of simulation.communities) {
      const voided = reviewers[0]?.account ?? '';
      for (const { account } of members.values())
        account.findings = account.findings.filter(({ reviewer }) => reviewer !== voided);
      reweigh(simulation);
      if (provider) await voidReviews(provider, voided);
    }
  },

  async backup(simulation) {
    const { scene, operator, members } = simulation;
    await simulation.checkpoint();
    const records = members.map((member) => {
      const { findings, forgotten } = member.account;
      return [member, structuredClone({ findings, forgotten })] as const;
    });
    const gates = simulation.communities.flatMap((community) => community.gates);
    const demands = new Map(gates.map((gate) => [gate, gate.loosest]));
    simulation.backup = { at: scene.now, records: new Map(records), demands };
    await operator.backUp();
  },
};
