import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { exportPrivateKey, generateKey, parsePrivateKey } from '../../../../protocol/keys.js';
import { checkBases } from '../../../consumer/checks/bases.js';
import { FIRST_PAGE } from '../../../exchange/calls.js';
import { describeUnchecked } from '../../../provider/consent/standing.js';
import { pause } from '../../../runtime/jobs/loop.js';
import { until } from '../../sandbox/stage.js';
import { CONSUMER, PROVIDER, World } from '../../sandbox/world.js';
import { createDatabase, query } from '../support/database.js';
import { readFixture } from './fixture.js';
import * as v1 from './v1.js';

// Separate operators upgrade on different days.

const consumerKey = generateKey();
const world = await World.create({ CONSUMER_PRIVATE_KEY_PKCS8_BASE64: exportPrivateKey(consumerKey) });
world.telegram.sandbox.loseNothing();
const [theirs, ours] = [world.providerKey.object, consumerKey.object];
afterAll(() => world.close());

const at = (hours = 0) => new Date(Date.now() + hours * 3_600_000).toISOString();
const parties = { consumerDomain: CONSUMER, providerDomain: PROVIDER };

test('the frozen format reads what the release itself signed', () => {
  const { tables, env } = readFixture('8b9a988-utc');
  const [consumer, provider] = ['CONSUMER', 'PROVIDER'].map(
    (side) => parsePrivateKey(env[`${side}_PRIVATE_KEY_PKCS8_BASE64`]).object,
  );
  const { details } = tables['consumer.audit_entries'].find(({ kind }) => kind === 'admitted');
  const response = v1.read(v1.response, v1.decode(details.proof.token), provider!);
  const { token } = tables['provider.requests'].find(({ id }) => id === response.requestId);
  expect(v1.hash(v1.read(v1.request, v1.decode(token), consumer!))).toBe(response.requestHash);
  expect(v1.read(v1.withdrawal, v1.decode(tables['provider.inbox'].at(-1).token), provider!)).toMatchObject(
    parties,
  );
});

test.each([
  ['discord', {}],
  ['telegram', {}],
  ['discord', { discreet: true }],
  ['telegram', { discreet: true }],
])("today's consumer on %s works with a released provider, given %o", async (platform, options) => {
  const inbox = new Map<string, string>();
  const requests: any[] = [];
  const refused: unknown[] = [];
  const info = { discord: { userId: '1', applicationId: '1' }, telegram: { username: 'age_bot' } };
  const server = createServer(async (request, response) => {
    try {
      expect(request.url).toBe('/v1/exchange');
      const { action } = v1.read(v1.call, await json(request), ours);
      if (action.name === 'submit') requests.push(v1.read(v1.request, v1.decode(action.token), ours));
      if (action.name === 'poll')
        for (const id of await pause(20).then(() => action.acknowledged)) inbox.delete(id);
      const items = action.name === 'poll' ? [...inbox].map(([id, token]) => ({ id, token })) : [];
      response.end(JSON.stringify({ info, items }));
    } catch (error) {
      if (!request.readableAborted) refused.push(error);
      response.writeHead(400).end('{"code":"call_malformed"}');
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const consumer = await world.launch(
    {
      DATABASE_URL: await createDatabase(),
      TRUSTED_PROVIDERS: PROVIDER,
      PROVIDER_ENDPOINTS: `${PROVIDER}=http://127.0.0.1:${(server.address() as any).port}`,
      ALLOW_PRIVATE_ENDPOINTS: 'true',
    },
    'consumer',
  );
  onTestFinished(() => consumer.stop().then(() => server.close().closeAllConnections()));

  const stage = world[platform];
  const [room, person] = [stage.addRoom('Night Owls', stage.addPerson('Admin')), stage.addPerson('Member')];
  await room.setUp(18, options);
  room.join(person);
  await until('the door to shut', () => !room.hasAccess(person));
  await person.command('consumer', 'verify', {}, room);
  const request = await until('the request', () => requests.at(-1));
  const { requestId, predicate, community } = request;
  const deliver = (value: object) =>
    inbox.set(randomUUID(), v1.encode(v1.signed({ requestId, issuedAt: at(), ...value }, theirs)));
  deliver({
    version: 'ofage.response.v1',
    requestHash: v1.hash(request),
    providerDomain: PROVIDER,
    audience: { consumerDomain: CONSUMER, community: community.id },
    predicate,
    answer: true,
    assurance: 'reviewed',
    expiresAt: at(23),
  });
  await until('access', () => room.hasAccess(person));
  expect(refused).toEqual([]);

  // As after a restore. The check waits for the provider's upgrade, and all else goes on.
  const { basisCheck, seat } = consumer.database.prisma;
  await basisCheck.create({ data: { provider: PROVIDER, after: FIRST_PAGE } });
  await expect(checkBases(consumer.consumer!, PROVIDER, new AbortController().signal)).rejects.toMatchObject({
    code: 'provider_outdated',
  });
  expect(await seat.count({ where: { basisLost: true } })).toBe(0);
  expect((await basisCheck.deleteMany({ where: { after: FIRST_PAGE } })).count).toBe(1);
  refused.length = 0;

  deliver({ version: 'ofage.withdrawal.v1', ...parties });
  await until('access to end', () => !room.hasAccess(person) && inbox.size === 0);
  expect(refused).toEqual([]);
});

test("a released consumer works with today's provider, even a restored one", async () => {
  const DATABASE_URL = await createDatabase();
  await query(DATABASE_URL, "INSERT INTO provider.restores VALUES (now() - interval '1 hour', '{}')");
  const provider = await world.launch(
    {
      DATABASE_URL,
      PINNED_CONSUMER_KEYS: `${CONSUMER}=${consumerKey.publicKey.spki}`,
    },
    'provider',
  );
  onTestFinished(() => provider.stop());
  async function call(action: object) {
    const body = v1.signed(
      { version: 'ofage.call.v1', ...parties, nonce: randomUUID(), issuedAt: at(), action },
      ours,
    );
    const response = await fetch(`${provider.url}/v1/exchange`, {
      method: 'POST',
      body: JSON.stringify(body),
    });
    return v1.reply.parse(await response.json());
  }
  const { info } = await call({ name: 'describe' });
  expect(info.telegram?.username).toBe(world.telegram.bots.provider.username);

  const person = world.telegram.addPerson('Member');
  await person.press(await person.command('provider', 'enroll', { date: '1990-01-01' }), "Yes, that's right");
  const today = at();
  const request = v1.signed(
    {
      version: 'ofage.request.v1',
      requestId: randomUUID(),
      ...parties,
      account: person.account,
      community: { id: 'telegram:-1001234567890', name: 'Wine Club' },
      // 20 years back, 29 February exists too.
      predicate: {
        type: 'bornOnOrBefore',
        minAge: 20,
        cutoff: `${Number(today.slice(0, 4)) - 20}${today.slice(4, 10)}`,
      },
      minAssurance: 'self-declared',
      admissionDays: 30,
      nonce: randomUUID(),
      createdAt: today,
      expiresAt: at(23),
    },
    ours,
  );
  await call({ name: 'submit', token: v1.encode(request) });
  await person.press(await person.send('provider', `/start open_${request.requestId}`), 'Share');
  const [answer] = (await call({ name: 'poll', acknowledged: [] })).items;
  expect(v1.read(v1.response, v1.decode(answer!.token), theirs)).toMatchObject({
    answer: true,
    requestHash: v1.hash(request),
  });
  await person.press(await person.command('provider', 'mydata'), 'Take back: Wine Club');
  const [taken] = (await call({ name: 'poll', acknowledged: [answer!.id] })).items;
  expect(v1.read(v1.withdrawal, v1.decode(taken!.token), theirs).requestId).toBe(request.requestId);
  expect(await describeUnchecked(provider.database.prisma, world.now())).toContain(CONSUMER);
});
