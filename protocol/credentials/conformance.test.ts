import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { outcomeOf } from '../../bots/lab/e2e/support/outcome.js';
import { readShared, sharedDir } from '../../bots/lab/e2e/support/shared.js';
import { publicKeyFromBytes, signingKeyFromSeed } from '../keys.js';
import { didDocument, didFromKey, publicKeyFromJwk, rawSeed, resolveDid } from './did.js';
import { signJsonLd } from './json-ld.js';
import { isPasetoSignedBy, signPaseto } from './paseto.js';
import { openCredential, openPresentation, readDocument } from './read.js';
import { verifyCredential, verifyPresentation } from './verify.js';

const vector = (path: string) => readShared<any>(`vectors/${path}`);
const file = (path: string) => readFileSync(join(sharedDir!, 'vectors', path), 'utf8');
const keyOf = (hex: string) => signingKeyFromSeed(Buffer.from(hex, 'hex'));
const now = new Date('2026-12-18T19:40:00Z');

describe.skipIf(!sharedDir)('outside vectors', () => {
  it('PASETO v4: only public tokens with no implicit assertion verify', async () => {
    const { tests } = vector('paseto-v4/v4.json');
    const first = tests.find((test: any) => test.name === '4-S-1');
    const key = publicKeyFromBytes(Buffer.from(first['public-key'], 'hex'));
    const verified = [];
    for (const { name, token } of tests) {
      if (await isPasetoSignedBy(token, [key])) verified.push(name);
      // None of them holds a credential.
      const code = token.startsWith('v4.public.') ? 'malformed' : 'format_unsupported';
      expect(await outcomeOf(verifyCredential(token, { now })), name).toBe(code);
    }
    expect(verified).toEqual(['4-S-1', '4-S-2']);
    expect(await signPaseto(JSON.parse(first.payload), keyOf(first['secret-key-seed']))).toBe(first.token);
  });

  it('did:key', () => {
    const entries = Object.entries<any>(vector('did-key/ed25519-x25519.json'));
    expect(entries).toHaveLength(5);
    for (const [did, { seed, didDocument: expected }] of entries) {
      const key = keyOf(seed);
      expect(rawSeed(key).toString('hex')).toBe(seed);
      expect(didFromKey(key.publicKey)).toBe(did);
      expect(resolveDid(did).spki).toBe(key.publicKey.spki);
      expect(didDocument(did).assertionMethod).toEqual(expected.assertionMethod);
      const [method] = expected.verificationMethod;
      if (method.publicKeyBase58) expect(didDocument(did).verificationMethod).toEqual([method]);
      else expect(publicKeyFromJwk(method).spki).toBe(key.publicKey.spki);
    }
  });

  it('Veriglob', async () => {
    const { credentials, presentation, audience, nonce, issuer, holder } = vector('veriglob/tokens.json');
    for (const token of Object.values<string>(credentials)) {
      expect(await verifyCredential(token, { now })).toMatchObject({
        issuer: issuer.did,
        subjectId: holder.did,
        expiresAt: new Date('2027-12-18T19:35:07Z'),
      });
    }
    expect((await verifyPresentation(presentation, { now, audience, nonce })).holder).toBe(holder.did);
    expect(await outcomeOf(verifyCredential(file('veriglob/cli-credential.json'), { now }))).toBe('ok');
    expect(await outcomeOf(verifyPresentation(file('veriglob/cli-presentation.json'), { now }))).toBe(
      'holder_mismatch',
    );
  });

  it('vc.js', async () => {
    const { vc, vcJwt, vp, vpJwt, challenge, key } = vector('vc-js/four-formats.json');
    for (const text of [JSON.stringify(vc), vcJwt]) {
      expect((await verifyCredential(text, { now })).issuer).toBe(key.controller);
    }
    for (const text of [JSON.stringify(vp), vpJwt]) {
      expect((await verifyPresentation(text, { now, nonce: challenge })).unchecked).toContain('audience');
      expect(await outcomeOf(verifyPresentation(text, { now, nonce: 'other' }))).toBe('nonce_mismatch');
      expect(await outcomeOf(verifyPresentation(text, { now, audience: 'us' }))).toBe('audience_mismatch');
    }
    const { proof, ...body } = vc;
    const signer = {
      id: key.controller,
      key: signingKeyFromSeed(Buffer.from(key.privateKeyJwk.d, 'base64url')),
    };
    expect(JSON.parse(await signJsonLd(body, { created: proof.created }, signer))).toEqual(vc);
  });

  it('JWS 2020: every signature is good, and only presentations of a stranger are refused', async () => {
    const REFUSED_ON_PURPOSE: Record<string, string> = {
      'presentation-1': 'holder_mismatch', // The credential is about someone else.
      'presentation-2': 'holder_mismatch', // The credential names no subject.
    };
    const keys = [publicKeyFromJwk(vector('jws-2020/keys/key-0-ed25519.json'))];
    const options = { now, keysOf: async (id: string) => (id === 'did:example:123' ? keys : []) };
    const names = readdirSync(join(sharedDir!, 'vectors/jws-2020/implementations'), { recursive: true })
      .map(String)
      .filter((name) => name.endsWith('.json'));
    expect(names).toHaveLength(69);
    let accepted = 0;
    for (const name of names) {
      const text = file(`jws-2020/implementations/${name}`);
      const [open, verify] =
        readDocument(text).kind === 'credential'
          ? [openCredential, verifyCredential]
          : [openPresentation, verifyPresentation];
      expect.soft(await open(text).envelope.isSignedByOneOf(keys), name).toBe(true);
      const result = await outcomeOf(verify(text, options));
      expect.soft(result, name).toBe(REFUSED_ON_PURPOSE[/(\w+-\d)--/.exec(name)![1]!] ?? 'ok');
      if (result === 'ok') accepted++;
    }
    expect(accepted).toBe(49);
  });
});
