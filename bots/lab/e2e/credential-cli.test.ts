import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { copyFile, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { issueAgePass } from '../../../protocol/credentials/age-pass.js';
import { signerFor } from '../../../protocol/credentials/did.js';
import { signJwt } from '../../../protocol/credentials/jwt.js';
import { openPresentation } from '../../../protocol/credentials/read.js';
import { generateKey } from '../../../protocol/keys.js';
import { decrypt, encrypt, passphraseKey } from '../../../protocol/wallet/cipher.js';
import { ofage, type RunOptions } from './support/cli.js';
import { createDatabase } from './support/database.js';
import { readShared, sharedDir } from './support/shared.js';

const PASSPHRASE = 'correct horse battery';
const CLAIMS = { organizationName: 'Chess Club', startDate: '2024-01-01', activeMember: true };
const BOUND = '--audience dns:shop.test --nonce n-1';
let cwd: string;
let database: Record<string, string>;
let issuer: string;
let holder: { did: string; phrase: string };

async function run(line: string, { env, input }: RunOptions = {}) {
  const result = await ofage(line.split(' '), { cwd, input, env: { WALLET_PASSPHRASE: PASSPHRASE, ...env } });
  return { ...result, json: result.stdout.startsWith('{') ? JSON.parse(result.stdout) : undefined };
}

async function done(line: string, options?: RunOptions) {
  const result = await run(`${line} --json`, options);
  expect(result.code, result.stderr).toBe(0);
  return result.json;
}

async function refused(line: string, options?: RunOptions) {
  const result = await run(`${line} --json`, options);
  expect(result.code, result.stderr).toBe(1);
  return result.json.code;
}

const typed = (...lines: string[]) => ({ env: { WALLET_PASSPHRASE: '' }, input: lines.join('\n') });
const issuing = () =>
  `credential issue --key issuer.json --type MembershipCredential --subject ${holder.did} --claims claims.json`;
const asking = () =>
  `credential request --type MembershipCredential --issuer ${issuer} --where activeMember=true ${BOUND}`;

/** The same wallet at the lowest cost that its format allows. Deriving the key is half of a command's time. */
async function cheapen(from: string, to: string) {
  const sealed = JSON.parse(await readFile(join(cwd, from), 'utf8'));
  const kdf = { ...sealed.kdf, N: 2 ** 14, p: 1 };
  const secret = decrypt(await passphraseKey(PASSPHRASE, sealed.kdf), sealed.seed)!;
  const seed = encrypt(await passphraseKey(PASSPHRASE, kdf), secret);
  await writeFile(join(cwd, to), JSON.stringify({ ...sealed, kdf, seed }));
}

/** A copy of the holder's empty wallet, with a credential of each format named. */
async function walletWith(name: string, ...formats: string[]) {
  await copyFile(join(cwd, 'cheap'), join(cwd, name));
  return Promise.all(
    formats.map(async (format) => {
      const { token } = await done(`${issuing()} --no-revocable --format ${format}`);
      return (await done(`wallet add - --wallet ${name}`, { input: token })).id;
    }),
  );
}

async function serve(answer: (body: unknown) => [number, object]) {
  const server = createServer(async (request, response) => {
    const [status, body] = answer(await json(request).catch(() => undefined));
    response.writeHead(status).end(JSON.stringify(body));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

beforeAll(async () => {
  cwd = await mkdtemp(join(tmpdir(), 'ofage-credential-'));
  database = { DATABASE_URL: await createDatabase() };
  await writeFile(join(cwd, 'claims.json'), `\uFEFF${JSON.stringify(CLAIMS)}`, 'utf16le');
  issuer = (await done('did create --out issuer.json')).did;
  holder = await done('wallet create --wallet empty', typed(PASSPHRASE));
  await cheapen('empty', 'cheap');
});
afterAll(() => rm(cwd, { recursive: true, force: true }));

test('a credential is issued, presented from a QR image, verified and revoked for good', async () => {
  const env = database;
  await copyFile(join(cwd, 'empty'), join(cwd, 'flow'));
  const { id } = await done(`${issuing()} --out member.txt`, { env });
  await done('wallet add member.txt --wallet flow');
  await done(`${asking()} --name Shop --qr request.png`);
  const present = 'wallet present request.png --wallet flow --out answer.txt';
  expect(await refused(present, typed(PASSPHRASE, 'n'))).toBe('consent_missing');
  expect(existsSync(join(cwd, 'answer.txt'))).toBe(false);
  const { stderr } = await run(present, typed(PASSPHRASE, 'y'));
  for (const text of ['Shop', 'organizationName: Chess', 'startDate: 2024-01-01', holder.did, id])
    expect(stderr).toContain(text);
  expect(stderr).not.toContain(PASSPHRASE);

  const verify = `credential verify answer.txt ${BOUND} --check-revocation`;
  expect(await done(verify, { env })).toMatchObject({
    valid: true,
    code: 'ok',
    holder: holder.did,
    unchecked: [],
    credentials: [{ issuer, subject: CLAIMS }],
  });
  expect(await refused('credential verify answer.txt --nonce n-2')).toBe('nonce_mismatch');
  expect(await refused(`credential verify member.txt ${BOUND}`)).toBe('audience_mismatch');

  await done(`credential revoke ${id} --reason left`, { env });
  expect(await done('credential register member.txt', { env })).toMatchObject({ status: 'revoked' });
  expect(await refused(verify, { env })).toBe('revoked');
  expect(await done(`credential status ${id}`, { env })).toMatchObject({ status: 'revoked', reason: 'left' });
  expect((await done(`credential list --subject ${holder.did}`, { env })).credentials).toMatchObject([
    { id },
  ]);
  expect((await done('credential verify answer.txt')).unchecked.sort()).toEqual([
    'audience',
    'nonce',
    'revocation',
  ]);

  // The issuer's own address is asked in place of the registry.
  const url = await serve(() => [200, { status: 'revoked' }]);
  const remote = { STATUS_ENDPOINTS: `${issuer}=${url}`, ALLOW_PRIVATE_ENDPOINTS: 'true' };
  expect(await refused(verify, { env: remote })).toBe('revoked');
  expect(existsSync(join(cwd, 'data'))).toBe(false);
});

test('the holder chooses among credentials of every format, added at the same time', async () => {
  const ids = await walletWith('many', 'paseto', 'jwt', 'json-ld');
  const { request } = await done(asking());
  await writeFile(join(cwd, 'request.txt'), request);
  const present = 'wallet present request.txt --wallet many';
  expect(await refused(`${present} --consent`)).toBe('choice_missing');
  expect(await refused(`${present} --consent --credential other`)).toBe('credential_not_found');
  expect(await refused(`${present} --consent --at 2099-01-01`)).toBe('expired');
  expect(await refused('wallet present - --wallet many', { input: request })).toBe('choice_missing');
  expect(await done(present, { input: '2\ny\n' })).toMatchObject({ sent: false });
  for (const id of ids) {
    const { presentation } = await done(`${present} --consent --credential ${id}`);
    expect(await done(`credential verify - ${BOUND}`, { input: presentation })).toMatchObject({
      valid: true,
    });
  }
});

test('the answer is posted to the callback after consent, and still given if that fails', async () => {
  await walletWith('posting', 'jwt');
  const posts: any[] = [];
  const url = await serve((body) => (posts.push(body) === 1 ? [200, {}] : [400, { message: 'Too late.' }]));
  const { request } = await done(`${asking()} --purpose Discount --callback-url ${url}/present`);
  const present = `wallet present ${request} --wallet posting`;
  const env = { ALLOW_PRIVATE_ENDPOINTS: 'true' };
  expect((await run(present, { env, input: 'n' })).stderr).toContain(`${url}/present`);
  expect(await refused(`${present} --consent`)).toBe('callback_failed');
  await done(`${present} --consent --no-send`, { env });
  expect(posts).toEqual([]);
  const { presentation, sent } = await done(`${present} --consent`, { env });
  expect([sent, posts]).toEqual([true, [{ presentation }]]);
  const failed = await run(`${present} --consent`, { env });
  expect(failed).toMatchObject({
    code: 1,
    stdout: `${posts[1].presentation}\n`,
    stderr: expect.stringContaining('Too late.'),
  });
});

test("all that a stranger's credential holds is shown, without control characters", async () => {
  const stranger = signerFor(generateKey());
  const credentialSubject = { ...CLAIMS, note: 'a\u001b[2J\u009b\u202e\nb' };
  const vc = {
    '@context': ['https://www.w3.org/2018/credentials/v1'],
    type: ['VerifiableCredential', 'MembershipCredential'],
    credentialSubject,
    evidence: 'passport 123',
  };
  const input = await signJwt({ iss: stranger.id, sub: holder.did, nbf: 1, vc }, stranger);
  await walletWith('odd');
  await done('wallet add - --wallet odd', { input });
  const { request } = await done(`${asking()} --issuer ${stranger.id}`);
  const { stderr } = await run('wallet present - --wallet odd', { input: request });
  expect(stderr).toMatch(/note: a \[2J b\n.*evidence: passport 123.*consent_missing/s);
  const verified = await run('credential verify -', { input });
  expect(verified.stdout.trim()).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(verified.json.subject).toMatchObject(credentialSubject);
});

test('a wallet comes back from a backup and its passphrase, or its phrase', async () => {
  const [id] = await walletWith('kept', 'paseto');
  await done('wallet export --wallet kept --out backup');
  const whole = { did: holder.did, credentialCount: 1 };
  expect(await done('wallet import backup --wallet imported')).toMatchObject(whole);
  const recovery = typed(holder.phrase, 'a new passphrase');
  expect(await done('wallet recover --wallet bare', recovery)).toMatchObject({
    ...whole,
    credentialCount: 0,
  });
  expect(await done('wallet recover --wallet full --backup backup', recovery)).toMatchObject(whole);
  await writeFile(join(cwd, 'secret'), 'a new passphrase\r\n');
  const full = '--wallet full --passphrase-file secret';
  expect((await done(`wallet get ${id} ${full}`)).token).toMatch(/^v4\.public\./);
  await done(`wallet remove ${id} ${full}`);
  expect(await done(`wallet list ${full}`)).toEqual({ credentials: [] });
});

test('an age pass verifies under its provider key only', async () => {
  const key = generateKey();
  const claims = { account: 'telegram:42', minAge: 18, assurance: 'reviewed' } as const;
  const { text: input } = await issueAgePass(claims, { providerDomain: 'id.test', key, now: new Date() });
  await writeFile(join(cwd, 'provider.jwk'), JSON.stringify(key.publicKey.object.export({ format: 'jwk' })));
  expect(await done('credential verify - --issuer-key provider.jwk', { input })).toMatchObject({
    issuer: 'dns:id.test',
  });
  expect(await refused('credential verify - --issuer-key issuer.json', { input })).toBe('signature_invalid');
  await refused('credential verify -', { input });
});

test('claims are tidied, and a stray name or an ambiguous date is refused', async () => {
  const line = `${issuing()} --no-revocable --claims -`;
  const claims = (change: object) => ({ input: JSON.stringify({ ...CLAIMS, ...change }) });
  const { token: input } = await done(line, claims({ organizationName: ' E\u0301checs\u00a0Club ' }));
  expect((await done('credential verify -', { input })).subject.organizationName).toBe('\u00c9checs Club');
  expect(await refused(line, claims({ startDate: '01/02/2024' }))).toBe('claims_invalid');
  expect(await refused(line, claims({ activemember: true }))).toBe('claims_invalid');
});

test('several credentials are asked for, and an optional one is shared only when chosen', async () => {
  await walletWith('several', 'paseto');
  const { token } = await done(
    `credential issue --key issuer.json --type Badge --subject ${holder.did} --claims claims.json --no-revocable`,
  );
  const { id } = await done('wallet add - --wallet several', { input: token });
  const { request } = await done(`${asking()} --purpose Entry --type Badge --optional --issuer ${issuer}`);
  const shared = async (flags: string, input?: string) => {
    const { presentation } = await done(`wallet present ${request} --wallet several${flags}`, { input });
    return openPresentation(presentation).document.credentials.map(({ types }) => types[1]);
  };
  expect(await shared(' --consent')).toEqual(['MembershipCredential']);
  expect(await shared(` --consent --credential ${id}`)).toEqual(['MembershipCredential', 'Badge']);
  expect(await shared('', 'y\ny\n')).toEqual(['MembershipCredential', 'Badge']);
  expect(await run(`${asking()} --type Badge`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Badge has no issuer'),
  });
  expect(await run(`${issuing()} --type Badge`)).toMatchObject({ code: 2 });

  const posts: unknown[] = [];
  const callbackUrl = await serve((body) => [200, { count: posts.push(body) }]);
  const sdk = {
    requestId: 'r',
    verifierDid: issuer,
    nonce: 'n',
    claimDemands: [{ claimType: 'membership' }],
    callbackUrl,
  };
  const { presentation } = await done(`wallet present ${JSON.stringify(sdk)} --wallet several --consent`, {
    env: { ALLOW_PRIVATE_ENDPOINTS: 'true' },
  });
  expect(posts).toEqual([{ requestId: 'r', presentationToken: presentation, holderDid: holder.did }]);
});

test('a registry in another folder is named as the cause, and no second one is started', async () => {
  const { token: input } = await done(issuing(), { env: database });
  expect((await run('credential verify - --check-revocation', { input })).json).toMatchObject({
    code: 'status_unavailable',
    message: expect.stringContaining('There is no registry in'),
  });
  expect(await refused('credential revoke x --reason left')).toBe('registry_not_found');
  expect(existsSync(join(cwd, 'data'))).toBe(false);
});

test('a DID resolves, and its document names it', async () => {
  const { publicKeyJwk } = JSON.parse(await readFile(join(cwd, 'issuer.json'), 'utf8'));
  expect(await done(`did resolve ${issuer}`)).toEqual({ did: issuer, publicKeyJwk });
  expect(await done(`did document ${issuer}`)).toMatchObject({ id: issuer });
  await refused('did resolve did:web:example.test');
});

test('refusals exit with 1 and leave the wallet alone', async () => {
  const before = await readFile(join(cwd, 'empty'));
  expect(await refused('wallet create --wallet empty')).toBe('wallet_exists');
  expect(await refused('did create --out empty')).toBe('file_exists');
  expect(await refused('wallet remove x --wallet empty', typed('another one'))).toBe('passphrase_wrong');
  expect(await refused('wallet info --wallet empty', typed())).toBe('passphrase_missing');
  expect(await refused('wallet info --wallet claims.json')).toBe('wallet_damaged');
  expect(await refused('wallet recover --wallet none', typed('not a phrase'))).toBe('phrase_invalid');
  expect(await refused('credential verify -', { input: 'x'.repeat(2 ** 22) })).toBe('too_large');
  await refused('wallet add - --wallet empty', { input: 'v4.public.AAAA' });
  expect(await run('credential verify nowhere')).toMatchObject({
    code: 1,
    json: { valid: false, code: 'file_unreadable' },
  });
  expect(await readFile(join(cwd, 'empty'))).toEqual(before);
});

test.each([
  'credential verify - --audience=',
  'credential verify - --nonce=',
  'credential list',
  'credential revoke x',
  'credential issue --type MembershipCredential --subject did:example:1 --claims claims.json',
  'wallet info --wallet empty --passphrase secret',
])('%s is wrong usage', async (line) => {
  expect(await run(line)).toMatchObject({ code: 2, stdout: '' });
});

describe.skipIf(!sharedDir)('shared vectors', () => {
  const vector = (name: string) => ({ input: JSON.stringify(readShared(`vectors/${name}.json`)) });

  test("Veriglob's files are read, and its wallet is not rewritten", async () => {
    const { presentation, audience, nonce, generatedAt, holder } = readShared<any>(
      'vectors/veriglob/tokens.json',
    );
    const verify = `credential verify - --at ${generatedAt}`;
    await done(`${verify} --audience ${audience} --nonce ${nonce}`, { input: presentation });
    await done(verify, vector('veriglob/cli-credential'));
    expect(await refused(verify, vector('veriglob/cli-presentation'))).toBe('holder_mismatch');
    const { input: text } = vector('veriglob/wallet');
    await writeFile(join(cwd, 'veriglob'), text);
    expect((await done('wallet list --wallet veriglob', typed(holder.mnemonic))).credentials).toHaveLength(4);
    expect(await readFile(join(cwd, 'veriglob'), 'utf8')).toBe(text);
  });

  test("a change to Veriglob's wallet keeps the original, and says so", async () => {
    const { input: text } = vector('veriglob/wallet');
    await writeFile(join(cwd, 'converted'), text);
    const unlocked = typed(readShared<any>('vectors/veriglob/tokens.json').holder.mnemonic);
    const [first, second] = (await done('wallet list --wallet converted', unlocked)).credentials;
    const { stderr } = await run(`wallet remove ${first.id} --wallet converted`, unlocked);
    await done(`wallet remove ${second.id} --wallet converted`, unlocked);
    const copies = (await readdir(cwd)).filter((name) => name.startsWith('converted.'));
    expect(copies).toHaveLength(1);
    expect(stderr).toContain(`kept as ${copies[0]}`);
    expect(await readFile(join(cwd, copies[0]!), 'utf8')).toBe(text);
  });

  test('credentials of vc.js and the JWS test suite verify', async () => {
    const { vc, vcJwt } = readShared<any>('vectors/vc-js/four-formats.json');
    for (const input of [JSON.stringify(vc), vcJwt]) await done('credential verify -', { input });
    await writeFile(join(cwd, 'suite.jwk'), vector('jws-2020/keys/key-0-ed25519').input);
    for (const kind of ['vc', 'vc-jwt'])
      await done(
        'credential verify - --issuer-key suite.jwk',
        vector(`jws-2020/implementations/spruce/credential-0--key-0-ed25519.${kind}`),
      );
  });
});

test("a request names claims, in our shape or in that of Veriglob's SDK", async () => {
  const ask = `credential request --type IdentityCredential --fields givenName,familyName ${BOUND}`;
  expect(JSON.parse((await done(`${ask} --veriglob`)).request)).toMatchObject({
    verifierDid: 'dns:shop.test',
    claimDemands: [{ claimType: 'identity', required: true, fields: ['givenName', 'familyName'] }],
  });
  expect((await done(`${ask} --issuer ${issuer}`)).request).toContain('credentialSubject.familyName');
});
