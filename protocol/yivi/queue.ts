import { SECOND } from '../time.js';
import { createQueue, workerBeside } from '../worker-queue.js';
import type { Statement } from './equation.js';

export const LIMITS = { queue: 32, timeoutMs: 10 * SECOND };

// A worker that fails says nothing about the proof, so the member is told to try again.
const run = createQueue<Statement>(workerBeside(import.meta.url), LIMITS, {
  stopped: 'busy',
  timedOut: 'busy',
});

export async function holdsInWorker(statement: Statement): Promise<boolean> {
  return (await run(statement)) === true;
}
