import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, expect, inject, test } from 'vitest';
import { type Plan, planSchema, type Step } from './plan.js';
import { type Outcome, play } from './play.js';

const folder = new URL('stories/', import.meta.url);
const names = readdirSync(folder).map((file) => file.replace('.json', ''));

/** With the story's name before each community's. */
function read(name: string): Plan {
  const plan = planSchema.parse(JSON.parse(readFileSync(new URL(`${name}.json`, folder), 'utf8')));
  const communities = Object.entries(plan.communities).map(([own, each]) => [`${name} ${own}`, each]);
  const steps = plan.steps.map((step) => (step.in ? { ...step, in: `${name} ${step.in}` } : step));
  return { ...plan, communities: Object.fromEntries(communities), steps };
}

/** Two plans with the same steps of the world's, played side by side. */
function joined(one: Plan, other: Plan): Plan {
  const rest = [...other.steps];
  const steps = one.steps.flatMap((step): Step[] =>
    step.in ? [step] : rest.splice(0, rest.findIndex((each) => !each.in) + 1),
  );
  return { ...one, communities: { ...one.communities, ...other.communities }, steps: [...steps, ...rest] };
}

const outcomes = new Map<string, Outcome>();

beforeAll(async () => {
  // A world costs far more than a community, so stories share one where they can.
  const worlds = new Map<string, { plan: Plan; told: string[] }>();
  for (const name of names) {
    const plan = read(name);
    const { apart, memberEvents, slowestMs, steps } = plan;
    const shared = steps.filter((step) => !step.in);
    const key = JSON.stringify([apart, memberEvents, slowestMs, shared]);
    const world = worlds.get(key);
    worlds.set(key, { plan: world ? joined(world.plan, plan) : plan, told: [...(world?.told ?? []), name] });
  }
  const playing = [...worlds.values()].map(async ({ plan, told }) => {
    const outcome = await play(plan, inject('postgres'));
    for (const name of told) outcomes.set(name, outcome);
  });
  await Promise.all(playing);
}, 600_000);

test.each(names)('%s', (name) => {
  const { violations, abandoned } = outcomes.get(name) as Outcome;
  const isOwn = (community?: string): boolean => community?.startsWith(`${name} `) ?? true;
  expect(violations.filter(({ community }) => isOwn(community))).toEqual([]);
  expect(abandoned.filter(isOwn)).toEqual([]);
});
