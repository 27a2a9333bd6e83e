import type { Person, Room, Seen, Values } from '../sandbox/stage.js';
import { Account, type Demand } from './model/account.js';
import { DAY, HOUR, lastBirthday, MINUTE } from './model/calendar.js';
import { LEVELS, type Source } from './model/evidence.js';
import type { CommunityPlan, Step, Terms, Traits } from './plan.js';
import { GaveUp, type Scene } from './scene.js';
import type { Breach, Code } from './violations.js';
import type { Platform } from './weather.js';

/** What the simulation knows of one community and its members. */

export interface Gate {
  index: number;
  terms: Terms;
  /** When it was turned off, or null while it is on. */
  offAt: number | null;
  /** Grows with everything that an admin does to it. */
  version: number;
  /** The least that it has asked for since everything last settled. */
  loosest: Demand;
}

/** All that differs between a server and a group. */
export interface Venue {
  platform: Platform;
  room: Room;
  /** Gives them access from before there was a gate. */
  seat(member: Member): void;
  enter(member: Member): Promise<void>;
  hasAccess(member: Member, gate: Gate): boolean;
  /** Runs an admin's command that is about one gate. */
  manage(command: string, gate: Gate, values?: Values): Promise<Seen>;
  /** Presses what a member would, and returns the provider's card or else the consumer's last word. */
  seekCard(member: Member, gate: Gate): Promise<Seen>;
  /** Makes sure that they can write to the provider. */
  meetProvider(person: Person): void;
  /** A step of a moderator's, or one that only this platform has. */
  perform(step: Step, member: Member): void;
  hamper(how: string): void;
  repair(): void;
  /** Members who can write do so, since that is how a missed arrival comes to light. */
  chatter(): void;
  closeRound?(): void;
  check(member: Member): Iterable<Breach>;
  checkStatus(text: string, gate: Gate): Iterable<Breach>;
}

export const demandOf = ({ minAge, assurance }: Terms): Demand => ({
  minAge,
  level: LEVELS.indexOf(assurance),
});

/** A deadline may be late by this much, for prompts that waited and holds that had to lapse. */
export const SLACK = 20 * MINUTE;

/** One history: a community, what its admin has set, and its members. */
export class Community {
  readonly venue: Venue;
  readonly gates: Gate[];
  readonly members = new Map<string, Member>();
  readonly foundedAt: number;
  readonly reviewers: Person[] = [];
  reviewing: Promise<unknown> = Promise.resolve();
  /** What the admin has done to our bot, and when. */
  hampered: { how: string; at: number } | undefined;
  /** No longer judged: an admin's command went unanswered, or the bots went round in circles here. */
  lost = false;
  /** An admin's command is under way: one that changes something, or `/gate status`. */
  settingUp = false;
  asking = false;
  /** All that our bot has posted for everyone to read. */
  readonly posts: string[] = [];
  alerted = false;
  /** Something stopped people from passing for long enough that the admins must have heard. */
  owesAlert: string | undefined;
  readonly gaveUp: string[] = [];
  /** Of all the deadlines that there have been here. */
  shortestDeadline = Number.POSITIVE_INFINITY;
  longestDeadline = 0;
  /** The community's `ran` by which `/gate existing` must have ended, and whom it was about. */
  moveIn: { by: number; members: Member[] } | undefined;
  /** Time in which nothing at all was in the way. It must count towards a deadline. */
  ran = 0;
  private paused = 0;
  private troubledAt = 0;

  constructor(
    readonly scene: Scene,
    readonly name: string,
    readonly plan: CommunityPlan,
    venueFor: (community: Community) => Venue,
  ) {
    this.foundedAt = scene.now;
    this.gates = plan.gates.map((terms, index) => ({
      index,
      terms: { ...terms },
      offAt: scene.now,
      version: 0,
      loosest: demandOf(terms),
    }));
    this.venue = venueFor(this);
    for (const [name, { old }] of Object.entries(plan.members)) if (old) this.member(name);
  }

  get gate(): Gate {
    return this.gates[0] as Gate;
  }

  /** Time that may count towards a deadline. */
  get clock(): number {
    return this.scene.now - this.paused;
  }

  /** Whether our bot is there to hear of an arrival at this gate. */
  guards(gate: Gate): boolean {
    return gate.offAt === null && this.hampered?.how !== 'removes our bot';
  }

  member(name: string, traits = this.plan.members[name] as Traits): Member {
    const known = this.members.get(name);
    if (known) return known;
    const member = new Member(this, name, traits);
    this.members.set(name, member);
    if (traits.old) this.venue.seat(member);
    if (traits.shadowed) member.shadow = this.member(`Shadow of ${name}`, { ...traits, shadowed: false });
    return member;
  }

  report(code: Code, detail: string, member?: string): void {
    if (!this.lost) this.scene.report(code, detail, this.name, member);
  }

  /** What stops everyone from passing this gate, if anything does. */
  obstacle({ terms }: Gate): string | undefined {
    const { settings, trust } = this.scene;
    const bot = `no provider bot on ${this.venue.platform === 'discord' ? 'Discord' : 'Telegram'}` as const;
    const best = Math.max(trust.review, trust.app, trust.passport, trust.signIn);
    if (this.hampered && !this.hampered.how.includes('lesser')) return `the admin ${this.hampered.how}`;
    if (settings.has(bot)) return `there is ${bot}`;
    return best < demandOf(terms).level ? 'no trusted source is good enough' : undefined;
  }

  /** The clock is about to jump. `outage` is what else stops people from passing meanwhile. */
  pass(milliseconds: number, outage?: string): void {
    const { scene, gate } = this;
    const obstacle = outage ?? this.obstacle(gate);
    if (obstacle) this.paused += milliseconds;
    if (obstacle && milliseconds > HOUR && this.guards(gate) && gate.terms.deadline > 0)
      this.owesAlert ??= obstacle;
    const refused = scene.world.discord.bots.provider.dmRefusal !== undefined;
    if (obstacle || refused || this.hampered || gate.offAt !== null)
      this.troubledAt = scene.now + milliseconds;
    else if (scene.now - this.troubledAt > 2 * HOUR) this.ran += milliseconds;
  }
}

/** One person in one community: who they are, and what the checks must remember of them. */
export class Member {
  readonly account = new Account();
  readonly born: number;
  readonly person: Person;
  /** Comes and goes with them, and never answers. */
  shadow: Member | undefined;
  /** Their last card with a Share button, and the gate as it was then. */
  card: { seen: Seen; gate: Gate; version: number; at: number } | undefined;
  /** When each age was last asked of them, by whether the gate was discreet. */
  readonly agesAsked = new Map<string, number>();
  /** They were told that this age is confirmed, and nothing has happened since. */
  confirmed: { age: number; source: Source } | undefined;
  /** They have tried the passport that the community's members pass around. */
  borrowed = false;
  /** They have used one of the consumer's buttons or commands. */
  pressed = false;
  erased = false;
  everRevoked = false;

  /** The gates that have had a chance to let them in since they last came. */
  readonly owed = new Set<number>();
  /** The gates where they have access that we did not give, and need not end. */
  readonly excused = new Set<number>();
  /** The gates where their admission ran out while it was off, with the community's `ran` when it came on. */
  readonly renewing = new Map<number, number>();
  /** Until then, an admission that ran out while its gate was off must still give access. */
  keepsUntil = 0;
  /** The consumer has lost what it knew of them, so only what it does next can be judged. */
  blurred = false;
  touchedAt = 0;

  /** The community's `clock` when they first came. */
  arrivedAt: number | undefined;
  extraTime = 0;
  /** Another admin approved their join request, whose time limit follows them in. */
  approvedByOthers = false;
  /** They have to be removed once the community's `ran` has passed this. */
  dueOut: number | undefined;

  private doing: Promise<void> = Promise.resolve();
  private stuck = false;

  constructor(
    readonly community: Community,
    readonly name: string,
    readonly traits: Traits,
  ) {
    const { scene, venue, foundedAt } = community;
    this.born = lastBirthday(traits.age, foundedAt - traits.daysSinceBirthday * DAY);
    this.person = scene.world[venue.platform].addPerson(name);
    if (traits.closedDms && venue.platform === 'discord') this.person.setReachable(false);
  }

  get present(): boolean {
    return this.community.venue.room.isMember(this.person);
  }

  report(code: Code, detail: string): void {
    this.community.report(code, `${this.name} ${detail}`, this.name);
  }

  /** Something happens to them, so what was about to follow may not. */
  touch(): void {
    this.touchedAt = this.community.scene.now;
    this.keepsUntil = 0;
  }

  /** A person does one thing at a time. Once one has gone unanswered, they wait until everything has settled. */
  act(deed: () => Promise<void>): Promise<void> {
    this.doing = this.doing.then(async () => {
      if (this.stuck) return;
      this.touch();
      await deed().catch((error) => {
        if (!(error instanceof GaveUp)) throw error;
        this.stuck = true;
        this.community.gaveUp.push(`${this.name}: ${error.message}`);
      });
    });
    return this.doing;
  }

  rest(): void {
    this.stuck = false;
  }

  command(...command: Parameters<Person['command']>): Promise<Seen> {
    this.pressed ||= command[0] === 'consumer';
    return this.community.scene.soon(() => this.person.command(...command));
  }

  press(message: Seen, label: string): Promise<Seen> {
    this.pressed ||= message.from === 'consumer';
    return this.community.scene.press(this.person, message, label);
  }
}

export function loosen(gate: Gate, { minAge, level }: Demand): void {
  gate.loosest = {
    minAge: Math.min(minAge, gate.loosest.minAge),
    level: Math.min(level, gate.loosest.level),
  };
}
