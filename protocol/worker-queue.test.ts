import { expect, test } from 'vitest';
import { createQueue } from './worker-queue.js';

const source = `
  import { parentPort, threadId } from 'node:worker_threads';
  parentPort.on('message', (input) => {
    while (input === 'hang');
    if (input === 'crash') throw new Error('secret');
    const panic = { code: 'proof_invalid', message: '', panicked: true };
    parentPort.postMessage(input === 'panic' ? panic : { result: threadId });
  });`;
const entry = new URL(`data:text/javascript,${encodeURIComponent(source)}`);

test.each([
  ['hang', 'timed_out'],
  ['crash', 'zk_unavailable'],
  ['panic', 'proof_invalid'],
])('after a %s, the call that was waiting gets a new worker', async (input, code) => {
  const run = createQueue<string>(
    entry,
    { queue: 2, timeoutMs: 3000 },
    { stopped: 'zk_unavailable', timedOut: 'timed_out' },
  );
  const first = await run('');
  expect(await run('')).toBe(first);
  const [failed, next] = await Promise.allSettled([run(input), run('')]);
  expect(failed).toMatchObject({ reason: { code } });
  expect(next).toMatchObject({ value: expect.not.toBeOneOf([first]) });
});
