import { describe, expect, it, vi } from 'vitest';
import { outcome, outcomeOf } from '../../bots/lab/e2e/support/outcome.js';
import { generateKey } from '../keys.js';
import { after, DAY, MINUTE } from '../time.js';
import { didFromKey, publicKeyFromJwk, resolveDid, signerFor } from './did.js';
import { createPresentation, type IssueOptions, issueCredential } from './issue.js';
import { signJsonLd } from './json-ld.js';
import { signJwt } from './jwt.js';
import { signPaseto } from './paseto.js';
import { openCredential, openPresentation } from './read.js';
import { FORMATS, type Format, type Signer, type Status } from './types.js';
import { verifyCredential, verifyPresentation } from './verify.js';

const now = new Date('2027-01-01T00:00:00Z');
const [issuer, holder, stranger] = [1, 2, 3].map(() => signerFor(generateKey())) as [Signer, Signer, Signer];
const subject = { organizationName: 'Club', startDate: '2024-01-01', activeMember: true };
const expected = { now, audience: 'club.example', nonce: 'n1' };

async function issue(format: Format, changes: Partial<IssueOptions> = {}) {
  const options = { format, issuer, subjectId: holder.id, type: 'MembershipCredential', subject, now };
  return (await issueCredential({ ...options, ...changes })).text;
}

async function present(format: Format, credentials: string[], by = holder) {
  return (await createPresentation({ format, holder: by, credentials, ...expected })).text;
}

/** The same document, signed by someone whom it does not name. */
function signedBy(
  signer: Signer,
  { format, body, kind, claims }: ReturnType<typeof openCredential>['envelope'],
) {
  if (format === 'json-ld') return signJsonLd(body, {}, signer);
  const payload = { iss: claims.iss, [kind === 'credential' ? 'vc' : 'vp']: body };
  return format === 'jwt'
    ? signJwt(payload, signer)
    : signPaseto({ ...payload, exp: '2030-01-01T00:00:00Z' }, signer.key);
}

describe.each(FORMATS)('%s', (format) => {
  const check = async (text: string | Promise<string>, options = {}) =>
    outcomeOf(verifyCredential(await text, { now, ...options }));
  const checkPresented = async (text: string | Promise<string>, options = {}) =>
    outcomeOf(verifyPresentation(await text, { ...expected, ...options }));

  it('round-trips, and reports what went unchecked', async () => {
    const text = await present(format, [await issue(format), await issue(format)]);
    const verified = await verifyPresentation(text, { ...expected, statusOf: async () => 'active' });
    expect(verified).toMatchObject({
      format,
      holder: holder.id,
      unchecked: [],
      expiresAt: after(now, 15 * MINUTE),
    });
    expect(verified.credentials[0]).toMatchObject({
      issuer: issuer.id,
      subject,
      expiresAt: after(now, 365 * DAY),
    });
    expect((await verifyPresentation(text, { now })).unchecked).toEqual(['audience', 'nonce', 'revocation']);
  });

  it('carries other formats where the signature covers them', async () => {
    for (const inner of FORMATS) {
      const made = present(format, [await issue(inner)]);
      if (format === 'json-ld' && inner !== format) expect(await outcomeOf(made)).toBe('format_unsupported');
      else expect(await checkPresented(made)).toBe('ok');
    }
  });

  it('needs the key of the issuer or holder named', async () => {
    for (const forger of [stranger, { ...issuer, key: stranger.key }]) {
      const forged = await signedBy(forger, openCredential(await issue(format)).envelope);
      expect(await check(forged)).toBe('signature_invalid');
      expect(await check(forged, { keysOf: async () => [stranger.key.publicKey] })).toBe('signature_invalid');
      expect(await checkPresented(present(format, [await issue(format), forged]))).toBe('signature_invalid');
    }
    const { envelope } = openPresentation(await present(format, [await issue(format)]));
    for (const forger of [stranger, { ...holder, key: stranger.key }]) {
      expect(await checkPresented(signedBy(forger, envelope))).toBe('signature_invalid');
    }
  });

  it('takes the keys of other issuers from the caller', async () => {
    const text = await issue(format, {
      issuer: { ...issuer, id: 'dns:age.example.org' },
      subjectId: 'discord:123',
    });
    expect(await check(text)).toBe('key_unknown');
    expect(await check(text, { keysOf: async () => [stranger.key.publicKey] })).toBe('signature_invalid');
    expect(await check(text, { keysOf: async () => [stranger.key.publicKey, issuer.key.publicKey] })).toBe(
      'ok',
    );
  });

  it('compares audience, nonce and holder', async () => {
    const text = await present(format, [await issue(format)]);
    for (const wrong of ['other', '']) {
      expect(await checkPresented(text, { audience: wrong })).toBe('audience_mismatch');
      expect(await checkPresented(text, { nonce: wrong })).toBe('nonce_mismatch');
    }
    expect(await checkPresented(present(format, [await issue(format)], stranger))).toBe('holder_mismatch');
    expect(await check(text)).toBe('malformed');
    expect(await checkPresented(issue(format))).toBe('malformed');
  });

  it('checks dates, inside and out', async () => {
    const text = await issue(format, { expiresAt: after(now, 5 * MINUTE) });
    const at = (minutes: number) => ({ now: after(now, minutes * MINUTE) });
    expect(await Promise.all([-2, -1, 6, 7].map((minutes) => check(text, at(minutes))))).toEqual([
      'not_yet_valid',
      'ok',
      'ok',
      'expired',
    ]);
    expect(await checkPresented(present(format, [text]), at(7))).toBe('expired');
    expect(await checkPresented(present(format, [await issue(format)]), at(17))).toBe('expired');
    expect(await checkPresented(present(format, []), at(-2))).toBe('not_yet_valid');
  });

  it('fails closed on revocation', async () => {
    const text = await issue(format);
    const answers: [() => Promise<Status>, string][] = [
      [async () => 'revoked', 'revoked'],
      [async () => 'unknown', 'status_unavailable'],
      [() => Promise.reject(new Error('down')), 'status_unavailable'],
    ];
    for (const [statusOf, code] of answers) {
      expect(await check(text, { statusOf })).toBe(code);
      expect(await checkPresented(present(format, [text]), { statusOf })).toBe(code);
    }
    const statusOf = vi.fn();
    expect(await check(issue(format, { revocable: false }), { statusOf })).toBe('ok');
    expect(await checkPresented(present(format, [text], stranger), { statusOf })).toBe('holder_mismatch');
    expect(statusOf).not.toHaveBeenCalled();
  });

  it('checks the subject at issue, and quotes none of it', async () => {
    const identity = { givenName: 'A', familyName: 'B', dateOfBirth: '1990-02-30' };
    const error = await issue(format, { type: 'IdentityCredential', subject: identity }).catch((e) => e);
    expect(error).toMatchObject({ code: 'malformed', message: expect.not.stringContaining('1990') });
    expect(await check(issue(format, { type: 'Badge', subject: { level: 1.5, tags: [] } }))).toBe('ok');
    expect(await outcomeOf(issue(format, { type: 'Badge', subject: { a: { b: 1 } } }))).toBe('malformed');
    expect(await outcomeOf(issue(format, { issuer: { ...issuer, key: stranger.key } }))).toBe('key_invalid');
  });
});

describe('JWT claims', () => {
  it.each([
    { iss: stranger.id },
    { sub: stranger.id },
    { jti: 'urn:other' },
    { exp: 4e9 },
    { nbf: 1 },
    { vp: {} },
  ])('refuses %j, which disagrees with the credential', async (claims) => {
    const vc = openCredential(await issue('jwt')).envelope.body;
    expect(await outcomeOf(verifyCredential(await signJwt({ vc }, issuer), { now }))).toBe('ok');
    expect(await outcomeOf(verifyCredential(await signJwt({ vc, ...claims }, issuer), { now }))).toBe(
      'malformed',
    );
  });

  it('refuses an unsigned token', async () => {
    const unsigned = `${Buffer.from('{"alg":"none"}').toString('base64url')}.${(await issue('jwt')).split('.')[1]}.`;
    expect(await outcomeOf(verifyCredential(unsigned, { now }))).toBe('format_unsupported');
  });
});

it('refuses a small-order key, and other kinds of DID', () => {
  const identity = Buffer.from('01'.padEnd(64, '0'), 'hex').toString('base64url');
  expect(outcome(() => resolveDid(didFromKey({ ...issuer.key.publicKey, spki: identity })))).toBe(
    'key_invalid',
  );
  expect(outcome(() => publicKeyFromJwk({ kty: 'OKP', crv: 'Ed25519', x: identity }))).toBe('key_invalid');
  for (const did of ['did:web:example.org', 'did:key:verifier', `${issuer.id}0`]) {
    expect(outcome(() => resolveDid(did))).toBe('key_unknown');
  }
});
