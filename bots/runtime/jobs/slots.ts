import type { Task } from 'graphile-worker';
import { DAY } from '../../../protocol/time.js';
import { describeError, type Log } from '../log.js';
import { count } from '../metrics.js';
import { jobPayloadSchema, LANE_FLAG, type Tasks } from './jobs.js';
import { isWorthLogging, RetryLater, retryDelay } from './retry.js';

// Most of a job's time is spent waiting for a chat platform.
export const SLOTS = 24;
const SLOTS_FOR_A_LANE = 8;
/** After the batch in which a job's end is recorded, which frees its queue. */
const QUEUE_FREE_MS = 100;

/** Shares one worker's slots out, and puts a job that cannot finish back in line. */
export class Slots {
  private readonly running = new Map<string, number>();
  private readonly pausedUntil = new Map<string, number>();

  constructor(
    private readonly log: Log,
    private readonly wakeIn: (milliseconds: number) => void,
  ) {}

  /** The flags whose jobs wait out a limit on the whole bot. */
  paused(): string[] {
    for (const [flag, until] of this.pausedUntil) if (until <= Date.now()) this.pausedUntil.delete(flag);
    return [...this.pausedUntil.keys()];
  }

  /** Jobs with one of these flags are left where they are. */
  forbidden(): string[] {
    // Busy lanes leave a share free, so that one more can always start at once.
    const share = Math.min(SLOTS_FOR_A_LANE, Math.floor(SLOTS / (this.running.size + 1)));
    const full = [...this.running].flatMap(([flag, jobs]) => (jobs >= share ? [flag] : []));
    return [...full, ...this.paused()];
  }

  /** For a clock that has jumped past the end of every pause. */
  resume(): void {
    this.pausedUntil.clear();
  }

  wrap(name: string, task: Tasks[string]): Task {
    return async (payload, { job, addJob, getQueueName }) => {
      const { id, failures, since = Date.now() } = jobPayloadSchema.parse(payload);
      const flags = Object.keys(job.flags ?? {});
      // A new job, because graphile-worker's own back-off grows to hours and it would store the error.
      const again = async (runAt: Date, failed = 0): Promise<unknown> =>
        addJob(
          name,
          { id, failures: failures + failed, since: failed ? since : undefined },
          {
            runAt,
            flags,
            priority: job.priority,
            jobKey: job.key ?? undefined,
            queueName: (await getQueueName()) ?? undefined,
          },
        );
      // Slots that look at the same moment can all pick from one lane.
      if (this.forbidden().some((flag) => flags.includes(flag))) return void (await again(job.run_at));
      try {
        await this.occupy(flags, () => task(id));
      } catch (error) {
        const limited = error instanceof RetryLater;
        const delay = retryDelay(failures, error);
        if (!limited) count('job_retried');
        if (isWorthLogging(failures, error))
          this.log.warn({ task: name, failures, ...describeError(error) }, 'a job failed');
        if (limited && error.scope === 'bot') this.pause(flags, delay);
        if (Date.now() - since > DAY)
          return this.log.error({ task: name }, 'a job failed for a day, and was given up');
        await again(new Date(Date.now() + delay), Number(!limited));
        this.wakeIn(delay);
      } finally {
        if (job.job_queue_id !== null) this.wakeIn(QUEUE_FREE_MS);
      }
    };
  }

  private pause(flags: string[], milliseconds: number): void {
    for (const flag of flags)
      if (!flag.startsWith(LANE_FLAG)) this.pausedUntil.set(flag, Date.now() + milliseconds);
  }

  private async occupy(flags: string[], work: () => Promise<void>): Promise<void> {
    const lane = flags.find((flag) => flag.startsWith(LANE_FLAG));
    if (!lane) return work();
    this.running.set(lane, (this.running.get(lane) ?? 0) + 1);
    await work().finally(() => {
      const left = (this.running.get(lane) ?? 1) - 1;
      if (left > 0) this.running.set(lane, left);
      else this.running.delete(lane);
    });
  }
}
