import { pause } from '../../runtime/jobs/loop.js';
import { Phone } from '../sandbox/phone.js';
import { SignInSandbox } from '../sandbox/sign-in.js';
import { World } from '../sandbox/world.js';
import { checkAccess, closeRound } from './checks/access.js';
import { holdsADate, holdsAToken } from './checks/leaks.js';
import { checkStatus } from './checks/status.js';
import { Clock, NeverSettles, STUCK_MS } from './clock.js';
import type { Gate, Member } from './community.js';
import { Community } from './community.js';
import { Dice } from './dice.js';
import { openServer } from './discord/checks.js';
import { dateText } from './model/calendar.js';
import { Operator, type Postgres } from './operator.js';
import { stretched } from './patience.js';
import { playSteps } from './people/script.js';
import type { Plan, Step } from './plan.js';
import { Scene } from './scene.js';
import { openGroup } from './telegram/checks.js';
import { trace } from './trace.js';
import type { Breach } from './violations.js';
import type { Call } from './weather.js';

const CALLS_KEPT = 30;

/** One world in play: its bots, its clock and its communities. */
export class Simulation {
  readonly communities: Community[];
  readonly clock: Clock;
  /** The functions that end the faults now at work. */
  readonly calming: (() => void)[] = [];
  /** A crash and the restart after it, while they are under way. */
  crashing: Promise<void> | undefined;
  backup:
    | {
        at: number;
        records: Map<Member, Pick<Member['account'], 'findings' | 'forgotten'>>;
        demands: Map<Gate, Gate['loosest']>;
      }
    | undefined;
  /** Nothing has happened since the last checkpoint. */
  settled = false;
  played = 0;
  private logsRead = 0;
  private readonly lastCalls: { call: Call; at: number }[] = [];

  static async create(plan: Plan, postgres: Postgres): Promise<Simulation> {
    const world = await World.create({ DISCORD_MEMBER_EVENTS: String(plan.memberEvents) });
    const [phone, signIn] = [await Phone.start(world), await SignInSandbox.start()];
    const reviewers = Object.keys(plan.communities).flatMap(() =>
      [0, 1].map(() => world.telegram.addPerson('Reviewer')),
    );
    const operator = await Operator.create(world, postgres, plan.apart, {
      ...phone.env,
      ...signIn.env,
      REVIEWERS: reviewers.map(({ account }) => account).join(),
      LINK_CARRIES_ASSURANCE: 'true',
    });
    const outside = { phone, signIn, provider: () => operator.app('provider') };
    const scene = new Scene(world, new Dice(`${plan.seed} in play`), plan.memberEvents, outside);
    const simulation = new Simulation(plan, scene, operator);
    for (const community of simulation.communities) community.reviewers.push(...reviewers.splice(0, 2));
    return simulation;
  }

  private constructor(
    plan: Plan,
    readonly scene: Scene,
    readonly operator: Operator,
  ) {
    const { world, dice } = scene;
    world.latency = [plan.slowestMs / 5, plan.slowestMs];
    world.telegram.sandbox.loseNothing();
    for (const { sandbox } of [world.discord, world.telegram]) {
      sandbox.latency.random = dice.fork('delays').fraction;
      sandbox.recordRequests = false;
    }
    trace(scene);
    scene.weather.add((call) => {
      const acts = call.changes !== undefined || /send|\/messages/.test(call.name);
      if (acts && this.lastCalls.push({ call, at: Date.now() }) > CALLS_KEPT) this.lastCalls.shift();
      return undefined;
    });
    this.clock = new Clock(world, operator, (symptom) => this.unstick(symptom));
    this.communities = Object.entries(plan.communities).map(
      ([name, each]) =>
        new Community(scene, name, each, each.platform === 'discord' ? openServer : openGroup),
    );
  }

  get members(): Member[] {
    return this.communities.flatMap(({ members }) => [...members.values()]);
  }

  /** Has every community do something at once, while the bots' sweep keeps running. */
  async everywhere(work: (community: Community) => Promise<unknown>): Promise<void> {
    this.settled = false;
    const over = new AbortController();
    const ticking = this.clock.hurry(over.signal);
    await Promise.all(this.communities.filter(({ lost }) => !lost).map(work)).finally(() => over.abort());
    await ticking;
  }

  async play(steps: Step[]): Promise<void> {
    if (steps.length === 0) return;
    await this.everywhere((community) =>
      playSteps(
        community,
        steps.filter((step) => step.in === community.name),
      ),
    );
    await this.crashing;
  }

  /** Stops the faults, lets everything settle, and checks it. */
  async checkpoint(): Promise<void> {
    const { scene, clock, communities } = this;
    if (this.settled && this.calming.length === 0) return;
    scene.note('World: the faults stop');
    for (const end of this.calming.splice(0)) end();
    await this.crashing;
    for (const { venue } of communities) venue.chatter();
    await clock.settle();
    // The chat libraries wait out limits by the real clock, which no jump moves.
    for (let patience = 2; (await this.breaches()).length > 0 && patience > 0; patience -= 1) {
      await pause(700);
      for (const { venue } of communities) venue.chatter();
      await clock.settle();
    }
    for (const [[code, detail], community, member] of this.found) (member ?? community).report(code, detail);
    this.checkLogs();
    scene.troubles.clear();
    for (const community of communities) closeRound(community);
    this.settled = true;
    scene.note('World: all has settled');
  }

  async close(): Promise<void> {
    await this.operator.close();
    await this.scene.outside?.signIn.close();
    await this.scene.outside?.phone.close();
    await this.scene.world.close();
  }

  private checkLogs(): void {
    const { scene, members } = this;
    const lines = scene.world.logs.slice(this.logsRead);
    this.logsRead += lines.length;
    const failed = lines.find((line) => line.includes('a chat command failed'));
    if (failed && scene.troubles.size === 0)
      scene.report('command_failed', `With no fault at work: ${failed}`);
    const [text, births] = [lines.join(''), members.map(({ born }) => dateText(born))];
    if (holdsADate(text, births) || holdsAToken(text))
      scene.report('date_leaked', 'A date of birth or a token is in the log');
  }

  /** Ends the history that the bots' last calls were about, so that the others can go on. */
  private unstick(symptom: string): void {
    const since = Date.now() - stretched(STUCK_MS);
    const calls = this.lastCalls.splice(0).flatMap(({ call, at }) => (at > since ? [call] : []));
    const texts = calls.map((call) => JSON.stringify(call));
    const about = ({ person }: Member): RegExp => new RegExp(`\\b${person.account.split(':')[1]}\\b`);
    const countFor = (member: Member): number => texts.filter((text) => about(member).test(text)).length;
    const [member] = this.members
      .filter((each) => !each.community.lost && countFor(each) > 1)
      .sort((a, b) => countFor(b) - countFor(a));
    if (!member) throw new NeverSettles(symptom);
    const call = calls[texts.findIndex((text) => about(member).test(text))];
    member.report('never_settles', `is the subject of one call after another (${call?.name}). ${symptom}`);
    member.community.lost = true;
    member.community.venue.hamper('removes our bot');
  }

  private found: [Breach, Community, Member?][] = [];

  /** Those that are not yet reported. */
  private async breaches(): Promise<Simulation['found']> {
    const found: Simulation['found'] = [];
    await this.everywhere(async (community) => {
      for (const member of community.members.values())
        for (const breach of checkAccess(member)) found.push([breach, community, member]);
      for (const breach of await checkStatus(community)) found.push([breach, community]);
    });
    this.found = found;
    return found.filter(([[code], { name }]) => !this.scene.hasReported(code, name));
  }
}
