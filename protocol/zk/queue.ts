import { createQueue, workerBeside } from '../worker-queue.js';
import type { InputOf, Operation, ResultOf } from './operations.js';
import { ZK_LIMITS, type ZkCode } from './types.js';
import type { Call } from './worker.js';

const CODES = { stopped: 'zk_unavailable', timedOut: 'timed_out' } satisfies Record<string, ZkCode>;
const run = createQueue<Call>(workerBeside(import.meta.url), ZK_LIMITS, CODES);

export function runInWorker<Name extends Operation>(
  operation: Name,
  input: InputOf<Name>,
): Promise<ResultOf<Name>> {
  return run({ operation, input }) as Promise<ResultOf<Name>>;
}
