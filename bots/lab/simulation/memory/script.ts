import type { Call } from '../../../consumer/seats/rules/terms.js';
import type { Driver, Terms } from './driver.js';
import { type Kind, ROLE, type Room } from './room.js';
import { ACTS, type Name } from './steps.js';
import { World } from './world.js';

/** For tests of the rules: one history, told by hand. Each call is still checked as in a random one. */

export interface Script {
  room: Room;
  driver: Driver;
  /** The kinds of call that the rules have made. */
  calls: Call['do'][];
  /** Lets one thing happen, and nothing follow from it yet. */
  act(name: Name): void;
  /** Lets these happen, and all that follows from each. */
  does(...names: Name[]): void;
  waits(ms: number): void;
  /** Lets time pass, and nothing follow from it yet. */
  skips(ms: number): void;
  /** Delivers the updates that wait. */
  hear(): void;
  /** Works until such a call is about to land. */
  until(call: Call['do']): void;
  hasAccess(): boolean;
}

/** The choice at which an admission lasts two days, and nobody is screened. */
const PLAIN = 6;

export function script(kind: Kind, terms: Partial<Terms> = {}): Script {
  const world = new World(kind, { deadlineMinutes: null, removeRole: false, ...terms });
  const { room, driver, calls } = world;
  const act = (name: Name): void => ACTS[name](world, PLAIN);
  return {
    room,
    driver,
    calls,
    act,
    does(...names) {
      world.rest(0);
      for (const name of names) {
        act(name);
        world.rest(0);
      }
    },
    waits: (ms) => world.rest(ms),
    skips: (ms) => world.pass(ms),
    hear() {
      for (const { event } of room.updates.splice(0)) world.deliver(event);
    },
    until(call) {
      while (driver.flight?.call.do !== call || driver.flight.outcome)
        if (!driver.advance()) throw new Error(`The seat came to rest without a ${call}.`);
    },
    hasAccess: () => room.present && (kind === 'server' ? room.roles.has(ROLE) : room.canWrite),
  };
}
