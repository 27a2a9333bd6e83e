import { expect, it } from 'vitest';
import { outcome } from '../../bots/lab/e2e/support/outcome.js';
import { signingKeyFromSeed } from '../keys.js';
import { after, DAY } from '../time.js';
import { answerWith, offersFor, planAnswer } from './answer.js';
import { createChallenge } from './challenge.js';
import { signerFor } from './did.js';
import { createPresentation, issueCredential } from './issue.js';
import { decodeProofRequest, decodeRequest, encodeRequest, parseConditions } from './proof-request.js';
import type { Format } from './types.js';
import { verifyPresentation } from './verify.js';

const now = new Date('2027-01-01T00:00:00Z');
const issuer = signerFor(signingKeyFromSeed(Buffer.alloc(32, 1)));
const holder = signerFor(signingKeyFromSeed(Buffer.alloc(32, 2)));
const issue = (type: string, format: Format, subject: Record<string, unknown>, subjectId = holder.id) =>
  issueCredential({ format, issuer, subjectId, type, subject, now });
const identity = await issue('IdentityCredential', 'paseto', {
  givenName: 'A',
  familyName: 'B',
  dateOfBirth: '1998-04-12',
});
const badge = await issue('Badge', 'json-ld', { level: 3 });
const held = [identity, badge, await issue('Badge', 'jwt', { level: 3 }, issuer.id)];

const asker = {
  audience: 'did:web:shop.example',
  verifierName: 'Shop',
  purpose: '',
  ...createChallenge(now),
};
const wants = [
  { type: 'IdentityCredential', issuers: [issuer.id], conditions: [], required: true },
  { type: 'Badge', issuers: [issuer.id], conditions: parseConditions('level=3'), required: false },
];
const text = encodeRequest({ ...asker, wants });
const sdk = {
  requestId: 'r-1',
  verifierDid: asker.audience,
  nonce: 'n',
  claimDemands: [
    { claimType: 'identity', required: true, fields: ['givenName'] },
    { claimType: 'ClaimType.identity', required: false, fields: ['nationality'] },
  ],
  callbackUrl: null,
  expiresAt: '2027-01-02T00:05:00.123456',
};

it('answers a request for several credentials, in mixed formats', async () => {
  const request = decodeRequest(text, now);
  expect(request.wants).toEqual(wants);
  expect(offersFor(request, held, holder.id, now).map(({ fitting }) => fitting)).toEqual([
    [identity],
    [badge],
  ]);
  const made = await createPresentation({
    ...planAnswer(request, [identity, badge], holder.id, now),
    holder,
  });
  const { credentials } = await verifyPresentation(answerWith(request, made).text, { ...asker, now });
  expect(credentials.map(({ id }) => id)).toEqual([identity.id, badge.id]);
  expect(outcome(() => decodeProofRequest(text, now))).toBe('format_unsupported');
});

it('leaves out only what is optional, and sends only what fits while the request is open', () => {
  const request = decodeRequest(text, now);
  expect(planAnswer(request, [identity], holder.id, now).credentials).toEqual([identity.text]);
  for (const picks of [[undefined, badge], [identity, held[2]], [badge]])
    expect(outcome(() => planAnswer(request, picks, holder.id, now))).toBe('malformed');
  expect(outcome(() => planAnswer(request, [identity], holder.id, after(now, DAY)))).toBe('expired');
});

it.each([
  ['"min":0', '"min":1'],
  ['"max":1', '"max":0'],
  ['"from":"optional"', '"from":"other"'],
])('refuses a rule that it would not keep: %s as %s', (from, to) => {
  expect(outcome(() => decodeRequest(text.replace(from, to), now))).toBe('format_unsupported');
});

it('gives every filter a type, and still reads the filter without one', () => {
  const conditions = parseConditions('roles=Board, activeMember=true');
  const club = [{ type: 'MembershipCredential', issuers: [issuer.id], conditions, required: true }];
  const json = JSON.parse(encodeRequest({ ...asker, wants: club }));
  const { fields } = json.presentation_definition.input_descriptors[0].constraints;
  expect(fields.map(({ filter }: { filter: { type: string } }) => filter.type)).toEqual([
    'array',
    'string',
    'array',
    'boolean',
  ]);
  fields[3].filter = { anyOf: [{ const: true }, { type: 'array', contains: { const: true } }] };
  expect(decodeRequest(JSON.stringify(json), now).wants).toEqual(club);
});

it("answers Veriglob's plain request in PASETO", () => {
  const json = { verifier_did: asker.audience, nonce: 'n', requested_credentials: ['Badge'] };
  const plan = planAnswer(decodeRequest(JSON.stringify(json), now), [badge], holder.id, now);
  expect(plan).toMatchObject({ format: 'paseto', audience: asker.audience, nonce: 'n' });
});

it("answers the SDK's request with its response", async () => {
  const request = decodeRequest(JSON.stringify(sdk), now);
  expect(offersFor(request, held, holder.id, now).map(({ fitting }) => fitting)).toEqual([[identity], []]);
  const made = await createPresentation({ ...planAnswer(request, [identity], holder.id, now), holder });
  const answer = answerWith(request, made);
  expect(answer.body).toEqual({ requestId: 'r-1', presentationToken: made.text, holderDid: holder.id });
  expect((await verifyPresentation(answer.text, { now, nonce: 'n' })).holder).toBe(holder.id);
});

it.each([
  [{ nonce: null }, 'malformed'],
  [{ claimDemands: [] }, 'malformed'],
  [{ claimDemands: Array(11).fill({ claimType: 'identity' }) }, 'too_large'],
  [{ callbackUrl: 'http://shop.example' }, 'malformed'],
  [{ expiresAt: '2026-01-01T00:00:00Z' }, 'expired'],
])("refuses the SDK's request with %j", (change, code) => {
  expect(outcome(() => decodeRequest(JSON.stringify({ ...sdk, ...change }), now))).toBe(code);
});
