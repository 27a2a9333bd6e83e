import { beforeEach, describe, expect, test } from 'vitest';
import { DAY, MINUTE } from '../../../protocol/time.js';
import { attendReviews } from '../../provider/reviews/notices.js';
import { ofage } from './support/cli.js';
import { labels, sees, useWorld } from './support/world.js';

const { world, settled, reviewerOf, prisma } = await useWorld();

async function skip(milliseconds: number) {
  world.skip(milliseconds);
  await attendReviews(world.app.provider);
  await settled();
}

describe.each(['discord', 'telegram'] as const)('on %s', (platform) => {
  const stage = world[platform];
  const reviewer = reviewerOf({ account: platform } as any);
  const room = stage.addRoom('Night Owls', reviewer);
  beforeEach(() => prisma().draft.deleteMany());

  async function ask() {
    const person = stage.addPerson('Member');
    room.join(person);
    const asked = await person.press(await person.command('provider', 'review'), 'Ask for a review');
    return { person, asked, code: /code is (\w+)/.exec(asked.text)![1]! };
  }

  test('reviewers are told in batches, and can pause that', async () => {
    await reviewer.command('provider', 'review');
    await skip(20 * MINUTE);
    const notices = () => reviewer.messages().filter(({ text }) => text.startsWith('People waiting'));
    for (const _ of [1, 2, 3]) await ask().then(settled);
    expect(notices().map(({ text }) => /\d+/.exec(text)![0])).toEqual(['1']);
    await skip(16 * MINUTE);
    await skip(16 * MINUTE);
    expect(notices().map(({ text }) => /\d+/.exec(text)![0])).toEqual(['1', '3']);
    await reviewer.press(notices()[1]!, 'Pause notices');
    await ask();
    await skip(16 * MINUTE);
    expect(notices()).toHaveLength(2);
    await reviewer.press(await reviewer.command('provider', 'review'), 'Resume notices');
    await skip(MINUTE);
    expect(notices()).toHaveLength(3);
  });

  test('the queue pages through everyone', async () => {
    const codes: string[] = [];
    while (codes.length < 12) codes.push((await ask()).code);
    const first = await reviewer.command('provider', 'review');
    const shown = [...labels(first), ...labels(await reviewer.press(first, 'Next'))];
    expect(shown.filter((label) => codes.includes(label))).toEqual(codes);
  });

  test('a reviewer who is added without a restart cannot work on a taken request, nor at all once removed', async () => {
    const second = stage.addPerson('Second');
    room.join(second);
    const run = (name: string) => ofage(['reviewer', name, second.account], { env: world.env });
    await run('add');
    const { code } = await ask();
    const stale = await second.command('provider', 'review', { code });
    const taken = await reviewer.press(await reviewer.command('provider', 'review', { code }), 'Take it');
    expect((await second.press(stale, 'Only: at least 18')).text).toContain('has taken this one');
    await reviewer.press(taken, 'Hand it back');
    const card = await second.command('provider', 'review', { code });
    await run('remove');
    expect((await second.press(card, 'Only: at least 18')).text).toContain('Only reviewers');
  });

  test('the member hears of a decline and of a lapse, and can cancel', async () => {
    const [declined, lapsed, cancelled] = [await ask(), await ask(), await ask()];
    const card = await reviewer.command('provider', 'review', { code: declined.code });
    await reviewer.press(await reviewer.press(card, 'Decline'), "I couldn't reach them");
    await sees(declined.person, /couldn't reach you.*\/review/);
    await cancelled.person.press(cancelled.asked, 'Cancel my request');
    expect((await reviewer.command('provider', 'review')).text).toContain('review: 1,');
    await skip(7 * DAY);
    const lapses = ({ person }) =>
      person.messages().filter(({ text }) => text.includes('nobody reviewed')).length;
    await skip(MINUTE);
    expect([declined, lapsed, cancelled].map(lapses)).toEqual([0, 1, 0]);
  });
});
