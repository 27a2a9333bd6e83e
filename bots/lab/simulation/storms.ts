import type { Operator } from './operator.js';
import { type Scene, USUALLY_LATE_PERCENT } from './scene.js';
import type { WEATHERS } from './steps.js';

/** The platforms' and the network's faults. Each returns the function that ends it. */

type Storm = (scene: Scene, operator: Operator) => () => void;

function failing(
  outcome: (scene: Scene) => { status: number; retryAfter?: number; afterWorking?: boolean },
): Storm {
  // Not the calls that connect a bot, or an answer to a press: a person would only press again.
  const spared = /getUpdates|getMe|Webhook|Commands|^\/gateway|^\/applications|^\/interactions/;
  return (scene) =>
    scene.weather.add(({ name }) =>
      !spared.test(name) && scene.dice.chance(12) ? outcome(scene) : undefined,
    );
}

export const STORMS: Record<(typeof WEATHERS)[number], Storm> = {
  limits: failing(({ dice }) => ({ status: 429, retryAfter: dice.pick([0.03, 0.09]) })),
  errors: failing(({ dice }) => ({ status: dice.pick([500, 502, 503]) })),
  'false errors': failing(() => ({ status: 502, afterWorking: true })),
  repeats({ world, dice }) {
    const set = (twice: false | (() => boolean)): void => {
      for (const { sandbox } of [world.discord, world.telegram]) sandbox.duplicateEvents = twice;
    };
    set(() => dice.chance(50));
    return () => set(false);
  },
  losses({ world: { telegram }, dice }) {
    telegram.sandbox.loseUpdate = (type) => type === 'chat_member' && dice.chance(60);
    telegram.sandbox.loseEphemeral = () => dice.chance(60);
    return () => telegram.sandbox.loseNothing();
  },
  'late answers'(scene) {
    scene.latePercent = 60;
    return () => {
      scene.latePercent = USUALLY_LATE_PERCENT;
    };
  },
  'no DNS'({ world: { dns } }) {
    dns.outage = 'servfail';
    return () => {
      dns.outage = undefined;
    };
  },
  'no exchange'(_scene, { exchange }) {
    exchange?.setCut(true);
    return () => exchange?.setCut(false);
  },
};

/** Longer than a round, and shorter than the settling after it. */
const LATE_MS = 45_000;

/** Loses some of the provider's deliveries for a while. They come again, after whatever was behind them. */
export function delayDeliveries(scene: Scene, operator: Operator): void {
  const arrives = new Map<string, number>();
  const isLost = (id: string): boolean => {
    const at = arrives.get(id) ?? (scene.dice.chance(scene.latePercent) ? scene.now + LATE_MS : 0);
    arrives.set(id, at);
    return scene.now < at;
  };
  for (const link of operator.app('consumer').consumer?.providers.values() ?? []) {
    const poll = link.poll.bind(link);
    link.poll = async (...asked) => (await poll(...asked)).filter(({ id }) => !isLost(id));
  }
}
