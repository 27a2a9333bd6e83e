import { expect, test } from 'vitest';
import { z } from 'zod';
import { createLog } from '../runtime/log.js';
import type { Api } from './context.js';
import { createApi } from './server.js';
import { inSnakeCase } from './spelling.js';

test('requests over the limit get a 429 until the minute ends, and strangers do not count', async () => {
  let time = 0;
  const app = createApi('key', { db: {} as Api['db'], now: () => new Date(time) }, createLog('silent'), 2);
  const send = (key: string) => app.request('/v1/did', { method: 'POST', headers: { 'X-API-Key': key } });
  for (const [key, status] of [
    ['other', 401],
    ['key', 200],
    ['key', 200],
  ] as const)
    expect((await send(key)).status).toBe(status);
  time = 45_000;
  const refused = await send('key');
  expect([refused.status, refused.headers.get('Retry-After')]).toEqual([429, '15']);
  time = 60_000;
  expect((await send('key')).status).toBe(200);
});

test('the names of claims keep their spelling', () => {
  const request = z.object({
    all_claims: z.record(z.string(), z.number()),
    rules: z.array(z.object({ value_set: z.number() })),
  });
  expect(inSnakeCase({ allClaims: { valueSet: 1 }, rules: [{ valueSet: 2 }] }, request)).toEqual({
    all_claims: { valueSet: 1 },
    rules: [{ value_set: 2 }],
  });
});
