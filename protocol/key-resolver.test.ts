import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import packet from 'dns-packet';
import { afterEach, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { outcomeOf } from '../bots/lab/e2e/support/outcome.js';
import { DnsSandbox } from '../bots/lab/sandbox/dns.js';
import { createTxtLookup, type TxtLookup } from './dns.js';
import { checkSignature, createKeyResolver, type KeyResolver } from './key-resolver.js';
import { generateKey, type SigningKey } from './keys.js';
import { withSignature } from './signature.js';
import { MINUTE, SECOND } from './time.js';
import { formatKeyRecord } from './txt-record.js';

const NAME = '_kyuix-idp.age.test';
const [old, next] = [generateKey(), generateKey()];
let dns: DnsSandbox;
let lookup: TxtLookup;
let resolver: KeyResolver;
let clock: number;

const publish = (...keys: SigningKey[]): void =>
  dns.publish(
    NAME,
    keys.map((key) => formatKeyRecord(key.publicKey)),
  );
const check = (key: SigningKey): Promise<string> =>
  outcomeOf(checkSignature(withSignature({}, key), 'age.test', resolver));

beforeEach(async () => {
  dns = await DnsSandbox.start();
  clock = 0;
  lookup = createTxtLookup({ servers: [dns.address] });
  resolver = createKeyResolver({ lookup, now: () => new Date(clock) });
  publish(old);
});
afterEach(() => dns.close());

test('joins a key that is split between strings', async () => {
  dns.publish(NAME, ['v=spf1 -all', `note=${'x'.repeat(190)}; ${formatKeyRecord(old.publicKey)}`]);
  expect(await resolver.keysOf('age.test')).toMatchObject([{ spki: old.publicKey.spki, source: 'dns' }]);
});

test.each([[[]], [['v=spf1 -all']]])('finds no key in %j', async (records) => {
  dns.publish(NAME, records);
  expect(await check(old)).toBe('key_not_found');
});

test("a provider's key is not a consumer's", async () => {
  const consumers = createKeyResolver({ lookup, party: 'consumer' });
  dns.publish('_ofage-consumer.age.test', [
    formatKeyRecord(old.publicKey),
    formatKeyRecord(next.publicKey, 'consumer'),
  ]);
  expect(await consumers.keysOf('age.test')).toMatchObject([{ spki: next.publicKey.spki }]);
});

test('a new key counts before the cache ends, and a removed one only until then', async () => {
  expect(await check(old)).toBe('ok');
  publish(old, next);
  clock += 2 * SECOND;
  expect([await check(next), await check(old)]).toEqual(['ok', 'ok']);
  publish(next);
  clock += 5 * MINUTE - 1;
  expect(await check(old)).toBe('ok');
  clock += 1;
  expect([await check(old), await check(next)]).toEqual(['signature_invalid', 'ok']);
});

test('concurrent callers and bad signatures share one look-up', async () => {
  expect(await Promise.all(Array.from({ length: 15 }, () => check(old)))).toEqual(Array(15).fill('ok'));
  expect([await check(next), await check(next)]).toEqual(['signature_invalid', 'signature_invalid']);
  expect(dns.queries).toBe(1);
});

test('the cache holds a thousand domains', async () => {
  await check(old);
  for (let index = 0; index < 999; index++) await outcomeOf(resolver.keysOf(`${index}.test`));
  const before = dns.queries;
  await check(old);
  expect(dns.queries).toBe(before);
  await outcomeOf(resolver.keysOf('last.test'));
  await check(old);
  expect(dns.queries).toBe(before + 2);
});

test.each(['servfail', 'silent'] as const)('a %s outage gives no stale key, and passes', async (outage) => {
  await check(old);
  dns.outage = outage;
  clock += 5 * MINUTE;
  expect(await check(old)).toBe('dns_unavailable');
  dns.outage = undefined;
  expect(await check(old)).toBe('dns_unavailable');
  clock += 2 * SECOND;
  expect(await check(old)).toBe('ok');
});

test('a pinned domain is never looked up', async () => {
  resolver = createKeyResolver({ lookup, pinned: new Map([['age.test', [next.publicKey]]]) });
  expect([await check(next), await check(old)]).toEqual(['ok', 'signature_invalid']);
  expect(await resolver.keysOf('age.test')).toMatchObject([{ source: 'pinned' }]);
  expect(dns.queries).toBe(0);
});

describe('DNS over HTTPS', () => {
  type Reply = (response: ServerResponse) => unknown;
  const record = formatKeyRecord(next.publicKey);
  const message = (flags: number, data?: string[]): Buffer =>
    packet.encode({ type: 'response', flags, answers: data ? [{ type: 'TXT', name: NAME, data }] : [] });
  const found = message(0, [record.slice(0, 50), record.slice(50)]);

  /** Returns the questions that reach the fallback. */
  async function fallBackTo(reply: Reply): Promise<unknown[]> {
    const questions: unknown[] = [];
    const server = createServer(async (request, response) => {
      questions.push(...packet.decode(await buffer(request)).questions!);
      reply(response);
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    const dohUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}/dns-query`;
    resolver = createKeyResolver({ lookup: createTxtLookup({ servers: [dns.address], dohUrl }) });
    return questions;
  }

  test.each<[string, string, Reply]>([
    ['a record', 'ok', (response) => response.end(found)],
    ['no such name', 'key_not_found', (response) => response.end(message(3))],
    ['a failure', 'dns_unavailable', (response) => response.end(message(2))],
    ['HTTP 500', 'dns_unavailable', (response) => response.writeHead(500).end(found)],
    ['a redirect', 'dns_unavailable', (response) => response.writeHead(307, { location: '/other' }).end()],
    ['a web page', 'dns_unavailable', (response) => response.end('<html>Sign in to the network</html>')],
    ['too much', 'dns_unavailable', (response) => response.end(Buffer.concat([found], 70_000))],
  ])('in an outage, %s gives %s', async (_name, code, reply) => {
    const questions = await fallBackTo(reply);
    dns.outage = 'servfail';
    expect(await check(next)).toBe(code);
    expect(questions).toMatchObject([{ type: 'TXT', name: NAME }]);
  });

  test('is not asked when DNS says that there is no record', async () => {
    const questions = await fallBackTo((response) => response.end(found));
    publish();
    expect([await check(next), questions]).toEqual(['key_not_found', []]);
  });
});
