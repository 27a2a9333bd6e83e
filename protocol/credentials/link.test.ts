import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateKey } from '../keys.js';
import { issueAgePass } from './age-pass.js';
import { DICTIONARY, unwrapLink } from './link.js';
import { makeLink } from './make-link.js';
import { fromQrImage, toQrPng } from './qr.js';

const ADDRESS = 'https://age.example.org/wallet/';

test('any text comes back from its link', () =>
  fc.assert(
    fc.asyncProperty(fc.string({ unit: 'grapheme', minLength: 1 }), async (text) => {
      expect(await unwrapLink(makeLink(ADDRESS, text))).toBe(text);
    }),
  ));

test("an age pass keeps its bytes, and fits Discord's button", async () => {
  const claims = { account: 'discord:1234567890123456789', minAge: 18, assurance: 'reviewed' as const };
  const { text } = await issueAgePass(claims, {
    providerDomain: 'age.example.org',
    key: generateKey(),
    now: new Date(),
  });
  const link = makeLink(ADDRESS, text);
  expect(link.length).toBeLessThan(400);
  expect(await unwrapLink(link)).toBe(text);
});

test('a plain fragment, a QR code of a link and other text are read too', async () => {
  expect(await unwrapLink(`${ADDRESS}#${encodeURIComponent('{"a": "é"}')}`)).toBe('{"a": "é"}');
  expect(await fromQrImage(await toQrPng(makeLink(ADDRESS, '{"a":1}')))).toBe('{"a":1}');
  expect(await unwrapLink('{"url":"https://a.test/#b"}')).toBe('{"url":"https://a.test/#b"}');
});

test.each([
  ['malformed', makeLink(ADDRESS, 'the end of this is missing').slice(0, -8)],
  ['malformed', `${ADDRESS}#%E0%A4`],
  ['too_large', makeLink(ADDRESS, 'a'.repeat(5_000_000))],
])('a bad link is %s', (code, link) => expect(unwrapLink(link)).rejects.toMatchObject({ code }));

test('the dictionary never changes', () => {
  expect(createHash('sha256').update(DICTIONARY).digest('hex').slice(0, 16)).toBe('77a9a7524afb8292');
});
