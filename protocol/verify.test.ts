import { randomUUID } from 'node:crypto';
import { afterAll, describe, expect, test } from 'vitest';
import { outcome } from '../bots/lab/e2e/support/outcome.js';
import { DnsSandbox } from '../bots/lab/sandbox/dns.js';
import {
  answerBoundRequest,
  type BoundRequest,
  type BoundResponse,
  checkAnswerable,
  createBoundRequest,
} from './bound.js';
import { createTxtLookup } from './dns.js';
import { createKeyResolver } from './key-resolver.js';
import { generateKey } from './keys.js';
import {
  answerKyuixRequest,
  createKyuixRequest,
  type KyuixRequest,
  type KyuixResponse,
  kyuixMinAge,
} from './kyuix.js';
import { findSigner, signJson } from './signature.js';
import { after, DAY, HOUR, MINUTE } from './time.js';
import { encodeToken } from './token.js';
import { formatKeyRecord } from './txt-record.js';
import { type AgeRequest, type AgeResponse, signedPart, verifyResponse } from './verify.js';

const [key, consumerKey, strangerKey] = [generateKey(), generateKey(), generateKey()];
const dns = await DnsSandbox.start();
afterAll(() => dns.close());
// The second domain shares the key, so that only the check under test can tell the two apart.
const trusted = ['age.test', 'second.test'];
for (const domain of trusted) dns.publish(`_kyuix-idp.${domain}`, [formatKeyRecord(key.publicKey)]);
dns.publish('_kyuix-idp.stranger.test', [formatKeyRecord(strangerKey.publicKey)]);
const keys = createKeyResolver({ lookup: createTxtLookup({ servers: [dns.address] }) });

const now = new Date('2026-10-01T09:00:00Z');
const at = (offset: number): string => after(now, offset).toISOString();
const bound = createBoundRequest(
  {
    consumerDomain: 'gate.test',
    providerDomain: 'age.test',
    account: 'discord:123456789012345678',
    community: { id: 'discord:2', name: 'Club' },
    minAge: 18,
    minAssurance: 'reviewed',
    admissionDays: 365,
  },
  { key: consumerKey, now },
);
const boundYes = answerBoundRequest(bound, { answer: true, assurance: 'reviewed', key, now });
const kyuix = createKyuixRequest({ minAge: 18, issuerDomain: 'gate.test', now });
const kyuixYes = answerKyuixRequest(kyuix, { answer: true, providerDomain: 'age.test', key, now });

/** Changes a response and signs it again, so that the signature is not what refuses it. */
function resigned<Response extends AgeResponse>(
  response: Response,
  change: Partial<Response>,
  signer = key,
): Response {
  const { signature: _signature, ...payload } = signedPart({ ...response, ...change });
  return { ...response, ...change, signature: signJson(payload, signer) };
}

const verify = (response: AgeResponse, request: AgeRequest, offset = 0) =>
  verifyResponse(encodeToken(response), encodeToken(request), { trusted, keys, now: after(now, offset) });

describe('a bound response', () => {
  const { audience, predicate } = boundYes;

  test.each<[string, string, Partial<BoundResponse>, number?]>([
    ['no change', 'ok', {}],
    ['another consumer', 'audience_mismatch', { audience: { ...audience, consumerDomain: 'other.test' } }],
    ['another community', 'audience_mismatch', { audience: { ...audience, community: 'discord:3' } }],
    ['another request id', 'request_mismatch', { requestId: randomUUID() }],
    ['another trusted provider', 'request_mismatch', { providerDomain: 'second.test' }],
    ['another age', 'request_mismatch', { predicate: { ...predicate, minAge: 12 } }],
    ['another cutoff', 'request_mismatch', { predicate: { ...predicate, cutoff: '2014-10-01' } }],
    ['another hash', 'request_mismatch', { requestHash: 'A'.repeat(43) }],
    ['a date just before the request', 'ok', { issuedAt: at(-MINUTE) }],
    ['a date before the request', 'not_yet_valid', { issuedAt: at(-MINUTE - 1) }],
    [
      'a date after the request closed',
      'expired',
      { issuedAt: at(25 * HOUR), expiresAt: at(2 * DAY) },
      25 * HOUR,
    ],
    ['a date just ahead', 'ok', { issuedAt: at(MINUTE) }],
    ['a date in the future', 'not_yet_valid', { issuedAt: at(MINUTE + 1) }],
    ['its expiry just behind', 'ok', { expiresAt: at(HOUR) }, HOUR + MINUTE],
    ['its expiry behind', 'expired', { expiresAt: at(HOUR) }, HOUR + MINUTE + 1],
    ['too long a life', 'expired', { expiresAt: at(9 * DAY) }, DAY + MINUTE + 1],
    ['a broken clock', 'not_yet_valid', {}, Number.NaN],
    ['higher assurance', 'ok', { assurance: 'verified' }],
    ['lower assurance', 'assurance_too_low', { assurance: 'self-declared' }],
  ])('with %s gives %s', async (_name, code, change, offset) => {
    expect(await verify(resigned(boundYes, change), bound, offset)).toMatchObject({ code });
  });

  test('does not name the account, yet counts for that account alone', async () => {
    expect(JSON.stringify(boundYes)).not.toContain('123456789012345678');
    expect(await verify(boundYes, { ...bound, account: 'discord:9' })).toMatchObject({
      code: 'request_mismatch',
    });
  });
});

describe('a bound request', () => {
  const childish = { ...bound.predicate, cutoff: '2014-10-01' };

  test.each<[string, string, Partial<BoundRequest>, number?]>([
    ['no change', 'ok', {}, DAY + MINUTE],
    ['its expiry behind', 'expired', {}, DAY + MINUTE + 1],
    ['a date in the future', 'not_yet_valid', {}, -MINUTE - 1],
    ['too long a life', 'request_inconsistent', { expiresAt: at(DAY + 1) }],
    ["a child's cutoff", 'request_inconsistent', { predicate: childish }],
    ['a cutoff one day off', 'request_inconsistent', { predicate: { ...childish, cutoff: '2008-09-30' } }],
  ])('with %s gives %s', (_name, code, change, offset = 0) => {
    const request = { ...bound, ...change };
    const options = { answer: true, assurance: 'reviewed', key, now: after(now, offset) } as const;
    expect(outcome(() => checkAnswerable(request, options.now))).toBe(code);
    expect(outcome(() => answerBoundRequest(request, options))).toBe(code);
  });

  test('signs its question', () => {
    const edited = { ...bound, predicate: { ...childish, minAge: 12 } };
    expect(findSigner(bound, [consumerKey.publicKey])).toBeDefined();
    expect(findSigner(edited, [consumerKey.publicKey])).toBeUndefined();
  });
});

describe('Kyuix v1', () => {
  const cutoff = (value: string) => ({ subject: { ...kyuix.subject, value } });
  const text = (age: string) => ({ displayText: kyuix.displayText.replace('18', age) });

  test.each<[string, string, Partial<KyuixRequest>, number?]>([
    ['no change', 'ok', {}, DAY + MINUTE],
    ['a day gone by', 'expired', {}, DAY + MINUTE + 1],
    ['an edited cutoff', 'request_inconsistent', cutoff('2014-10-01')],
    [
      'a cutoff and a date moved ahead',
      'not_yet_valid',
      { ...cutoff('2014-10-01'), createdAt: '2032-10-01T09:00:00Z' },
    ],
    ['other words', 'request_inconsistent', text('18 or 12')],
    ['no age', 'request_inconsistent', text('some')],
    ['an age out of range', 'request_inconsistent', { ...text('0'), ...cutoff('2026-10-01') }],
  ])('a request with %s gives %s', (_name, code, change, offset = 0) => {
    const request = { ...kyuix, ...change };
    const options = { answer: true, providerDomain: 'age.test', key, now: after(now, offset) };
    expect(outcome(() => expect(kyuixMinAge(request, options.now)).toBe(18))).toBe(code);
    expect(outcome(() => answerKyuixRequest(request, options))).toBe(code);
  });

  test.each<[string, string, Partial<KyuixResponse>, number?]>([
    ['no change', 'ok', {}, DAY + MINUTE],
    ['capitals in the domain', 'ok', { providerDomain: 'Age.Test' }],
    ['another request id', 'request_mismatch', { requestId: randomUUID() }],
    ['another text', 'request_mismatch', text('12')],
    ["a stranger's record name", 'token_malformed', { dnsRecordName: '_kyuix-idp.stranger.test' }],
    ['a date before the request', 'not_yet_valid', { issuedAt: at(-MINUTE - 1) }],
    ['a date after the request closed', 'expired', { issuedAt: at(DAY + MINUTE + 1) }, DAY + MINUTE],
    ['a date in the future', 'not_yet_valid', { issuedAt: at(MINUTE + 1) }],
    ['its request a day old', 'expired', { issuedAt: at(HOUR) }, DAY + MINUTE + 1],
  ])('a response with %s gives %s', async (_name, code, change, offset) => {
    expect(await verify(resigned(kyuixYes, change), kyuix, offset)).toMatchObject({ code });
  });

  test('any text counts if the response repeats it', async () => {
    const change = { displayText: 'Volljährig?' };
    expect(await verify(resigned(kyuixYes, change), { ...kyuix, ...change })).toMatchObject({ code: 'ok' });
  });

  test('a response cannot claim an assurance', async () => {
    const claimed = { ...kyuixYes, assurance: 'verified' };
    expect(await verify(claimed, kyuix)).toMatchObject({ code: 'ok', assurance: 'self-declared' });
  });

  test('a well-signed yes from an untrusted domain is refused without a look-up', async () => {
    const options = { answer: true, providerDomain: 'stranger.test', key: strangerKey, now };
    const before = dns.queries;
    expect(await verify(answerKyuixRequest(kyuix, options), kyuix)).toMatchObject({
      code: 'provider_untrusted',
    });
    expect(dns.queries).toBe(before);
  });
});

describe.each<{ request: AgeRequest; yes: AgeResponse; no: AgeResponse; other: AgeRequest }>([
  { request: bound, yes: boundYes, no: resigned(boundYes, { answer: false }), other: kyuix },
  { request: kyuix, yes: kyuixYes, no: resigned(kyuixYes, { subjectAnswer: false }), other: bound },
])('$yes.version', ({ request, yes, no, other }) => {
  const refused = (code: string) => ({ valid: false, answer: null, code });

  test('a signed yes and a signed no are both valid', async () => {
    expect(await verify(yes, request)).toMatchObject({ valid: true, answer: true, key: { source: 'dns' } });
    expect(await verify(no, request)).toMatchObject({ valid: true, answer: false });
  });

  test('a no turned into a yes, or a yes under another key, is refused', async () => {
    expect(await verify({ ...yes, signature: no.signature }, request)).toMatchObject(
      refused('signature_invalid'),
    );
    expect(await verify(resigned(yes, {}, strangerKey), request)).toMatchObject(refused('signature_invalid'));
  });

  test('counts only while its provider is trusted', async () => {
    const result = await verifyResponse(encodeToken(yes), encodeToken(request), { trusted: [], keys, now });
    expect(result).toMatchObject(refused('provider_untrusted'));
  });

  test('does not answer the other format', async () => {
    expect(await verify(resigned(yes, { requestId: other.requestId }), other)).toMatchObject(
      refused('format_mismatch'),
    );
  });
});
