import { afterAll, beforeAll, expect, test } from 'vitest';
import { cutoffFor } from '../../../../protocol/age.js';
import { readEntries } from '../../../consumer/audit/read.js';
import { dueChores, sweep } from '../../../consumer/sweep.js';
import type { DiscordPerson } from '../../sandbox/discord-stage.js';
import { nextMessage, type Person, type Room, type Seen, until } from '../../sandbox/stage.js';
import { World } from '../../sandbox/world.js';
import { createDatabase } from './database.js';
import { discordViolations } from './discord-spec.js';
import { sharedDir } from './shared.js';
import { telegramViolations } from './telegram-spec.js';

export const VERIFY = 'Verify my age';
/** The platforms' windows, shortened: a minute takes 0.6 s. */
export const QUICK = 0.01;
/** A call or an event still takes some milliseconds, so that others can act meanwhile. */
export const BRIEF = [1, 4] as const;
const TELEGRAM_REVIEWER_ID = '900000001';
const REVIEWER_ID = '900000000000000001';

/** Running bots for one test file. Afterwards, every request that they sent is checked against the specs. */
export async function useWorld(
  env: Record<string, string | undefined> = {},
  prepare?: (world: World) => Promise<void>,
) {
  const world = await World.create({
    DATABASE_URL: env.DATABASE_URL ?? (await createDatabase()),
    REVIEWERS: `discord:${REVIEWER_ID},telegram:${TELEGRAM_REVIEWER_ID}`,
    ...env,
  });
  world.timeScale = QUICK;
  world.latency = BRIEF;
  world.telegram.sandbox.loseNothing();
  const reviewer = world.discord.addPerson('Reviewer', { id: REVIEWER_ID });
  reviewer.install();
  const telegramReviewer = world.telegram.addPerson('Reviewer', { id: TELEGRAM_REVIEWER_ID });
  const reviewerOf = ({ account }: Person) => (account.startsWith('telegram') ? telegramReviewer : reviewer);
  if (!sharedDir) test.skip("every request matches the vendors' specs");
  beforeAll(async () => {
    await prepare?.(world);
    await world.start();
  });
  afterAll(async () => {
    await world.close();
    expect(world.logs.filter((line) => line.includes('a chat command failed'))).toEqual([]);
    if (!sharedDir) return;
    expect(discordViolations(world.discord.sandbox.requests)).toEqual([]);
    expect(telegramViolations(world.telegram.sandbox.requests)).toEqual([]);
  });

  const prisma = () => world.app.database.prisma;

  /** Resolves once no job, answer or due seat is left, so that "nothing happened" can be asserted. */
  async function settled() {
    const busy = async () => {
      // Before the jobs, since a chore that is taken up in between shows as a job.
      const chores = await dueChores(world.app.consumer);
      const [{ count }] = await prisma().$queryRaw<any>`
        SELECT (SELECT count(*) FROM graphile_worker.jobs) + (SELECT count(*) FROM provider.inbox)
          + (SELECT count(*) FROM consumer.seats s JOIN consumer.gates g ON g.id = s."gateId"
             WHERE s."dueAt" IS NOT NULL AND g.fault IS NULL AND NOT s.refused
               AND (s."dueAt" <= ${new Date(+world.now() + 3000)} OR jsonb_path_exists(s.state, '$.**.failures ? (@ > 0)'))) AS count`;
      // In place of waiting for the next sweep.
      await sweep(world.app.consumer);
      return chores.length > 0 || count > 0 || (await dueChores(world.app.consumer)).length > 0;
    };
    await until('the bots to go quiet', () => world.isQuiet(busy));
  }

  /** On Discord, someone who shares no server with the provider has to install it before they can use it. */
  function reach<P extends Person>(person: P): P {
    const { sandbox, bots } = world.discord;
    const { user, install } = person as Person as DiscordPerson;
    if (person.account.startsWith('discord') && !sandbox.inTouch(user, bots.provider)) install();
    return person;
  }

  async function enroll(person: Person, born: number | string) {
    reach(person);
    const date = typeof born === 'number' ? cutoffFor(born, world.now()) : born;
    return person.press(await person.command('provider', 'enroll', { date }), "Yes, that's right");
  }

  /** Has the reviewer record a date of birth, or with a number just "at least" that age. */
  async function review(person: Person, finding: string | number, by: Person = reviewerOf(person)) {
    const intro = await reach(person).command('provider', 'review');
    const code = /code is (\w+)/.exec((await person.press(intro, 'Ask for a review')).text)![1]!;
    const card = await reach(by).command('provider', 'review', {
      code,
      [typeof finding === 'number' ? 'at-least' : 'date']: finding,
    });
    let done = await by.press(card, card.buttons[0]!.label);
    if (done.text.includes('want to overrule')) done = await by.press(done, "Yes, I'm sure");
    await settled();
    return done;
  }

  async function audit(room: Room) {
    const community = await prisma().community.findUniqueOrThrow({ where: { ref: room.ref } });
    const entries: any[] = [];
    for await (const entry of readEntries(prisma(), community)) entries.push(entry);
    return entries;
  }

  /** Every row of these schemas, as text. */
  async function dump(...schemas: string[]) {
    const tables = await prisma().$queryRaw<{ name: string }[]>`
      SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname = ANY (${schemas})`;
    const rows = await Promise.all(
      tables.map(({ name }) => prisma().$queryRawUnsafe(`SELECT t::text FROM ${name} t`)),
    );
    return JSON.stringify(rows);
  }

  return { world, reviewer, reviewerOf, prisma, settled, reach, enroll, review, audit, dump };
}

export const labels = (seen: Seen) => seen.buttons.map(({ label }) => label);

export function panelIn(room: Room) {
  return room.admin.messages().findLast((seen) => !seen.private && labels(seen).includes(VERIFY))!;
}

/** Runs `/verify`, and returns the provider's card. */
export async function cardFor(person: Person, room: Room) {
  if (person.account.startsWith('telegram'))
    return person.press(await person.command('consumer', 'verify', {}, room), VERIFY);
  return nextMessage(
    person,
    ({ from }) => from === 'provider',
    () => person.command('consumer', 'verify', {}, room),
  );
}

export async function pass(person: Person, room: Room) {
  await person.press(await cardFor(person, room), 'Share');
  await until(`${person.name} to be admitted`, () => room.hasAccess(person));
}

export function sees(person: Person, pattern: RegExp) {
  return until(`${person.name} to see ${pattern}`, () =>
    person.messages().findLast(({ text }) => pattern.test(text)),
  );
}
