import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'dotenv';
import Provider from 'oidc-provider';
import { afterAll, expect, test, vi } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { Report } from '../../cli/doctor/report.js';
import { checkSignIns } from '../../cli/doctor/sign-in.js';
import { answerFor, findRecord } from '../../provider/records/record.js';
import { packageRoot } from '../../runtime/package-root.js';
import { parseSettings } from '../../runtime/settings/settings.js';
import { freePort } from './support/ports.js';
import { browser, signIn, tokenIn } from './support/sign-in.js';
import { useWorld } from './support/world.js';

const PUBLIC_URL = `http://127.0.0.1:${await freePort()}`;
const folder = mkdtempSync(join(tmpdir(), 'ofage-keys-'));
afterAll(() => rmSync(folder, { recursive: true }));

function keyFile(name: string) {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  writeFileSync(join(folder, name), privateKey.export({ type: 'pkcs8', format: 'pem' }));
  return join(folder, name);
}

const IDURA = 'http://ageverification.criipto.com';
const BORN = { birthdate: '1987-03-29' };
const ENCRYPTED = {
  id_token_encrypted_response_alg: 'RSA-OAEP',
  userinfo_signed_response_alg: 'RS256',
  userinfo_encrypted_response_alg: 'RSA-OAEP',
};

/** Each service as its own documentation describes it. `needs` are parameters without which it refuses. */
const SHAPES: Record<string, any> = {
  SIGNICAT: { scopes: { profile: ['birthdate'] }, adult: BORN },
  KEYCLOAK: { scopes: { profile: ['birthdate'] }, adult: BORN, assurance: 'self-declared' },
  IDURA: {
    scopes: { is_over_18: [IDURA] },
    needs: { acr_values: 'urn:age-verification', login_hint: 'country:DK' },
    adult: { [IDURA]: { country: 'DK', is_over_18: true } },
    minor: { [IDURA]: { country: 'DK', is_over_18: false } },
  },
  EUAGE: {
    scopes: { 'age_over:18': ['age_over_18'] },
    adult: { age_over_18: true },
    minor: { age_over_18: false },
  },
  MITID: {
    scopes: { minimal: [], 'age_verify:18': ['idbrokerdk_age_verified'] },
    adult: { idbrokerdk_age_verified: '18:true' },
    minor: { idbrokerdk_age_verified: '18:false' },
  },
  FRANCE: {
    scopes: { birthdate: ['birthdate'] },
    needs: { acr_values: 'eidas1' },
    adult: BORN,
    method: 'client_secret_post',
    client: { userinfo_signed_response_alg: 'RS256' },
  },
  ITSME: {
    scopes: { profile: ['birthdate'], 'service:YOURCODE': [] },
    adult: BORN,
    method: 'private_key_jwt',
    client: { ...ENCRYPTED, jwks_uri: `${PUBLIC_URL}/oidc/jwks` },
  },
};

// The settings are the manual's own, with only addresses, secrets and files replaced.
const env = parse(readFileSync(join(packageRoot, 'docs/sign-in.env')));
const servers: Record<string, any> = {};
const refusing = new Set<string>();
for (const [key, { scopes, needs = {}, method = 'client_secret_basic', client, ...people }] of Object.entries(
  SHAPES,
)) {
  const port = await freePort();
  env[`OIDC_${key}_ISSUER`] = `http://127.0.0.1:${port}`;
  env[`OIDC_${key}_CLIENT_ID`] = 'ofage';
  if (env[`OIDC_${key}_CLIENT_SECRET`]) env[`OIDC_${key}_CLIENT_SECRET`] = 'secret';
  const service = new Provider(env[`OIDC_${key}_ISSUER`], {
    clients: [
      {
        client_id: 'ofage',
        client_secret: 'secret',
        redirect_uris: [`${PUBLIC_URL}/oidc/callback`],
        token_endpoint_auth_method: method,
        ...client,
      },
    ],
    clientAuthMethods: [method],
    claims: scopes,
    conformIdTokenClaims: !people.minor,
    features: { encryption: { enabled: true }, jwtUserinfo: { enabled: true } },
    cookies: { keys: ['test'] },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...people[sub.split('-')[0]] }) }),
  });
  service.use(async (context, next) => {
    const lacks =
      context.path === '/auth' &&
      Object.entries(needs).some(([name, value]) => context.query[name] !== value);
    const wrongMethod =
      context.path === '/token' &&
      Boolean(context.get('authorization')) !== (method === 'client_secret_basic');
    if (lacks || wrongMethod || refusing.has(context.path)) context.status = 403;
    else await next();
  });
  servers[key] = service.listen(port, '127.0.0.1');
  await once(servers[key], 'listening');
}
afterAll(() => {
  for (const server of Object.values(servers)) server.close().closeAllConnections();
});
Object.assign(env, {
  OIDC_ITSME_SIGNING_KEY: keyFile('sign.pem'),
  OIDC_ITSME_DECRYPTION_KEY: keyFile('open.pem'),
  PUBLIC_URL,
});

const { world } = await useWorld({ ...env, PORT: new URL(PUBLIC_URL).port });
let logins = 0;

async function linkTo(key: string) {
  const person = world.discord.addPerson('Member');
  person.install();
  const offer = await person.press(
    await person.command('provider', 'enroll'),
    `Use ${env[`OIDC_${key}_NAME`]}`,
  );
  return { person, link: offer.buttons[0]!.url! };
}

async function signInAt(key: string, who: string) {
  const { person, link } = await linkTo(key);
  const { status } = await signIn(link, `${who}-${logins++}`);
  const record = await findRecord(world.app.provider, person.account);
  return {
    status,
    record,
    answer: answerFor(record, person.account, cutoffFor(18, world.now())),
  };
}

test.each(Object.keys(SHAPES))("%s works with the manual's settings", async (key) => {
  const { assurance = 'verified', minor } = SHAPES[key];
  expect((await signInAt(key, 'adult')).answer).toEqual({ answer: true, assurance });
  if (minor) expect((await signInAt(key, 'minor')).record!.findings).toMatchObject([{ born: 'after' }]);
});

test('an age in the ID token survives a refusal of userinfo, and without one the sign-in fails', async () => {
  refusing.add('/me');
  const results = [await signInAt('EUAGE', 'adult'), await signInAt('SIGNICAT', 'adult')];
  refusing.clear();
  expect(results.map(({ status, answer }) => [status, answer?.answer])).toEqual([
    [200, true],
    [502, undefined],
  ]);
});

test('a sign-in that gives no age logs the names of its claims', async () => {
  await signInAt('SIGNICAT', 'nobody');
  expect(world.logs.findLast((line) => line.includes('gave no age'))).toMatch(
    /"claims":\[.*"sub".*OIDC_SIGNICAT_SCOPES/,
  );
});

test('a login from a month ago is refused', async () => {
  const { link } = await linkTo('SIGNICAT');
  const finish = vi.spyOn(Provider.prototype, 'interactionFinished');
  finish.mockImplementationOnce(function (this: any, request, response, result: any, options) {
    const login = { ...result.login, ts: Math.floor(Date.now() / 1000) - 30 * 86_400 };
    finish.mockRestore();
    return this.interactionFinished(request, response, { login }, options);
  });
  expect((await signIn(link, 'adult-old')).status).toBe(502);
  expect(world.logs.at(-1)).toContain('login_stale');
});

test("the log has the service's own code for a wrong secret or scope", async () => {
  await world.start({ OIDC_SIGNICAT_CLIENT_SECRET: 'wrong' });
  await signInAt('SIGNICAT', 'adult');
  expect(world.logs.at(-1)).toContain('"oauth":"invalid_client"');
  const [{ link }, visit] = [await linkTo('SIGNICAT'), browser()];
  const state = new URL((await visit(link, tokenIn(await visit(link)), '/auth')).url).searchParams.get(
    'state',
  )!;
  await visit(
    `${PUBLIC_URL}/oidc/callback?${new URLSearchParams({ state, error: 'invalid_scope', iss: env.OIDC_SIGNICAT_ISSUER! })}`,
  );
  expect(world.logs.at(-1)).toContain('"oauth":"invalid_scope"');
});

test.each([
  [{}, undefined],
  [{ OIDC_SIGNICAT_ISSUER: `http://127.0.0.1:${await freePort()}` }, /Discovery .* failed \(ECONNREFUSED/],
  [{ OIDC_SIGNICAT_CLIENT_SECRET: undefined }, /Set OIDC_SIGNICAT_CLIENT_SECRET/],
  [{ OIDC_SIGNICAT_SCOPES: 'profile' }, /must include openid/],
  [{ OIDC_FRANCE_AUTH_METHOD: 'basic' }, /takes client_secret_post/],
  [{ OIDC_ITSME_SIGNING_KEY: join(folder, 'missing.pem') }, /OIDC_ITSME_SIGNING_KEY cannot be read/],
])('doctor, given %j', async (changes, failure) => {
  const report = new Report();
  await checkSignIns(report, parseSettings({ ...env, ...changes }));
  const failed = report.findings.filter(({ status }) => status === 'failed').map(({ message }) => message);
  expect(failed).toEqual(failure ? [expect.stringMatching(failure)] : []);
});
