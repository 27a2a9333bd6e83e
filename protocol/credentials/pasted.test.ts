import { expect, test } from 'vitest';
import { pastedPart } from './pasted.js';

const JWT = `eyJhbGc.eyJpc3M.${'s'.repeat(86)}`;
const PASETO = `v4.public.${'p'.repeat(400)}`;

test.each([
  JWT,
  PASETO,
  `https://age.example/wallet/#${PASETO}`,
  `{"jwt":"${JWT}","id":"https://a.example#b"}`,
])('a message gives up its document: %#', (document) => {
  for (const text of [document, `Here it is:\n\`${document}\`\nThe wallet is at https://age.example.`])
    expect(pastedPart(text)).toBe(document);
});

test.each([JWT, PASETO])('a token that mail broke into lines stays whole: %#', (token) => {
  const wrapped = token.replace(/.{76}/g, '$&\r\n');
  expect(pastedPart(wrapped)).toBe(wrapped);
});
