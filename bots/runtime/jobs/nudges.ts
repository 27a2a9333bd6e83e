import type { WorkerEvents, WorkerPool } from 'graphile-worker';

/**
 * graphile-worker answers each new job by having every slot that is looking for one look again. In a rush that
 * is four queries a job. This holds nudges back while a slot is looking, and then passes them on one by one.
 */
export function spaceNudges(workers: WorkerPool, events: WorkerEvents, over: AbortSignal): void {
  const nudge = workers.nudge.bind(workers);
  let looking = 0;
  let held = 0;
  const passOn = (): void => {
    // The library throws if a slot is nudged while it shuts down.
    if (looking > 0 || held === 0 || over.aborted) return;
    held -= 1;
    nudge(1);
  };
  const looked = (stillHeld: number): void => {
    looking = Math.max(0, looking - 1);
    held = Math.min(held, stillHeld);
    // Once that slot has gone to sleep, or started its job.
    setImmediate(passOn);
  };
  workers.nudge = (count) => {
    held += count;
    passOn();
  };
  events.on('worker:getJob:start', () => {
    looking += 1;
  });
  events.on('job:start', () => looked(held));
  // One more look covers whatever arrived during this one.
  events.on('worker:getJob:empty', () => looked(1)).on('worker:getJob:error', () => looked(1));
}
