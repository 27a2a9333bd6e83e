import { createPublicKey, generateKeyPairSync, sign, verify } from 'node:crypto';
import { getPublicKeyAsync, Point, signAsync, verifyAsync } from '@noble/ed25519';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { outcome } from '../bots/lab/e2e/support/outcome.js';
import {
  exportPrivateKey,
  generateKey,
  parsePrivateKey,
  parsePublicKey,
  publicKeyFromBytes,
  signingKeyFromSeed,
} from './keys.js';

const key = signingKeyFromSeed(Buffer.alloc(32, 0xfb));
const { spki } = key.publicKey;
const spkiOf = (point: Uint8Array): string =>
  Buffer.concat([Buffer.from(spki, 'base64url').subarray(0, -32), point]).toString('base64url');
// y = 0 gives a point of order 4.
const orderFour = Point.fromBytes(new Uint8Array(32));

test.each(['base64', 'base64url'] as const)('reads keys in %s', (encoding) => {
  const recode = (text: string): string => `${Buffer.from(text, 'base64url').toString(encoding)}\n`;
  expect(parsePrivateKey(recode(exportPrivateKey(key))).publicKey.spki).toBe(spki);
  expect(parsePublicKey(recode(spki)).spki).toBe(spki);
});

test('generated keys differ', () => {
  expect(generateKey().publicKey.spki).not.toBe(generateKey().publicKey.spki);
});

test('noble and Node derive the same key and accept each other’s signatures', async () => {
  const seeds = fc.uint8Array({ minLength: 32, maxLength: 32 });
  const property = fc.asyncProperty(seeds, fc.uint8Array(), async (seed, message) => {
    const ours = signingKeyFromSeed(seed);
    const theirs = await getPublicKeyAsync(seed);
    expect(publicKeyFromBytes(theirs).spki).toBe(ours.publicKey.spki);
    expect(await verifyAsync(sign(null, message, ours.object), message, theirs)).toBe(true);
    expect(verify(null, message, ours.publicKey.object, await signAsync(message, seed))).toBe(true);
  });
  await fc.assert(property, { seed: 18, numRuns: 25 });
});

test('a small-order key lets anyone sign under bare Node, so it is refused', () => {
  const weak = spkiOf(Point.ZERO.toBytes());
  const bare = createPublicKey({ key: Buffer.from(weak, 'base64url'), format: 'der', type: 'spki' });
  const forged = Buffer.concat([Point.ZERO.toBytes(), Buffer.alloc(32)]);
  expect(verify(null, Buffer.from('any message'), bare, forged)).toBe(true);
  expect(outcome(() => parsePublicKey(weak))).toBe('key_invalid');
});

const x25519 = generateKeyPairSync('x25519');

test.each([
  ['order 2', spkiOf(orderFour.double().toBytes())],
  ['order 4', spkiOf(orderFour.toBytes())],
  ['mixed order', spkiOf(Point.BASE.add(orderFour).toBytes())],
  ['an unreduced coordinate', spkiOf(Buffer.alloc(32, 0xff))],
  ['too few bytes', spki.slice(0, -4)],
  ['too many bytes', `${spki}AAAA`],
  ['another curve', x25519.publicKey.export({ format: 'der', type: 'spki' }).toString('base64')],
  ['private bytes', exportPrivateKey(key)],
])('refuses a public key with %s', (_name, text) => {
  expect(outcome(() => parsePublicKey(text))).toBe('key_invalid');
});

test.each([
  ['no bytes', ''],
  ['too few bytes', exportPrivateKey(key).slice(0, -4)],
  ['another curve', x25519.privateKey.export({ format: 'der', type: 'pkcs8' }).toString('base64')],
  ['public bytes', spki],
])('refuses a private key with %s', (_name, text) => {
  expect(outcome(() => parsePrivateKey(text))).toBe('key_invalid');
});
