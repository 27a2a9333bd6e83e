import fc from 'fast-check';
import { expect, test } from 'vitest';
import { outcome } from '../bots/lab/e2e/support/outcome.js';
import { answerBoundRequest, createBoundRequest, type Question } from './bound.js';
import { ASSURANCES } from './fields.js';
import { generateKey } from './keys.js';
import { answerKyuixRequest, createKyuixRequest } from './kyuix.js';
import { findSigner } from './signature.js';
import { decodeToken, encodeToken, MAX_TOKEN_LENGTH } from './token.js';
import { decodeRequest, decodeResponse, signedPart } from './verify.js';
import { createWithdrawal, withdrawalSchema } from './withdrawal.js';

const seeded = { seed: 18, numRuns: 300 };
const key = generateKey();
const now = new Date('2026-10-01T09:00:00Z');
const question: Question = {
  consumerDomain: 'gate.test',
  providerDomain: 'age.test',
  account: 'discord:1',
  community: { id: 'discord:2', name: 'Club' },
  minAge: 18,
  minAssurance: 'reviewed',
  admissionDays: 365,
};
const request = createBoundRequest(question, { key, now });
const response = answerBoundRequest(request, { answer: true, assurance: 'reviewed', key, now });
const kyuixRequest = createKyuixRequest({ minAge: 18, issuerDomain: 'gate.test', now });
const kyuixResponse = answerKyuixRequest(kyuixRequest, {
  answer: true,
  providerDomain: 'age.test',
  key,
  now,
});
const token = encodeToken(request);
const raw = (bytes: string | Uint8Array): string => Buffer.from(bytes).toString('base64url');
const edited = (change: object): string => encodeToken({ ...request, ...change });

test('requests and responses survive the trip with their signatures', () => {
  const changes = fc.record({
    minAge: fc.integer({ min: 1, max: 120 }),
    minAssurance: fc.constantFrom(...ASSURANCES),
    locale: fc.constantFrom(undefined, 'de', 'pt-BR'),
    community: fc.record({
      id: fc.constantFrom('discord:2', 'telegram:-1002'),
      name: fc.string({ unit: 'grapheme', minLength: 1, maxLength: 20 }),
    }),
  });
  const property = fc.property(changes, fc.boolean(), (change, answer) => {
    const asked = createBoundRequest({ ...question, ...change }, { key, now });
    const answered = answerBoundRequest(asked, { answer, assurance: 'verified', key, now });
    const decoded = [decodeRequest(encodeToken(asked)), decodeResponse(encodeToken(answered))];
    expect(decoded).toEqual([asked, answered]);
    for (const signed of decoded) expect(findSigner(signed as typeof asked, [key.publicKey])).toBeDefined();
  });
  fc.assert(property, seeded);
});

test('arbitrary input only ever gives a refusal', () => {
  const input = fc.oneof(fc.string({ unit: 'binary' }), fc.uint8Array().map(raw), fc.json().map(raw));
  const property = fc.property(input, (text) => {
    for (const decode of [decodeRequest, decodeResponse]) expect(outcome(() => decode(text))).not.toBe('ok');
  });
  fc.assert(property, { ...seeded, numRuns: 2000 });
});

test.each([response, kyuixResponse])('no other value in a field of $version passes as signed', (original) => {
  const values = fc.oneof(fc.jsonValue(), fc.string({ unit: fc.constantFrom('a', '\ud800', '\0') }));
  const property = fc.property(fc.constantFrom(...Object.keys(original)), values, (field, value) => {
    const changed = encodeToken({ ...original, [field]: value });
    fc.pre(changed !== encodeToken(original));
    outcome(() => expect(findSigner(signedPart(decodeResponse(changed)), [key.publicKey])).toBeUndefined());
  });
  fc.assert(property, { ...seeded, numRuns: 1000 });
});

test('line breaks and invisible marks may fall anywhere', () => {
  const breaks = fc.constantFrom('\n', '\r\n', ' ', '\t', '\u00a0', '\u200b', '\u00ad', '\ufeff');
  const property = fc.property(fc.integer({ min: 1, max: 100 }), breaks, (width, mark) => {
    expect(decodeRequest(token.replace(new RegExp(`.{${width}}`, 'g'), `$&${mark}`))).toEqual(request);
  });
  fc.assert(property, seeded);
});

test.each([
  ['a fence', `\`\`\`\n${token}\n\`\`\``],
  ['a fence with a language', ` \`\`\`text\r\n${token}\r\n\`\`\`\r\n`],
  ['a fence on one line', `\`\`\`${token}\`\`\``],
  ['inline code', `\`${token}\``],
  ['quotes', `"${token}"`],
  ['curly quotes', `“${token}”`],
  ['padded base64', Buffer.from(token, 'base64url').toString('base64')],
  ['spaces up to the size limit', token.padEnd(MAX_TOKEN_LENGTH)],
])('reads a token pasted with %s', (_name, pasted) => {
  expect(decodeRequest(pasted)).toEqual(request);
});

test.each([
  ['nothing', '', 'token_malformed'],
  ['a cut-off token', token.slice(0, -10), 'token_malformed'],
  ['one character too many', token.padEnd(MAX_TOKEN_LENGTH + 1), 'token_too_large'],
  ['null', raw('null'), 'token_malformed'],
  [
    'deep nesting',
    raw(JSON.stringify(request).replace('"Club"', '['.repeat(2500) + ']'.repeat(2500))),
    'token_malformed',
  ],
  [
    'bad UTF-8',
    raw(Buffer.from(JSON.stringify(request).replace('Club', 'Café'), 'latin1')),
    'token_malformed',
  ],
  ['a response', encodeToken(response), 'version_unsupported'],
  ['an inherited name as version', edited({ version: 'constructor' }), 'version_unsupported'],
  ['an unknown field', edited({ extra: 1 }), 'token_malformed'],
  ['a lone surrogate', edited({ community: { id: 'discord:2', name: '\ud800' } }), 'token_malformed'],
  ['a second line', edited({ community: { id: 'discord:2', name: 'a\nb' } }), 'token_malformed'],
  [
    'a day that never was',
    edited({ predicate: { ...request.predicate, cutoff: '2009-02-29' } }),
    'token_malformed',
  ],
  ['a part of a year', edited({ predicate: { ...request.predicate, minAge: 17.5 } }), 'token_malformed'],
  ['a respelled signature', edited({ signature: `${request.signature.slice(0, -1)}B` }), 'token_malformed'],
])('refuses %s', (_name, text, code) => {
  expect(outcome(() => decodeRequest(text))).toBe(code);
});

test.each([{ account: '1998-04-12' }, { '1998-04-12': 1 }, { version: '1998-04-12' }])(
  'a refusal repeats nothing from %j',
  (change) => {
    expect(() => decodeRequest(edited(change))).toThrow(/^(?!.*1998)/s);
  },
);

test('a withdrawal is signed, and has no room for the account or a reason', () => {
  const schemas = { 'ofage.withdrawal.v1': withdrawalSchema };
  const withdrawal = createWithdrawal(request, { key, now });
  expect(findSigner(decodeToken(encodeToken(withdrawal), schemas), [key.publicKey])).toBeDefined();
  for (const extra of [{ reason: 'age' }, { account: 'discord:1' }]) {
    expect(outcome(() => decodeToken(encodeToken({ ...withdrawal, ...extra }), schemas))).toBe(
      'token_malformed',
    );
  }
});
