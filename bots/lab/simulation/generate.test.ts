import { expect, test } from 'vitest';
import { generate } from './generate.js';
import { planSchema } from './plan.js';
import { STEPS } from './steps.js';

test('a seed always gives the same plan, and another seed another', () => {
  expect(generate(1, 8)).toEqual(generate(1, 8));
  expect(generate(2, 8).steps).not.toEqual(generate(1, 8).steps);
});

test('a history is the same however many others share its world', () => {
  const [few, many] = [generate(3, 2), generate(3, 8)];
  expect(many.communities).toMatchObject(few.communities);
  expect(many.steps.filter((step) => !step.in || step.in in few.communities)).toEqual(few.steps);
});

test('a plan can be saved as JSON, and read again', () => {
  const plan = generate(4, 8);
  expect(planSchema.parse(JSON.parse(JSON.stringify(plan)))).toEqual(plan);
});

test('every kind of event turns up', () => {
  const steps = Array.from({ length: 60 }, (_, seed) => generate(seed, 4).steps).flat();
  expect(new Set(steps.map(({ does }) => does))).toEqual(new Set(Object.keys(STEPS)));
});
