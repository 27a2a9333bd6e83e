import { describe, expect, test } from 'vitest';
import { exportPrivateKey, generateKey } from '../../../protocol/keys.js';
import { DAY, HOUR, MINUTE } from '../../../protocol/time.js';
import { formatKeyRecord, keyRecordName } from '../../../protocol/txt-record.js';
import { checkBases } from '../../consumer/checks/bases.js';
import { attendDropped } from '../../consumer/checks/former.js';
import { FIRST_PAGE } from '../../exchange/calls.js';
import { until } from '../sandbox/stage.js';
import { PROVIDER } from '../sandbox/world.js';
import { useGates } from './support/gates.js';
import { cardFor, pass, sees } from './support/world.js';

describe.each(['discord', 'telegram'] as const)('on %s', async (platform) => {
  const { world, gate, newcomer, admitted, settled, skip, rejoin, prisma } = await useGates(platform);
  const forget = async (person) =>
    person.press(await person.command('provider', 'forget'), 'Erase my record');
  // A legacy provider, so that nothing is polled but the one in this process.
  const DROPPED = { TRUSTED_PROVIDERS: 'typo.example.test', LEGACY_PROVIDERS: 'typo.example.test' };
  const publish = (key) => world.dns.publish(keyRecordName(PROVIDER), [formatKeyRecord(key.publicKey)]);

  describe('an admission lasts no longer than its basis', () => {
    test('a dropped provider admits nobody, is still heard, and its admissions end after a week', async () => {
      const { room, run } = await gate();
      const [stayer, returner, withdrawer] = [
        await admitted(room),
        await admitted(room),
        await admitted(room),
      ];
      await world.start(DROPPED);
      await until('the warning', () => world.logs.join().includes('not in TRUSTED_PROVIDERS'));
      await sees(room.admin, /no longer trusts an age service/);
      expect((await run('gate status')).text).toContain('7 days');
      await rejoin(room, returner);
      await forget(withdrawer);
      await until('the withdrawal', () => !room.hasAccess(withdrawer));
      await skip(6 * DAY);
      await attendDropped(world.app.consumer);
      await settled();
      expect([room.hasAccess(stayer), room.hasAccess(returner)]).toEqual([true, false]);
      world.skip(DAY);
      await attendDropped(world.app.consumer);
      await until('the end', () => !room.hasAccess(stayer));
      await world.start();
    });

    test.runIf(platform === 'discord')(
      'a check names no answer, and goes on where it was cut off',
      async () => {
        const { room } = await gate({ discreet: true });
        const { consumer } = world.app;
        const { id, communityId } = await prisma().gate.findFirstOrThrow({
          where: { community: { ref: room.ref } },
        });
        const [provider, now, end] = ['paged.example.test', world.now(), new Date(+world.now() + 300 * DAY)];
        // 450 answers, of which the provider has lost every 50th, and 10 passes.
        await prisma().$executeRaw`
        WITH made AS (SELECT n, gen_random_uuid() AS request FROM generate_series(1, 460) n), members AS (
          INSERT INTO consumer.members (id, salt, "communityId", account, locale, "seenAt")
          SELECT request, '', ${communityId}::uuid, 'discord:' || n, 'en', ${now} FROM made
        ), answers AS (
          INSERT INTO provider.requests (id, consumer, account, community, "minAge", token, state, answer, "cardAt", "createdAt", "expiresAt", "keepUntil")
          SELECT request, ${consumer.domain}, '', '', 18, '', 'shared', true, ${now}, ${now}, ${now}, ${end} FROM made WHERE n % 50 > 0 AND n < 450
        )
        INSERT INTO consumer.seats (id, "gateId", "memberId", "admittedAt", "admittedUntil", provider, basis)
        SELECT request, ${id}::uuid, request, ${now}, ${end}, ${provider}, CASE WHEN n <= 450 THEN request END FROM made`;
        await prisma().gate.update({ where: { id }, data: { enabled: false } });
        await prisma().basisCheck.create({ data: { provider, after: FIRST_PAGE } });
        const link = consumer.providers.get(PROVIDER)!;
        const [asked, offered]: [string[], (string | null)[]] = [[], []];
        async function answers(after: string) {
          if (asked.push(after) === 2) throw new Error('cut off');
          const page = await link.answers(after);
          offered.push(page.next);
          return page;
        }
        const providers = new Map([[provider, { ...link, answers }]]);
        const check = () => checkBases({ ...consumer, providers }, provider, new AbortController().signal);
        await expect(check()).rejects.toThrow('cut off');
        await check();
        expect(asked).toEqual([FIRST_PAGE, offered[0], offered[0], offered[1]]);
        const shortened = await prisma().seat.findMany({
          where: { provider, admittedUntil: { lt: end } },
          include: { member: true },
        });
        expect(shortened.map(({ member }) => Number(member.account.slice(8)) % 50)).toEqual(Array(9).fill(0));
        await prisma().member.deleteMany({ where: { communityId, salt: '' } });
        await prisma().receivedRequest.deleteMany({ where: { account: '' } });
      },
    );

    test('a typo that is put right ends nothing', async () => {
      const { room } = await gate();
      const person = await admitted(room);
      await world.start(DROPPED);
      await attendDropped(world.app.consumer);
      await world.start();
      world.skip(8 * DAY);
      expect(await attendDropped(world.app.consumer)).toEqual([]);
      await settled();
      expect(room.hasAccess(person)).toBe(true);
    });

    test('a withdrawal survives a new provider key, and a new consumer name', async () => {
      const { room } = await gate();
      const person = await admitted(room);
      await world.stop();
      const provider = await world.launch({}, 'provider');
      await forget(person);
      await provider.stop();
      const key = generateKey();
      publish(key);
      await world.start({
        PROVIDER_PRIVATE_KEY_PKCS8_BASE64: exportPrivateKey(key),
        CONSUMER_DOMAIN: 'new.example.test',
      });
      await until('the withdrawal', () => !room.hasAccess(person));
      publish(world.providerKey);
      await world.start();
    });

    test('/revoke works at a gate that is off', async () => {
      const { room, run } = await gate();
      const person = await admitted(room);
      await run('gate off');
      await settled();
      await run('revoke', { member: person, reason: 'spam' });
      await until('access to end', () => !room.hasAccess(person));
    });

    test("a new consumer key does not leave the member with the day's dead request", async () => {
      const { room } = await gate();
      const person = await newcomer(room);
      await cardFor(person, room);
      await world.start({ CONSUMER_PRIVATE_KEY_PKCS8_BASE64: exportPrivateKey(generateKey()) });
      await pass(person, room);
      expect(room.hasAccess(person)).toBe(true);
      await world.start();
    });

    test('nor does an answer that a replaced provider key signed', async () => {
      const { room } = await gate();
      const person = await newcomer(room);
      const card = await cardFor(person, room);
      const key = generateKey();
      publish(key);
      world.skip(10 * MINUTE);
      await person.press(card, 'Share');
      await until('it to be set aside', () =>
        prisma().sentRequest.count({ where: { openKey: { startsWith: 'aside' } } }),
      );
      await world.start({ PROVIDER_PRIVATE_KEY_PKCS8_BASE64: exportPrivateKey(key) });
      await pass(person, room);
      await prisma().inboxEntry.deleteMany();
      publish(world.providerKey);
      await world.start();
    });
  });

  describe('nobody pays for our delay', () => {
    test('a newcomer at a gate whose only provider was dropped', async () => {
      const { room } = await gate({ deadline: 30 });
      await world.start(DROPPED);
      const person = await newcomer(room);
      await skip(40 * MINUTE);
      expect(room.isMember(person)).toBe(true);
      await world.start();
    });

    test('a yes that was shared during a DNS outage', async () => {
      const { room } = await gate({ deadline: 30 });
      const [person, idler] = [await newcomer(room), await newcomer(room)];
      const card = await cardFor(person, room);
      world.dns.outage = 'servfail';
      world.skip(10 * MINUTE);
      await person.press(card, 'Share');
      await until('the hold', () =>
        prisma().gate.count({ where: { heldSince: { not: null }, community: { ref: room.ref } } }),
      );
      world.skip(25 * MINUTE);
      await sees(room.admin, /nobody's deadline runs/);
      expect([room.isMember(person), room.isMember(idler)]).toEqual([true, true]);
      world.dns.outage = undefined;
      world.skip(MINUTE);
      await until('access', () => room.hasAccess(person));
      await skip(MINUTE);
      expect(room.isMember(idler)).toBe(true);
      // The outage took all of their time, so they get all of it back.
      await skip(32 * MINUTE);
      expect(room.isMember(idler)).toBe(false);
    });

    test("a request at the community's rate limit waits in line", async () => {
      await world.start({ RATE_LIMIT_COMMUNITY: platform === 'discord' ? '1' : '3' });
      const { room } = await gate({ deadline: 30 });
      await admitted(room);
      const person = await newcomer(room);
      expect((await person.command('consumer', 'verify', {}, room)).text).toContain("you're in line");
      await sees(room.admin, /nobody's deadline runs/);
      for (let waited = 0; waited < HOUR; waited += 20 * MINUTE) await skip(20 * MINUTE);
      await sees(person, /your turn to verify/);
      expect(room.isMember(person)).toBe(true);
      await person.press(await person.command('provider', 'consent'), 'Share');
      await until('access', () => room.hasAccess(person));
      await world.start();
    });
  });
});
