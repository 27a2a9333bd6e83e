import type { World } from '../sandbox/world.js';

export type Platform = 'discord' | 'telegram';

/** A bot's call, just before it takes effect. */
export interface Call {
  platform: Platform;
  /** Undefined for the answer to a Discord interaction, which carries no token. */
  side: 'consumer' | 'provider' | undefined;
  /** Discord's path, or Telegram's method. */
  name: string;
  body: unknown;
  /** The account whose place in a community it is about to change. */
  changes?: string;
}

type Outcome = { status: number; retryAfter?: number; afterWorking?: boolean } | undefined;
export type Rule = (call: Call) => Outcome | Promise<Outcome>;

const CHANGES_A_MEMBER = /^(restrict|ban|unban)ChatMember$|^(approve|decline)ChatJoinRequest$/;

/** Lets faults and watchers that overlap share each sandbox's one hook. */
export class Weather {
  private readonly rules = new Set<Rule>();

  constructor({ discord, telegram }: World) {
    const sideOf = (bot: unknown): Call['side'] =>
      (['consumer', 'provider'] as const).find(
        (side) => bot === discord.bots[side] || bot === telegram.bots[side],
      );
    discord.sandbox.intercept = ({ bot, method, path, body }) => {
      const id = method === 'GET' ? undefined : /\/members\/(\d+)/.exec(path)?.[1];
      return this.apply({
        platform: 'discord',
        side: sideOf(bot),
        name: path,
        body,
        changes: id && `discord:${id}`,
      });
    };
    telegram.sandbox.intercept = ({ bot, method, params }) => {
      const changes = CHANGES_A_MEMBER.test(method) ? `telegram:${params.user_id}` : undefined;
      return this.apply({ platform: 'telegram', side: sideOf(bot), name: method, body: params, changes });
    };
  }

  /** Returns the function that ends it. */
  add(rule: Rule): () => void {
    this.rules.add(rule);
    return () => this.rules.delete(rule);
  }

  async during(rule: Rule, work: () => Promise<unknown>): Promise<void> {
    const end = this.add(rule);
    await work().finally(end);
  }

  private async apply(call: Call): Promise<Outcome> {
    for (const rule of this.rules) {
      const outcome = await rule(call);
      if (outcome) return outcome;
    }
    return undefined;
  }
}
