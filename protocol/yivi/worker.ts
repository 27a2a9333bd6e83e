import { parentPort } from 'node:worker_threads';
import type { Reply } from '../worker-queue.js';
import { holds, type Statement } from './equation.js';

parentPort?.on('message', (statement: Statement) =>
  parentPort?.postMessage({ result: holds(statement) } satisfies Reply),
);
