import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { ASSURANCES } from '../../../protocol/fields.js';
import { DAY } from '../../../protocol/time.js';
import { checkDatabase } from '../../cli/doctor/database.js';
import { Report } from '../../cli/doctor/report.js';
import { FIRST_PAGE } from '../../exchange/calls.js';
import { forget } from '../../provider/control/forget.js';
import { voidRecord, voidReviews } from '../../provider/control/voiding.js';
import { addEvidence } from '../../provider/records/change.js';
import { ASSURANCE_OF, answerFrom } from '../../provider/records/evidence.js';
import { claimLink, confirmLink, offerLink } from '../../provider/records/link.js';
import { answerFor, findRecord } from '../../provider/records/record.js';
import { storeRoster } from '../../provider/roster/store.js';
import { takeFacts } from '../../provider/sources/outside.js';
import { storeTrust } from '../../provider/trust/apply.js';
import { newIssuer } from '../sandbox/age-app/issuer.js';
import { ofage } from './support/cli.js';
import { pemFile } from './support/issuer-lists.js';
import { freePort } from './support/ports.js';
import { labels, useWorld } from './support/world.js';

const PORT = String(await freePort());
const PUBLIC_URL = `http://127.0.0.1:${PORT}`;
// These tests store findings directly, and a finding counts only while the settings trust its source.
const { world, enroll, review, reviewer, dump, reach, settled, prisma } = await useWorld({
  ...{ PUBLIC_URL, PORT, AGE_APP_ISSUERS: pemFile(newIssuer('Root')) },
  ...{ OIDC_ISSUER: `${PUBLIC_URL}/unused`, OIDC_CLIENT_ID: 'ofage', OIDC_CLIENT_SECRET: 'secret' },
});
const aged = (years: number) => cutoffFor(years, world.now());
const rank = (assurance) => ASSURANCES.indexOf(assurance);
const ASKED = [14, 16, 18, 21];
let accounts = 0;
const newPair = () => [`discord:${8e7 + accounts++}0000000000`, `telegram:${8e6 + accounts}`];

async function add(account: string, { source, born, age, by }: any) {
  const { provider } = world.app;
  const evidence = { account, source, born, date: aged(age), reviewer: source === 'review' ? by : undefined };
  if (source !== 'roster') return provider.db.$transaction((tx) => addEvidence(provider, tx, evidence));
  const counts = await storeRoster(provider, [{ account, dateOfBirth: aged(age) }]);
  return counts.heldBack + counts.erased > 0 ? 'heldBack' : {};
}

async function answers(account: string) {
  const record = await findRecord(world.app.provider, account);
  return ASKED.map((age) => answerFor(record, account, aged(age)));
}

/** False if it was refused. */
async function link(a: string, b: string) {
  const { provider } = world.app;
  const [first, second] = [a, b].map((account) => ({ account, locale: 'en' }) as any);
  try {
    const code = /link (\w+)/.exec(
      JSON.stringify(await offerLink(provider, first)).replace('linkCode', ''),
    )![1]!;
    await claimLink(provider, second, code);
    const { buttons } = await offerLink(provider, first);
    await confirmLink(provider, first, (buttons![0] as any).action.slice('link_'.length));
    return true;
  } catch (error) {
    if (!('text' in (error as object))) throw error;
    return false;
  }
}

const age = fc.constantFrom(11, 15, 17, 19, 30);
const findingFrom = (...sources: string[]) =>
  fc
    .constantFrom(...sources)
    .chain((source) =>
      fc.record({
        source: fc.constant(source),
        born: fc.constantFrom(...({ oidc: ['on', 'by', 'after'], review: ['on', 'by'] }[source] ?? ['on'])),
        age,
      }),
    )
    .filter(({ born, age }) => born !== 'by' || age > 12);
const finding = findingFrom('self', 'roster', 'review', 'oidc');
const isYoungerThan = (said, years: number) =>
  said.born === 'on' ? said.age < years : said.born === 'after' && said.age <= years;

test('over random sources, links, voids and erasures, no yes goes against a source that is as strong', async () => {
  const side = fc.constantFrom(0, 1);
  const step = fc.oneof(
    { weight: 6, arbitrary: fc.record({ does: fc.constant('add'), side, finding }) },
    { weight: 2, arbitrary: fc.record({ does: fc.constant('link'), side }) },
    { weight: 1, arbitrary: fc.record({ does: fc.constantFrom('void', 'forget'), side }) },
  );
  const seen = { yes: 0, linked: 0 };
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 2, maxLength: 7 }), async (steps: any[]) => {
      const pair = newPair();
      const by = `discord:9${pair[1]!.slice(9)}`;
      // The model: what each account's own sources have said, oldest first.
      const said: any[][] = [[], []];
      for (const { does, side, finding } of steps) {
        const account = pair[side]!;
        const before = await Promise.all(pair.map(answers));
        const linked = (await findRecord(world.app.provider, account))?.accounts.length === 2;
        if (does === 'add' && (await add(account, { ...finding, by })) !== 'heldBack')
          said[side]!.push(finding);
        if (does === 'void') await voidReviews(world.app.provider, by);
        if (does === 'forget') await forget(world.app.provider, { account } as any);
        // An under-13 finding erases the dates that it overrules, as `/forget` does.
        const erases = does === 'forget' || (does === 'add' && finding.age < 13);
        for (const each of [0, 1]) {
          if (does === 'void') said[each] = said[each]!.filter(({ source }) => source !== 'review');
          if (erases && (each === side || linked) && !(await findRecord(world.app.provider, pair[each]!)))
            said[each] = said[each]!.filter(({ age }) => age < 13);
        }
        const joined = does === 'link' && (await link(account, pair[1 - side]!));
        seen.linked += Number(joined);
        for (const [each, now] of (await Promise.all(pair.map(answers))).entries()) {
          for (const [index, answer] of now.entries()) {
            if (!answer?.answer) continue;
            seen.yes += 1;
            if (joined) expect(before[each]![index]?.answer).not.toBe(false);
            const own = said[each]!;
            const against = own.filter(
              (one, at) =>
                isYoungerThan(one, ASKED[index]!) &&
                rank(ASSURANCE_OF[one.source]) >= rank(answer.assurance) &&
                !own
                  .slice(at + 1)
                  .some(
                    ({ source }) =>
                      source === 'review' && (one.source !== 'oidc' || answer.assurance === 'verified'),
                  ),
            );
            expect(against).toEqual([]);
          }
        }
      }
    }),
    { seed: 13, numRuns: 120 },
  );
  expect(Math.min(seen.yes, seen.linked)).toBeGreaterThan(10);
});

test('apart from a review, the order of findings never changes an answer', async () => {
  const orders = fc
    .array(findingFrom('self', 'roster', 'oidc'), { minLength: 2, maxLength: 4 })
    .chain((all) => fc.tuple(fc.constant(all), fc.shuffledSubarray(all, { minLength: all.length })));
  await fc.assert(
    fc.asyncProperty(orders, async (both) => {
      const results: any[] = [];
      for (const order of both) {
        const [account] = newPair();
        for (const each of order) await add(account!, each);
        // A finding that was held back leaves nothing to prove a no with.
        results.push(
          (await answers(account!))
            .map((each) => each?.answer && each.assurance)
            .map((each) => each || false),
        );
      }
      expect(results[1]).toEqual(results[0]);
    }),
    { seed: 13, numRuns: 80 },
  );
});

test("whatever the linked account is found to be, it never turns this one's no into a yes", () => {
  const stored = (account: string) => (each) => ({
    ...each,
    account,
    date: aged(each.age),
    assurance: ASSURANCE_OF[each.source],
  });
  fc.assert(
    fc.property(fc.array(finding, { maxLength: 4 }), fc.array(finding, { maxLength: 4 }), (own, others) => {
      const [mine, theirs] = [own.map(stored('a')), others.map(stored('b'))];
      const ask = (findings) => answerFrom(findings, aged(18), 'a', false)?.answer;
      if (ask(mine) === false)
        expect([ask([...mine, ...theirs]), ask([...theirs, ...mine])]).not.toContain(true);
    }),
    { seed: 13, numRuns: 3000 },
  );
});

test('an old roster does not bring back a child whom a later one corrected, until a reviewer settles it', async () => {
  const person = world.discord.addPerson('Member');
  const roster = (age: number) =>
    storeRoster(world.app.provider, [{ account: person.account, dateOfBirth: aged(age) }]);
  await roster(30);
  await roster(11);
  expect(await roster(30)).toMatchObject({ heldBack: 1, added: 0 });
  expect(await dump('provider')).not.toContain(person.account);
  await review(person, 18);
  await roster(11);
  expect(await roster(30)).toMatchObject({ changed: 1 });
  expect((await answers(person.account)).at(-1)).toEqual({ answer: true, assurance: 'reviewed' });
});

test('voiding a reviewer undoes their under-13 findings', async () => {
  const person = world.discord.addPerson('Member');
  await review(person, aged(11));
  expect((await person.command('provider', 'enroll')).text).toContain("can't take your word");
  await voidReviews(world.app.provider, reviewer.account);
  expect((await enroll(person, 30)).text).toContain('Saved');
});

test.each([
  [
    'a truthful "at least 13" does not wipe an earlier review',
    [
      ['review', 'on', 15],
      ['roster', 'on', 30],
      ['review', 'by', 13],
    ],
  ],
  [
    "voiding an under-13 finding keeps a roster's word that they are a minor",
    [['roster', 'on', 15], ['review', 'on', 11], ['void'], ['roster', 'on', 30]],
  ],
  ['/forget does not shield a child from a roster', [['forget'], ['roster', 'on', 11], ['self', 'on', 30]]],
] as any[])('%s', async (_, steps) => {
  const [account] = newPair() as [string];
  for (const [source, born, age] of steps) {
    if (source === 'void') await voidReviews(world.app.provider, 'discord:1');
    else if (source === 'forget') await forget(world.app.provider, { account } as any);
    else await add(account, { source, born, age, by: 'discord:1' });
  }
  expect((await answers(account))[ASKED.indexOf(18)]?.answer).not.toBe(true);
});

const isAdult = async (account: string) => (await answers(account))[ASKED.indexOf(18)]?.answer === true;
const disputesOf = async () =>
  await prisma().review.findMany({
    where: { dispute: { not: null }, voidedAt: null },
    orderBy: { disputedAt: 'desc' },
  });

async function cardOf(person, found = {}) {
  const asked = await person.press(await reach(person).command('provider', 'review'), 'Ask for a review');
  return reach(reviewer).command('provider', 'review', {
    code: /code is (\w+)/.exec(asked.text)![1]!,
    ...found,
  });
}

test.each([11, 14])("a reviewer who finds %i beats a parent's app, before and after it", async (years) => {
  const person = world.discord.addPerson('Child');
  const app = { source: 'age-app', born: 'by', age: 18 };
  await add(person.account, app);
  await review(person, aged(years));
  expect(await isAdult(person.account)).toBe(false);
  expect((await disputesOf())[0]).toMatchObject({
    dispute: 'overrules',
    account: years < 13 ? null : person.account,
  });
  await add(person.account, app);
  expect(await isAdult(person.account)).toBe(false);
});

test("the card shows a child's app on a parent's account, and asks before a review clears it", async () => {
  const person = world.discord.addPerson('Parent');
  await add(person.account, { source: 'age-app', born: 'after', age: 13 });
  const card = await cardOf(person, { date: aged(40) });
  expect(card.text).toMatch(/under 13.*an age app/);
  const question = await reviewer.press(card, labels(card)[0]!);
  // A finding that comes in meanwhile has not been agreed to.
  await add(person.account, { source: 'roster', born: 'on', age: 11 });
  const again = await reviewer.press(question, "Yes, I'm sure");
  expect([again.text.includes('member list'), await isAdult(person.account)]).toEqual([true, false]);
  expect((await reviewer.press(again, "Yes, I'm sure")).text).toMatch(/^Recorded, thank you/);
  expect(await isAdult(person.account)).toBe(true);
  expect((await disputesOf())[0]).toMatchObject({ dispute: 'overrules', account: person.account });
});

test("the card shows a linked account's reviewed date as their own word", async () => {
  const [person, other] = [world.discord.addPerson('Member'), newPair()[1]!];
  await add(other, { source: 'review', born: 'on', age: 40, by: 'discord:1' });
  await link(other, person.account);
  expect((await cardOf(person)).text).toMatch(/\(self-declared\).*linked account/);
  await add(person.account, { source: 'roster', born: 'on', age: 40 });
  expect(await voidRecord(world.app.provider, person.account)).toEqual({
    voided: 1,
    withdrawn: 0,
    linked: other,
  });
  expect(await isAdult(other)).toBe(true);
});

test.each([11, 14])(
  'a reviewer who finds %i and is overruled is told, and the operator can side with them',
  async (years) => {
    const [first, second] = [world.discord.addPerson('Early'), world.discord.addPerson('Late')];
    const signIn = { source: 'oidc', born: 'on', age: 40 };
    await add(first.account, signIn);
    expect((await review(first, aged(years))).text).toContain("they're older");
    await review(second, aged(years));
    const before = reviewer.messages().length;
    await add(second.account, signIn);
    await settled();
    expect(
      reviewer
        .messages()
        .slice(before)
        .map(({ text }) => text)
        .join(),
    ).toContain('has overruled the review');
    expect((await disputesOf()).slice(0, 2).map(({ dispute }) => dispute)).toEqual([
      'overruled',
      'overruled',
    ]);
    await voidRecord(world.app.provider, first.account, 'oidc');
    expect([await isAdult(first.account), await isAdult(second.account)]).toEqual([false, true]);
  },
);

test('a source whose yes does not count is not called confirmed', async () => {
  const { provider } = world.app;
  const from = { account: newPair()[0]!, source: 'age-app' as const, announce: true };
  const says = (born) =>
    provider.db.$transaction((tx) => takeFacts(provider, tx, from, [{ born, date: aged(18) }]));
  expect([await says('after'), await says('by')]).toEqual(['noAge', 'outweighed']);
});

test('`ofage record void` drops one source, or all, and `reviewer list` names the disputes', async () => {
  const person = world.discord.addPerson('Member');
  await add(person.account, { source: 'oidc', born: 'after', age: 13 });
  await review(person, 18);
  const run = (...args: string[]) => ofage(args, { env: world.env });
  expect((await run('reviewer', 'list')).stdout).toContain(`${person.account} was overruled`);
  expect((await run('record', 'void', person.account, '--source', 'oidc')).stdout).toContain(
    'Findings voided: 1',
  );
  expect(await isAdult(person.account)).toBe(true);
  await voidRecord(world.app.provider, person.account);
  expect(await findRecord(world.app.provider, person.account)).toBeUndefined();
  expect((await run('record', 'void', person.account)).code).toBe(1);
});

test('a reviewer can undo a slip, for a day', async () => {
  const [adult, erased, late] = ['Adult', 'Erased', 'Late'].map((name) => world.discord.addPerson(name));
  await add(adult.account, { source: 'roster', born: 'on', age: 30 });
  await review(adult, aged(15));
  const list = await reviewer.press(await reviewer.command('provider', 'review'), 'Undo a review');
  const undone = await reviewer.press(list, 'Undo 1');
  expect(await isAdult(adult.account)).toBe(true);
  expect((await reviewer.press(undone, 'Review again')).text).toMatch(/Review of.*member list/s);

  expect((await reviewer.press(await review(erased, aged(11)), 'Undo')).text).toMatch(/^Undone/);
  expect((await enroll(erased, 30)).text).toContain('Saved');

  const done = await review(late, 18);
  world.skip(DAY);
  expect((await reviewer.press(done, 'Undo')).text).toContain('nothing to undo');
  expect(await isAdult(late.account)).toBe(true);
});

test('a roster that overrules a review is reported too', async () => {
  const person = world.discord.addPerson('Member');
  await review(person, 18);
  await add(person.account, { source: 'roster', age: 15 });
  expect((await disputesOf())[0]).toMatchObject({ dispute: 'overruled', account: person.account });
});

test.each([
  ['both records', []],
  ['only its own', [{ source: 'oidc', born: 'on', age: 40 }]],
])(
  "undoing an under-13 slip that erased %s keeps a roster's word that they are a minor",
  async (_, theirs) => {
    const [person, other] = [world.discord.addPerson('Teenager'), newPair()[1]!];
    const listed = theirs.length > 0 ? person.account : other;
    await add(listed, { source: 'roster', age: 15 });
    expect(await link(person.account, other)).toBe(true);
    for (const each of theirs) await add(other, each);
    expect((await reviewer.press(await review(person, aged(11)), 'Undo')).text).toMatch(/^Undone/);
    await add(listed, { source: 'age-app', born: 'by', age: 18 });
    expect(await isAdult(listed)).toBe(false);
  },
);

test('the operator hears of a review that a removed service would overrule, in a log that names nobody', async () => {
  const person = world.discord.addPerson('Child');
  await add(person.account, { source: 'oidc', born: 'on', age: 40 });
  // As a replica that starts later, without the service.
  const { provider } = world.app;
  await storeTrust({ ...provider, startedAt: undefined, settings: { ...provider.settings, signIns: [] } });
  await review(person, aged(14));
  provider.startedAt = undefined;
  await storeTrust(provider);
  expect((await disputesOf())[0]).toMatchObject({ dispute: 'opposes', account: person.account });
  expect(world.logs.filter((line) => line.includes(reviewer.account))).toEqual([]);
});

test('`doctor` counts disputed reviews, and names the peers that have not checked since a restore', async () => {
  const [peer, now] = ['old.example.test', new Date()];
  await prisma().review.create({
    data: { reviewer: 'discord:1', createdAt: now, dispute: 'overruled', disputedAt: now },
  });
  await prisma().providerRestore.create({ data: { at: new Date(+now - DAY), checkedBy: [] } });
  await prisma().basisCheck.create({ data: { provider: peer, after: FIRST_PAGE } });
  await prisma().$executeRaw`
    INSERT INTO provider.requests (id, consumer, account, community, "minAge", token, state, "cardAt", "createdAt", "expiresAt", "keepUntil")
    VALUES (gen_random_uuid(), ${peer}, '', '', 18, '', 'withdrawn', ${now}, ${now}, ${now}, ${new Date(+now + 9 * DAY)})`;
  const report = new Report();
  const settings = { ...world.app.provider.settings, TRUSTED_PROVIDERS: [peer] };
  await checkDatabase(report, settings, ['consumer', 'provider'], {}, undefined);
  const warnings = report.findings.filter(({ status }) => status === 'warning').map(({ message }) => message);
  for (const words of [
    `${(await disputesOf()).length} disagreed with another source`,
    `have not checked their admissions: ${peer}`,
    `have yet to be checked with ${peer}`,
  ])
    expect(warnings).toContainEqual(expect.stringContaining(words));
});
