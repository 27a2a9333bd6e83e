import { sweep } from '../../consumer/sweep.js';
import { pause } from '../../runtime/jobs/loop.js';
import { describeError } from '../../runtime/log.js';
import type { World } from '../sandbox/world.js';
import { MINUTE } from './model/calendar.js';
import type { Operator } from './operator.js';
import { stretched } from './patience.js';

/** Moves one world's time, and knows when its bots have nothing left to do. */

/** The platforms' windows are this much of their real length, as are their delays. */
export const TIME_SCALE = 0.05;
/** Past every retry and lease that is not meant to last. */
const SETTLING = [6000, 20_000, MINUTE + 5000, MINUTE + 5000];
const MOST_STEPS = 25;
/** Bots that are busy for this long, and change nothing, are going round in circles. */
export const STUCK_MS = 10_000;

export class NeverSettles extends Error {}

export class Clock {
  private changes = 0;

  constructor(
    private readonly world: World,
    private readonly operator: Operator,
    /** Takes away whatever keeps the bots from settling, or throws `NeverSettles`. */
    private readonly unstick: (symptom: string) => void,
  ) {
    world.timeScale = TIME_SCALE;
    // An edit is no progress, and neither is a message that is deleted again.
    world.discord.sandbox.onChange(({ action }) => {
      this.changes += action === 'edited' ? 0 : action === 'deleted' ? -1 : 1;
    });
    world.telegram.sandbox.onChange(({ type }) => {
      this.changes += type === 'edit' ? 0 : type === 'delete' ? -1 : 1;
    });
  }

  /** While people act, time runs at four times its speed, and the sweep ten times a second. */
  async hurry(over: AbortSignal): Promise<void> {
    for (; !over.aborted; await pause(100, over)) {
      this.world.skip(300);
      // It fails while the bots are crashing, as their own sweep does.
      await this.tick().catch((error) => this.world.logs.push(JSON.stringify(describeError(error))));
    }
  }

  private async tick(): Promise<void> {
    for (const { consumer } of this.operator.apps) if (consumer) await sweep(consumer);
  }

  /** Everything that waits for a time moves too: jobs, the bots' loops and the platforms' limits. */
  async jump(milliseconds: number): Promise<void> {
    const { world, operator } = this;
    world.skip(milliseconds);
    for (const { sandbox } of [world.discord, world.telegram]) sandbox.windows.reset();
    for (const { database, wake, provider } of operator.apps) {
      await database.prisma.$executeRaw`
        UPDATE graphile_worker._private_jobs SET run_at = greatest(now(), run_at - ${`${milliseconds} ms`}::interval)
        WHERE id IN (SELECT id FROM graphile_worker._private_jobs WHERE run_at > now() FOR UPDATE SKIP LOCKED)`;
      wake?.();
      provider?.events.emit('inbox');
    }
  }

  /** Until no call, event or job is under way or about to be. */
  async quiet(): Promise<void> {
    let [seen, since] = [this.changes, Date.now()];
    for (let calm = 0; calm < 2; await pause(15)) {
      calm = (await this.isBusy()) ? 0 : calm + 1;
      if (seen !== this.changes) [seen, since] = [this.changes, Date.now()];
      else if (Date.now() - since > stretched(STUCK_MS)) {
        this.unstick(`The bots stay busy, and nothing changes. ${await this.describeJobs()}`);
        since = Date.now();
      }
    }
  }

  /** Lets some minutes pass, and more for as long as things keep changing. */
  async settle(): Promise<void> {
    for (let step = 0, before = -1; step < SETTLING.length || before !== this.changes; step += 1) {
      if (step > 0 && step % MOST_STEPS === 0) this.unstick('Things are still changing after 25 minutes.');
      await this.quiet();
      before = this.changes;
      await this.jump(SETTLING[step] ?? MINUTE + 5000);
      await this.quiet();
    }
  }

  private async describeJobs(): Promise<string> {
    const jobs = await Promise.all(
      this.operator.apps.map(
        ({ database }) => database.prisma.$queryRaw<{ name: string }[]>`
        SELECT DISTINCT coalesce(key, task_identifier) AS name FROM graphile_worker.jobs`,
      ),
    );
    return `Jobs: ${jobs
      .flat()
      .map(({ name }) => name.replace(/:[\w-]{36}/, ''))
      .join(', ')}.`;
  }

  private async isBusy(): Promise<boolean> {
    const { discord, telegram } = this.world;
    const { apps } = this.operator;
    const activity = (): number => discord.sandbox.activity + telegram.sandbox.activity;
    const before = activity();
    const polling = apps.flatMap(({ consumer, provider }) => [
      ...(consumer?.platforms.telegram ? [telegram.bots.consumer] : []),
      ...(provider?.messengers.telegram ? [telegram.bots.provider] : []),
    ]);
    await this.tick();
    if (!(await discord.sandbox.drained()) || !(await telegram.sandbox.drained(polling))) return true;
    for (const { database, isIdle, paused } of apps) {
      // A job that waits out one of the shortened limits will run without another jump. One that is paused needs one.
      const jobs = await database.prisma.$executeRaw`
        SELECT FROM graphile_worker.jobs WHERE run_at < now() + interval '600 ms'
          AND NOT jsonb_exists_any(coalesce(flags, '{}'), ${paused?.() ?? []}::text[]) LIMIT 1`;
      if (jobs > 0 || !isIdle?.()) return true;
    }
    return activity() !== before;
  }
}
