import { EventEmitter, once } from 'node:events';
import { runTaskList, type WorkerEvents } from 'graphile-worker';
import type pg from 'pg';
import { MINUTE } from '../../../protocol/time.js';
import { describeError, type Log } from '../log.js';
import { createPool } from '../postgres/database.js';
import { connectSession } from '../postgres/pooler.js';
import { silentJobLogger, type Tasks } from './jobs.js';
import { loop, pause, type Service } from './loop.js';
import { spaceNudges } from './nudges.js';
import { SLOTS, Slots } from './slots.js';

const DRAIN_MS = 15_000;
/** Finds work that no notice or timer announced, such as a dead process's. */
const LOOK_EVERY_MS = 3000;
const FREE_EVERY_MS = 5000;
/** A job that waited this long suggests that more are waiting. */
const LATE_MS = 50;

/**
 * A live worker keeps a connection under its own name. Jobs locked by any other name are orphans. A chore that had
 * queued its own successor is left used up, and nothing else would ever remove it. False if the connection no
 * longer leads to the server process `own`, as when a pooler's mode is changed while it runs.
 */
async function freeOrphans(client: pg.Client, own: number): Promise<boolean> {
  const { rows } = await client.query(
    `
    WITH replaced AS (
      DELETE FROM graphile_worker._private_jobs
      WHERE attempts >= max_attempts AND locked_at IS NULL AND key IS NULL AND job_queue_id IS NOT NULL)
    SELECT pg_backend_pid() = $1 AS kept, (
      SELECT graphile_worker.force_unlock_workers(array_agg(DISTINCT locked_by))
      FROM graphile_worker.jobs
      WHERE locked_at < now() - interval '2 seconds' AND pg_backend_pid() = $1
        AND NOT EXISTS (SELECT FROM pg_stat_activity WHERE application_name = locked_by)
      HAVING count(*) > 0)`,
    [own],
  );
  return rows[0].kept;
}

interface WorkerOptions {
  url: string;
  /** The size of its pool, of which one connection only listens. It holds one more, for its locks. */
  connections: number;
  tasks: Tasks;
  log: Log;
  /** Names of shared advisory locks that show others what this process is using. */
  locks: string[];
  /** A worker that has not looked for a job in this long is taken to be stuck. */
  stallMs?: number;
}

type Controls = Required<Pick<Service, 'wake' | 'paused'>>;

/** One worker's life. It ends when the worker dies, stalls or is told to stop. */
async function work(
  { url, connections, tasks, log, locks, stallMs = 30_000 }: WorkerOptions,
  signal: AbortSignal,
  onProgress: () => void,
  onStart: (controls: Controls) => void,
): Promise<void> {
  const presence = await connectSession(url);
  // Its own connections, so that a stuck worker's do not starve the next.
  const pool = createPool(url, connections, log);
  const events: WorkerEvents = new EventEmitter();
  const over = new AbortController();
  const wake = (): void => void (over.signal.aborted || workers.nudge(1));
  const slots = new Slots(log, (milliseconds) => void setTimeout(wake, milliseconds + 1).unref());
  onStart({
    paused: () => slots.paused(),
    wake() {
      slots.resume();
      wake();
    },
  });
  const worker = {
    concurrentJobs: SLOTS,
    // Each idle slot polls by itself, so that is left to `wake`. There is no local queue: it ignores flags.
    pollInterval: 10 * MINUTE,
    // Unbatched, a failure to record a job's end is an unhandled rejection.
    completeJobBatchDelay: 50,
    failJobBatchDelay: 50,
  };
  const workers = runTaskList(
    {
      noHandleSignals: true,
      logger: silentJobLogger,
      events,
      forbiddenFlags: () => slots.forbidden(),
      preset: { worker },
    },
    Object.fromEntries(Object.entries(tasks).map(([name, task]) => [name, slots.wrap(name, task)])),
    pool,
  );
  spaceNudges(workers, events, over.signal);
  const ended = workers.promise.catch((error) =>
    log.warn(describeError(error), 'the job worker ended with an error'),
  );
  const die = (cause: string, error?: unknown): void => {
    if (over.signal.aborted || signal.aborted) return;
    log.error(error ? describeError(error) : {}, `the job worker ${cause}, and will be restarted`);
    over.abort();
  };
  const stall = setTimeout(die, stallMs, 'stopped making progress');
  const progress = (): void => {
    if (over.signal.aborted) return;
    stall.refresh();
    onProgress();
  };
  const looking = setInterval(wake, Math.min(LOOK_EVERY_MS, stallMs / 4));
  events.on('worker:getJob:empty', progress).on('job:start', ({ job }) => {
    progress();
    if (Date.now() - job.run_at.getTime() > LATE_MS) wake();
  });
  events.on('pool:fatalError', ({ error }) => die('failed', error));
  events.on('worker:fatalError', ({ error }) => die('failed', error));
  void ended.then(() => die('ended'));
  presence.once('end', () => die('lost the database'));
  const stop = (): void => over.abort();
  signal.addEventListener('abort', stop);
  let freeing: Service | undefined;
  try {
    const [{ own }] = (await presence.query('SELECT pg_backend_pid() AS own')).rows;
    await presence.query("SELECT set_config('application_name', $1, false)", [workers.id]);
    await presence.query('SELECT pg_advisory_lock_shared(hashtext(name)) FROM unnest($1::text[]) name', [
      locks,
    ]);
    freeing = loop({ name: 'freeing orphaned jobs', interval: FREE_EVERY_MS, log }, async () => {
      if (!(await freeOrphans(presence, own))) die('lost its session');
    });
    if (!over.signal.aborted && !signal.aborted) await once(over.signal, 'abort');
  } finally {
    over.abort();
    signal.removeEventListener('abort', stop);
    clearTimeout(stall);
    clearInterval(looking);
    // Ending the connection below ends any query that it waits for.
    void freeing?.stop();
    void Promise.resolve(workers.gracefulShutdown()).catch((error) =>
      log.warn(describeError(error), 'the job worker did not stop cleanly'),
    );
    const drained = new AbortController();
    if (signal.aborted) await Promise.race([ended, pause(DRAIN_MS, drained.signal)]);
    drained.abort();
    void ended.then(() => pool.end());
    await presence.end();
  }
}

/** Runs jobs until stopped. A worker that dies or stalls is replaced under a new name, which frees its jobs. */
export function startWorker(options: WorkerOptions): Service {
  const { log } = options;
  let ready = false;
  let controls: Controls | undefined;
  const running = loop({ name: 'the job worker', interval: 500, log }, (signal) =>
    work(
      options,
      signal,
      () => {
        ready = true;
      },
      (current) => {
        controls = current;
      },
    ).finally(() => {
      ready = false;
    }),
  );
  return {
    isReady: () => ready,
    paused: () => controls?.paused() ?? [],
    wake: () => controls?.wake(),
    stop: running.stop,
  };
}
