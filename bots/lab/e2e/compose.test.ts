import { spawnSync } from 'node:child_process';
import { chmodSync, chownSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { expect, onTestFinished, test } from 'vitest';
import { policyText } from '../../app/policy/text.js';
import { generateSettings } from '../../cli/env-template.js';
import { readEnvironment } from '../../runtime/settings/env-file.js';
import { parseSettings, settingsSchema } from '../../runtime/settings/settings.js';

const read = (name: string) => readFileSync(new URL(`../../../${name}`, import.meta.url), 'utf8');
const text = read('docker-compose.yml');
const { services } = load(text) as any;
const SETTINGS = Object.keys(settingsSchema.shape);
const SET_BY_IMAGE = ['BACKUP_DIR', 'DATA_DIR', 'HOST', 'PORT'];
/** Only `ofage api` reads it. */
const NOT_FOR_BOTS = ['API_KEY'];
const DOMAIN = 'age.example.test';
const { values: fromInit } = generateSettings(
  { domain: DOMAIN, pin: true, provider: true, consumer: true },
  parseSettings({ DATA_DIR: '/nonexistent' }),
);

/** Compose's `${NAME}`, `${NAME:-default}` and `${NAME:?error}`, innermost first. */
function interpolate(value: string, dotEnv: Record<string, string>): string {
  const next = value.replace(/\$\{(\w+)(?::([-?])([^${}]*))?\}/g, (_, name, operator, fallback = '') => {
    if (operator === '?' && !dotEnv[name]) throw new Error(`${name} is required`);
    return dotEnv[name] || fallback;
  });
  return next === value ? value : interpolate(next, dotEnv);
}

function environmentOf(service: string, dotEnv: Record<string, string>) {
  const entries = Object.entries<string | null>(services[service].environment);
  return Object.fromEntries(
    entries.map(([name, value]) => [name, value === null ? dotEnv[name] : interpolate(value, dotEnv)]),
  );
}

const settingsOf = (service: string, changes = {}) =>
  parseSettings(readEnvironment(environmentOf(service, { ...fromInit, ...changes }), '/nonexistent'));

test('the bots get every setting between them, and nothing else', () => {
  const passed = Object.keys({ ...services.consumer.environment, ...services.provider.environment });
  expect([...passed, ...SET_BY_IMAGE, ...NOT_FOR_BOTS].sort()).toEqual(SETTINGS.toSorted());
});

test('.env.example explains every variable that is read', () => {
  const example = read('.env.example');
  for (const [, name] of text.matchAll(/\$\{(\w+)/g)) expect(example).toMatch(new RegExp(`^#?${name}=`, 'm'));
});

test.each([
  ['consumer', /CONSUMER/],
  ['provider', /PROVIDER|^OIDC|^YIVI/],
])('the %s gets its own secrets and no others', (side, own) => {
  const secrets = [...new Set([...SETTINGS, ...Object.keys(fromInit)])].filter((name) =>
    /TOKEN|PRIVATE_KEY|_KEY$|SECRET|PASSWORD/.test(name),
  );
  const marked = Object.fromEntries(secrets.map((name) => [name, `<${name}>`]));
  const environment = JSON.stringify(environmentOf(side, { ...fromInit, ...marked }));
  expect(secrets.filter((name) => environment.includes(`<${name}>`))).toEqual(
    secrets.filter((name) => own.test(name)),
  );
  expect(services[side].env_file).toBeUndefined();
});

test('what init writes joins the two sides, and lets no other consumer in', () => {
  const [consumer, provider] = [settingsOf('consumer'), settingsOf('provider')];
  expect(consumer.TRUSTED_PROVIDERS).toEqual([DOMAIN]);
  expect(consumer.PROVIDER_ENDPOINTS?.get(DOMAIN)).toEqual(['http://provider:8080']);
  expect(provider.ALLOWED_CONSUMERS).toEqual([consumer.CONSUMER_DOMAIN]);
  expect(provider.PINNED_CONSUMER_KEYS?.get(DOMAIN)?.[0]?.spki).toBe(
    consumer.CONSUMER_PRIVATE_KEY_PKCS8_BASE64?.publicKey.spki,
  );
  expect(settingsOf('provider', { ALLOWED_CONSUMERS: '*' }).ALLOWED_CONSUMERS).toEqual(['*']);
});

test('either side serves the policy that one process would', () => {
  const changes = {
    ...{
      PUBLIC_URL: 'https://age.example.test',
      YIVI: 'true',
      YIVI_ONE_ACCOUNT: 'true',
      SELF_DECLARED: 'false',
    },
    ...{
      AGE_APP_ISSUERS: 'issuers.pem',
      OIDC_ISSUER: 'https://bank.test',
      OIDC_NAME: 'Bank',
      BACKUP_KEEP: '3',
    },
    ...{ OPERATOR_NAME: 'Ann', OPERATOR_CONTACT: 'ann@club.test', AUDIT_RETENTION_DAYS: '0' },
  };
  const whole = policyText(parseSettings({ ...fromInit, ...changes }));
  for (const side of ['consumer', 'provider']) expect(policyText(settingsOf(side, changes))).toBe(whole);
});

test('ports are published on loopback only, unless the https profile is chosen', () => {
  const { caddy, ...others } = services;
  for (const { ports = [] } of Object.values<any>(others))
    for (const port of ports) expect(port).toMatch(/^127\.0\.0\.1:/);
  expect(caddy).toMatchObject({ profiles: ['https'], ports: ['80:80', '443:443'] });
});

/** Runs a service's command in a folder of its own, where `program` is this script. */
function runWith(command: string[], program: string, script: string, env = {}, owner?: number) {
  const cwd = mkdtempSync(join(tmpdir(), 'ofage-compose-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, program), `#!/bin/sh\n${script}\n`);
  chmodSync(join(cwd, program), 0o755);
  if (owner) chownSync(cwd, owner, owner);
  const [file, ...args] = command.map((word) => word.replaceAll('$$', '$'));
  const options = { cwd, env: { ...env, PATH: `${cwd}:${process.env.PATH}` }, encoding: 'utf8' } as const;
  return { cwd, ...spawnSync(file!, args, options) };
}

test('Caddy gets the address without a last slash, both sides, and no secret', () => {
  const PUBLIC_URL = `https://${DOMAIN}`;
  const environment = environmentOf('caddy', { ...fromInit, PUBLIC_URL: `${PUBLIC_URL}/` });
  expect(environment).toEqual({
    PUBLIC_URL: `${PUBLIC_URL}/`,
    OFAGE_CONSUMER: 'consumer:8080',
    OFAGE_PROVIDER: 'provider:8080',
  });
  const run = (env: object) => runWith(services.caddy.command, 'caddy', 'echo $PUBLIC_URL', env);
  expect(run(environment).stdout).toBe(`${PUBLIC_URL}\n`);
  expect(run({})).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining('PUBLIC_URL: set it in .env'),
  });
});

test('before there is a .env, each error gives a command that needs neither that nor Node', () => {
  const errors = new Set([...text.matchAll(/:\?([^}]*)\}/g)].map(([, error]) => error));
  errors.delete('set it in .env');
  expect([...errors]).toEqual(['run docker compose -f compose.init.yml run --rm init']);
  expect(read('compose.init.yml')).not.toContain(':?');
  expect(text + read('.env.example')).not.toContain('npx');
});

test.runIf(process.getuid?.() === 0)("init starts as root, and writes as the folder's owner", () => {
  const { entrypoint } = (load(read('compose.init.yml')) as any).services.init;
  const { cwd } = runWith([...entrypoint, '--domain', 'a b'], 'ofage', 'printf "%s," "$@" >.env', {}, 4321);
  expect(statSync(join(cwd, '.env'))).toMatchObject({ uid: 4321, gid: 4321 });
  expect(readFileSync(join(cwd, '.env'), 'utf8')).toBe('init,--domain,a b,');
});

test("Postgres's own user can read the init script", () => {
  // On the text, since js-yaml does not read 0444 as octal and Compose does.
  expect(text).toMatch(/databases\.sql\n(\s+#.*\n)*\s+mode: 0444\n/);
});
