import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createBoundRequest } from '../../../protocol/bound.js';
import { exportPrivateKey, generateKey } from '../../../protocol/keys.js';
import { withSignature } from '../../../protocol/signature.js';
import { DAY, HOUR, MINUTE } from '../../../protocol/time.js';
import { encodeToken } from '../../../protocol/token.js';
import {
  endpointRecordName,
  formatEndpointRecord,
  formatKeyRecord,
  keyRecordName,
} from '../../../protocol/txt-record.js';
import { lookupFor } from '../../app/sides.js';
import { remoteProvider } from '../../consumer/checks/remote-provider.js';
import { describeUnchecked } from '../../provider/consent/standing.js';
import { isPublicAddress } from '../../runtime/http/outbound.js';
import { generateDataKey } from '../../runtime/secrets/secrets.js';
import { parseSettings } from '../../runtime/settings/settings.js';
import { until } from '../sandbox/stage.js';
import { CONSUMER, PROVIDER, World } from '../sandbox/world.js';
import { createDatabase } from './support/database.js';
import { freePort } from './support/ports.js';
import { backUp } from './support/restore.js';
import { BRIEF, cardFor, pass, QUICK, sees } from './support/world.js';

// Two operators, with a database each and no secret in common.

const world = await World.create();
world.telegram.sandbox.loseNothing();
const { dns, discord } = world;
const [consumerKey, peerKey, pinnedKey] = [generateKey(), generateKey(), generateKey()];
const [PEER, PINNED] = ['peer.example.test', 'pinned.invalid'];
const url = `http://127.0.0.1:${await freePort()}`;
const providerEnv = {
  DATABASE_URL: await createDatabase(),
  PORT: new URL(url).port,
  PROVIDER_DATA_KEY: generateDataKey(),
  PINNED_CONSUMER_KEYS: `${PINNED}=${pinnedKey.publicKey.spki}`,
  ...{ RATE_LIMIT_ACCOUNT: '3', RATE_LIMIT_COMMUNITY: '6', RATE_LIMIT_CONSUMER: '9' },
};
const consumerEnv = {
  DATABASE_URL: await createDatabase(),
  CONSUMER_PRIVATE_KEY_PKCS8_BASE64: exportPrivateKey(consumerKey),
  CONSUMER_DATA_KEY: generateDataKey(),
  TRUSTED_PROVIDERS: PROVIDER,
  ALLOW_PRIVATE_ENDPOINTS: 'true',
  PROVIDER_PRIVATE_KEY_PKCS8_BASE64: undefined,
};
dns.publish(endpointRecordName(PROVIDER), [formatEndpointRecord(url)]);
dns.publish(keyRecordName(CONSUMER, 'consumer'), [formatKeyRecord(consumerKey.publicKey, 'consumer')]);
dns.publish(keyRecordName(PEER, 'consumer'), [formatKeyRecord(peerKey.publicKey, 'consumer')]);

let provider;
let consumer;
beforeAll(async () => {
  world.timeScale = QUICK;
  world.latency = BRIEF;
  provider = await world.launch(providerEnv, 'provider');
  consumer = await world.launch(consumerEnv, 'consumer');
});
afterAll(async () => {
  await Promise.all([consumer.stop(), provider.stop()]);
  await world.close();
});

async function member(stage = discord as any) {
  const [room, person] = [stage.addRoom('Night Owls', stage.addPerson('Admin')), stage.addPerson('Member')];
  expect((await room.setUp(18, { assurance: 'self-declared' })).text).not.toContain('Warning');
  room.join(person);
  await person.press(await person.command('provider', 'enroll', { date: '1990-01-01' }), "Yes, that's right");
  return { room, person };
}

function signedCall(action: object, changes = {}, key = peerKey) {
  const call = { version: 'ofage.call.v1', consumerDomain: PEER, providerDomain: PROVIDER, action };
  return withSignature(
    { ...call, nonce: crypto.randomUUID(), issuedAt: world.now().toISOString(), ...changes },
    key,
  );
}

async function post(body: object | string) {
  const response = await fetch(`${url}/v1/exchange`, {
    method: 'POST',
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  const json: any = await response.json();
  return { ...json, outcome: `${response.status} ${json.code ?? 'ok'}` };
}

function submit(account: string, community: string, consumerDomain = PEER, key = peerKey) {
  const question = {
    providerDomain: PROVIDER,
    minAge: 18,
    minAssurance: 'self-declared',
    admissionDays: 30,
  } as const;
  const request = createBoundRequest(
    { ...question, consumerDomain, account, community: { id: community, name: 'Peer' } },
    { key, now: world.now() },
  );
  return post(signedCall({ name: 'submit', token: encodeToken(request) }, { consumerDomain }, key));
}

test.each(['discord', 'telegram'] as const)(
  'on %s, an answer and its withdrawal cross between them',
  async (platform) => {
    const { room, person } = await member(world[platform]);
    expect((await cardFor(person, room)).text).toContain(`Sent by ${CONSUMER}`);
    await person.press(await person.command('provider', 'consent'), 'Share');
    await until('access', () => room.hasAccess(person));
    await person.press(await person.command('provider', 'mydata'), 'Take back: Night Owls');
    await until('access to end', () => !room.hasAccess(person));
    expect([
      await consumer.database.prisma.person.count(),
      await provider.database.prisma.community.count(),
    ]).toEqual([0, 0]);
  },
);

test('a request made while the provider is down reaches it afterwards', async () => {
  const { room, person } = await member();
  await provider.stop();
  expect((await person.command('consumer', 'verify', {}, room)).text).toContain("I'll keep trying");
  provider = await world.launch(providerEnv, 'provider');
  await person.press(await sees(person, /Your answer: Yes/), 'Share');
  await until('access', () => room.hasAccess(person));
});

describe('the provider', () => {
  const ping = { name: 'describe' };

  test.each([
    ['a key in DNS', () => signedCall(ping), '200 ok'],
    ['a pinned key', () => signedCall(ping, { consumerDomain: PINNED }, pinnedKey), '200 ok'],
    ["another consumer's key", () => signedCall(ping, {}, consumerKey), '401 signature_invalid'],
    [
      "a provider's key",
      () => signedCall(ping, { consumerDomain: PROVIDER }, world.providerKey),
      '401 key_not_found',
    ],
    [
      'a call for another provider',
      () => signedCall(ping, { providerDomain: 'other.example.test' }),
      '400 audience_mismatch',
    ],
    [
      'an old call',
      () => signedCall(ping, { issuedAt: new Date(+world.now() - 2 * MINUTE).toISOString() }),
      '400 expired',
    ],
    ['deep nesting', () => '['.repeat(8000) + ']'.repeat(8000), '400 call_malformed'],
    ['a large body', () => 'x'.repeat(20_000), '413 body_too_large'],
  ])('judges %s', async (_, body, outcome) => {
    expect((await post(body())).outcome).toBe(outcome);
  });

  test('takes a body that a proxy sends in chunks, within the same limit', async () => {
    const chunked = async (text: string) =>
      (await fetch(`${url}/v1/exchange`, { method: 'POST', body: new Blob([text]).stream(), duplex: 'half' }))
        .status;
    expect([await chunked(JSON.stringify(signedCall(ping))), await chunked('x'.repeat(20_000))]).toEqual([
      200, 413,
    ]);
  });

  test('takes a call once', async () => {
    const call = signedCall(ping);
    expect([(await post(call)).outcome, (await post(call)).outcome]).toEqual(['200 ok', '409 replayed']);
  });

  test('offers an answer, to its own consumer only, until it is acknowledged', async () => {
    const { person, room } = await member();
    await submit(person.account, 'discord:1');
    await person.press(await sees(person, /Peer asks/), 'Share');
    const { items } = await post(signedCall({ name: 'poll', acknowledged: [] }));
    await pass(person, room);
    world.skip(6000);
    expect((await post(signedCall({ name: 'poll', acknowledged: [] }))).items).toEqual(items);
    const waiting = () => provider.database.prisma.inboxEntry.count({ where: { consumer: PEER } });
    const acknowledging = { name: 'poll', acknowledged: [items[0].id] };
    void post(signedCall(acknowledging, { consumerDomain: PINNED }, pinnedKey)).catch(() => {});
    await post(signedCall(ping));
    expect(await waiting()).toBe(1);
    void post(signedCall(acknowledging)).catch(() => {});
    await until('the acknowledgement', async () => (await waiting()) === 0);
  });

  test('limits each account, community and consumer by the hour', async () => {
    world.skip(HOUR);
    const taken = async (calls: [number, number][]) => {
      let count = 0;
      for (const [account, community] of calls)
        count += Number((await submit(`discord:${account}`, `discord:${community}`)).outcome === '200 ok');
      return count;
    };
    expect(await taken(Array(10).fill([1, 1]))).toBe(3);
    expect(await taken([2, 3, 4, 5, 6].map((account) => [account, 1]))).toBe(3);
    expect(await taken([2, 3, 4, 5, 6].map((id) => [id, id]))).toBe(3);
    expect((await submit('discord:9', 'discord:9')).outcome).toBe('429 rate_limited');
    world.skip(HOUR);
    expect(await taken([[1, 1]])).toBe(1);
  });

  test('stops writing to a person whom many consumers ask, without locking them out', async () => {
    const { person } = await member();
    for (let index = 0; index < 8; index += 1) {
      const domain = `spam${index}.example.test`;
      dns.publish(keyRecordName(domain, 'consumer'), [formatKeyRecord(peerKey.publicKey, 'consumer')]);
      expect((await submit(person.account, 'discord:1', domain)).outcome).toBe('200 ok');
    }
    await until(
      'the jobs',
      async () => (await provider.database.prisma.$executeRaw`SELECT FROM graphile_worker.jobs`) === 0,
    );
    expect(person.messages().filter(({ text }) => text.includes('Peer asks'))).toHaveLength(6);
  });

  test('reports health, readiness and metrics with no personal data', async () => {
    expect([(await fetch(`${url}/healthz`)).status, (await fetch(`${url}/readyz`)).status]).toEqual([
      200, 200,
    ]);
    const metrics = await (await fetch(`${url}/metrics`)).text();
    expect(metrics).toMatch(/ofage_events_total\{event="call_refused"\} [1-9]/);
    expect(metrics).toMatch(/ofage_backlog\{queue="inbox"\} \d/);
    expect(metrics).not.toMatch(/discord:|telegram:|example\.test|Night Owls/);
  });
});

describe('the consumer', () => {
  let hits = 0;
  const server = createServer((request, response) => {
    hits += 1;
    if (request.url!.startsWith('/moved')) response.writeHead(307, { location: `${url}/v1/exchange` }).end();
    else response.end(' '.repeat(300_000));
  });
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => server.close().closeAllConnections());

  test.each([
    ['plain HTTP', 'http://127.0.0.1:PORT', { configured: true }, /plain HTTP/, 0],
    ['a private address', 'https://127.0.0.1:PORT', { configured: true }, /private address/, 0],
    ['a name for a private address', 'https://localhost:PORT', { configured: true }, /private address/, 0],
    ["an endpoint outside the provider's domain", 'https://127.0.0.1:PORT', {}, /outside its own domain/, 0],
    ['a redirect', 'http://127.0.0.1:PORT/moved', { allowed: true }, /status 307/, 1],
    ['a huge reply', 'http://127.0.0.1:PORT', { allowed: true }, /over 262144 bytes/, 1],
  ])('refuses %s', async (_, template, { configured, allowed }: any, cause, expectedHits) => {
    const [domain, endpoint] = [
      'odd.example.test',
      template.replace('PORT', String((server.address() as any).port)),
    ];
    dns.publish(endpointRecordName(domain), [formatEndpointRecord(endpoint)]);
    const settings = parseSettings({
      DNS_SERVERS: dns.address,
      PROVIDER_ENDPOINTS: configured && `${domain}=${endpoint}`,
      ALLOW_PRIVATE_ENDPOINTS: allowed && 'true',
    });
    hits = 0;
    const link = remoteProvider(
      { domain: PEER, key: peerKey, settings, now: world.now },
      domain,
      lookupFor(settings),
    );
    await expect(link.describe()).rejects.toMatchObject({
      code: 'provider_unreachable',
      message: expect.stringMatching(cause),
    });
    expect(hits).toBe(expectedHits);
  });

  test('knows which addresses are public', () => {
    expect(
      [
        '10.1.2.3',
        '172.31.0.1',
        '192.168.0.1',
        '169.254.1.1',
        '100.64.0.1',
        '::1',
        'fd00::1',
        '::ffff:10.0.0.1',
      ].filter(isPublicAddress),
    ).toEqual([]);
    expect(['203.0.113.7', '172.32.0.1', '2001:db8::1'].every(isPublicAddress)).toBe(true);
  });
});

describe('after a restore', () => {
  async function restart(meanwhile?: () => Promise<unknown>) {
    await Promise.all([consumer.stop(), provider.stop()]);
    await meanwhile?.();
    provider = await world.launch({ ...providerEnv, RATE_LIMIT_CONSUMER: '1000' }, 'provider');
    consumer = await world.launch(consumerEnv, 'consumer');
  }
  async function admitted(stage?: object) {
    const one = await member(stage);
    await pass(one.person, one.room);
    return one;
  }
  const inside = ({ room, person }) => room.hasAccess(person);
  const collected = () =>
    until(
      'an empty inbox',
      async () => (await provider.database.prisma.inboxEntry.count({ where: { consumer: CONSUMER } })) === 0,
    );
  const checked = () =>
    until('the check', async () => {
      consumer.wake();
      const [check] = await consumer.database.prisma.basisCheck.findMany();
      return check?.after === null && check.restoredAt === (provider.provider.info.restoredAt ?? null);
    });
  beforeAll(() => restart());

  test('of the consumer, what was withdrawn ends again, and an answered request is asked anew', async () => {
    const [stayer, taker, forgetter, late] = await Promise.all([
      admitted(),
      admitted(),
      admitted(world.telegram),
      member(),
    ]);
    const card = await cardFor(late.person, late.room);
    const restore = await backUp(world, consumerEnv);
    await late.person.press(card, 'Share');
    await taker.person.press(await taker.person.command('provider', 'mydata'), 'Take back: Night Owls');
    await forgetter.person.press(await forgetter.person.command('provider', 'forget'), 'Erase my record');
    await until('all three', () => inside(late) && !inside(taker) && !inside(forgetter));
    await collected();
    await restart(restore);

    const ends = async ({ person }) =>
      (await consumer.database.prisma.seat.findFirst({ where: { member: { account: person.account } } }))
        .admittedUntil;
    await until('both to end', async () => !(await ends(taker)) && !(await ends(forgetter)));
    await checked();
    expect(+(await ends(stayer))).toBeGreaterThan(+world.now() + 300 * DAY);
    await sees(late.room.admin, /restored from a backup/);
    await late.person.press(await cardFor(late.person, late.room), 'Share');
    await until('an admission', () => ends(late));
  });

  test('of the provider, an answer that it has lost must be renewed within 7 days', async () => {
    const [known, renewer, idler] = await Promise.all([admitted(), member(), member(world.telegram)]);
    const restore = await backUp(world, providerEnv);
    await Promise.all([renewer, idler].map(({ person, room }) => pass(person, room)));
    await provider.stop();
    await restore();
    provider = await world.launch({ ...providerEnv, RATE_LIMIT_CONSUMER: '1000' }, 'provider');
    // The consumer runs on, and hears of it in any reply. A poll's would take 20 seconds.
    await consumer.consumer.providers.get(PROVIDER).sources();

    await checked();
    await Promise.all([renewer, idler].map(({ person }) => sees(person, /Renew it now/)));
    const unchecked = await describeUnchecked(provider.database.prisma, new Date(Date.now() + HOUR));
    expect(unchecked ?? '').not.toContain(CONSUMER);
    await renewer.person.press(await cardFor(renewer.person, renewer.room), 'Share');
    await sees(renewer.person, /has lost your answer/);
    await collected();
    world.skip(7 * DAY - HOUR);
    expect([known, renewer, idler].map(inside)).toEqual([true, true, true]);
    world.skip(HOUR);
    await until('the end', () => !inside(idler));
    expect([known, renewer].map(inside)).toEqual([true, true]);
    expect(known.person.messages().filter(({ text }) => /Renew it now/.test(text))).toEqual([]);
  });
});
