import { pause } from '../../../runtime/jobs/loop.js';
import type { Dice } from '../../simulation/dice.js';
import type { Weather } from '../../simulation/weather.js';
import type { Violation } from './checks.js';
import type { Fleet } from './fleet.js';
import type { Replica } from './replica.js';

export const FAULT_KINDS = [
  'sigkill',
  'sigterm',
  'twoDown',
  'postgresCrash',
  'dnsAway',
  'providerUnreachable',
  'busyAtStart',
  'discord429',
  'discord5xx',
  'discordFalse5xx',
  'telegram429',
  'telegram5xx',
  'telegramFalse5xx',
  'mutedNewcomer',
  'backlogChange',
  'gatewayDropped',
  'gatewaySessionLost',
  'discordDuplicate',
  'telegramDuplicate',
] as const;

export type FaultKind = (typeof FAULT_KINDS)[number];

/** What a fault works with. */
export interface Storm {
  fleet: Fleet;
  weather: Weather;
  dice: Dice;
  victim: Replica;
  /** Counts what a fault really hit: processes, calls, queries, connections or events. */
  fired: Record<FaultKind, number>;
  violations: Violation[];
}

export type Fault = (storm: Storm) => Promise<void>;

const MAX_LOOKS = 120;

/** Keeps a fault on until it has hit something. `provoke` makes traffic, in case there is none. */
export async function untilBitten(bitten: () => boolean, provoke?: () => Promise<unknown>): Promise<void> {
  for (let looks = 0; looks < MAX_LOOKS && !bitten(); looks += 1) {
    provoke?.().catch(() => {});
    await pause(250);
  }
}
