import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'dotenv';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import {
  answerBoundRequest,
  createBoundRequest,
  decodeRequest,
  encodeToken,
  parsePrivateKey,
} from '../../../protocol/index.js';
import { DnsSandbox } from '../sandbox/dns.js';
import { ofage, type RunOptions } from './support/cli.js';

const NOW = '2028-02-29T09:00:00Z';
const ADULT = '2010-02-28';
const dns = await DnsSandbox.start();
const cwd = mkdtempSync(join(tmpdir(), 'ofage-token-'));
afterAll(async () => {
  await dns.close();
  rmSync(cwd, { recursive: true });
});

const keygen = await ofage(['keygen', '--domain', 'Age.Test']);
const printed = parse(keygen.stdout);
writeFileSync(join(cwd, '.env'), keygen.stdout);
dns.publish(printed.DNS_RECORD_NAME!, [printed.DNS_TXT_VALUE!]);

/** A later `--at` in `args` wins. */
const token = (command: string, args: string[], { env, ...options }: RunOptions = {}) =>
  ofage(['token', command, '--at', NOW, ...args], { env: { DNS_SERVERS: dns.address, ...env }, ...options });
const request = (await token('request', ['--min-age', '18'])).stdout;
const respond = (args: string[], options?: RunOptions) =>
  token('respond', [request, ...args], { cwd, ...options });
const yes = (await respond(['--dob', ADULT, '--consent'])).stdout;

async function verify(response: string, args = ['--trust', 'age.test'], env = {}): Promise<object> {
  const { code, stdout } = await token('verify', [response, '--request', request, ...args], { env });
  return { exit: code, ...JSON.parse(stdout) };
}

test('keygen, request, respond and verify fit together and store nothing', async () => {
  expect(printed).toMatchObject({ PROVIDER_DOMAIN: 'age.test', DNS_RECORD_NAME: '_kyuix-idp.age.test' });
  expect(keygen.stderr).not.toContain(printed.PROVIDER_PRIVATE_KEY_PKCS8_BASE64);
  expect(decodeRequest(request)).toMatchObject({ subject: { value: '2010-02-28' } });
  expect(await verify(yes)).toMatchObject({
    exit: 0,
    valid: true,
    answer: true,
    code: 'ok',
    keySource: 'dns',
  });
  expect(readdirSync(cwd)).toEqual(['.env']);
});

test('one day too young is a valid no that does not carry the date', async () => {
  const { stdout, stderr } = await respond(['--consent', '--json'], {
    env: { DEMO_SUBJECT_DOB: '2010-03-01' },
  });
  const { token: no, answer } = JSON.parse(stdout);
  expect(answer).toBe(false);
  expect(stderr + Buffer.from(no, 'base64url')).not.toContain('2010-03-01');
  expect(await verify(no)).toMatchObject({ exit: 0, valid: true, answer: false });
});

test.each([
  ['y\n', true],
  [' YES\r\n', true],
  ['n\n', false],
  ['\n', false],
  ['', false],
])('answering %j at the prompt signs: %s', async (input, signs) => {
  const { code, stdout, stderr } = await respond(['--dob', ADULT], { input });
  expect([code, stdout, stderr.includes('consent_missing')]).toEqual(signs ? [0, yes, false] : [1, '', true]);
});

test('an edited cutoff is not answered', async () => {
  const edited = Buffer.from(request, 'base64url').toString().replace('2010-02-28', '2016-02-28');
  const args = [encodeToken(JSON.parse(edited)), '--dob', '2015-01-01', '--consent', '--json'];
  const { code, stdout } = await token('respond', args, { cwd });
  expect([code, JSON.parse(stdout).code]).toEqual([1, 'request_inconsistent']);
});

test.each([
  ['setting_missing', { PROVIDER_DOMAIN: 'age.test' }],
  ['setting_invalid', { PROVIDER_DOMAIN: 'age.test', PROVIDER_PRIVATE_KEY_PKCS8_BASE64: 'broken' }],
])('respond without a usable key gives %s', async (expected, env) => {
  const { code, stdout } = await respond(['--dob', ADULT, '--consent', '--json'], { cwd: undefined, env });
  expect([code, JSON.parse(stdout).code]).toEqual([1, expected]);
});

test.each(['2001-02-29', '12/04/1998', '2030-01-01', '1015-04-12'])(
  '--dob %s is wrong usage, and is not repeated',
  async (born) => {
    const { code, stdout, stderr } = await respond(['--dob', born, '--consent']);
    expect([code, stdout, stderr.includes(born)]).toEqual([2, '', false]);
  },
);

test.each([
  ['no age', 'request', []],
  ['a part of a year', 'request', ['--min-age', '17.5']],
  ['a bad time', 'request', ['--min-age', '18', '--at', 'soon']],
  ['no date of birth', 'respond', [request, '--consent']],
  ['nobody to trust', 'verify', [yes, '--request', request]],
])('%s is wrong usage', async (_name, command, args) => {
  expect(await token(command, args)).toMatchObject({ code: 2, stdout: '' });
});

test.each([
  ['token_malformed', yes.slice(0, 100), []],
  ['token_too_large', 'A'.repeat(10_000), []],
  ['version_unsupported', request, []],
  ['expired', yes, ['--at', '2028-03-02']],
  ['provider_untrusted', yes, ['--trust', 'other.test']],
])('verify exits 1 with %s', async (code, response, args) => {
  const result = await verify(response, args, { TRUSTED_PROVIDERS: 'age.test' });
  expect(result).toMatchObject({ exit: 1, valid: false, answer: null, code });
});

test('verify takes a pasted token and several providers', async () => {
  const pasted = `\`\`\`\n${yes.replace(/.{60}/g, '$&\n')}\`\`\``;
  expect(await verify(pasted, ['--trust', 'AGE.test', '--trust', 'other.test'])).toMatchObject({
    exit: 0,
    answer: true,
  });
});

test('verify takes the bound format', async () => {
  const signer = { key: parsePrivateKey(printed.PROVIDER_PRIVATE_KEY_PKCS8_BASE64!), now: new Date(NOW) };
  const bound = createBoundRequest(
    {
      consumerDomain: 'gate.test',
      providerDomain: 'age.test',
      account: 'discord:1',
      community: { id: 'discord:2', name: 'Club' },
      minAge: 18,
      minAssurance: 'reviewed',
      admissionDays: 365,
    },
    signer,
  );
  const response = encodeToken(answerBoundRequest(bound, { answer: true, assurance: 'verified', ...signer }));
  const result = await verify(response, ['--trust', 'age.test', '--request', encodeToken(bound)]);
  expect(result).toMatchObject({ exit: 0, answer: true, assurance: 'verified' });
});

test('a DNS outage is no verdict, and a pinned key needs no DNS', async () => {
  dns.outage = 'servfail';
  onTestFinished(() => {
    dns.outage = undefined;
  });
  expect(await verify(yes)).toMatchObject({ exit: 1, answer: null, code: 'dns_unavailable' });
  const env = JSON.parse((await ofage(['keygen', '--pin', '--json'])).stdout);
  const { stdout } = await respond(['--dob', ADULT, '--consent'], { env });
  expect(await verify(stdout, ['--trust', env.PROVIDER_DOMAIN], env)).toMatchObject({
    exit: 0,
    keySource: 'pinned',
  });
});
