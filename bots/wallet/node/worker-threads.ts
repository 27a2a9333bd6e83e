/** `node:worker_threads` over a web worker. */

type Listener = (value: unknown) => void;

export class Worker extends globalThis.Worker {
  constructor(entry: URL) {
    super(entry, { type: 'module' });
  }

  /** A web worker has no `exit`, so that listener is never called. */
  on(name: string, listener: Listener): this {
    this.addEventListener(name, (event) => listener(event instanceof MessageEvent ? event.data : event));
    return this;
  }

  /** A page has no process for a worker to keep alive. */
  unref(): void {}
}

export const parentPort = {
  on: (name: 'message', listener: Listener): void => addEventListener(name, ({ data }) => listener(data)),
  postMessage: (value: unknown): void => postMessage(value),
};
