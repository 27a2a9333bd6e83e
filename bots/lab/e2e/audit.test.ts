import { beforeAll, describe, expect, test } from 'vitest';
import { exportPrivateKey, generateKey } from '../../../protocol/keys.js';
import { hashEntry, sealEntry } from '../../consumer/audit/entry.js';
import { verifyAudit } from '../../consumer/audit/verify.js';
import { PROVIDER } from '../sandbox/world.js';
import { ofage } from './support/cli.js';
import { pass, useWorld } from './support/world.js';

const { world, enroll, prisma, audit, settled } = await useWorld();
const { discord } = world;
const room = discord.addRoom('=1+1', discord.addPerson('Admin'));
const cli = (args: string[], env = {}) => ofage(['audit', ...args], { env: { ...world.env, ...env } as any });

async function admitOne() {
  const person = discord.addPerson('Member');
  room.join(person);
  await enroll(person, 30);
  await pass(person, room);
  await settled();
}

beforeAll(async () => {
  await room.setUp(18, { assurance: 'self-declared' });
  for (let count = 0; count < 3; count += 1) await admitOne();
});

/** Tampers as the database's owner could, verifies, and rolls back. */
async function problemAfter(tamper: (tx: any) => Promise<unknown>, earlier: any[] = []) {
  const thrown = await prisma()
    .$transaction(async (tx) => {
      await tx.$executeRaw`SET LOCAL session_replication_role = replica`;
      await tamper(tx);
      const keys = [world.app.consumer.key.publicKey];
      throw await verifyAudit(tx, { communities: await tx.community.findMany(), keys, earlier });
    })
    .catch((report) => report);
  if (thrown instanceof Error) throw thrown;
  return thrown.problems[0]?.code;
}

/** Rewrites the chain so that every hash is right again. */
async function rechain(tx, seal = (entry) => ({ ...entry, hash: hashEntry(entry) })) {
  const entries = await tx.auditEntry.findMany({ orderBy: { seq: 'asc' } });
  await tx.auditEntry.deleteMany();
  let [seq, previous] = [0, ''];
  for (const entry of entries)
    previous = (await tx.auditEntry.create({ data: seal({ ...entry, seq: ++seq, previous }) })).hash;
  await tx.community.updateMany({ data: { auditSeq: seq, auditHash: previous } });
}

const edit = (tx) =>
  tx.$executeRaw`UPDATE consumer.audit_entries SET details = details || '{"minAge": 21}' WHERE seq = 2`;
const remove = (tx) => tx.auditEntry.deleteMany({ where: { seq: 2 } });
const swap = async (tx) => {
  for (const [from, to] of [
    [2, 99],
    [3, 2],
    [99, 3],
  ])
    await tx.auditEntry.updateMany({ where: { seq: from }, data: { seq: to } });
};

describe('verification finds', () => {
  test('nothing in an untouched chain', async () =>
    expect(await problemAfter(async () => {})).toBeUndefined());

  test.each([
    ['an edited entry', edit, 'entry_edited'],
    ['a removed entry', remove, 'entry_missing'],
    ['reordered entries', swap, 'entry_edited'],
  ])('%s, also with the hashes recomputed or signed by another key', async (_, tamper, code) => {
    const forger = generateKey();
    expect(await problemAfter(tamper)).toBe(code);
    expect(await problemAfter((tx) => tamper(tx).then(() => rechain(tx)))).toBe('signature_invalid');
    expect(
      await problemAfter((tx) => tamper(tx).then(() => rechain(tx, (entry) => sealEntry(entry, forger)))),
    ).toBe('signature_invalid');
  });

  test("a provider's answer that does not match its key, even in an entry that the consumer signed", async () => {
    const key = JSON.stringify(generateKey().publicKey.spki);
    const problem = await problemAfter(async (tx) => {
      await tx.$executeRaw`UPDATE consumer.audit_entries SET details = jsonb_set(details, '{proof,key}', ${key}::jsonb) WHERE seq = 2`;
      await rechain(tx, (entry) => sealEntry(entry, world.app.consumer.key));
    });
    expect(problem).toBe('proof_invalid');
  });

  test('an account put behind another entry', async () => {
    const { member } = (await audit(room))[1];
    expect(
      await problemAfter((tx) => tx.member.update({ where: { id: member }, data: { account: 'discord:1' } })),
    ).toBe('member_changed');
  });

  test('missing newest entries only against an earlier head', async () => {
    const head = (await audit(room)).at(-1);
    const truncate = (tx) => tx.auditEntry.deleteMany({ where: { seq: head.seq } }).then(() => rechain(tx));
    expect(await problemAfter(truncate)).toBeUndefined();
    expect(await problemAfter(truncate, [head])).toBe('head_missing');
    expect(await problemAfter((tx) => tx.community.deleteMany(), [head])).toBe('head_missing');
  });
});

test('the database refuses to change an entry', async () => {
  await expect(edit(prisma())).rejects.toThrow(/append-only/);
  await expect(remove(prisma())).rejects.toThrow(/append-only/);
});

describe('the command, while the bots run,', () => {
  test('prints a head, and accepts it later', async () => {
    const first = JSON.parse((await cli(['verify', '--json'])).stdout);
    expect(first).toMatchObject({ valid: true, entries: 4 });
    await admitOne();
    expect(await cli(['verify', '--head', first.head])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('5 entries'),
    });
    expect(await cli(['verify', '--head', first.head.replace(':4:', ':3:')])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('head_missing'),
    });
    expect((await cli(['verify', '--head', 'nonsense'])).code).toBe(2);
  });

  test('needs the old public key after the consumer key is replaced', async () => {
    const replaced = { CONSUMER_PRIVATE_KEY_PKCS8_BASE64: exportPrivateKey(generateKey()) };
    expect((await cli(['verify'], replaced)).code).toBe(1);
    expect(
      (await cli(['verify'], { ...replaced, CONSUMER_RETIRED_KEYS: world.app.consumer.key.publicKey.spki }))
        .code,
    ).toBe(0);
  });

  test('exports CSV that is safe in a spreadsheet, and JSON Lines that can be hashed again', async () => {
    expect((await cli(['export'])).stdout.split('\r\n')[2]).toMatch(
      new RegExp(`^${room.ref},'=1\\+1,2,.*,admitted,discord:`),
    );
    const lines = (await cli(['export', '--format', 'jsonl'])).stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines).toHaveLength((await audit(room)).length);
    for (const entry of lines) expect(hashEntry({ ...entry, at: new Date(entry.at) })).toBe(entry.hash);
  });
});

test('a pinned key needs no DNS, and the audit says so', async () => {
  await world.start({ PINNED_PROVIDER_KEYS: `${PROVIDER}=${world.providerKey.publicKey.spki}` });
  world.dns.outage = 'servfail';
  await admitOne();
  expect((await audit(room)).at(-1).details.proof.keySource).toBe('pinned');
});
