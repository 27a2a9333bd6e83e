import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { generateKey } from '../keys.js';
import { keyIdOf, resolveDid, signerFor } from './did.js';
import { createPresentation, issueCredential } from './issue.js';
import { loadContext } from './json-ld-contexts.js';

// vc.js loads only with `ky` 0.25 at the top of node_modules, which is why that is a dev dependency.
const require = createRequire(import.meta.url);
const { verifiable } = require('@transmute/vc.js');
const { JsonWebSignature } = require('@transmute/json-web-signature');
const security = require('@transmute/security-context');

const issuer = signerFor(generateKey());
const holder = signerFor(generateKey());

async function documentLoader(url: string) {
  if (security.contexts.has(url)) return { documentUrl: url, document: security.contexts.get(url) };
  if (!url.startsWith('did:key:')) return loadContext(url);
  const did = url.split('#')[0]!;
  const id = keyIdOf(did);
  const publicKeyJwk = resolveDid(did).object.export({ format: 'jwk' });
  const document = {
    '@context': ['https://w3id.org/security/v2', 'https://w3id.org/security/suites/jws-2020/v1'],
    id: did,
    verificationMethod: [{ id, type: 'JsonWebKey2020', controller: did, publicKeyJwk }],
    assertionMethod: [id],
    authentication: [id],
  };
  return { documentUrl: url, document };
}

describe.each([
  ['jwt', '-jwt', (text: string) => text],
  ['json-ld', '', JSON.parse],
] as const)('vc.js verifies our %s', (format, suffix, decode) => {
  const common = {
    documentLoader,
    suite: new JsonWebSignature(),
    checkStatus: async () => ({ verified: true }),
  };
  const now = new Date();
  const subject = {
    organizationName: 'Zoë & Co',
    startDate: '2024-01-01',
    activeMember: true,
    roles: ['a', 'b'],
  };
  const issue = () =>
    issueCredential({ format, issuer, subjectId: holder.id, type: 'MembershipCredential', subject, now });

  it('credential', async () => {
    const credential = decode((await issue()).text);
    const result = await verifiable.credential.verify({ ...common, credential, format: [`vc${suffix}`] });
    expect(result).toMatchObject({ verified: true });
  });

  it('credential without checkStatus, unless it is revocable JSON-LD', async () => {
    const verified = async (revocable: boolean) => {
      const options = {
        format,
        issuer,
        subjectId: holder.id,
        type: 'MembershipCredential',
        subject,
        now,
        revocable,
      };
      const credential = decode((await issueCredential(options)).text);
      const check = { ...common, checkStatus: undefined, credential, format: [`vc${suffix}`] };
      return (await verifiable.credential.verify(check).catch(() => ({ verified: false }))).verified;
    };
    expect([await verified(false), await verified(true)]).toEqual([true, format === 'jwt']);
  });

  it('presentation', async () => {
    const credentials = [(await issue()).text];
    const { text } = await createPresentation({
      format,
      holder,
      credentials,
      audience: 'club.example',
      nonce: 'n',
      now,
    });
    const result = await verifiable.presentation.verify({
      ...common,
      presentation: decode(text),
      format: [`vp${suffix}`],
      challenge: 'n',
      domain: 'club.example',
    });
    expect(result).toMatchObject({ verified: true });
  });
});
