import fc from 'fast-check';
import { expect, it } from 'vitest';
import { outcome, outcomeOf } from '../../bots/lab/e2e/support/outcome.js';
import { signingKeyFromSeed } from '../keys.js';
import { encodeToken } from '../token.js';
import { signerFor } from './did.js';
import { createPresentation, issueCredential } from './issue.js';
import { signJwt } from './jwt.js';
import { looksLikeDocument, MAX_CREDENTIALS, MAX_DOCUMENT_BYTES, readDocument } from './read.js';
import { FORMATS } from './types.js';
import { verifyCredential, verifyPresentation } from './verify.js';

const now = new Date('2027-01-01T00:00:00Z');
const self = signerFor(signingKeyFromSeed(Buffer.alloc(32, 7)));
const credentials = await Promise.all(
  FORMATS.map((format) =>
    issueCredential({
      format,
      issuer: self,
      subjectId: self.id,
      type: 'Badge',
      subject: { name: 'A `b` c' },
      now,
      id: 'urn:x:1',
    }),
  ),
);
const presentations = await Promise.all(
  credentials.map(({ format, text }) =>
    createPresentation({ format, holder: self, credentials: [text], audience: 'a', nonce: 'n', now }),
  ),
);
const documents = [...credentials, ...presentations];

it.each(documents)('reads a $format $kind however it is wrapped', (document) => {
  const { text, format } = document;
  const wrapped = [
    `\uFEFF${text}\r\n`,
    `\`\`\`json\n${text}\n\`\`\``,
    `\`\`\`${text}\`\`\``,
    `\`${text}\``,
    JSON.stringify({ jwt: text }),
    JSON.stringify({ holder: {}, presentation: text }),
    format === 'json-ld' ? JSON.stringify(JSON.parse(text), null, 2) : `"${text.replace(/.{60}/g, '$&\n')}"`,
  ];
  for (const pasted of wrapped) {
    expect(looksLikeDocument(pasted)).toBe(true);
    expect(readDocument(pasted)).toEqual(document);
  }
});

it.each(['', '1990-01-15', '15.01.1990', 'hello. there.', encodeToken({ version: 'x' }), '{"a":1}'])(
  'does not take %j for a document',
  (text) => {
    expect(looksLikeDocument(text)).toBe(false);
    expect(outcome(() => readDocument(text))).toBe('format_unsupported');
  },
);

it('refuses what is too large, deep or wide', async () => {
  const vp = { type: 'VerifiablePresentation', verifiableCredential: Array(MAX_CREDENTIALS + 1).fill('x') };
  const texts = [
    'é'.repeat(MAX_DOCUMENT_BYTES / 2 + 1),
    `{"a":${'['.repeat(30_000)}${']'.repeat(30_000)}}`,
    JSON.stringify({ a: Array(3000).fill(0) }),
    await signJwt({ vp }, self),
  ];
  for (const text of texts) expect(outcome(() => readDocument(text))).toBe('too_large');
});

async function verifyBothWays(text: string) {
  return [
    await outcomeOf(verifyCredential(text, { now })),
    await outcomeOf(verifyPresentation(text, { now })),
  ];
}

function objectsIn(value: any): any[] {
  return typeof value === 'object' && value ? [value, ...Object.values(value).flatMap(objectsIn)] : [];
}

const FUZZ = { seed: 20_270_101, numRuns: 400 };

it('answers damaged text only with a refusal', async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(...documents),
    fc.nat(),
    fc.nat(5),
    fc.string(),
    async ({ text }, place, cut, added) => {
      const at = place % text.length;
      await verifyBothWays(text.slice(0, at) + added + text.slice(at + cut));
    },
  );
  await fc.assert(property, FUZZ);
}, 60_000);

it('answers any value in any place only with a refusal', async () => {
  const editable = documents.filter(({ format }) => format !== 'paseto');
  const property = fc.asyncProperty(
    fc.constantFrom(...editable),
    fc.nat(),
    fc.nat(),
    fc.jsonValue({ maxDepth: 2 }),
    async ({ format, text }, which, member, value) => {
      const json = JSON.parse(
        format === 'jwt' ? Buffer.from(text.split('.')[1]!, 'base64url').toString() : text,
      );
      const objects = objectsIn(json);
      const target = objects[which % objects.length];
      const names = Object.keys(target);
      target[names[member % names.length]!] = value;
      await verifyBothWays(format === 'jwt' ? await signJwt(json, self) : JSON.stringify(json));
    },
  );
  await fc.assert(property, FUZZ);
}, 60_000);
