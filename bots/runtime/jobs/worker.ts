import { once } from 'node:events';
import { runTaskList, type Task } from 'graphile-worker';
import type pg from 'pg';
import { describeError, type Log } from '../log.js';
import { count } from '../metrics.js';
import { connect } from '../postgres/connect.js';
import { createPool } from '../postgres/database.js';
import { jobPayloadSchema, RetryLater, retryDelay, silentJobLogger, type Tasks } from './jobs.js';
import { loop, pause, type Service } from './loop.js';

// Most of a job's time is spent waiting for a chat platform.
const CONCURRENCY = 24;
const DRAIN_MS = 15_000;
/** About a day of retries. */
const MAX_FAILURES = 10_000;

function withRetries(name: string, task: Tasks[string], log: Log): Task {
  return async (payload, { addJob }) => {
    const { id, failures } = jobPayloadSchema.parse(payload);
    try {
      await task(id);
    } catch (error) {
      count('job_retried');
      if (failures % 100 === 0 && !(error instanceof RetryLater))
        log.warn({ task: name, failures, ...describeError(error) }, 'a job failed');
      // A new job, because graphile-worker's own back-off grows to hours and it would store the error.
      const runAt = new Date(Date.now() + retryDelay(failures, error));
      if (failures < MAX_FAILURES) await addJob(name, { id, failures: failures + 1 }, { runAt });
    }
  };
}

/** A live worker keeps a connection under its own name. Jobs locked by any other name are orphans. */
async function freeOrphans(pool: pg.Pool): Promise<void> {
  await pool.query(`
    SELECT graphile_worker.force_unlock_workers(array_agg(DISTINCT locked_by))
    FROM graphile_worker.jobs
    WHERE locked_at < now() - interval '2 seconds'
      AND NOT EXISTS (SELECT FROM pg_stat_activity WHERE application_name = locked_by)
    HAVING count(*) > 0`);
}

interface WorkerOptions {
  url: string;
  tasks: Tasks;
  log: Log;
  /** Names of shared advisory locks that show others what this process is using. */
  locks: string[];
}

/** Runs jobs until stopped. After losing the database it starts over under a new name. */
export function startWorker({ url, tasks, log, locks }: WorkerOptions): Service {
  const pool = createPool(url, 4, log);
  const taskList = Object.fromEntries(
    Object.entries(tasks).map(([name, task]) => [name, withRetries(name, task, log)]),
  );
  const worker = {
    concurrentJobs: CONCURRENCY,
    localQueue: { size: CONCURRENCY },
    pollInterval: 500,
    // Unbatched, a failure to record a job's end is an unhandled rejection.
    completeJobBatchDelay: 50,
    failJobBatchDelay: 50,
  };
  const running = loop({ name: 'the job worker', interval: 100, log }, async (signal) => {
    const presence = await connect(url);
    const workers = runTaskList(
      { noHandleSignals: true, logger: silentJobLogger, preset: { worker } },
      taskList,
      pool,
    );
    const ended = workers.promise.catch(() => {});
    try {
      await presence.query("SELECT set_config('application_name', $1, false)", [workers.id]);
      await presence.query('SELECT pg_advisory_lock_shared(hashtext(name)) FROM unnest($1::text[]) name', [
        locks,
      ]);
      await Promise.race([ended, once(presence, 'end', { signal })]);
    } finally {
      void Promise.resolve(workers.gracefulShutdown()).catch(() => {});
      const drained = new AbortController();
      if (signal.aborted) await Promise.race([ended, pause(DRAIN_MS, drained.signal)]);
      drained.abort();
      await presence.end();
    }
  });
  const freeing = loop({ name: 'freeing orphaned jobs', interval: 2000, log }, () => freeOrphans(pool));
  return {
    async stop() {
      await Promise.all([running.stop(), freeing.stop()]);
      await pool.end();
    },
  };
}
