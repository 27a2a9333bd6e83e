import { Socket } from 'node:net';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { outcomeOf } from '../../bots/lab/e2e/support/outcome.js';
import { generateKey } from '../keys.js';
import { signerFor } from './did.js';
import { createPresentation, issueCredential, signDocument } from './issue.js';
import { signJsonLd } from './json-ld.js';
import { CREDENTIALS_V1, ISSUER_VOCABULARY, JWS_2020 } from './json-ld-contexts.js';
import { verifyCredential, verifyPresentation } from './verify.js';

const now = new Date('2027-01-01T00:00:00Z');
const issuer = signerFor(generateKey());
const CRED = 'https://www.w3.org/2018/credentials#';
const VOCAB = ISSUER_VOCABULARY['@vocab'];
const subject = { inactive: true, strikes: 0 };
const { text } = await issueCredential({
  format: 'json-ld',
  issuer,
  subjectId: issuer.id,
  type: 'Badge',
  subject,
  now,
});

const connect = vi.spyOn(Socket.prototype, 'connect');
const fetched = vi.spyOn(globalThis, 'fetch');
beforeEach(() => {
  for (const spy of [connect, fetched]) {
    spy.mockImplementation(() => {
      throw new Error('No network call is allowed.');
    });
  }
});
afterEach(() => expect([...connect.mock.calls, ...fetched.mock.calls]).toEqual([]));

function move(from: any, name: string, to: any, newName = name, wrap = (value: unknown) => value) {
  to[newName] = wrap(from[name]);
  delete from[name];
}

const EDITS: [string, string, (vc: any, claims: any) => unknown][] = [
  ['changes nothing', 'ok', () => {}],
  ['adds a claim', 'signature_invalid', (_, claims) => Object.assign(claims, { over18: true })],
  ['drops the expiry', 'signature_invalid', (vc) => delete vc.expirationDate],
  ['drops the vocabulary', 'malformed', (vc) => vc['@context'].pop()],
  [
    'adds a remote context',
    'context_unknown',
    (vc) => vc['@context'].splice(1, 0, 'https://example.invalid/v1'),
  ],
  [
    'aliases a claim',
    'context_unknown',
    (vc, claims) => {
      vc['@context'][2].over18 = `${VOCAB}inactive`;
      move(claims, 'inactive', claims, 'over18');
    },
  ],
  [
    'moves a prefix into the vocabulary',
    'context_unknown',
    (vc) => Object.assign(vc['@context'][2], { '@vocab': `${VOCAB}in` }),
  ],
  ['nests a context', 'malformed', (_, claims) => Object.assign(claims, { '@context': {} })],
  [
    'hides the expiry under its IRI',
    'malformed',
    (vc) =>
      move(vc, 'expirationDate', vc, `${CRED}expirationDate`, (value) => ({
        '@value': value,
        '@type': 'xsd:dateTime',
      })),
  ],
  [
    'hides the status under a prefix',
    'malformed',
    (vc) => move(vc, 'credentialStatus', vc, 'cred:credentialStatus'),
  ],
  ['hides a type under its IRI', 'malformed', (vc) => vc.type.splice(1, 1, `${VOCAB}Badge`)],
  [
    'hides a claim under @nest',
    'malformed',
    (_, claims) => move(claims, 'inactive', claims, '@nest', (inactive) => ({ inactive })),
  ],
  [
    'moves a claim to another object with the same id',
    'malformed',
    (vc, claims) => {
      vc.issuer = { id: vc.issuer };
      move(claims, 'inactive', vc.issuer);
    },
  ],
  ['adds a null', 'malformed', (_, claims) => Object.assign(claims, { over18: null })],
  ['adds an empty list', 'malformed', (_, claims) => Object.assign(claims, { over18: [] })],
  [
    'changes a number below what RDF keeps',
    'malformed',
    (_, claims) => Object.assign(claims, { strikes: 1e-7 }),
  ],
  [
    'uses another suite',
    'format_unsupported',
    (vc) => Object.assign(vc.proof, { type: 'Ed25519Signature2018' }),
  ],
];

it.each(EDITS)('a holder who %s gets %s', async (_, code, edit) => {
  const vc = JSON.parse(text);
  edit(vc, vc.credentialSubject);
  expect(await outcomeOf(verifyCredential(JSON.stringify(vc), { now }))).toBe(code);
});

it('checks the purpose of a proof', async () => {
  const { proof: _, ...vc } = JSON.parse(text);
  const credential = await signJsonLd(vc, { proofPurpose: 'authentication' }, issuer);
  expect(await outcomeOf(verifyCredential(credential, { now }))).toBe('signature_invalid');
  const made = await createPresentation({
    format: 'json-ld',
    holder: issuer,
    credentials: [text],
    audience: 'a',
    nonce: 'n',
    now,
  });
  const { proof: __, ...vp } = JSON.parse(made.text);
  const presentation = await signJsonLd(vp, { proofPurpose: 'assertionMethod' }, issuer);
  expect(await outcomeOf(verifyPresentation(presentation, { now }))).toBe('signature_invalid');
});

it("accepts Veriglob's name for the key", async () => {
  const { proof: _, ...vc } = JSON.parse(text);
  const named = async (name: string) =>
    outcomeOf(
      verifyCredential(await signJsonLd(vc, { verificationMethod: `${issuer.id}#${name}` }, issuer), { now }),
    );
  expect([await named('key-1'), await named('key-2')]).toEqual(['ok', 'signature_invalid']);
});

it('bounds the work of canonicalization', async () => {
  const vc = JSON.parse(text);
  const twin = { leaf: Array.from({ length: 12 }, () => ({})) };
  vc.credentialSubject.twins = [twin, twin];
  expect(await outcomeOf(verifyCredential(JSON.stringify(vc), { now }))).toBe('too_large');
});

describe("the caller's contexts", () => {
  const OWN = 'https://club.example/v1';
  const TERMS = 'https://club.example/terms#';
  const given = (more = {}) => ({ [OWN]: { '@context': { club: TERMS, banned: 'club:flag', ...more } } });
  const document = {
    '@context': [CREDENTIALS_V1, JWS_2020, OWN],
    type: ['VerifiableCredential'],
    issuer: issuer.id,
    issuanceDate: '2026-01-01T00:00:00Z',
    credentialSubject: { id: issuer.id, banned: true },
  };
  const sign = (changes = {}) =>
    signDocument({ format: 'json-ld', document, signer: issuer, now, contexts: given(), ...changes });

  it('count only in the call that is given them, also inside a presentation', async () => {
    const { text } = await sign();
    expect(await outcomeOf(verifyCredential(text, { now, contexts: given() }))).toBe('ok');
    expect(await outcomeOf(verifyCredential(text, { now }))).toBe('context_unknown');
    for (const format of ['json-ld', 'jwt'] as const) {
      const options = { holder: issuer, credentials: [text], audience: 'a', nonce: 'n', now };
      const made = await createPresentation({ format, contexts: given(), ...options });
      expect(await outcomeOf(verifyPresentation(made.text, { now, contexts: given() }))).toBe('ok');
      expect(await outcomeOf(verifyPresentation(made.text, { now }))).toBe('context_unknown');
    }
  });

  it('do not let a holder move a claim out of the subject, leaving a link', async () => {
    const contexts = given({
      employer: { '@id': 'club:employer', '@type': '@id' },
      since: { '@id': 'club:since', '@type': 'http://www.w3.org/2001/XMLSchema#dateTime' },
    });
    const employer = { id: issuer.id, banned: true };
    const credentialSubject = { id: 'did:example:kim', employer, since: document.issuanceDate };
    const vc = JSON.parse((await sign({ contexts, document: { ...document, credentialSubject } })).text);
    const outcome = () => outcomeOf(verifyCredential(JSON.stringify(vc), { now, contexts }));
    expect(await outcome()).toBe('ok');
    vc.issuer = employer;
    for (const link of [issuer.id, [issuer.id]]) {
      vc.credentialSubject.employer = link;
      expect(await outcome()).toBe('malformed');
    }
  });

  const nested = (depth: number): object =>
    depth ? { a: { '@id': 'club:a', '@context': nested(depth - 1) } } : {};
  it.each([
    ['replace a built-in context', { ...given(), [JWS_2020]: { '@context': {} } }, 'context_unknown'],
    ['redefine a built-in term', given({ issuer: 'club:issuer' }), 'context_unknown'],
    ['do so in a scope', given({ a: { '@id': 'club:a', '@context': { id: 'club:id' } } }), 'context_unknown'],
    ['rename a built-in term', given({ until: `${CRED}expirationDate` }), 'context_unknown'],
    ['do so through a prefix', given({ until: 'cred:expirationDate' }), 'context_unknown'],
    ['give a claim two names', given({ praised: `${TERMS}flag` }), 'context_unknown'],
    ['rename a keyword', given({ extra: '@nest' }), 'context_unknown'],
    ['drop a term', given({ note: null }), 'context_unknown'],
    ['leave keys unsigned', given({ a: { '@id': 'club:a', '@container': '@index' } }), 'context_unknown'],
    [
      'let false pass for "false"',
      given({ a: { '@id': 'club:a', '@type': 'xsd:boolean' } }),
      'context_unknown',
    ],
    [
      'let 5 pass for "5 million"',
      given({ a: { '@id': 'club:a', '@type': 'xsd:double' } }),
      'context_unknown',
    ],
    ['rename "type"', given({ kind: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#type' }), 'context_unknown'],
    ['import a context', given({ '@import': 'https://example.invalid/v1' }), 'context_unknown'],
    ['link to a context', { [OWN]: { '@context': 'https://example.invalid/v1' } }, 'context_unknown'],
    ['be long', given({ a: `club:${'a'.repeat(70_000)}` }), 'too_large'],
    ['be deep', given(nested(9)), 'too_large'],
  ])('cannot %s', async (_, contexts, code) => {
    expect(await outcomeOf(sign({ contexts }))).toBe(code);
  });

  it.each<(typeof EDITS)[number]>([
    ['adds an undefined claim', 'malformed', (_, claims) => Object.assign(claims, { over18: true })],
    ['respells an id', 'malformed', (_, claims) => Object.assign(claims, { id: 'club:7' })],
    [
      'renames a claim through a vocabulary',
      'context_unknown',
      (vc, claims) => {
        vc['@context'][2] = { '@vocab': TERMS };
        move(claims, 'banned', claims, 'flag');
      },
    ],
  ])('a holder who %s gets %s', async (_, code, edit) => {
    const vc = JSON.parse((await sign()).text);
    edit(vc, vc.credentialSubject);
    expect(await outcomeOf(verifyCredential(JSON.stringify(vc), { now, contexts: given() }))).toBe(code);
  });

  it.each([
    ['an undefined claim', { document: { ...document, note: 'x' } }, 'malformed'],
    ['a signed document', { document: { ...document, proof: {} } }, 'malformed'],
    [
      'a presentation with no nonce',
      { document: { ...document, type: 'VerifiablePresentation' } },
      'malformed',
    ],
    ['a credential with a nonce', { nonce: 'n' }, 'malformed'],
    ["another issuer's document", { signer: signerFor(generateKey()) }, 'key_invalid'],
    ['a PASETO', { format: 'paseto' }, 'format_unsupported'],
  ])('signing refuses %s', async (_, changes, code) => {
    expect(await outcomeOf(sign(changes))).toBe(code);
  });
});
