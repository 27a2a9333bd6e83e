import { parentPort } from 'node:worker_threads';
import { Refusal } from '../errors.js';
import type { Reply } from '../worker-queue.js';
import { type Dock, loadDock } from './dock.js';
import { type Operation, operations } from './operations.js';
import type { ZkCode } from './types.js';

export interface Call {
  operation: Operation;
  input: unknown;
}

// Dock prints its panics, which may quote a hidden value.
console.error = (): void => {};

let dock: Dock | undefined;

async function answer({ operation, input }: Call): Promise<Reply<ZkCode>> {
  try {
    dock ??= await loadDock();
    return { result: operations[operation](dock, input as never) };
  } catch (error) {
    if (error instanceof Refusal) return { code: error.code, message: error.message, panicked: false };
    // Dock throws its own errors as strings. An Error is a trap, after which its memory cannot be trusted.
    const panicked = error instanceof Error;
    return operation === 'verify'
      ? { code: 'proof_invalid', message: 'The proof is damaged. Make a new one.', panicked }
      : { code: 'malformed', message: 'The key or credential is damaged. Get a new one.', panicked };
  }
}

parentPort?.on('message', async (call: Call) => parentPort?.postMessage(await answer(call)));
