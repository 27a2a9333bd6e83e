import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { generateKey } from '../../../protocol/keys.js';
import { findSigner } from '../../../protocol/signature.js';
import { DAY } from '../../../protocol/time.js';
import { issueAgeCredential, proveAge } from '../../../protocol/zk/age-proof.js';
import { type Person, type Room, until } from '../sandbox/stage.js';
import { PROVIDER } from '../sandbox/world.js';
import { ofage } from './support/cli.js';
import { freePort } from './support/ports.js';
import { useWorld } from './support/world.js';

const PUBLIC_URL = `http://127.0.0.1:${await freePort()}`;
const { world, settled, enroll, dump, audit } = await useWorld({
  PUBLIC_URL,
  PORT: new URL(PUBLIC_URL).port,
});
const cwd = mkdtempSync(join(tmpdir(), 'ofage-proofs-'));
afterAll(() => rmSync(cwd, { recursive: true }));

async function gated(stage: any, minAge = 18, values = {}) {
  const room: Room = stage.addRoom('Night Owls', stage.addPerson('Admin'));
  await room.setUp(minAge, { assurance: 'self-declared', proofs: true, ...values });
  return room;
}

async function holder(stage: any, born: number | string, ...rooms: Room[]) {
  const person: Person = stage.addPerson('Member');
  for (const room of rooms) room.join(person);
  await enroll(person, born);
  const card = await person.command('provider', 'credential', { zk: true });
  expect(card.text).toContain('experimental');
  const credential = JSON.parse(String((await person.press(card, 'Make my credential')).files[0]!.data));
  await settled();
  return { person, credential };
}

const requestFor = async (person: Person, room: Room) =>
  JSON.parse(/\{.*\}/s.exec((await person.command('consumer', 'present', {}, room)).text)![0]);
const send = async (person: Person, document: object) =>
  (
    await person.command('consumer', 'present', {
      file: { name: 'proof.json', data: Buffer.from(JSON.stringify(document)) },
    })
  ).text;

describe.each(['discord', 'telegram'] as const)('on %s', (platform) => {
  const stage = world[platform];

  test('an admission by proof counts only where, and while, proofs are accepted', async () => {
    const room = await gated(stage);
    const { person, credential } = await holder(stage, 30, room);
    await send(person, await proveAge(credential, await requestFor(person, room), world.now()));
    await until('access', () => room.hasAccess(person));
    if (platform === 'discord') {
      const role = (room as any).guild.addRole('Strict');
      await room.admin.command(
        'consumer',
        'gate setup',
        { role: role.id, 'min-age': 18, assurance: 'self-declared' },
        room,
      );
      const choice = await person.command('consumer', 'verify', {}, room);
      expect(
        (await person.press(choice, choice.buttons.find(({ label }) => /Strict/.test(label))!.label)).text,
      ).not.toContain('already verified');
    }
    const warning = await room.setUp(18, { proofs: false });
    expect(warning.text).toMatch(/renewed: \**1/);
    await room.admin.press(warning, 'Confirm');
    await until('access to end', () => !room.hasAccess(person));
  });

  test('one credential serves any age limit, and the provider is not contacted', async () => {
    const rooms = [await gated(stage, 18), await gated(stage, 25)];
    const { person, credential } = await holder(stage, '1987-03-29', ...rooms);
    const before = await dump('provider');
    for (const room of rooms) {
      expect(
        await send(person, await proveAge(credential, await requestFor(person, room), world.now())),
      ).toContain('checks out');
      await until('access', () => room.hasAccess(person));
    }
    expect(await dump('provider')).toBe(before);
    const { until: ends, via } = (await audit(rooms[0]!)).at(-1).details;
    expect([via, ends.slice(0, 10)]).toEqual(['proof', credential.credential.attributes.expires]);
  });
});

describe('a gate refuses', () => {
  const stage = world.discord;

  test('someone a day too young, and admits someone on their birthday', async () => {
    const room = await gated(stage);
    const today = cutoffFor(18, world.now());
    const [onTime, early] = [
      await holder(stage, today, room),
      await holder(stage, new Date(Date.parse(today) + DAY).toISOString().slice(0, 10), room),
    ];
    await expect(
      proveAge(early.credential, await requestFor(early.person, room), world.now()),
    ).rejects.toMatchObject({ code: 'statement_false' });
    expect(
      await send(
        onTime.person,
        await proveAge(onTime.credential, await requestFor(onTime.person, room), world.now()),
      ),
    ).toContain('checks out');
  });

  test('another bound, challenge, account, disclosure, key or assurance, and the credential itself', async () => {
    const room = await gated(stage);
    const [{ person, credential }, other] = [await holder(stage, 30, room), await holder(stage, 30, room)];
    const attempt = async (from, change = {}, edit = (proof, _request) => proof) => {
      const request = await requestFor(person, room);
      return send(person, edit(await proveAge(from, { ...request, ...change }, world.now()), request));
    };
    const disclosing = (revealed: object) => (proof) => ({
      ...proof,
      presentation: { ...proof.presentation, revealed: { ...proof.presentation.revealed, ...revealed } },
    });
    const forged = await issueAgeCredential(
      { account: person.account, born: '1990-01-01', assurance: 'verified' },
      { providerDomain: PROVIDER, key: generateKey(), now: world.now() },
    );
    expect(await attempt(credential, { minAge: 13 })).toContain('predicate_mismatch');
    expect(
      await attempt(credential, { nonce: crypto.randomUUID() }, (proof, { nonce }) => ({ ...proof, nonce })),
    ).toMatch(/challenge_mismatch|proof_invalid/);
    expect(await attempt(other.credential)).toContain('another account');
    expect(await attempt(other.credential, {}, disclosing({ account: person.account }))).toMatch(
      /challenge_mismatch|proof_invalid/,
    );
    expect(await attempt(forged)).toContain('signature_invalid');
    expect(await send(person, credential)).toContain('discarded');
    await room.setUp(18, { assurance: 'reviewed' });
    expect(await attempt(credential)).toContain("isn't enough");
    await settled();
    expect(room.hasAccess(person)).toBe(false);
  });

  test('any proof once it has opted out', async () => {
    const room = await gated(stage);
    const { person, credential } = await holder(stage, 30, room);
    const proof = await proveAge(credential, await requestFor(person, room), world.now());
    await room.setUp(18, { proofs: false });
    expect(await send(person, proof)).toContain('can accept here');
  });
});

test('the wallet keeps the credential, shows what a proof discloses, and posts it after consent', async () => {
  const room = await gated(world.discord);
  const { person, credential } = await holder(world.discord, '1987-03-29', room);
  const env = { WALLET_PASSPHRASE: 'correct horse', ALLOW_PRIVATE_ENDPOINTS: 'true' };
  const wallet = (args: string[], input?: string) =>
    ofage(['wallet', ...args, '--wallet', 'wallet.json'], { cwd, env, input });
  writeFileSync(join(cwd, 'age-credential.json'), JSON.stringify(credential));
  await wallet(['create']);
  const id = (await wallet(['add', 'age-credential.json'])).stdout.trim();
  expect(id).toMatch(/^zk:/);
  expect((await wallet(['list'])).stdout).toContain(id);

  const request = JSON.stringify(await requestFor(person, room));
  const refused = await wallet(['present', request], 'n\n');
  expect([refused.code, room.hasAccess(person)]).toEqual([1, false]);
  expect(refused.stderr).toContain(person.account);
  expect((await wallet(['present', request], 'y\n')).code).toBe(0);
  await until('access', () => room.hasAccess(person));
  expect(JSON.parse((await wallet(['get', id])).stdout)).toEqual(credential);
  await wallet(['remove', id]);
  expect((await wallet(['list'])).stdout).not.toContain(id);
});

test('the provider publishes its BBS+ key under the key in DNS', async () => {
  const published: any = await (await fetch(`${PUBLIC_URL}/v1/bbs-key`)).json();
  expect(findSigner(published, [world.providerKey.publicKey])).toBe(world.providerKey.publicKey);
  expect((await holder(world.discord, 30, await gated(world.discord))).credential.credential.publicKey).toBe(
    published.publicKey,
  );
});
