import type { App } from '../../app/app.js';
import { pause } from '../../runtime/jobs/loop.js';
import type { Phone } from '../sandbox/phone.js';
import type { SignInSandbox } from '../sandbox/sign-in.js';
import type { Person, Seen } from '../sandbox/stage.js';
import type { World } from '../sandbox/world.js';
import type { Dice } from './dice.js';
import { FULL_TRUST, type Trust } from './model/evidence.js';
import { stretched } from './patience.js';
import type { SETTINGS, WEATHERS } from './steps.js';
import { type Code, PROMISE_OF, type Violation } from './violations.js';
import { Weather } from './weather.js';

export type Setting = keyof typeof SETTINGS;

export const USUALLY_LATE_PERCENT = 25;

/** Someone got no answer, or not one that they could use. What they asked for may still have happened. */
export class GaveUp extends Error {}

/** The ways to prove an age that are not in chat. */
export interface Outside {
  provider(): App;
  phone: Phone;
  signIn: SignInSandbox;
}

/** What everyone in one world shares: the platforms, the conditions, and the violations so far. */
export class Scene {
  readonly violations: Violation[] = [];
  readonly trace: string[] = [];
  readonly settings = new Set<Setting>();
  readonly weather: Weather;
  /** The faults that have been at work since everything last settled. */
  readonly troubles = new Set<(typeof WEATHERS)[number] | 'crash'>();
  /** When Discord first turned down one of the provider's DMs, in a refusal that lasts. */
  dmsRefusedAt: number | undefined;
  /** For each DM that the provider has opened, the community that it was for. */
  readonly dmsOpened: string[] = [];
  patienceMs = 4000;
  /** Of the provider's answers and withdrawals, how many come late. */
  latePercent = USUALLY_LATE_PERCENT;
  private readonly startedAt = Date.now();

  constructor(
    readonly world: World,
    readonly dice: Dice,
    readonly memberEvents: boolean,
    readonly outside?: Outside,
  ) {
    this.weather = new Weather(world);
  }

  get now(): number {
    return this.world.now().getTime();
  }

  get trust(): Trust {
    const has = (setting: Setting): boolean => this.settings.has(setting);
    return {
      ...FULL_TRUST,
      self: has('no self-declared dates') ? -1 : 0,
      signIn: has('no sign-in service') ? -1 : has('sign-in counts as reviewed') ? 1 : 2,
      app: has('no age app issuer') ? -1 : has('age apps count as reviewed') ? 1 : 2,
      passport: has('no Yivi') ? -1 : has('passports count as reviewed') ? 1 : 2,
      links: !has('links carry no assurance'),
      ...(has('another trusted provider') && {
        self: -1,
        review: -1,
        roster: -1,
        app: -1,
        passport: -1,
        signIn: -1,
      }),
    };
  }

  note(line: string): void {
    const real = ((Date.now() - this.startedAt) / 1000).toFixed(2);
    this.trace.push(`${real} ${this.world.now().toISOString().slice(5, 19)} ${line}`);
  }

  hasReported(code: Code, community?: string): boolean {
    return this.violations.some((each) => each.code === code && each.community === community);
  }

  /** One of each kind is enough for a community. */
  report(code: Code, detail: string, community?: string, member?: string): void {
    this.note(`${community ?? 'World'}: ${code}: ${detail}`);
    if (!this.hasReported(code, community))
      this.violations.push({ code, promise: PROMISE_OF[code], detail, community, member });
  }

  /** On Telegram a reply that meets a limit comes after the press has been answered. */
  async press(person: Person, message: Seen, label: string): Promise<Seen> {
    const reply = await this.soon(() => person.press(message, label));
    if (reply.id !== message.id || reply.text !== message.text) return reply;
    const edited = (): Seen | undefined =>
      person.messages().find(({ id, text }) => id === message.id && text !== message.text);
    return (await glance(edited, this.patienceMs / 2)) ?? reply;
  }

  /** Waits for something that a person did on a platform, for as long as they would. */
  async soon<T>(act: () => Promise<T> | T): Promise<T> {
    const timer = new AbortController();
    const tooLate = async (): Promise<never> => {
      await pause(stretched(this.patienceMs), timer.signal);
      throw new Error('No answer came.');
    };
    try {
      return await Promise.race([act(), tooLate()]);
    } catch (error) {
      throw new GaveUp((error as Error).message);
    } finally {
      timer.abort();
    }
  }
}

/** Looks for a while, and then goes on without. */
export async function glance<T>(look: () => T | undefined, milliseconds: number): Promise<T | undefined> {
  for (const end = Date.now() + milliseconds; Date.now() < end && !look(); ) await pause(25);
  return look();
}
