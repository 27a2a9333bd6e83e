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

test.each([JWT, PASETO])('a token is not cut at an invisible mark or a late break: %#', (token) => {
  for (const mark of ['\u200b', '\u00ad', '\u200e']) {
    const marked = `${token.slice(0, -9)}${mark}${token.slice(-9)}`;
    for (const text of [marked, `Here it is:\n\u2068${marked}\u2069`]) expect(pastedPart(text)).toBe(token);
  }
  const split = `${token.slice(0, -70)}\n${token.slice(-70)}`;
  expect(pastedPart(split)).toBe(split);
});

test.each([JWT, PASETO])('a token is found past what else was copied: %#', (token) => {
  for (const text of [
    `Mod, [20.12.2026 06:21]\nRead https://club.example/rules#age first\n\nBot, [20.12.2026 06:22]\n${token}`,
    `> Here it is:\n> \`\`\`\n> ${token}\n> \`\`\``,
    `“${token}”`,
    `${token}\nThanks!`,
    `${token}\n${JWT}`,
  ])
    expect(pastedPart(text)).toBe(token);
});
