import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import {
  bbsPublicKeyOf,
  createZkPresentation,
  generateBbsKeyPair,
  issueZkCredential,
  verifyZkPresentation,
  ZK_LIMITS,
} from './index.js';

const { publicKey, privateKey } = await generateBbsKeyPair();
const attributes = { account: 'discord:1', born: 20080229, country: 'NL', debt: -(2 ** 31), member: true };
const credential = await issueZkCredential({ privateKey, attributes });
const audience = { challenge: 'n-1', domain: 'gate.test' };

const is = (attribute: string, type: string, value: unknown): any =>
  Array.isArray(value) ? { attribute, type, values: value } : { attribute, type, value };
const prove = (predicates: any[], more = {}) =>
  createZkPresentation({ credential, reveal: ['account'], predicates, ...audience, ...more });
const verify = (presentation: any, more = {}) =>
  verifyZkPresentation({ presentation, publicKey, ...audience, ...more });
const codeOf = (work: Promise<unknown>) => work.then(() => 'accepted').catch((error) => error.code);

const adult = is('born', 'less_than', 20080301);
const european = is('country', 'in_set', ['BE', 'NL', 'LU']);
const shown = await prove([adult, european]);

test('a seed decides the key pair', async () => {
  const seed = randomBytes(32);
  const pair = await generateBbsKeyPair(seed);
  expect(await generateBbsKeyPair(seed)).toEqual(pair);
  expect(await bbsPublicKeyOf(pair.privateKey)).toBe(pair.publicKey);
  expect(pair.publicKey).not.toBe(publicKey);
  expect(await codeOf(generateBbsKeyPair(randomBytes(8)))).toBe('malformed');
  expect(await codeOf(bbsPublicKeyOf(Buffer.alloc(32).toString('base64')))).toBe('key_invalid');
});

test.each([
  [is('born', 'less_than', 20080230), is('born', 'less_than', 20080229)],
  [is('born', 'greater_than', 20080228), is('born', 'greater_than', 20080229)],
  [is('debt', 'less_than', 1 - 2 ** 31), is('debt', 'less_than', -(2 ** 31))],
  [is('member', 'equals', true), is('member', 'equals', 'true')],
  [is('born', 'in_set', [20080229]), is('born', 'in_set', ['20080229'])],
  [is('country', 'in_set', ['NL', 1, false]), is('country', 'in_set', ['BE', 1])],
  [is('country', 'not_in_set', ['BE', 'nl']), is('country', 'not_in_set', ['BE', 'NL'])],
  [is('account', 'in_set', ['discord:1']), is('account', 'equals', 'discord:2')],
])('%j is proved, and %j is not', async (truth, lie) => {
  const predicates = [truth];
  const result = await verify(await prove(predicates), { predicates });
  expect(result).toEqual({ revealed: { account: 'discord:1' }, predicates });
  const error = await prove([lie]).catch((error) => error);
  expect(error.code).toBe('statement_false');
  expect(error.message).not.toMatch(/2008|NL|2147/);
});

test('the largest and smallest integers compare', async () => {
  const { integer } = ZK_LIMITS;
  const credential = await issueZkCredential({ privateKey, attributes: { high: integer, low: -integer } });
  const predicates = [is('high', 'greater_than', integer - 1), is('low', 'less_than', 1 - integer)];
  expect(await codeOf(verify(await prove(predicates, { credential, reveal: [] })))).toBe('accepted');
});

test('a changed credential, an unknown attribute and a list over the limit prove nothing', async () => {
  const changed = { ...credential, attributes: { ...attributes, born: 19900101 } };
  expect(await codeOf(prove([adult], { credential: changed }))).toBe('signature_invalid');
  expect(await codeOf(prove([], { reveal: ['constructor'] }))).toBe('malformed');
  expect(await codeOf(prove(Array(ZK_LIMITS.predicates + 1).fill(adult)))).toBe('malformed');
});

describe('the verifier', () => {
  test('takes the predicates that it asked for in any order, and no others', async () => {
    const reordered = [is('country', 'in_set', ['LU', 'NL', 'BE']), adult];
    expect(await codeOf(verify(shown, { predicates: reordered }))).toBe('accepted');
    for (const predicates of [[], [adult], [{ ...adult, value: 20050301 }, european]])
      expect(await codeOf(verify(shown, { predicates }))).toBe('predicate_mismatch');
  });

  test.each([{ challenge: 'n-2' }, { domain: 'other.test' }])('refuses %j, even retagged', async (other) => {
    expect(await codeOf(verify(shown, other))).toBe('challenge_mismatch');
    const proof = Buffer.from(shown.proof, 'base64');
    Buffer.from((await prove([], other)).proof, 'base64').copy(proof, 0, 0, 8);
    expect(await codeOf(verify({ ...shown, proof: proof.toString('base64') }, other))).toBe('proof_invalid');
  });

  test('refuses another key, and the identity point', async () => {
    expect(await codeOf(verify(shown, await generateBbsKeyPair()))).toBe('proof_invalid');
    const identity = Buffer.concat([Buffer.of(0xc0), Buffer.alloc(95)]).toString('base64');
    expect(await codeOf(verify(shown, { publicKey: identity }))).toBe('key_invalid');
  });

  test.each(
    Object.entries({
      'another bound': { predicates: [{ ...adult, value: 20080302 }, european] },
      'another set': { predicates: [adult, is('country', 'in_set', ['BE', 'DE', 'LU'])] },
      'an added equality': { predicates: [adult, european, is('member', 'equals', true)] },
      'a changed disclosure': { revealed: { account: 'discord:2' } },
      'an added disclosure': { revealed: { account: 'discord:1', member: true } },
      'a renamed disclosure': { names: shown.names.with(0, 'admin'), revealed: { admin: 'discord:1' } },
    }),
  )('refuses %s', async (_, change) => {
    expect(await codeOf(verify({ ...shown, ...change }))).toBe('proof_invalid');
  });

  test('refuses an unsigned attribute, a flag and another version', async () => {
    for (const change of [{ revealed: { adult: true } }, { valid: true }, { version: 'v2' }, { proof: '?' }])
      expect(await codeOf(verify({ ...shown, ...change }))).toBe('malformed');
  });

  test('refuses damaged proofs, and goes on working', async () => {
    const proof = Buffer.from(shown.proof, 'base64');
    const flipped = [8, 104, 111, 112, 300, 700, 1500, proof.length - 40].map((at) =>
      Buffer.from(proof).fill(proof[at]! ^ 1, at, at + 1),
    );
    const cut = [8, 60, 200, proof.length - 1].map((length) => proof.subarray(0, length));
    for (const damaged of [...flipped, ...cut, Buffer.concat([proof, Buffer.of(0)])])
      expect(await codeOf(verify({ ...shown, proof: damaged.toString('base64') }))).toBe('proof_invalid');
    expect(await codeOf(verify(shown))).toBe('accepted');
  });
});

test('two presentations share no more than those of two different people', async () => {
  const predicates = [adult, european, is('member', 'not_in_set', [false])];
  const stranger = await issueZkCredential({
    privateKey,
    attributes: { ...attributes, born: 19700101, country: 'BE', debt: 0 },
  });
  const [first, second, other] = await Promise.all(
    [credential, credential, stranger].map((credential) => prove(predicates, { credential })),
  );
  expect({ ...first, proof: first!.proof.length }).toEqual({ ...other, proof: other!.proof.length });
  const [a, b, c] = [first, second, other].map((each) => Buffer.from(each!.proof, 'base64'));
  // Lengths and tags are the same for everyone. A point or scalar that repeats would be 32 bytes or more.
  for (let at = 0; at + 32 <= a!.length; at += 1) {
    const run = a!.subarray(at, at + 32);
    expect(b!.includes(run) && !c!.includes(run)).toBe(false);
    expect(Buffer.from(credential.signature, 'base64').includes(run)).toBe(false);
  }
});

test('calls past the queue limit are refused, and later ones are not', async () => {
  const calls = Array.from({ length: ZK_LIMITS.queue + 1 }, () => codeOf(bbsPublicKeyOf(privateKey)));
  expect(await Promise.all(calls)).toEqual([...Array(ZK_LIMITS.queue).fill('accepted'), 'busy']);
  expect(await bbsPublicKeyOf(privateKey)).toBe(publicKey);
});
