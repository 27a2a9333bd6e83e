import { pause } from '../../../runtime/jobs/loop.js';
import type { World } from '../../sandbox/world.js';
import type { Dice } from './dice.js';

export type Platform = 'discord' | 'telegram';

export interface Call {
  platform: Platform;
  /** Discord's path, or Telegram's method. */
  name: string;
  body: unknown;
}

type Outcome = { status: number; retryAfter?: number; afterWorking?: boolean } | undefined;
export type Rule = (call: Call) => Outcome | Promise<Outcome>;

/** Lets faults that overlap share each sandbox's one hook. */
export class Weather {
  private readonly rules = new Set<Rule>();

  constructor(
    { discord, telegram }: World,
    private readonly dice: Dice,
  ) {
    discord.sandbox.intercept = ({ path, body }) => this.apply({ platform: 'discord', name: path, body });
    telegram.sandbox.intercept = ({ method, params }) =>
      this.apply({ platform: 'telegram', name: method, body: params });
  }

  async during(rule: Rule, work: () => Promise<unknown>): Promise<void> {
    this.rules.add(rule);
    await work().finally(() => this.rules.delete(rule));
  }

  private async apply(call: Call): Promise<Outcome> {
    // With platforms that answer at once, a crash would seldom catch a job half done.
    await pause(this.dice.between(20, 200));
    for (const rule of this.rules) {
      const outcome = await rule(call);
      if (outcome) return outcome;
    }
    return undefined;
  }
}
