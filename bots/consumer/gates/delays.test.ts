import { expect, test, vi } from 'vitest';
import type { Consumer } from '../context.js';
import { obstacleAt } from './delays.js';
import type { GateIn } from './terms.js';

test.each([
  ['reviewed', undefined],
  ['self-declared', { trouble: 'nobodyPasses' }],
])('a provider whose best is %s is asked once', async (bestAssurance, obstacle) => {
  const sources = vi.fn(async () => ({ bestAssurance }));
  const consumer = {
    providers: new Map([['age.test', { sources, describe: async () => ({ discord: {} }) }]]),
    providerKeys: { keysOf: async () => [] },
    settings: { LEGACY_PROVIDERS: [] },
    now: () => new Date(),
  } as unknown as Consumer;
  const gate = {
    providers: ['age.test'],
    minAge: 18,
    minAssurance: 'reviewed',
    fault: null,
    community: { ref: 'discord:1' },
  } as GateIn;
  expect(await obstacleAt(consumer, gate)).toEqual(obstacle);
  expect(sources).toHaveBeenCalledTimes(1);
});
