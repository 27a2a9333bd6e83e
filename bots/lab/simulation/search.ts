import { generate } from './generate.js';
import type { Postgres } from './operator.js';
import type { Plan, Step } from './plan.js';
import { type Outcome, play } from './play.js';
import { shrink } from './shrink.js';
import { tell } from './story.js';
import type { Violation } from './violations.js';

/** Plays world after world, and boils the first failure down to a story. */

export const HISTORIES_IN_A_WORLD = 8;
/** A world spends most of its time waiting. */
const WORLDS_AT_ONCE = 2;
const SHRINK_MS = 120_000;

export interface Failure extends Violation {
  /** Plays the same world again. */
  seed: number;
  story?: string[];
  plan?: Plan;
}

export interface Report {
  histories: number;
  events: number;
  /** Histories that were not judged to their end, and are not counted. */
  abandoned: number;
  violations: Failure[];
}

/** Without the communities and members that no step names. */
function withSteps(plan: Plan, steps: Step[], keep: string | undefined): Plan {
  const communities = Object.entries(plan.communities)
    .filter(([name]) => name === keep || steps.some((step) => step.in === name))
    .map(([name, community]) => {
      const members = Object.entries(community.members).filter(
        ([who, { old }]) => old || steps.some((step) => step.in === name && step.who === who),
      );
      return [name, { ...community, members: Object.fromEntries(members) }];
    });
  return { ...plan, communities: Object.fromEntries(communities), steps };
}

export async function boilDown(
  plan: Plan,
  { code, community, member }: Violation,
  postgres: Postgres,
): Promise<Plan> {
  const deadline = Date.now() + SHRINK_MS;
  const same = (other: Violation): boolean => other.code === code && other.community === community;
  const fails = async (steps: Step[]): Promise<boolean> =>
    (await play(withSteps(plan, steps, community), postgres, same)).violations.some(same);
  // Most failures need one member only, or one community.
  const own = plan.steps.filter((step) => (step.in ?? community) === community);
  const theirs = own.filter(({ who = member, does }) => who === member && does !== 'rush');
  const guesses = community ? [theirs.filter((step) => step.in), theirs, own] : [];
  const first = guesses[(await Promise.all(guesses.map(fails))).indexOf(true)] ?? plan.steps;
  return withSteps(plan, await shrink(first, fails, { deadline, atOnce: 3 }), community);
}

export interface Search {
  seed: number;
  histories: number;
  /** No world is begun after this. */
  deadline?: number;
  /** Whether to go on after a failure, and list them all. None is then shrunk. */
  all?: boolean;
  onWorld?(plan: Plan, outcome: Outcome): void;
}

export async function search(
  postgres: Postgres,
  { seed, histories, deadline = Infinity, all, onWorld }: Search,
): Promise<Report> {
  const report: Report = { histories: 0, events: 0, abandoned: 0, violations: [] };
  const plans = new Map<number, Plan>();
  const isOver = (): boolean => Date.now() > deadline || (!all && report.violations.length > 0);
  let begun = 0;
  async function playWorlds(): Promise<void> {
    while (begun * HISTORIES_IN_A_WORLD < histories && !isOver()) {
      const count = Math.min(HISTORIES_IN_A_WORLD, histories - begun * HISTORIES_IN_A_WORLD);
      const plan = generate(seed + begun++, count);
      const outcome = await play(plan, postgres, () => !all);
      onWorld?.(plan, outcome);
      report.histories += count - outcome.abandoned.length;
      report.abandoned += outcome.abandoned.length;
      report.events += plan.steps.length;
      report.violations.push(...outcome.violations.map((violation) => ({ ...violation, seed: plan.seed })));
      if (outcome.violations.length > 0)
        plans.set(plan.seed, { ...plan, steps: plan.steps.slice(0, outcome.played) });
    }
  }
  await Promise.all(Array.from({ length: WORLDS_AT_ONCE }, playWorlds));
  const [first] = report.violations;
  if (first && !all) {
    first.plan = await boilDown(plans.get(first.seed) as Plan, first, postgres);
    first.story = tell(first.plan);
  }
  return report;
}
