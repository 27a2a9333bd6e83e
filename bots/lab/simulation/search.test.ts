import { expect, inject, test } from 'vitest';
import { search } from './search.js';

test('a server and a group come through a seeded history on the whole product', async () => {
  const report = await search(inject('postgres'), { seed: 1, histories: 2, all: true });
  expect(report).toMatchObject({ histories: 2, violations: [] });
  expect(report.events).toBeGreaterThan(100);
}, 600_000);
