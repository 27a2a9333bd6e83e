import { Worker } from 'node:worker_threads';
import { Refusal } from './errors.js';

/** What a worker answers each call with. One that panicked is replaced. */
export type Reply<Code = string> = { result: unknown } | { code: Code; message: string; panicked: boolean };

interface Limits {
  /** Calls that may be running or waiting. */
  queue: number;
  /** For one call, from when it starts to run. */
  timeoutMs: number;
}

/** What a call is refused with when its worker does not answer. */
interface Codes {
  stopped: string;
  timedOut: string;
}

/** The `worker.js` beside a module. Node cannot run TypeScript, so from source the worker is still the built one. */
export function workerBeside(moduleUrl: string): URL {
  return new URL('./worker.js', moduleUrl.replace(/\/(protocol\/\w+\/[\w-]+\.ts)$/, '/dist/$1'));
}

/** Runs calls one at a time in a worker thread, which is started on first use and replaced if it fails. */
export function createQueue<Call>(
  entry: URL,
  limits: Limits,
  codes: Codes,
): (call: Call) => Promise<unknown> {
  let worker: Worker | undefined;
  let settle: ((reply: Reply) => void) | undefined;
  let last: Promise<unknown> = Promise.resolve();
  let pending = 0;

  const abandon = (code: string, message: string): void => settle?.({ code, message, panicked: true });

  function start(): Worker {
    // The parent's flags, such as --input-type, can stop a worker from starting.
    const started = new Worker(entry, { execArgv: [] });
    const lost = (): void => {
      if (worker !== started) return;
      worker = undefined;
      abandon(codes.stopped, 'The proof worker stopped. Try again, or reinstall ofage.');
    };
    started.on('error', lost).on('exit', lost);
    started.on('message', (reply: Reply) => worker === started && settle?.(reply));
    // During a call, its timer keeps the process alive.
    started.unref();
    return started;
  }

  async function send(call: Call): Promise<unknown> {
    worker ??= start();
    worker.postMessage(call);
    const timer = setTimeout(
      abandon,
      limits.timeoutMs,
      codes.timedOut,
      'The proof took too long. Try again.',
    );
    const reply = await new Promise<Reply>((resolve) => {
      settle = resolve;
    });
    clearTimeout(timer);
    if ('result' in reply) return reply.result;
    if (reply.panicked) {
      void worker?.terminate();
      worker = undefined;
    }
    throw new Refusal(reply.code, reply.message);
  }

  return async (call) => {
    if (pending >= limits.queue)
      throw new Refusal('busy', 'Too many proofs are waiting. Try again in a moment.');
    pending += 1;
    const result = last.then(() => send(call));
    // The next call waits only for its turn. A failure still reaches this caller, below.
    last = result.catch(() => {});
    try {
      return await result;
    } finally {
      pending -= 1;
    }
  };
}
