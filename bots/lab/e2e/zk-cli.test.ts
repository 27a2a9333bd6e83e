import { mkdtemp, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { generateKey } from '../../../protocol/keys.js';
import { issueAgeCredential } from '../../../protocol/zk/age-proof.js';
import { ofage } from './support/cli.js';

test('a holder proves an age from files, and only for the challenge given', async () => {
  const cwd = await mkdtemp(join(tmpdir(), 'ofage-zk-'));
  onTestFinished(() => rm(cwd, { recursive: true, force: true }));
  const zk = (line: string) => ofage(['zk', ...line.split(' ')], { cwd });
  const predicates = [{ attribute: 'born', type: 'less_than', value: 20080302 }];
  await writeFile(join(cwd, 'person.json'), JSON.stringify({ name: 'Ada', born: 19980412 }));
  await writeFile(join(cwd, 'adult.json'), JSON.stringify(predicates));

  const { publicKey, ...others } = JSON.parse((await zk('keygen --out key.json --json')).stdout);
  expect(others).toEqual({});
  expect((await stat(join(cwd, 'key.json'))).mode & 0o777).toBe(0o600);
  expect((await zk('issue person.json --key key.json --out credential.json')).code).toBe(0);
  const asked = '--predicates adult.json --domain shop.test --challenge';
  expect((await zk(`prove credential.json --reveal name --out proof.json ${asked} n-1`)).code).toBe(0);
  expect(await readFile(join(cwd, 'proof.json'), 'utf8')).not.toContain('19980412');

  const good = await zk(`verify proof.json --public-key ${publicKey} ${asked} n-1`);
  expect(good.code).toBe(0);
  expect(JSON.parse(good.stdout)).toEqual({ valid: true, code: 'ok', revealed: { name: 'Ada' }, predicates });
  const replayed = await zk(`verify proof.json --public-key ${publicKey} ${asked} n-2`);
  expect(replayed.code).toBe(1);
  expect(JSON.parse(replayed.stdout)).toMatchObject({ valid: false, code: 'challenge_mismatch' });
});

test("prove takes the provider's age credential, as `wallet get` prints it", async () => {
  const issued = await issueAgeCredential(
    { account: 'discord:1', born: '1998-04-12', assurance: 'reviewed' },
    { providerDomain: 'age.example.test', key: generateKey(), now: new Date() },
  );
  const asked = ['-', '--challenge', 'n-1', '--domain', 'shop.test'];
  const proof = await ofage(['zk', 'prove', ...asked, '--reveal', 'account'], {
    input: JSON.stringify(issued),
  });
  const verified = await ofage(['zk', 'verify', ...asked, '--public-key', issued.credential.publicKey], {
    input: proof.stdout,
  });
  expect(JSON.parse(verified.stdout)).toEqual({
    valid: true,
    code: 'ok',
    revealed: { account: 'discord:1' },
    predicates: [],
  });
});
