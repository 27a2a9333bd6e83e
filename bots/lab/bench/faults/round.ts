import { EventEmitter, once } from 'node:events';
import { pause } from '../../../runtime/jobs/loop.js';
import { checkAccess, closeRound } from '../../simulation/checks/access.js';
import { checkStatus } from '../../simulation/checks/status.js';
import type { Community } from '../../simulation/community.js';
import type { Breach } from '../../simulation/violations.js';
import { judgeLedger, RECOVERY_BOUND_MS } from './checks.js';
import { isInboxEmpty, readLedger } from './evidence.js';
import { ADMIN_PATIENCE_MS, type Fleet } from './fleet.js';
import { MACHINE_FAULTS } from './machine-faults.js';
import { NETWORK_FAULTS } from './network-faults.js';
import { type Story, Visitor } from './people.js';
import type { Replica } from './replica.js';
import type { Fault, Storm } from './storm.js';

const PATIENCE_MS = 4000;
/** People who still get no answer this long after the faults are stuck. */
const GIVE_UP_MS = 3 * RECOVERY_BOUND_MS;
/** A Telegram group takes 20 messages a minute, and each status is one or more. */
const LOOK_AGAIN_MS = 3000;

/** A machine fault strikes just after a press of Share, when there is most to lose. */
async function strike(fault: Fault, storm: Storm, presses: EventEmitter): Promise<void> {
  await pause(storm.dice.between(1000, 2000));
  await once(presses, 'share', { signal: AbortSignal.timeout(1500) }).catch(() => {});
  await pause(storm.dice.between(0, 400));
  await fault(storm);
}

async function drift(fault: Fault, storm: Storm): Promise<void> {
  await pause(storm.dice.between(500, 2500));
  await fault(storm);
}

/** The simulation's checks for a community in which everything has settled. */
export async function inspect(community: Community): Promise<Breach[]> {
  const status = await checkStatus(community);
  const members = [...community.members.values()].flatMap((member) =>
    [...checkAccess(member)].map(([code, detail]): Breach => [code, `${member.name} ${detail}`]),
  );
  return [...members, ...status];
}

/** What is still untrue at the deadline is reported. */
async function checkpoint(community: Community, deadline: number): Promise<void> {
  let breaches = await inspect(community);
  while (breaches.length > 0 && Date.now() < deadline) {
    await pause(LOOK_AGAIN_MS);
    breaches = await inspect(community);
  }
  for (const breach of breaches) community.report(...breach);
  closeRound(community);
}

/** Returns early once nothing is owed to anyone. */
async function settle(fleet: Fleet, stories: Story[]): Promise<void> {
  const deadline = Date.now() + RECOVERY_BOUND_MS;
  for (; Date.now() < deadline; await pause(250)) {
    const owed = [...judgeLedger(stories, await readLedger(fleet))].some(
      ({ code }) => code === 'verdict_missing' || code === 'access_late',
    );
    if (!owed && (await isInboxEmpty(fleet))) break;
  }
  await Promise.all(fleet.communities.map((community) => checkpoint(community, deadline)));
  fleet.scene.troubles.clear();
}

/** Every fault once, in a seeded order, with a wave of people for each machine fault. Then calm. */
export async function runRound(base: Omit<Storm, 'victim'>, indexes: number[]): Promise<Story[]> {
  const { fleet, dice } = base;
  const giveUp = new AbortController();
  const presses = new EventEmitter();
  const visitors = dice
    .shuffle(indexes)
    .map((index) => new Visitor(fleet, index, dice.fork(`person ${index}`), giveUp.signal));
  // On every change, so that even a moment of access is noticed.
  for (const { sandbox } of [fleet.world.discord, fleet.world.telegram]) {
    sandbox.onChange(({ type }) => {
      if (type === 'role' || type === 'member') for (const visitor of visitors) visitor.noteAccess();
    });
  }
  const [machine, network] = [dice.shuffle(MACHINE_FAULTS), dice.shuffle(NETWORK_FAULTS)];
  const victims = dice.shuffle(fleet.replicas);
  const stories = visitors.map(({ story }) => story);
  const visits: Promise<void>[] = [];
  let timer: NodeJS.Timeout | undefined;
  fleet.scene.troubles.add('crash').add('losses');
  fleet.scene.patienceMs = PATIENCE_MS;
  try {
    for (const [wave, fault] of machine.entries()) {
      const inWave = (_: unknown, index: number): boolean => index % machine.length === wave;
      const victim = victims[wave % victims.length] as Replica;
      const storm = (name: string): Storm => ({ ...base, victim, dice: dice.fork(`${wave} ${name}`) });
      visits.push(...visitors.filter(inWave).map((visitor) => visitor.visit(() => presses.emit('share'))));
      await Promise.all([
        strike(fault, storm('machine'), presses),
        ...network.filter(inWave).map((each, index) => drift(each, storm(`network ${index}`))),
      ]);
    }
    await fleet.recover();
    for (const story of stories) story.recoveredAt = Date.now();
    timer = setTimeout(() => giveUp.abort(), GIVE_UP_MS);
    await Promise.all(visits);
  } finally {
    clearTimeout(timer);
    giveUp.abort();
    fleet.scene.patienceMs = ADMIN_PATIENCE_MS;
  }
  await settle(fleet, stories);
  return stories;
}
