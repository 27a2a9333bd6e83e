import { expect, it } from 'vitest';
import { generateKey } from '../keys.js';
import { signerFor } from './did.js';
import { issueCredential } from './issue.js';
import { signJwt } from './jwt.js';
import { verifyCredential } from './verify.js';

const now = new Date();
const issuer = signerFor(generateKey());

it.each([
  [{ address: { city: 'Secret' } }, /"address" is nested/],
  [{ homes: [{ city: 'Secret' }] }, /"homes" is nested/],
  [{ note: null }, /"note" holds null/],
  [{ 'Secret name': 1 }, /^A claim's name must start/],
])('says why %j cannot be issued', async (subject, message) => {
  await expect(
    issueCredential({ format: 'jwt', issuer, subjectId: issuer.id, type: 'Note', subject, now }),
  ).rejects.toThrow(message);
});

it.each([
  ['StatusList2021Entry', 'status_unsupported'],
  ['RevocationRegistry2024', 'status_unavailable'],
])('does not advise waiting when the registry does not know a %s', async (type, code) => {
  const vc = {
    '@context': ['https://www.w3.org/2018/credentials/v1'],
    type: ['VerifiableCredential'],
    credentialSubject: {},
    credentialStatus: { id: 'urn:list:1', type },
  };
  const text = await signJwt({ iss: issuer.id, jti: 'urn:id:1', nbf: 1, vc }, issuer);
  await expect(verifyCredential(text, { now, statusOf: async () => 'unknown' })).rejects.toMatchObject({
    code,
    message: expect.not.stringContaining('later'),
  });
  expect((await verifyCredential(text, { now, statusOf: async () => 'active' })).unchecked).toEqual([]);
});
