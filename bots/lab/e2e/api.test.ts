import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { base58 } from '@scure/base';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { createPresentation, issueCredential, signerFor } from '../../../protocol/credentials/index.js';
import { generateKey } from '../../../protocol/keys.js';
import { connect } from '../../runtime/postgres/connect.js';
import { bin, ofage } from './support/cli.js';
import { createDatabase } from './support/database.js';

const API_KEY = randomBytes(16).toString('hex');
const passphrase = 'crème brûlée 100%';
const audience = 'did:web:verifier.example';
const membership = { organization_name: 'Secret Chess Club', start_date: '2026-01-01', role: '' };
const secrets = [
  API_KEY,
  passphrase,
  encodeURIComponent(passphrase),
  membership.organization_name,
  'v4.public',
];
const succeeded = new Set<string>();

let child: ChildProcess;
let output = '';
let cwd: string;
let url: string;
let DATABASE_URL: string;
let issuer: any;
let holder: any;

async function send(method: string, path: string, body?: unknown, headers: object = {}) {
  const response = await fetch(url + path, {
    method,
    headers: { authorization: `Bearer ${API_KEY}`, ...headers },
    body: typeof body === 'object' ? JSON.stringify(body) : (body as string),
  });
  if (response.ok) succeeded.add(`${method} ${path.split('?')[0]}`);
  const json: any = await response.json();
  secrets.push(...[json.private_key_base58, json.private_key].filter(Boolean));
  return { ...json, http: response.status, retryAfter: response.headers.get('retry-after') };
}
const get = (path: string, headers?: object) => send('GET', path, undefined, headers);
const post = (path: string, body?: unknown) => send('POST', path, body);

async function sql(query: string, values: unknown[] = []) {
  const client = await connect(DATABASE_URL);
  return (await client.query(query, values).finally(() => client.end())).rows;
}

const parties = () => ({
  issuer_did: issuer.did,
  issuer_private_key_base58: issuer.private_key_base58,
  subject_did: holder.did,
});
const issue = (changes = {}) =>
  post('/v1/credentials', { ...parties(), credential_type: 4, membership, ...changes });
const present = async (nonce: string, token?: string) =>
  (
    await post('/v1/presentations', {
      holder_did: holder.did,
      holder_private_key_base58: holder.private_key_base58,
      credential_tokens: [token ?? (await issue()).credential_token],
      audience_did: audience,
      nonce,
    })
  ).presentation_token;
const verify = (presentation_token: string, more = {}) =>
  post('/v1/presentations/verify', { presentation_token, ...more });

beforeAll(async () => {
  cwd = await mkdtemp(join(tmpdir(), 'ofage-api-'));
  DATABASE_URL = await createDatabase();
  // The bots' key is not valid, so reading it would stop the command.
  const env = { API_KEY, DATABASE_URL, PORT: '0', LOG_LEVEL: 'debug', PROVIDER_DATA_KEY: '!' };
  child = spawn(process.execPath, ['--max-old-space-size=128', bin, 'api'], { cwd, env });
  for (const stream of [child.stdout!, child.stderr!]) stream.on('data', (chunk) => (output += chunk));
  await vi.waitFor(() => expect(output).toMatch(/ready.* http:\/\/127\.0\.0\.1:\d+\n/), 45_000);
  url = output.match(/http:\S+/)![0];
  [issuer, holder] = await Promise.all([post('/v1/did'), post('/v1/did', {})]);
});

afterAll(async () => {
  child?.kill();
  await rm(cwd, { recursive: true, force: true });
});

test('many tiny items and deep nesting are refused before they fill the heap', async () => {
  const many = (count: number) => `[${'{},'.repeat(count)}{}]`;
  const wallet = (text: string) => ({ passphrase, encrypted_data: Buffer.from(text).toString('base64') });
  for (const [path, body, code] of [
    ['/v1/wallets/import', many(3_700_000), 'request_invalid'],
    ['/v1/wallets/import', '['.repeat(11_000_000), 'request_invalid'],
    ['/v1/wallets/import', wallet(many(2_700_000)), 'wallet_damaged'],
    ['/v1/wallets/import', wallet(`{"credentials":${many(120_000)}}`), 'wallet_damaged'],
    ['/v1/presentations', `{"credential_tokens":${many(340_000)}}`, 'request_invalid'],
  ] as const)
    expect(await post(path, body)).toMatchObject({ code });
});

describe('requests', () => {
  test('the command needs a long enough key', async () => {
    for (const env of [{}, { API_KEY: 'short' }])
      expect(await ofage(['api'], { env })).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('API_KEY'),
      });
  });

  test('the key goes in either header', async () => {
    const path = `/v1/did/${issuer.did}`;
    expect(await get(path, { authorization: '', 'x-api-key': API_KEY })).toMatchObject({ http: 200 });
    for (const authorization of ['', 'Bearer wrong', API_KEY])
      expect(await get(path, { authorization })).toMatchObject({ http: 401, code: 'api_key_invalid' });
  });

  test('a chunked body is read, up to the limit', async () => {
    for (const [size, status] of [
      [10, 200],
      [2 ** 20 + 1, 413],
    ] as const) {
      const body = new Blob(['{}'.padEnd(size)]).stream();
      const init = { method: 'POST', headers: { 'x-api-key': API_KEY }, body, duplex: 'half' as const };
      expect((await fetch(`${url}/v1/did`, init)).status).toBe(status);
    }
  });

  test('bad ones are answered with a code and the cause', async () => {
    for (const body of [
      '{',
      '[]',
      `{"a":${'['.repeat(50_000)}${']'.repeat(50_000)}}`,
      { public_key_base58: 1 },
    ])
      expect(await post('/v1/did', body)).toMatchObject({ http: 400, code: 'request_invalid' });
    expect((await issue({ subject_did: '' })).message).toContain('subject_did');
    expect(await get('/v1/nothing')).toMatchObject({ http: 404, code: 'not_found' });
    expect(await get('/v1/credentials/%00/status')).toMatchObject({ http: 404, code: 'credential_unknown' });
    for (const id of ['nope', randomUUID()])
      expect(await get(`/v1/wallets/${id}`)).toMatchObject({ http: 404, code: 'wallet_not_found' });
    expect(await post('/v1/did', ' '.repeat(2 ** 20 + 1))).toMatchObject({
      http: 413,
      code: 'body_too_large',
    });
  });
});

test('DIDs', async () => {
  const { did, public_key_base58, did_document } = issuer;
  const again = await post('/v1/did', { public_key_base58 });
  expect([again.did, again.private_key_base58]).toEqual([did, undefined]);
  expect(await get(`/v1/did/${did}`)).toMatchObject({ did, public_key_base58 });
  expect(await get(`/v1/did/${encodeURIComponent(did)}/document`)).toMatchObject({ did_document });
  expect(did_document.verification_method).toMatchObject([{ controller: did, public_key_base58 }]);
  expect(await get(`/v1/did/${audience}`)).toMatchObject({ http: 400, code: 'key_unknown' });
});

describe('credentials', () => {
  test.each([
    [
      'CREDENTIAL_TYPE_IDENTITY',
      { identity: { given_name: 'A', family_name: 'B', date_of_birth: '2000-01-02' } },
      { dateOfBirth: '2000-01-02' },
    ],
    [2, { education: { institution_name: 'U', credits_earned: 3 } }, { creditsEarned: 3 }],
    [
      3,
      { employment: { employer_name: 'E', job_title: 'J', start_date: '2020' } },
      { currentEmployee: false },
    ],
  ])('of type %s', async (credential_type, subject, credential_subject) => {
    const { credential_token } = await issue({ credential_type, membership: undefined, ...subject });
    expect(await post('/v1/credentials/verify', { credential_token })).toMatchObject({
      valid: true,
      unchecked: [],
      credential_subject,
    });
  });

  test('a key must belong to the DID named, and may be a bare seed', async () => {
    const seed = base58.encode(base58.decode(issuer.private_key_base58).slice(0, 32));
    const { credential_token } = await issue({ issuer_private_key_base58: seed });
    for (const key of [holder.private_key_base58, '0', 'abc'])
      expect(await issue({ issuer_private_key_base58: key })).toMatchObject({
        http: 400,
        code: 'key_invalid',
      });
    const body = { credential_token, issuer_public_key_base58: holder.public_key_base58 };
    expect(await post('/v1/credentials/verify', body)).toMatchObject({ valid: false, code: 'key_invalid' });
    for (const credential_type of [0, 1])
      expect(await issue({ credential_type })).toMatchObject({ http: 400 });
  });

  test('are registered, listed and revoked', async () => {
    const { credential_id, credential_token } = await issue();
    const path = `/v1/credentials/${credential_id}`;
    expect(await get(`${path}/status`)).toMatchObject({ status: 'active', issuer_did: issuer.did });
    const { revoked_at } = await post(`${path}/revoke`, { reason: 'left' });
    const entry = expect.objectContaining({ credential_id, status: 'revoked', revoked_at });
    for (const by of [`issuer/${issuer.did}`, `subject/${holder.did}`])
      expect((await get(`/v1/credentials/${by}`)).credentials).toContainEqual(entry);
    expect(await post('/v1/credentials/verify', { credential_token })).toMatchObject({
      valid: false,
      is_revoked: true,
      revocation_reason: 'left',
    });
    expect(await verify(await present('n', credential_token), { verify_credentials: false })).toMatchObject({
      valid: false,
      credential_results: [{ index: 0, code: 'revoked' }],
    });
  });

  test('an unregistered one is reported, or refused on request', async () => {
    const { credential_id, credential_token } = await issue();
    await sql('DELETE FROM credentials.registry WHERE id = $1', [credential_id]);
    const check = (check_revocation: boolean) =>
      post('/v1/credentials/verify', { credential_token, check_revocation });
    expect(await check(false)).toMatchObject({ valid: true, unchecked: ['revocation'] });
    expect(await check(true)).toMatchObject({ valid: false, code: 'status_unavailable' });
  });
});

describe('presentations', () => {
  test('are compared with what the verifier expects', async () => {
    const token = await present('mine');
    expect(
      await verify(token, {
        expected_audience: audience,
        expected_nonce: 'mine',
        holder_public_key_base58: holder.public_key_base58,
        issuer_public_keys: { [issuer.did]: issuer.public_key_base58 },
      }),
    ).toMatchObject({ valid: true, unchecked: [], holder_did: holder.did, credential_count: 1 });
    expect(await verify(token)).toMatchObject({ valid: true, unchecked: ['audience', 'nonce'] });
    expect(await verify(token, { expected_audience: 'x' })).toMatchObject({ code: 'audience_mismatch' });
    expect(await verify(token, { expected_nonce: 'x' })).toMatchObject({ code: 'nonce_mismatch' });
    for (const more of [{ expected_nonce: '' }, { expected_audience: '' }, { nonce: 'x' }])
      expect(await verify(token, more)).toMatchObject({ http: 400 });
    const strangers = (await issue({ subject_did: issuer.did })).credential_token;
    expect(await verify(await present('n', strangers))).toMatchObject({ code: 'holder_mismatch' });
  });

  test('an issued nonce works once, for five minutes', async () => {
    const { nonce, expires_at } = await post('/v1/presentations/challenge', { verifier_did: audience });
    expect((Date.parse(expires_at) - Date.now()) / 60_000).toBeCloseTo(5, 0);
    const token = await present(nonce);
    expect(await verify(token, { expected_audience: 'x' })).toMatchObject({ valid: false });
    const verdicts = await Promise.all([1, 2, 3].map(() => verify(token, { expected_nonce: nonce })));
    expect(verdicts.map(({ code }) => code).sort()).toEqual(['nonce_used', 'nonce_used', undefined]);

    const late = await present((await post('/v1/presentations/challenge')).nonce);
    await sql(`UPDATE credentials.challenges SET "expiresAt" = now() - interval '1 second'`);
    expect(await verify(late)).toMatchObject({ code: 'nonce_expired' });
    await post('/v1/presentations/challenge');
    expect(await verify(token)).toMatchObject({ code: 'nonce_expired' });
  });

  test('the second spelling is answered in its envelope', async () => {
    const made = await post('/v1/presentations', {
      holder_did: holder.did,
      holder_private_key: Buffer.from(base58.decode(holder.private_key_base58)).toString('base64'),
      credentials: [(await issue()).credential_token],
      audience,
      nonce: 'n',
    });
    expect(made).toMatchObject({ http: 201, status: 'success', data: { credentials_count: 1 } });
    const check = (more = {}) =>
      post('/v1/presentations/verify', {
        presentation: made.data.presentation,
        audience,
        nonce: 'n',
        ...more,
      });
    const credentials = [
      { credential_type: 'MembershipCredential', revoked: false, claims: { activeMember: false } },
    ];
    expect(await check()).toMatchObject({ http: 200, data: { valid: true, nonce_valid: true, credentials } });
    expect(await check({ audience: 'x' })).toMatchObject({
      http: 200,
      data: { valid: false, expected_audience: 'x', actual_audience: audience },
    });
    expect(await check({ presentation: 'junk' })).toMatchObject({ http: 400, status: 'error' });
  });
});

describe("what Veriglob's clients send", () => {
  const [abroad, rival] = [signerFor(generateKey()), signerFor(generateKey())];
  const foreign = (changes = {}) =>
    issueCredential({
      format: 'paseto',
      issuer: abroad,
      subjectId: holder.did,
      type: 'Badge',
      subject: {},
      now: new Date(),
      ...changes,
    });
  const enter = (credential_token: string, more = {}) =>
    post('/v1/credentials/register', { credential_token, ...more });
  const revoke = (id = '') => post(`/v1/credentials/${encodeURIComponent(id)}/revoke`, { reason: 'lost' });
  const check = async (token: string) =>
    (
      await post('/v1/presentations/verify', {
        presentation: await present('n', token),
        audience,
        nonce: 'n',
        verify_credentials: true,
        check_revocation: true,
      })
    ).data;

  test('a credential from elsewhere passes once registered, and stays revoked', async () => {
    const { id, text } = await foreign();
    expect(await check(text)).toMatchObject({ code: 'status_unavailable' });
    expect(await enter(text)).toMatchObject({ status: 'active', issuer_did: abroad.id });
    expect(await check(text)).toMatchObject({ valid: true, unchecked: [] });
    expect(await revoke(id)).toMatchObject({ success: true });
    expect(await enter(text)).toMatchObject({ status: 'revoked' });
    const again = await ofage(['credential', 'register', '-', '--json'], {
      env: { DATABASE_URL },
      input: text,
    });
    expect(JSON.parse(again.stdout)).toMatchObject({ status: 'revoked' });
    expect(await post('/v1/credentials/verify', { credential_token: text })).toMatchObject({
      code: 'revoked',
      revocation_reason: 'lost',
    });
    const ours = await issue();
    await revoke(ours.credential_id);
    expect(await enter(ours.credential_token)).toMatchObject({ status: 'revoked' });
  });

  test("an id that two issuers use gives neither a hold on the other's credential", async () => {
    const { id, text } = await foreign();
    const twin = await enter((await foreign({ id, issuer: rival })).text);
    expect(await check(text)).toMatchObject({ code: 'status_unavailable' });
    const real = await enter(text);
    expect(await revoke(id)).toMatchObject({ code: 'credential_id_taken' });
    expect(await revoke('%')).toMatchObject({ code: 'credential_unknown' });
    expect(await revoke(twin.credential_id)).toMatchObject({ success: true });
    expect(await check(text)).toMatchObject({ valid: true });
    await revoke(real.credential_id);
    expect(await check(text)).toMatchObject({ code: 'revoked' });

    const ours = await issue();
    await revoke((await enter((await foreign({ id: ours.credential_id })).text)).credential_id);
    expect(await check(ours.credential_token)).toMatchObject({ valid: true });
  });

  test('only a revocable credential whose issuer is proved can be registered', async () => {
    const named = await foreign({ issuer: { ...rival, id: 'did:web:club.example' } });
    const { public_key_base58 } = await get(`/v1/did/${rival.id}`);
    expect(await enter(named.text, { issuer_public_key_base58: public_key_base58 })).toMatchObject({
      http: 400,
      code: 'key_unknown',
    });
    expect(await enter((await foreign({ revocable: false })).text)).toMatchObject({
      code: 'status_unsupported',
    });
    const { text } = await foreign({ format: 'jwt' });
    expect(await enter(text.replace(/[^.]+$/, 'A'.repeat(86)))).toMatchObject({ code: 'signature_invalid' });
  });

  test("the wallet's answer is taken as it is, if it names its holder truly", async () => {
    const now = new Date();
    const options = { format: 'paseto', holder: rival, audience, nonce: 'n', now } as const;
    const { text } = await createPresentation({ ...options, credentials: [] });
    const answer = { requestId: 'r-1', presentationToken: text, holderDid: rival.id };
    expect(await post('/v1/presentations/verify', answer)).toMatchObject({
      valid: true,
      unchecked: ['audience', 'nonce'],
    });
    expect(await post('/v1/presentations/verify', { ...answer, holderDid: abroad.id })).toMatchObject({
      valid: false,
      code: 'holder_mismatch',
    });
  });

  test.each([
    ['employment', { employer: 'Mill', position: 'Baker' }, { employer: 'Mill', position: 'Baker' }],
    ['employment', { employer_name: 'Mill', job_title: 'Baker' }, { employer: 'Mill', jobTitle: 'Baker' }],
    ['education', { institution: 'Poly', degree: 'BA' }, { institution: 'Poly' }],
    ['membership', { organization_name: 'Choir' }, { organizationName: 'Choir' }],
  ])('%s as %j', async (credential_type, subject, claims) => {
    const issued = await issue({ credential_type, membership: undefined, [credential_type]: subject });
    expect(issued).toMatchObject({ http: 200 });
    expect(await check(issued.credential_token)).toMatchObject({ valid: true, credentials: [{ claims }] });
  });

  test('an employment still needs an employer', async () => {
    expect(await issue({ credential_type: 3, employment: { position: 'Baker' } })).toMatchObject({
      http: 400,
    });
  });
});

describe('wallets', () => {
  test('keep every concurrent write, and survive an export', async () => {
    const { private_key_base58, did } = holder;
    const { wallet_id } = await post('/v1/wallets', { passphrase, private_key_base58 });
    const path = `/v1/wallets/${wallet_id}`;
    const issued = await Promise.all(Array.from({ length: 7 }, () => issue()));
    await Promise.all(
      issued.map(({ credential_token }) =>
        post(`${path}/credentials`, { passphrase, credential_token, credential_type: 'club' }),
      ),
    );
    expect(await get(path)).toMatchObject({ did, credential_count: 7 });
    const query = `?passphrase=${encodeURIComponent(passphrase)}`;
    const header = { 'x-wallet-passphrase': Buffer.from(passphrase).toString('latin1') };
    expect((await get(`${path}/credentials${query}`)).credentials).toHaveLength(7);

    const one = `${path}/credentials/${issued[0].credential_id}`;
    expect((await get(one, header)).credential).toMatchObject({
      token: issued[0].credential_token,
      type: 'club',
      issuer_public_key: issuer.public_key_base58,
    });
    expect(await send('DELETE', one + query)).toMatchObject({ success: true });
    expect(await get(one, header)).toMatchObject({ http: 404, code: 'credential_not_found' });

    const { encrypted_data } = await post(`${path}/export`, { passphrase });
    const copy = await post('/v1/wallets/import', { encrypted_data, passphrase });
    expect(await post('/v1/wallets/open', { wallet_id: copy.wallet_id, passphrase })).toMatchObject({
      private_key_base58,
      credential_count: 6,
    });
    const rows = JSON.stringify(await sql('SELECT * FROM credentials.wallets'));
    for (const secret of secrets) expect(rows).not.toContain(secret);
  });

  test('allow five wrong passphrases, however they are sent', async () => {
    const { wallet_id } = await post('/v1/wallets', { passphrase });
    const open = (guess: string) => post('/v1/wallets/open', { wallet_id, passphrase: guess });
    const guesses = await Promise.all(Array.from({ length: 12 }, (_, index) => open(`guess ${index}`)));
    expect(guesses.map(({ http }) => http).sort()).toEqual([...Array(5).fill(401), ...Array(7).fill(429)]);
    expect(await open(passphrase)).toMatchObject({
      code: 'wallet_locked',
      retryAfter: expect.stringMatching(/^\d{3}$/),
    });
    await sql(`UPDATE credentials.wallets SET "failingSince" = now() - interval '16 minutes'`);
    expect(await open(passphrase)).toMatchObject({ http: 200 });
  });

  test('refuse more key derivations than can wait', async () => {
    const made = await Promise.all(Array.from({ length: 40 }, () => post('/v1/wallets', { passphrase })));
    expect(new Set(made.map(({ http, code }) => `${http} ${code}`))).toEqual(
      new Set(['200 undefined', '429 busy']),
    );
  });
});

test('zero knowledge', async () => {
  const keys = await post('/v1/zkp/bbs-keys');
  const claims = { age: 30, country: 'NL', name: 'Hidden Name' };
  const { zk_credential, credential_id } = await post('/v1/zkp/credentials', {
    ...parties(),
    bbs_private_key: keys.private_key,
    credential_type: 'identity',
    claims,
  });
  const { nonce: challenge } = await post('/v1/zkp/nonce');
  const over = (value: number) => ({ attribute_name: 'age', predicate_type: 'greater_than', value });
  const among = { attribute_name: 'country', predicate_type: 4, value_set: ['NL', 'BE'] };
  const prove = (more: object) => post('/v1/zkp/presentations', { zk_credential, challenge, ...more });
  const check = ({ presentation }: any, more = {}) =>
    post('/v1/zkp/presentations/verify', { presentation, bbs_public_key: keys.public_key, ...more });

  const proof = await prove({ predicates: [over(17), among], domain: 'a.example' });
  expect(await check(proof, { challenge: 'other' })).toMatchObject({ http: 200, valid: false });
  expect(await check(proof, { domain: 'b.example' })).toMatchObject({ http: 200, valid: false });
  expect(await check(proof, { predicates: [over(20), among] })).toMatchObject({ code: 'predicate_mismatch' });
  const verdict = await check(proof, { challenge, domain: 'a.example' });
  expect(verdict).toMatchObject({
    valid: true,
    unchecked: ['expiry', 'revocation'],
    predicate_results: { 'age greater_than 17': true },
  });
  for (const hidden of [holder.did, credential_id, claims.name, 'v4.public'])
    expect(JSON.stringify([proof, verdict])).not.toContain(hidden);
  expect(await check(proof)).toMatchObject({ code: 'nonce_used' });
  expect(await prove({ predicates: [over(30)] })).toMatchObject({ http: 400, code: 'statement_false' });

  const open = await prove({
    challenge: 'mine',
    revealed_attributes: ['holder_did', 'credential_id', 'expires_at'],
  });
  expect(await check(open)).toMatchObject({
    holder_did: holder.did,
    credential_id,
    unchecked: ['challenge', 'domain'],
  });
  await post(`/v1/credentials/${credential_id}/revoke`);
  expect(await check(open)).toMatchObject({ valid: false, code: 'revoked' });
});

describe('what protobuf clients expect', () => {
  test('a wallet is deleted only with its passphrase', async () => {
    const path = `/v1/wallets/${(await post('/v1/wallets', { passphrase })).wallet_id}`;
    expect(await send('DELETE', `${path}?passphrase=wrong`)).toMatchObject({ http: 401 });
    expect(await get(path)).toMatchObject({ http: 200 });
    expect(await send('DELETE', `${path}?passphrase=${encodeURIComponent(passphrase)}`)).toMatchObject({
      success: true,
    });
    expect(await get(path)).toMatchObject({ http: 404 });
  });

  test('a list says when there is more, and gives it', async () => {
    const { did } = await post('/v1/did');
    for (let count = 0; count < 3; count++) await issue({ subject_did: did });
    const path = `/v1/credentials/subject/${did}`;
    const first = await get(`${path}?page_size=2`);
    const second = await get(`${path}?pageSize=2&pageToken=${first.next_page_token}`);
    expect([first.credentials.length, second.next_page_token]).toEqual([2, undefined]);
    expect([...first.credentials, ...second.credentials]).toEqual((await get(path)).credentials);
    expect(await get(`${path}?page_token=other`)).toMatchObject({ http: 400 });
  });

  test('fields may be in camelCase, but not in both spellings', async () => {
    const { credential_token } = await post('/v1/credentials', {
      issuerDid: issuer.did,
      issuerPrivateKeyBase58: issuer.private_key_base58,
      subjectDid: holder.did,
      credentialType: 4,
      membership: { organizationName: 'Club', startDate: '2026-01-01', activeMember: true },
    });
    expect(await post('/v1/credentials/verify', { credentialToken: credential_token })).toMatchObject({
      credential_subject: { organizationName: 'Club', activeMember: true },
    });
    expect(await verify(await present('n-1'), { expectedNonce: 'n-2' })).toMatchObject({
      code: 'nonce_mismatch',
    });
    expect((await issue({ subjectDid: issuer.did })).message).toContain('two spellings');
  });

  test('a base58 key in the base64 field is called that', async () => {
    const body = {
      holder_did: holder.did,
      holder_private_key: holder.private_key_base58,
      credentials: ['x'],
      audience,
    };
    expect((await post('/v1/presentations', body)).message).toContain('is in base58');
  });
});

describe('after all that', () => {
  test('the OpenAPI document lists exactly the routes served, and each was used', async () => {
    const document: any = await (await fetch(`${url}/openapi.json`)).json();
    expect(JSON.parse((await ofage(['api', '--openapi'])).stdout)).toEqual(document);
    const listed = Object.entries<object>(document.paths).flatMap(([path, methods]) =>
      Object.keys(methods).map(
        (method) => new RegExp(`^${method.toUpperCase()} ${path.replace(/\{\w+\}/g, '[^/]+')}$`),
      ),
    );
    expect(listed).toHaveLength(28);
    expect(listed.filter((route) => ![...succeeded].some((used) => route.test(used)))).toEqual([]);
    expect([...succeeded].filter((used) => !listed.some((route) => route.test(used)))).toEqual([]);
  });

  test('it stops cleanly, and has printed no secret', async () => {
    child.kill('SIGTERM');
    expect(await once(child, 'close')).toEqual([0, null]);
    expect(output).not.toContain('failed');
    for (const secret of secrets) expect(output).not.toContain(secret);
  });
});
