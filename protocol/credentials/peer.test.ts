import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { generateKey } from '../keys.js';
import { keyIdOf, resolveDid, signerFor } from './did.js';
import { createPresentation, issueCredential, signDocument } from './issue.js';
import { CREDENTIALS_V1, JWS_2020, loadContext } from './json-ld-contexts.js';
import { verifyCredential, verifyPresentation } from './verify.js';

// vc.js loads only with `ky` 0.25 at the top of node_modules, which is why that is a dev dependency.
const require = createRequire(import.meta.url);
const { verifiable } = require('@transmute/vc.js');
const { JsonWebKey, JsonWebSignature } = require('@transmute/json-web-signature');
const security = require('@transmute/security-context');

const issuer = signerFor(generateKey());
const holder = signerFor(generateKey());

const GUILD = 'https://guild.example/v1';
const contexts = {
  [GUILD]: {
    '@context': {
      '@version': 1.1,
      id: '@id',
      guild: 'https://guild.example/terms#',
      craft: 'guild:trade',
      Mastery: { '@id': 'guild:Mastery', '@context': { hall: { '@id': 'guild:hall', '@type': '@id' } } },
    },
  },
};

async function documentLoader(url: string) {
  if (url === GUILD) return { documentUrl: url, document: structuredClone(contexts[url]) };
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

describe.each([
  ['jwt', '-jwt', (text: string) => text],
  ['json-ld', '', JSON.parse],
] as const)('a document that the caller wrote, as %s', (format, suffix, decode) => {
  const now = new Date();
  const key = {
    id: keyIdOf(issuer.id),
    type: 'JsonWebKey2020',
    controller: issuer.id,
    publicKeyJwk: issuer.key.publicKey.object.export({ format: 'jwk' }),
    privateKeyJwk: issuer.key.object.export({ format: 'jwk' }),
  };
  const bare = {
    '@context': [CREDENTIALS_V1, JWS_2020],
    id: 'https://guild.example/papers/7',
    type: ['VerifiableCredential'],
    issuer: { id: issuer.id },
    issuanceDate: '2019-05-06T07:08:09Z',
    credentialSubject: { id: holder.id },
  };
  const extended = {
    ...bare,
    '@context': [...bare['@context'], GUILD],
    type: [...bare.type, 'Mastery'],
    hall: 'https://guild.example/halls/2',
    credentialSubject: { id: holder.id, craft: 'cooper' },
  };
  const empty = { '@context': bare['@context'], type: ['VerifiablePresentation'], holder: { id: issuer.id } };

  describe.each([
    ['a bare credential', 'credential', 'vc', bare],
    ["a credential with the caller's context", 'credential', 'vc', extended],
    ['an empty presentation with no audience', 'presentation', 'vp', empty],
  ])('%s', (_, kind, short, document) => {
    const common = { documentLoader, format: [short + suffix], challenge: 'c-9' };
    const options = { now, contexts, ...(kind === 'presentation' && { nonce: 'c-9' }) };
    const verify = kind === 'credential' ? verifyCredential : verifyPresentation;

    it('goes from us to vc.js', async () => {
      const { text } = await signDocument({ format, document, signer: signerFor(key), ...options });
      const check = { ...common, [kind]: decode(text), suite: new JsonWebSignature() };
      expect(await verifiable[kind].verify(check)).toMatchObject({ verified: true });
      expect(await verify(text, options)).toMatchObject({ kind, format });
    });

    it('goes from vc.js to us', async () => {
      const suite = new JsonWebSignature({ key: await JsonWebKey.from(key) });
      const [item] = (await verifiable[kind].create({ ...common, [kind]: structuredClone(document), suite }))
        .items;
      expect(await verify(format === 'jwt' ? item : JSON.stringify(item), options)).toMatchObject({ kind });
    });
  });
});
