import { expect, test } from 'vitest';
import { shrink } from './shrink.js';

const steps = Array.from({ length: 60 }, (_, index) => index);
const needs =
  (...needed: number[]) =>
  (candidate: number[]): boolean =>
    needed.every((step) => candidate.includes(step));

test.each([1, 3])('keeps only the steps that the failure needs, trying %i at once', async (atOnce) => {
  for (const needed of [[], [0], [59], [7, 8], [0, 31, 59], [3, 17, 18, 40, 58]])
    expect(await shrink(steps, needs(...needed), { deadline: Infinity, atOnce })).toEqual(needed);
});

test('never joins two cuts that were only tried apart', async () => {
  const either = (candidate: number[]): boolean => candidate.includes(5) || candidate.includes(50);
  const left = await shrink(steps, either, { deadline: Infinity, atOnce: 3 });
  expect([[5], [50]]).toContainEqual(left);
});

test('tries nothing after its deadline', async () => {
  expect(await shrink(steps, () => expect.unreachable(), { deadline: 0 })).toEqual(steps);
});
