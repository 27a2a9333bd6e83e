import { Dice } from '../../simulation/dice.js';
import { type Evidence, judge, type Violation, waitAfterRecovery } from './checks.js';
import { gatherEvidence } from './evidence.js';
import type { Fleet } from './fleet.js';
import type { Intent, Story } from './people.js';
import { runRound } from './round.js';
import { FAULT_KINDS, type FaultKind } from './storm.js';

/** Each round ends in a recovery of its own, so a long run tests the bound several times. */
const ROUND_SIZE = 100;

export interface Options {
  count: number;
  /** Fixes the people and the order of the faults. The machine's timing still varies. */
  seed: number;
  progress?(line: string): void;
}

export interface Report {
  seed: number;
  seconds: number;
  people: Record<Intent, number>;
  repeatedPresses: number;
  acknowledged: number;
  verdicts: number;
  admitted: number;
  slowestAfterRecoveryMs: number;
  /** From Share to access, including the time that the faults lasted. */
  slowestAfterConsentMs: number;
  fired: Record<FaultKind, number>;
  violations: Violation[];
}

function summarize({
  stories,
  verdicts,
  admitted,
}: Evidence): Omit<Report, 'seed' | 'seconds' | 'fired' | 'violations'> {
  const people = { yes: 0, no: 0, decline: 0, silent: 0 };
  for (const { intent } of stories) people[intent] += 1;
  const inside = stories.filter(({ accessAt, acknowledgedAt }) => accessAt && acknowledgedAt);
  const slowest = (wait: (story: Story) => number): number => Math.max(0, ...inside.map(wait));
  return {
    people,
    repeatedPresses: stories.reduce((sum, { repeats }) => sum + repeats, 0),
    acknowledged: stories.filter(({ acknowledgedAt }) => acknowledgedAt).length,
    verdicts: verdicts.length,
    admitted: admitted.length,
    slowestAfterRecoveryMs: slowest(waitAfterRecovery),
    slowestAfterConsentMs: slowest(({ accessAt = 0, acknowledgedAt = 0 }) => accessAt - acknowledgedAt),
  };
}

/** The caller closes the fleet. */
export async function runFaults(
  fleet: Fleet,
  { count, seed, progress }: Options,
): Promise<{ report: Report; evidence: Evidence }> {
  const startedAt = Date.now();
  const fired = Object.fromEntries(FAULT_KINDS.map((kind) => [kind, 0])) as Report['fired'];
  const violations: Violation[] = [];
  const shared = { fleet, weather: fleet.scene.weather, fired, violations };
  const stories: Story[] = [];
  await fleet.start(count);
  for (let first = 0; first < count; first += ROUND_SIZE) {
    const indexes = Array.from({ length: Math.min(ROUND_SIZE, count - first) }, (_, index) => first + index);
    stories.push(...(await runRound({ ...shared, dice: new Dice(`${seed} ${first}`) }, indexes)));
    progress?.(`${stories.length} of ${count} people are through.`);
  }
  fired.mutedNewcomer = stories.filter(({ walkIn }) => walkIn === 'muted').length;
  fired.backlogChange = fleet.backlog.filter((person) => !fleet.busy?.hasAccess(person)).length;
  const evidence = { ...(await gatherEvidence(fleet)), stories, fired };
  violations.push(...judge(evidence));
  const seconds = Math.round((Date.now() - startedAt) / 1000);
  return { report: { seed, seconds, ...summarize(evidence), fired, violations }, evidence };
}
