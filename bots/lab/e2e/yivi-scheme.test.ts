import { generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { afterAll, afterEach, beforeEach, describe, expect, test } from 'vitest';
import { after, DAY, MINUTE } from '../../../protocol/time.js';
import { Report } from '../../cli/doctor/report.js';
import { checkYivi } from '../../cli/doctor/yivi.js';
import type { Provider } from '../../provider/context.js';
import { checkProof } from '../../provider/sources/yivi/check.js';
import { currentCopy, refreshScheme } from '../../provider/sources/yivi/scheme.js';
import { schemeSigner } from '../../provider/sources/yivi/settings.js';
import { PrismaClient } from '../../runtime/generated/client.js';
import { createLog } from '../../runtime/log.js';
import { createPool } from '../../runtime/postgres/database.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import { parseSettings } from '../../runtime/settings/settings.js';
import { prove } from '../sandbox/yivi/prove.js';
import { YiviScheme } from '../sandbox/yivi/scheme.js';
import { ofage } from './support/cli.js';
import { createDatabase } from './support/database.js';
import { outcomeOf } from './support/outcome.js';

const ASKED = { nonce: 'zVQJMG6TKZwfcv5TExFVSQ==', oneOf: [['pbdf.pbdf.passport.over18']] };
const PASSPORT = 'pbdf/Issues/passport/description.xml';
const keyPath = (counter: number) => `pbdf/PublicKeys/${counter}.xml`;

const folder = mkdtempSync(join(tmpdir(), 'ofage-yivi-'));
const DATABASE_URL = await createDatabase();
// Each client listens to it.
const pool = createPool(DATABASE_URL, 4, createLog('silent')).setMaxListeners(0);
afterAll(async () => {
  await pool.end();
  rmSync(folder, { recursive: true });
});

// Each scheme has a key of its own, so tests do not see each other's copies.
let scheme: YiviScheme;
let now: Date;
let logged: string[];
beforeEach(async () => {
  [scheme, now, logged] = [await YiviScheme.start(folder), new Date(), []];
});
afterEach(() => scheme.close());

const envWith = (env: Environment = {}) => ({
  PUBLIC_URL: 'http://127.0.0.1:1',
  DATABASE_URL,
  ...scheme.env,
  ...env,
});

/** As much of a provider as the scheme needs. Each one stands for another process. */
function start(env?: Environment) {
  return {
    db: new PrismaClient({ adapter: new PrismaPg(pool) }),
    settings: parseSettings(envWith(env)),
    log: createLog('warn', { write: (line) => logged.push(JSON.parse(line).code) }),
    now: () => now,
  } as unknown as Provider;
}

async function loaded() {
  const provider = start();
  await refreshScheme(provider);
  scheme.requests.length = 0;
  return provider;
}

function proof(keyCounter?: number) {
  return prove(
    scheme.issue({ born: '1990-01-01', at: now, metadata: { keyCounter } }),
    ASKED.oneOf[0]!,
    ASKED.nonce,
  );
}

const outcome = (provider: Provider, body = proof()) => outcomeOf(checkProof(provider, body, ASKED));

function fileWith(text: string | Buffer) {
  const path = join(mkdtempSync(join(folder, 'key-')), 'pk.pem');
  writeFileSync(path, text);
  return path;
}

const otherKey = (namedCurve = 'P-256') =>
  fileWith(generateKeyPairSync('ec', { namedCurve }).publicKey.export({ type: 'spki', format: 'pem' }));

test('the first proofs share one load, whose copy then serves another process while the scheme is down', async () => {
  const [provider, body] = [start(), proof()];
  const [checked] = await Promise.all([1, 2, 3].map(() => checkProof(provider, body, ASKED)));
  expect(checked).toMatchObject({ values: { over18: 'Yes' }, signer: await schemeSigner(provider.settings) });
  expect(scheme.requests).toHaveLength(7);

  scheme.down = true;
  const restarted = start();
  expect(await outcomeOf(refreshScheme(restarted))).toBe('scheme_unreachable');
  expect(await outcome(restarted)).toBe('ok');
});

test('a new key is fetched when it is met, with no file that is unchanged, and the old one still counts', async () => {
  const [provider, old] = [await loaded(), proof()];
  scheme.rotateKey();
  expect([await outcome(provider), await outcome(provider, old)]).toEqual(['ok', 'ok']);
  expect(scheme.requests.sort()).toEqual(['index', 'index.sig', keyPath(1), 'timestamp']);
});

test('unknown keys cause one fetch a minute', async () => {
  const provider = await loaded();
  for (const counter of [5, 6, 7]) expect(await outcome(provider, proof(counter))).toBe('key_unknown');
  expect(scheme.requests).toHaveLength(2);
  now = after(now, MINUTE);
  scheme.rotateKey();
  expect(await outcome(provider)).toBe('ok');
});

test('with no copy, members are refused, the log says why, and the scheme is tried once a minute', async () => {
  const provider = start();
  scheme.down = true;
  expect(await outcomeOf(currentCopy(provider))).toBe('trust_unavailable');
  scheme.down = false;
  expect(await outcome(provider)).toBe('trust_unavailable');
  expect(logged).toEqual(['scheme_unreachable']);
  now = after(now, MINUTE);
  expect(await outcomeOf(currentCopy(provider))).toBe('ok');
});

test('a withdrawn key stops counting in every process', async () => {
  const [one, other] = [await loaded(), start()];
  expect(await outcome(other)).toBe('ok');
  scheme.publish({ [keyPath(0)]: undefined });
  await refreshScheme(one);
  expect(await outcome(other)).toBe('key_unknown');
});

const serve = (target: string, change: (body: Buffer) => Buffer | string | undefined) => () => {
  scheme.alter = (path, body) => (path === target ? change(body!) : body);
};

test.each<[string, string, () => void]>([
  ['an older timestamp', 'scheme_older', () => scheme.publish({}, scheme.timestamp - 100)],
  ['no timestamp', 'scheme_malformed', () => scheme.publish({ timestamp: undefined })],
  ['a damaged description', 'scheme_malformed', () => scheme.publish({ [PASSPORT]: '<IssueSpec' })],
  ['a changed index', 'scheme_signature_invalid', serve('index', (body) => `${body}\n`)],
  ['a changed key', 'scheme_signature_invalid', serve(keyPath(1), (body) => `${body}\n`)],
  ['a changed timestamp', 'scheme_signature_invalid', serve('timestamp', () => '9999999999\n')],
  ['a missing file', 'scheme_unreachable', serve(keyPath(1), () => undefined)],
  ['an index over 1 MiB', 'scheme_unreachable', serve('index', () => Buffer.alloc(1024 * 1024 + 1))],
  [
    'a file over 128 KiB',
    'scheme_unreachable',
    () => scheme.publish({ [keyPath(2)]: ' '.repeat(128 * 1024 + 1) }),
  ],
])('a scheme with %s is refused whole as %s, and the last good copy stays', async (_, code, spoil) => {
  const [provider, old] = [await loaded(), proof()];
  scheme.rotateKey();
  spoil();
  expect(await outcomeOf(refreshScheme(provider))).toBe(code);
  expect([await outcome(provider, old), await outcome(provider)]).toEqual(['ok', 'key_unknown']);
});

test('a key of 1,024 bits, a damaged one and one under another number are left out, and spoil nothing', async () => {
  const [good, xml] = [proof(), scheme.key.toXml()];
  const misfiled = proof(3);
  scheme.rotateKey({ bits: 1024 });
  scheme.publish({ [keyPath(2)]: 'damaged', [keyPath(3)]: xml });
  const provider = await loaded();
  expect(await outcome(provider, good)).toBe('ok');
  for (const body of [proof(), proof(2), misfiled]) expect(await outcome(provider, body)).toBe('key_unknown');
});

test("only the newest 32 keys are fetched, and nothing of another issuer's", async () => {
  const paths = Array.from({ length: 40 }, (_, place) => keyPath(place + 1));
  const others = ['other/PublicKeys/50.xml', 'other/Issues/passport/description.xml', `../${keyPath(60)}`];
  scheme.publish(Object.fromEntries([...paths, ...others].map((path) => [path, 'unusable'])));
  await refreshScheme(start());
  expect(scheme.requests.filter((path) => /PublicKeys|other/.test(path)).sort()).toEqual(
    paths.slice(8).sort(),
  );
});

test('a copy counts only while its signer is the key in force', async () => {
  const provider = await loaded();
  expect(await outcome(provider)).toBe('ok');
  const path = scheme.env.YIVI_SCHEME_KEY!;
  for (const text of [readFileSync(otherKey()), 'damaged']) {
    writeFileSync(path, text);
    expect(await outcome(provider)).toBe('trust_unavailable');
  }
  expect(await outcome(start({ YIVI_SCHEME_KEY: undefined }))).toBe('trust_unavailable');
  writeFileSync(path, scheme.publicKeyPem);
  expect(await outcome(provider)).toBe('ok');
});

test.each([{ YIVI: 'false' }, { PUBLIC_URL: undefined }])('nothing is fetched with %o', async (env) => {
  await refreshScheme(start(env));
  expect(await outcome(start(env))).toBe('trust_unavailable');
  expect(scheme.requests).toEqual([]);
});

describe('doctor', () => {
  const OWN_KEY = "not Yivi's key";
  const problemsIn = ({ findings }: Report) =>
    findings
      .filter(({ check, status }) => /yivi/i.test(check) && status !== 'ok')
      .map(({ code, message }) => code ?? message);
  const onlyKey = (days: number) => () => {
    scheme.rotateKey({ expires: after(now, days * DAY) });
    scheme.publish({ [keyPath(0)]: undefined });
  };
  const onlyAges = () => {
    const attributes = [12, 16, 18, 21].map((age) => `<Attribute id="over${age}"/>`).join('');
    scheme.publish({
      [PASSPORT]: `<IssueSpecification><Attributes>${attributes}</Attributes></IssueSpecification>`,
    });
  };

  test.each<[string, Environment, string[], (() => unknown)?]>([
    ['a good scheme under another key', {}, [OWN_KEY]],
    ['no PUBLIC_URL', { PUBLIC_URL: undefined }, ['setting_missing']],
    ['a missing key file', { YIVI_SCHEME_KEY: join(folder, 'gone') }, ['setting_invalid']],
    ['a key on another curve', { YIVI_SCHEME_KEY: otherKey('P-384') }, ['setting_invalid']],
    [
      'a scheme that the pinned key did not sign',
      { YIVI_SCHEME_KEY: undefined },
      ['scheme_signature_invalid'],
    ],
    [
      'a scheme that is down',
      {},
      [OWN_KEY, 'scheme_unreachable'],
      () => Object.assign(scheme, { down: true }),
    ],
    [
      'a missing credential',
      {},
      [OWN_KEY, 'scheme_incomplete'],
      () => scheme.publish({ [PASSPORT]: undefined }),
    ],
    ['missing attributes that are not needed', {}, [OWN_KEY], onlyAges],
    ['missing attributes that are', { YIVI_ONE_ACCOUNT: 'true' }, [OWN_KEY, 'scheme_incomplete'], onlyAges],
    ['keys that have all expired', {}, [OWN_KEY, 'keys_expired'], onlyKey(-1)],
    ['a last key about to expire', {}, [OWN_KEY, 'expires on'], onlyKey(10)],
    ['a newest key of another size', {}, [OWN_KEY, 'number 1'], () => scheme.rotateKey({ bits: 1024 })],
  ])('on %s', async (_, env, expected, change) => {
    change?.();
    const report = new Report();
    await checkYivi(report, parseSettings(envWith(env)), now);
    expect(problemsIn(report)).toEqual(expected.map((words) => expect.stringContaining(words)));
  });

  test('the command finds a scheme that is older than the stored one', async () => {
    await loaded();
    scheme.publish({}, scheme.timestamp - 100);
    const env = envWith({ PROVIDER_DOMAIN: 'age.example.org', DATA_DIR: folder });
    const { stdout } = await ofage(['doctor', '--json'], { env });
    expect(stdout).toContain('scheme_older');
  });
});
