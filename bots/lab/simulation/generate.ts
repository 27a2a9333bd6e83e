import { Dice } from './dice.js';
import type { CommunityPlan, Plan, Step, Terms, Traits } from './plan.js';
import { type Does, type Kind, kindOf, STEPS } from './steps.js';

/** From a seed to a plan. Nothing here knows of any fault: every sequence comes from the dice. */

const ROUNDS = [4, 6] as const;
const STEPS_IN_A_ROUND = [4, 14] as const;
const SHADOWED: Does[] = ['join', 'leave', 'rejoin', 'verify'];
/** These last until the next step of the world's, so they come last between two rounds. */
const LINGERING: Does[] = ['weather', 'crash'];

/** In each round a community has a mood, which multiplies the weights of some kinds. */
const MOODS = {
  even: {},
  arriving: { verify: 5, join: 3 },
  restless: { rejoin: 8, leave: 4, join: 2, share: 3 },
  proving: { prove: 8, forget: 5, link: 4, verify: 2 },
  moderating: { restrict: 4, ban: 3, approve: 6, role: 4, revoke: 5, captcha: 3, join: 2 },
  tinkering: { change: 8, close: 8, hamper: 4, moveIn: 4, mend: 2 },
  misbehaving: { cheat: 15, flood: 12, writeAsChannel: 6 },
  regretting: { withdraw: 12, forget: 8, erase: 4, share: 3 },
} satisfies Record<string, Mix>;

type Mix = Partial<Record<Does, number>>;
type Mood = keyof typeof MOODS;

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

function traitsFor(dice: Dice, shape: CommunityPlan['shape'], { minAge }: Terms): Traits {
  const age = dice.pick([11, 14, 15, 15, 17, minAge - 1, minAge - 1, minAge, 25, 30, 30, 34, 45, 60]);
  const source = dice.weighted({ self: 2, review: 3, roster: 2, app: 2, passport: 3, signIn: 2 });
  const borrows = age < 18 && source !== 'review' && source !== 'roster' && dice.chance(60);
  const bound = age >= 18 && source === 'review' && dice.chance(50);
  const doors = { walk: 3, request: shape === 'requests' ? 9 : 1, comment: shape === 'discussion' ? 2 : 0 };
  const rare = { old: 8, closedDms: 12, unapprovable: 8, shadowed: age < 16 && !borrows ? 60 : 0 };
  return {
    age,
    // Birthdays cluster around the start, where a day's error would show.
    daysSinceBirthday: dice.pick([0, 1, 363, 364, 364, dice.between(2, 362), dice.between(2, 362)]),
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
  const members = Array.from({ length: dice.between(3, 8) }, (_, index) => {
    const traits = traitsFor(dice, shape, gates[0] as Terms);
    return [`${traits.age < 18 ? 'Minor' : 'Adult'} ${index + 1}`, traits];
  });
  return { platform, shape, gates, members: Object.fromEntries(members) };
}

/** Each history leaves some kinds out and favours others, which reaches corners that an even mix does not. */
function mixOf(dice: Dice, allowed: (kind: Kind) => boolean): Mix {
  const weights = (Object.keys(STEPS) as Does[])
    .filter((does) => allowed(kindOf(does)))
    .map((does) => [
      does,
      STEPS[does].weight * dice.pick(STEPS[does].weight < 10 ? [0, 1, 1, 1, 3] : [1, 2]),
    ]);
  return Object.fromEntries(weights);
}

function stepOf(dice: Dice, does: Does): Step {
  const { hows } = kindOf(does);
  return hows ? { does, how: dice.pick(hows) } : { does };
}

/** Returns the function that makes each of a community's rounds. */
function roundsIn(dice: Dice, name: string, plan: CommunityPlan): (likely?: Mood) => Step[] {
  const usual = mixOf(dice, ({ by, only }) => by !== 'world' && (only ?? plan.platform) === plan.platform);
  const names = Object.keys(plan.members);
  // With a few favourite sources, one member meets the same ones again, in every order.
  const favourites = dice.shuffle(STEPS.prove.hows).slice(0, 4);
  let who = dice.pick(names);

  function next(mix: Mix): Step {
    // Runs of events about one member are where the races are.
    if (dice.chance(45)) who = dice.pick(names);
    const step: Step = { ...stepOf(dice, dice.weighted(mix)), in: name };
    const { by, words } = kindOf(step.does);
    const { shadowed, way } = plan.members[who] as Traits;
    if (words.includes('{who}')) step.who = who;
    // Anything else would set them apart from their shadow for good reason.
    if (step.who && shadowed && !SHADOWED.includes(step.does)) return next(mix);
    if (by === 'moderator' && dice.chance(45)) step.ambush = true;
    if (step.does === 'prove' && dice.chance(70)) step.how = dice.pick([way, way, ...favourites]);
    if (step.does === 'verify' && plan.gates.length > 1) step.gate = dice.between(0, plan.gates.length - 1);
    return step;
  }

  return (likely) => {
    const mood: Mix = MOODS[likely && dice.chance(70) ? likely : dice.pick(Object.keys(MOODS) as Mood[])];
    const weights = Object.entries(usual).map(([does, weight]) => [does, weight * (mood[does as Does] ?? 1)]);
    const mix: Mix = Object.fromEntries(weights);
    return Array.from({ length: dice.between(...STEPS_IN_A_ROUND) }, () => next(mix));
  };
}

/** Every member does one of a few things. */
function fashion(dice: Dice, name: string, { members }: CommunityPlan, kinds: Does[]): Step[] {
  return Object.entries(members)
    .map(([who, { shadowed }]) => ({ step: { ...stepOf(dice, dice.pick(kinds)), in: name, who }, shadowed }))
    .flatMap(({ step, shadowed }) => (shadowed && !SHADOWED.includes(step.does) ? [] : [step]));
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
    return { name, plan, own, nextRound: roundsIn(own, name, plan) };
  });
  const mix = mixOf(dice, ({ by }) => by === 'world');
  const steps: Step[] = [];
  const rounds = dice.between(...ROUNDS);
  const backupAfter = world.apart ? dice.between(0, 1) : rounds;
  const everyone = (likely?: Mood): Step[] => communities.flatMap(({ nextRound }) => nextRound(likely));
  for (let round = 0; round < rounds; round += 1) {
    if (dice.chance(4))
      for (const { name, own } of communities)
        if (own.chance(70)) steps.push({ does: 'rush', in: name, how: '25 press' });
    steps.push(...everyone(round === 0 ? 'arriving' : undefined));
    if (round === backupAfter) steps.push({ does: 'backup' });
    const between = Array.from({ length: dice.pick([1, 2, 2]) }, () =>
      stepOf(dice, dice.weighted({ ...mix, restore: round > backupAfter ? 8 : 0 })),
    );
    steps.push(...between.sort((a, b) => +LINGERING.includes(a.does) - +LINGERING.includes(b.does)));
  }
  const inFashion = (kinds: Does[]): Step[] =>
    communities.flatMap(({ name, plan, own }) => fashion(own, name, plan, kinds));
  const long = dice.pick(['8d', '40d', '40d', '100d']);
  // Much can go wrong only for someone who is in, and some of it only once their record is old.
  steps.push(...communities.map(({ name }): Step => ({ does: 'mend', in: name })));
  steps.push(...inFashion(['verify']), ...everyone(), { does: 'wait', how: long });
  steps.push(...inFashion(['withdraw', 'forget', 'prove', 'rejoin']), ...everyone('regretting'));
  return {
    ...world,
    communities: Object.fromEntries(communities.map(({ name, plan }) => [name, plan])),
    steps,
  };
}
