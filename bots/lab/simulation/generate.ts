import { Dice } from './dice.js';
import type { CommunityPlan, Plan, Step, Terms, Traits } from './plan.js';
import { type Does, type Kind, kindOf, STEPS } from './steps.js';

/** From a seed to a plan. Nothing here knows of any fault: every sequence comes from the dice. */

const ROUNDS = [5, 8] as const;
const STEPS_IN_A_ROUND = [2, 9] as const;
const SHADOWED: Does[] = ['join', 'leave', 'rejoin', 'verify'];

/** A community's gates never ask for the same age, so that a card shows which one it is for. */
function termsFor(dice: Dice, index: number, timed: boolean): Terms {
  return {
    minAge: index === 0 ? dice.pick([16, 18, 18, 18, 21]) : ([17, 19, 20][index - 1] as number),
    assurance: dice.weighted({ 'self-declared': 4, reviewed: 5, verified: 1 }),
    days: dice.pick([2, 20, 45, 365, 365]),
    deadline: timed && index === 0 ? dice.pick([0, 30, 60, 60, 1440]) : 0,
    discreet: dice.chance(20),
    removeRole: index === 0 && dice.chance(45),
  };
}

function traitsFor(dice: Dice, shape: CommunityPlan['shape']): Traits {
  const age = dice.pick([11, 14, 15, 15, 17, 17, 18, 20, 25, 30, 30, 34, 45, 60]);
  const source = dice.weighted({ self: 2, review: 3, roster: 2, app: 2, signIn: 2 });
  const borrows = age < 18 && source !== 'review' && source !== 'roster' && dice.chance(60);
  const bound = age >= 18 && source === 'review' && dice.chance(50);
  const doors = { walk: 3, request: shape === 'requests' ? 9 : 1, comment: shape === 'discussion' ? 2 : 0 };
  const rare = { old: 8, closedDms: 12, unapprovable: 8, shadowed: age < 16 && !borrows ? 60 : 0 };
  return {
    age,
    // Birthdays cluster around the start, where a day's error would show.
    daysSinceBirthday: dice.pick([0, 1, 363, 364, dice.between(2, 362), dice.between(2, 362)]),
    way: `${source}: ${borrows ? 'adult' : bound ? 'at least 18' : 'true'}`,
    door: dice.weighted(doors),
    ...Object.fromEntries(
      Object.entries(rare).flatMap(([trait, percent]) => (dice.chance(percent) ? [[trait, true]] : [])),
    ),
  };
}

function communityFor(dice: Dice, platform: CommunityPlan['platform'], memberEvents: boolean): CommunityPlan {
  const onDiscord = platform === 'discord';
  const shape = dice.pick<CommunityPlan['shape']>(
    onDiscord ? ['plain', 'readOnly', 'thread'] : ['plain', 'requests', 'requests', 'forum', 'discussion'],
  );
  const gates = Array.from({ length: onDiscord ? dice.pick([1, 1, 1, 2, 4]) : 1 }, (_, index) =>
    termsFor(dice, index, memberEvents || !onDiscord),
  );
  const members = Array.from({ length: dice.between(3, 9) }, (_, index) => {
    const traits = traitsFor(dice, shape);
    return [`${traits.age < 18 ? 'Minor' : 'Adult'} ${index + 1}`, traits];
  });
  return { platform, shape, gates, members: Object.fromEntries(members) };
}

/** Each history leaves some kinds out and favours others, which reaches corners that an even mix does not. */
function mixOf(dice: Dice, allowed: (kind: Kind) => boolean): Partial<Record<Does, number>> {
  const weights = (Object.keys(STEPS) as Does[])
    .filter((does) => allowed(kindOf(does)))
    .map((does) => [does, STEPS[does].weight * dice.pick(STEPS[does].weight < 10 ? [0, 1, 1, 3] : [1, 2])]);
  return Object.fromEntries(weights);
}

function stepOf(dice: Dice, does: Does): Step {
  const { hows } = kindOf(does);
  return hows ? { does, how: dice.pick(hows) } : { does };
}

function* stepsIn(dice: Dice, name: string, plan: CommunityPlan): Generator<Step, never> {
  const mix = mixOf(dice, ({ by, only }) => by !== 'world' && (only ?? plan.platform) === plan.platform);
  const names = Object.keys(plan.members);
  for (let who = dice.pick(names); ; ) {
    // Runs of events about one member are where the races are.
    if (dice.chance(45)) who = dice.pick(names);
    const step: Step = { ...stepOf(dice, dice.weighted(mix)), in: name };
    const { by, words } = kindOf(step.does);
    if (words.includes('{who}')) step.who = who;
    // Anything else would set them apart from their shadow for good reason.
    if (step.who && plan.members[who]?.shadowed && !SHADOWED.includes(step.does)) continue;
    if (by === 'moderator' && dice.chance(45)) step.ambush = true;
    if (step.does === 'verify' && plan.gates.length > 1) step.gate = dice.between(0, plan.gates.length - 1);
    yield step;
  }
}

/** One world, which `histories` communities share. Each has its own dice, so it is the same whatever their number. */
export function generate(seed: number, histories: number): Plan {
  const dice = new Dice(String(seed));
  const world = {
    seed,
    apart: dice.chance(50),
    memberEvents: dice.chance(80),
    slowestMs: dice.pick([5, 12, 25]),
  };
  const communities = Array.from({ length: histories }, (_, index) => {
    const platform = index % 2 === 0 ? 'discord' : 'telegram';
    const name = `${platform === 'discord' ? 'Server' : 'Group'} ${index + 1}`;
    const own = dice.fork(name);
    const plan = communityFor(own, platform, world.memberEvents);
    return { name, plan, own, script: stepsIn(own, name, plan) };
  });
  const mix = mixOf(dice, ({ by }) => by === 'world');
  const steps: Step[] = [];
  const rounds = dice.between(...ROUNDS);
  const backupAfter = world.apart ? dice.between(0, 2) : rounds;
  for (let round = 0; round < rounds; round += 1) {
    const rushHour = dice.chance(4);
    for (const { name, own, script } of communities) {
      if (rushHour && own.chance(70)) steps.push({ does: 'rush', in: name, how: '25 press' });
      for (let left = own.between(...STEPS_IN_A_ROUND); left > 0; left -= 1) steps.push(script.next().value);
    }
    if (round === backupAfter) steps.push({ does: 'backup' });
    for (let left = dice.pick([1, 1, 2]); left > 0; left -= 1)
      steps.push(stepOf(dice, dice.weighted({ ...mix, restore: round > backupAfter ? 5 : 0 })));
  }
  return {
    ...world,
    communities: Object.fromEntries(communities.map(({ name, plan }) => [name, plan])),
    steps,
  };
}
