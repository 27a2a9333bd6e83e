import { expect, test, vi } from 'vitest';
import * as sanctions from '../../../consumer/seats/rules/sanctions.js';
import { historyFor, playHistory, searchRules } from './search.js';

test('two thousand histories on the pure rules break nothing', async () => {
  expect(await searchRules(1, 2000)).toMatchObject({ histories: 2000, violations: [] });
});

test('a seed replays exactly', () => {
  const [first, again, other] = [7, 7, 8].map((seed) => playHistory(historyFor(seed)).trace());
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test("rules that are deaf to moderators' updates are found out, in a short story", async () => {
  const deaf = vi.spyOn(sanctions, 'hearChange').mockReturnValue(false);
  const { violations } = await searchRules(1, 2000).finally(() => deaf.mockRestore());
  expect(violations).toEqual([
    expect.objectContaining({ code: expect.stringMatching(/undone|without_yes/) }),
  ]);
  expect(violations[0]!.story.length).toBeLessThan(60);
});
