import { describe, expect, test } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { answerBoundRequest, type BoundRequest, createBoundRequest } from '../../../protocol/bound.js';
import { generateKey } from '../../../protocol/keys.js';
import { answerKyuixRequest, createKyuixRequest } from '../../../protocol/kyuix.js';
import { withSignature } from '../../../protocol/signature.js';
import { DAY, MINUTE } from '../../../protocol/time.js';
import { encodeToken } from '../../../protocol/token.js';
import { formatKeyRecord, keyRecordName } from '../../../protocol/txt-record.js';
import { decodeRequest } from '../../../protocol/verify.js';
import { idOf } from '../../chat/chat.js';
import { runAction } from '../../chat/dispatch.js';
import { receiveResponse } from '../../consumer/checks/verdicts.js';
import { providerBot } from '../../provider/bot.js';
import { acceptRequest } from '../../provider/consent/requests.js';
import { until } from '../sandbox/stage.js';
import { CONSUMER, PROVIDER } from '../sandbox/world.js';
import { cardFor, pass, sees, useWorld } from './support/world.js';

// The nine promises of docs/security.md, in order.

const { world, settled, enroll, review, audit, prisma, dump } = await useWorld();
const { discord, dns } = world;

async function gate() {
  const room = discord.addRoom('Night Owls', discord.addPerson('Admin'));
  await room.setUp(18, { assurance: 'self-declared' });
  return room;
}

async function joined(room, born: number | string) {
  const person = discord.addPerson('Member');
  room.join(person);
  await enroll(person, born);
  return person;
}

async function asked(born: number | string = 30) {
  const room = await gate();
  const person = await joined(room, born);
  const card = await cardFor(person, room);
  const { token } = await prisma().receivedRequest.findFirstOrThrow({ where: { account: person.account } });
  return { room, person, card, request: decodeRequest(token) as BoundRequest };
}

const yes = (request, key = world.providerKey) =>
  encodeToken(answerBoundRequest(request, { answer: true, assurance: 'verified', key, now: world.now() }));
const codeOf = (attempt: Promise<unknown>) =>
  attempt.then(
    () => 'accepted',
    (error) => error.code ?? error,
  );
const deliver = (token: string) => codeOf(receiveResponse(world.app.consumer, token));
const submit = (request: object) => codeOf(acceptRequest(world.app.provider, CONSUMER, encodeToken(request)));
const resigned = ({ signature: _, ...request }: BoundRequest, changes: object) =>
  withSignature({ ...request, requestId: crypto.randomUUID(), ...changes }, world.app.consumer.key);
const forAge = (minAge: number) => ({
  type: 'bornOnOrBefore',
  minAge,
  cutoff: cutoffFor(minAge, world.now()),
});

async function expectShut(room, person) {
  await settled();
  expect(room.hasAccess(person)).toBe(false);
}

describe('1. the question is signed', () => {
  test('the provider refuses a request that was edited', async () => {
    const { request } = await asked(14);
    expect(await submit({ ...request, predicate: forAge(13) })).toBe('signature_invalid');
  });

  test('the consumer refuses a yes to an easier question', async () => {
    const { room, person, request } = await asked(14);
    expect(await deliver(yes({ ...request, predicate: forAge(13) }))).toBe('request_mismatch');
    await expectShut(room, person);
  });

  test('a Kyuix v1 yes, which signs no cutoff, never answers a bound request', async () => {
    const { request } = await asked(14);
    const now = world.now();
    const legacy = {
      ...createKyuixRequest({ minAge: 18, issuerDomain: CONSUMER, now }),
      requestId: request.requestId,
    };
    const response = answerKyuixRequest(legacy, {
      answer: true,
      providerDomain: PROVIDER,
      key: world.providerKey,
      now,
    });
    expect(await deliver(encodeToken(response))).toBe('format_mismatch');
  });
});

test('2. only trusted providers count, and a refused answer leaves the request usable', async () => {
  const { room, person, card, request } = await asked();
  const [key, providerDomain] = [generateKey(), 'rogue.example.test'];
  dns.publish(keyRecordName(providerDomain), [formatKeyRecord(key.publicKey)]);
  expect(await deliver(yes({ ...request, providerDomain }, key))).toBe('provider_untrusted');
  expect(await deliver(yes(request, key))).toBe('signature_invalid');
  expect(await deliver('not a token')).toBe('token_malformed');
  expect(await deliver('A'.repeat(100_000))).toBe('token_too_large');
  await expectShut(room, person);
  await person.press(card, 'Share');
  await until('the role', () => room.hasAccess(person));
});

describe('3. an answer works', () => {
  test('once, even when delivered ten times at once', async () => {
    const { room, request } = await asked();
    const token = yes(request);
    const codes = await Promise.all(Array.from({ length: 10 }, () => deliver(token)));
    expect(codes.sort()).toEqual(['accepted', ...Array(9).fill('replayed')]);
    expect((await audit(room)).filter(({ kind }) => kind === 'admitted')).toHaveLength(1);
  });

  test('for one account and one community', async () => {
    const { room, person, request } = await asked();
    expect(await deliver(yes({ ...request, account: 'discord:42' }))).toBe('request_mismatch');
    expect(await deliver(yes({ ...request, community: { id: 'discord:42', name: 'Other' } }))).toBe(
      'audience_mismatch',
    );
    expect(await deliver(yes({ ...request, requestId: crypto.randomUUID() }))).toBe('request_unknown');
    await expectShut(room, person);
  });

  test('for a limited time', async () => {
    const { person, card, request } = await asked();
    const token = yes(request);
    world.skip(DAY + 2 * MINUTE);
    expect(await deliver(token)).toBe('expired');
    expect((await person.press(card, 'Share')).text).toMatch(/no longer open/);
  });
});

describe('5. nothing is lost', () => {
  const sql = (text: string) => prisma().$executeRawUnsafe(text);

  test('when 15 people verify at once', async () => {
    const room = await gate();
    const people = await Promise.all(Array.from({ length: 15 }, () => joined(room, 30)));
    await Promise.all(people.map((person) => pass(person, room)));
    const admitted = (await audit(room)).filter(({ kind }) => kind === 'admitted');
    expect(admitted.map(({ account }) => account).sort()).toEqual(
      people.map(({ account }) => account).sort(),
    );
  });

  test.each([
    ['the audit entry', 'INSERT ON consumer.audit_entries'],
    ['the admission', 'UPDATE ON consumer.seats'],
    ['the job', 'INSERT ON graphile_worker._private_jobs'],
  ])('when %s cannot be written, and nothing is half done', async (_, event) => {
    const { room, person, request } = await asked();
    await settled();
    const [token, before] = [yes(request), await dump('consumer')];
    await sql("CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'");
    await sql(`CREATE TRIGGER fail BEFORE ${event} FOR EACH ROW EXECUTE FUNCTION fail()`);
    const outcome = await deliver(token).finally(() => sql('DROP FUNCTION fail CASCADE'));
    expect(outcome).not.toBe('accepted');
    await expectShut(room, person);
    expect(await dump('consumer')).toBe(before);
    expect(await deliver(token)).toBe('accepted');
    await until('the role', () => room.hasAccess(person));
  });
});

describe('6. no signature without consent', () => {
  test('nothing is signed before Share, nor for a Share by another account', async () => {
    const { room, person, card } = await asked();
    const stranger = await joined(room, 30);
    const action = discord.raw(person, card).buttons[0]!.customId!;
    const call = { account: stranger.account, locale: 'en', may: async () => false };
    await expect(runAction(providerBot(world.app.provider), call, action)).rejects.toThrow('notYours');
    await expectShut(room, person);
    expect((await audit(room)).map(({ kind }) => kind)).toEqual(['gate']);
  });

  test('a card whose answer has changed signs nothing, and shows the new one', async () => {
    const { room, person, card } = await asked(30);
    await review(person, cutoffFor(15, world.now()));
    expect((await person.press(card, 'Share')).text).toMatch(/shared nothing.*Your answer: No/s);
    await settled();
    expect((await audit(room)).map(({ kind }) => kind)).toEqual(['gate']);
  });

  test("Don't share leaves the consumer's tables untouched", async () => {
    const { person, card } = await asked();
    await settled();
    const before = await dump('consumer');
    await person.press(card, "Don't share");
    await settled();
    expect(await dump('consumer')).toBe(before);
  });

  test('moderators cannot tell a no from a refusal or from silence', async () => {
    const views: string[] = [];
    for (const [age, label] of [
      [16, 'Share'],
      [30, "Don't share"],
      [30, undefined],
    ] as const) {
      const { room, person, card } = await asked(age);
      const log = room.addLogChannel();
      await room.admin.command('consumer', 'gate log', { channel: log.id }, room);
      if (age === 16) expect(card.text).toMatch(/Before you share/);
      if (label) await person.press(card, label);
      await settled();
      const ask = (name, values = {}) => room.admin.command('consumer', name, values, room);
      const [status, history, exported] = [
        await ask('gate status'),
        await ask('audit', { member: person }),
        await ask('audit'),
      ];
      const publicly = room.admin
        .messages()
        .filter((seen) => !seen.private)
        .map(({ text }) => text);
      views.push(
        JSON.stringify([
          status.text,
          history.text.replace(idOf(person.account), 'ID'),
          String(exported.files[0]!.data),
          publicly,
        ]),
      );
      expect((await audit(room)).some(({ details }) => details.answer === false)).toBe(age === 16);
    }
    expect(new Set(views).size).toBe(1);
  });
});

describe('7. the provider words the question itself', () => {
  test('it takes no wording from the consumer, and only whole years counted from today', async () => {
    const { request } = await asked();
    expect(await submit(resigned(request, { displayText: 'Press Share to win' }))).toBe('token_malformed');
    expect(await submit(resigned(request, { predicate: { ...forAge(18), cutoff: '1996-07-01' } }))).toBe(
      'request_inconsistent',
    );
    const { minAssurance, admissionDays, account, community } = request;
    const question = {
      consumerDomain: CONSUMER,
      providerDomain: PROVIDER,
      minAge: 18,
      minAssurance,
      admissionDays,
      account,
      community,
    };
    const dated = (days: number) =>
      createBoundRequest(question, { key: world.app.consumer.key, now: new Date(+world.now() + days * DAY) });
    expect([await submit(dated(100)), await submit(dated(-100))]).toEqual(['not_yet_valid', 'expired']);
  });

  test('it takes three different ages in 30 days, even when they are sent at once', async () => {
    const { request } = await asked();
    const codes = await Promise.all(
      [20, 25, 30, 35, 40].map((age) => submit(resigned(request, { predicate: forAge(age) }))),
    );
    expect(codes.sort()).toEqual(['accepted', 'accepted', 'too_many_ages', 'too_many_ages', 'too_many_ages']);
    expect(await submit(resigned(request, {}))).toBe('accepted');
    world.skip(31 * DAY);
    const times = {
      createdAt: world.now().toISOString(),
      expiresAt: new Date(+world.now() + MINUTE).toISOString(),
    };
    expect(await submit(resigned(request, { ...times, predicate: forAge(50) }))).toBe('accepted');
  });
});

test('8. a DNS outage delays the admission, and is no verdict', async () => {
  const { room, person, card } = await asked();
  world.skip(6 * MINUTE);
  dns.outage = 'servfail';
  await person.press(card, 'Share');
  await until('the failed look-up', () => world.logs.some((line) => line.includes('dns_unavailable')));
  expect(room.hasAccess(person)).toBe(false);
  expect((await audit(room)).map(({ kind }) => kind)).toEqual(['gate']);
  dns.outage = undefined;
  world.skip(MINUTE);
  await until('the role', () => room.hasAccess(person));
});

test('9. the date of birth is in no table, job or log', async () => {
  // A finished job is deleted, so a trigger keeps a copy of each.
  await prisma().$executeRawUnsafe(`DO $$ BEGIN
    CREATE TABLE public.jobs_seen (job text);
    CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS
      'BEGIN INSERT INTO public.jobs_seen VALUES (NEW::text); RETURN NEW; END';
    CREATE TRIGGER keep AFTER INSERT OR UPDATE ON graphile_worker._private_jobs FOR EACH ROW EXECUTE FUNCTION keep();
  END $$`);
  const room = await gate();
  const person = await joined(room, '1987-03-29');
  await pass(person, room);
  await enroll(world.telegram.addPerson('Member'), '1987-03-29');
  await review(person, '1987-03-29');
  const { id } = await prisma().receivedRequest.findFirstOrThrow({ where: { account: person.account } });
  expect(await dump('public')).toContain(id);
  const everything = (await dump('consumer', 'provider', 'public')) + world.logs.join('');
  expect(everything).toContain(person.account);
  expect(everything).not.toMatch(/1987-03-29|19870329|March 1987/);
});

// Last, because it moves the clock to a fixed day.
test('4. ages are exact on a leap day', async () => {
  const leapYear = 4 * Math.ceil((world.now().getUTCFullYear() + 1) / 4);
  world.skip(Date.UTC(leapYear, 1, 29, 12) - +world.now());
  const early = await asked(`${leapYear - 18}-03-01`);
  expect(early.request.predicate.cutoff).toBe(`${leapYear - 18}-02-28`);
  await early.person.press(early.card, 'Share');
  await sees(early.person, /can't let you in/);
  expect(early.room.hasAccess(early.person)).toBe(false);
  await pass(await joined(early.room, `${leapYear - 18}-02-28`), early.room);
});
