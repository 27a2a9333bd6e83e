import { expect, test } from 'vitest';
import { DAY, MINUTE } from '../../../protocol/time.js';
import { nextMessage, type Person, until } from '../sandbox/stage.js';
import { cardFor, labels, pass, useWorld } from './support/world.js';

const { world, enroll, reach, review, settled, prisma, reviewer, reviewerOf } = await useWorld();
const { discord, telegram } = world;
const LINK = 'Link them';

const codeFrom = async (person: Person) =>
  /\/link (\w+)/.exec((await person.command('provider', 'link')).text)![1]!;
const enter = async (from: Person, to: Person) =>
  to.command('provider', 'link', { code: await codeFrom(from) });

async function link(from: Person, to: Person) {
  await to.press(await enter(from, to), LINK);
  return from.press(await from.command('provider', 'link'), LINK);
}

async function gated(stage, person: Person, assurance = 'self-declared') {
  const room = stage.addRoom('Night Owls', stage.addPerson('Admin'));
  await room.setUp(18, { assurance });
  room.join(person);
  await settled();
  return room;
}

async function pair() {
  const [first, second] = [discord.addPerson('Sam'), telegram.addPerson('Sam T')];
  await enroll(first, 30);
  return { first, second };
}

test("a linked Telegram account answers a Discord server's request", async () => {
  const { first, second } = await pair();
  const room = await gated(discord, first);
  const question = await nextMessage(
    first,
    ({ text }) => text.includes('Sam T'),
    async () => second.press(await enter(first, second), LINK),
  );
  expect(await prisma().account.count({ where: { id: second.account } })).toBe(0);
  await first.press(question, LINK);

  first.setReachable(false);
  const card = await nextMessage(
    second,
    ({ text }) => text.includes('Night Owls asks'),
    () => first.command('consumer', 'verify', {}, room),
  );
  expect(card.text).toContain('about your Discord account');
  await second.press(card, 'Share');
  await until('the role', () => room.hasAccess(first));
});

test('a code works once, for ten minutes, and the first account can still refuse', async () => {
  const { first, second } = await pair();
  const code = await codeFrom(first);
  await second.press(await second.command('provider', 'link', { code: code.toLowerCase() }), LINK);
  expect((await telegram.addPerson('Thief').command('provider', 'link', { code })).text).toContain(
    'wrong, used or out of date',
  );
  await first.press(await first.command('provider', 'link'), 'Cancel');
  const stale = await codeFrom(first);
  world.skip(11 * MINUTE);
  expect((await second.command('provider', 'link', { code: stale })).text).toContain('out of date');
  expect(await prisma().account.count({ where: { id: second.account } })).toBe(0);
});

test('a record has one account on each platform, and an account with its own record takes on no other', async () => {
  const { first, second } = await pair();
  expect((await enter(first, reach(discord.addPerson('Alt')))).text).toContain('other platform');
  await enroll(second, 15);
  expect((await enter(first, second)).text).toContain('a record of its own');
  const child = telegram.addPerson('Child');
  await enroll(child, 11);
  expect((await enter(child, first)).text).toContain('has had');
});

test('the added account counts as self-declared until it is reviewed', async () => {
  const { first, second } = await pair();
  await review(first, 18);
  await link(second, first);
  const room = await gated(telegram, second, 'reviewed');
  expect(labels(await cardFor(second, room))).toEqual(['Get my age reviewed']);
  await review(second, 18);
  await pass(second, room);
});

test('nobody reviews an account that is linked to their own', async () => {
  const own = telegram.addPerson('Reviewer T');
  await enroll(reviewer, 30);
  await link(reviewer, own);
  const code = /code is (\w+)/.exec(
    (await own.press(await own.command('provider', 'review'), 'Ask for a review')).text,
  )![1]!;
  expect((await reviewer.command('provider', 'review', { code })).text).toContain("can't review your own");
  expect((await reviewerOf(own).command('provider', 'review', { code })).text).toContain('Review of');
});

test("replacing an account waits 30 days, and withdraws the old one's answers", async () => {
  const { first, second } = await pair();
  await link(first, second);
  const room = await gated(telegram, second);
  await pass(second, room);
  const next = telegram.addPerson('Next');
  expect((await enter(first, next)).text).toContain('You can replace it from');
  world.skip(31 * DAY);
  expect((await enter(first, next)).text).toContain(`replaces ${second.account}`);
  await link(first, next);
  await until('the old account to lose access', () => !room.isMember(second));
  expect(await prisma().account.count({ where: { id: second.account } })).toBe(0);
});

test('erasing does not cut the wait short, and a replaced account can still erase what it brought', async () => {
  const { first, second } = await pair();
  const forget = async (person: Person) =>
    person.press(await person.command('provider', 'forget'), 'Erase my record');
  await link(first, second);
  world.skip(31 * DAY);
  const third = reach(discord.addPerson('Third'));
  await link(second, third);
  expect((await third.command('provider', 'mydata')).text).toContain('Date of birth');
  await forget(first);
  expect((await third.command('provider', 'mydata')).text).toContain('no date of birth');

  await forget(third);
  await review(third, 18);
  expect((await enter(third, telegram.addPerson('Fourth'))).text).toContain('You can replace it from');
});

test('a reviewer cannot link an account that they have reviewed', async () => {
  const own = discord.addPerson('Own');
  const telegramReviewer = reviewerOf(telegram.addPerson('Any'));
  await review(own, 18, telegramReviewer);
  expect((await enter(own, telegramReviewer)).text).toContain("can't review your own");
});

test('the operator can let assurance carry over', async () => {
  await world.start({ LINK_CARRIES_ASSURANCE: 'true' });
  const { first, second } = await pair();
  await review(first, 18);
  await link(first, second);
  const room = await gated(telegram, second, 'reviewed');
  expect((await cardFor(second, room)).text).toMatch(/Your answer: Yes.*a check by a reviewer/s);
});
