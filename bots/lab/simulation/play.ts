import { checkAdultsCanPass, checkNoLooksLikeSilence, checkWhatIsKept } from './checks/ending.js';
import { NeverSettles } from './clock.js';
import type { Postgres } from './operator.js';
import { mend } from './people/admin.js';
import { pauseNotices } from './people/proving.js';
import type { Plan, Step } from './plan.js';
import { Simulation } from './simulation.js';
import type { DoneBy } from './steps.js';
import { tellStep } from './story.js';
import type { Violation } from './violations.js';
import { StartFails, start, WORLD_STEPS } from './world-steps.js';

export interface Outcome {
  violations: Violation[];
  /** The histories that could not be judged to their end, since a command never got through or the bots were stuck. */
  abandoned: string[];
  /** What people tried, and got no use from. Under faults, some is to be expected. */
  gaveUp: string[];
  /** How many of the plan's steps had begun when it stopped. */
  played: number;
  logs: string[];
  trace: string[];
}

async function playAll(simulation: Simulation, steps: Step[], isDone: () => boolean): Promise<void> {
  await start(simulation);
  await simulation.everywhere(async (community) => {
    await mend(community);
    for (const reviewer of community.reviewers) await pauseNotices(simulation.scene, reviewer);
  });
  let round: Step[] = [];
  for (const step of [...steps, { does: 'undo' } as Step]) {
    simulation.played += 1;
    if (step.in) round.push(step);
    else {
      await simulation.play(round);
      round = [];
      simulation.scene.note(`World: ${tellStep(step)}`);
      await WORLD_STEPS[step.does as DoneBy<'world'>](simulation, step.how ?? '');
      if (isDone()) return;
    }
  }
  await simulation.checkpoint();
  await simulation.everywhere((community) => mend(community));
  await simulation.checkpoint();
  if (isDone()) return;
  await checkAdultsCanPass(simulation);
  await checkNoLooksLikeSilence(simulation);
  await checkWhatIsKept(simulation);
}

/** Plays a plan in a world of its own. It stops early once there is a violation that `isEnough` accepts. */
export async function play(
  plan: Plan,
  postgres: Postgres,
  isEnough = (_: Violation): boolean => false,
): Promise<Outcome> {
  const simulation = await Simulation.create(plan, postgres);
  const { scene, communities } = simulation;
  try {
    await playAll(simulation, plan.steps, () => scene.violations.some(isEnough));
  } catch (error) {
    if (error instanceof NeverSettles) scene.report('never_settles', error.message);
    else if (error instanceof StartFails) scene.report('start_fails', error.message);
    else throw error;
  } finally {
    await simulation.close();
  }
  const abandoned = communities.filter(({ lost }) => lost).map(({ name }) => name);
  return {
    violations: scene.violations,
    abandoned,
    gaveUp: communities.flatMap(({ name, gaveUp }) => gaveUp.map((each) => `${name}, ${each}`)),
    played: simulation.played,
    logs: scene.world.logs,
    trace: scene.trace,
  };
}
