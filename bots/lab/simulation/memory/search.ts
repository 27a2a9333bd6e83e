import { Dice } from '../dice.js';
import { DAY } from '../model/calendar.js';
import { shrink } from '../shrink.js';
import { restAndCheck } from './checks.js';
import type { Terms } from './driver.js';
import { KINDS, type Kind } from './room.js';
import { ACTS, type Name, WEIGHTS } from './steps.js';
import { Broken, World } from './world.js';

/** Histories of one seat, on the pure rules alone. Nothing here waits or reads a clock, so a seed replays exactly. */

export interface History {
  kind: Kind;
  terms: Terms;
  steps: [Name, number][];
}

export interface Outcome {
  broken?: Broken;
  trace(): string[];
}

export function historyFor(seed: number): History {
  const dice = new Dice(`rules/${seed}`);
  // Each history leaves some kinds of event out, so that the others meet more often.
  const weights = Object.fromEntries(
    Object.entries(WEIGHTS).filter(([, weight]) => weight > 4 || dice.chance(60)),
  );
  return {
    kind: dice.pick([...KINDS, 'server', 'supergroup', 'supergroup', 'supergroup']),
    terms: { deadlineMinutes: dice.pick([null, 30]), removeRole: dice.chance(50) },
    steps: Array.from({ length: dice.between(10, 80) }, () => [
      dice.weighted(weights) as Name,
      dice.between(0, 4095),
    ]),
  };
}

export function playHistory({ kind, terms, steps }: History): Outcome {
  const world = new World(kind, terms);
  const trace = (): string[] => [`${kind} ${JSON.stringify(terms)}`, ...world.trace.map((line) => line())];
  try {
    for (const [name, n] of steps) {
      world.note(name);
      ACTS[name](world, n);
    }
    restAndCheck(world, 0);
    restAndCheck(world, 10 * DAY);
    return { trace };
  } catch (error) {
    return { broken: error instanceof Broken ? error : new Broken('threw', String(error)), trace };
  }
}

export interface Finding {
  seed: number;
  code: string;
  detail: string;
  story: string[];
}

/** Plays each seed in turn, and stops at the first that fails. */
export async function searchRules(
  first: number,
  count: number,
): Promise<{ histories: number; events: number; violations: Finding[] }> {
  let events = 0;
  for (let seed = first; seed < first + count; seed += 1) {
    const history = historyFor(seed);
    events += history.steps.length;
    const code = playHistory(history).broken?.code;
    if (!code) continue;
    const fails = (steps: History['steps']): boolean =>
      playHistory({ ...history, steps }).broken?.code === code;
    const steps = await shrink(await shrink(history.steps, fails, { deadline: Infinity }), fails, {
      deadline: Infinity,
    });
    const { broken, trace } = playHistory({ ...history, steps });
    return {
      histories: seed - first + 1,
      events,
      violations: [{ seed, code, detail: broken?.message ?? '', story: trace() }],
    };
  }
  return { histories: count, events, violations: [] };
}
