import { describe, expect, test } from 'vitest';
import { signerFor } from '../../../protocol/credentials/did.js';
import { createPresentation, issueCredential } from '../../../protocol/credentials/issue.js';
import { decodeProofRequest } from '../../../protocol/credentials/proof-request.js';
import { fromQrImage } from '../../../protocol/credentials/qr.js';
import { readDocument } from '../../../protocol/credentials/read.js';
import { generateKey } from '../../../protocol/keys.js';
import { DAY, MINUTE } from '../../../protocol/time.js';
import { recheckCredentials } from '../../consumer/credentials/recheck.js';
import { register, revoke } from '../../exchange/registry.js';
import { statusSource } from '../../exchange/status.js';
import { recheckCredentials as recheckEvidence } from '../../provider/sources/credential.js';
import { applyTrust } from '../../provider/trust/apply.js';
import { type Person, type Room, until } from '../sandbox/stage.js';
import { ofage } from './support/cli.js';
import { freePort } from './support/ports.js';
import { cardFor, labels, pass, sees, useWorld } from './support/world.js';

const wallet = () => signerFor(generateKey());
const [issuer, remoteIssuer] = [wallet(), wallet()];
const PUBLIC_URL = `http://127.0.0.1:${await freePort()}`;
const { world, settled, dump, prisma, enroll, audit } = await useWorld({
  ...{ PUBLIC_URL, PORT: new URL(PUBLIC_URL).port, TRUSTED_ISSUERS: issuer.id },
  // One issuer's status comes over HTTP, from the provider's own public route.
  ...{ STATUS_ENDPOINTS: `${remoteIssuer.id}=${PUBLIC_URL}`, ALLOW_PRIVATE_ENDPOINTS: 'true' },
});

const MEMBER = { organizationName: 'Secret Society', startDate: '2020-01-01', activeMember: true };
const IDENTITY = { givenName: 'Ada', familyName: 'Secretname', dateOfBirth: '1987-03-29' };

async function issue(holder, type: string, subject: object, { registered = true, ...changes }: any = {}) {
  const credential = await issueCredential({
    format: 'paseto',
    issuer,
    subjectId: holder.id,
    type,
    subject,
    now: world.now(),
    ...changes,
  });
  if (registered) await register(prisma(), credential, world.now());
  return credential;
}

const requestIn = ({ text }) => decodeProofRequest(/\{.*\}/s.exec(text)![0], world.now());

async function answer(request, holder, credentials, changes = {}) {
  const { audience, nonce } = request;
  const format = credentials[0].format;
  return (
    await createPresentation({
      format,
      holder,
      credentials: credentials.map(({ text }) => text),
      audience,
      nonce,
      now: world.now(),
      ...changes,
    })
  ).text;
}

const asFile = (text: string) => ({ name: 'presentation.txt', data: Buffer.from(text) });
const post = (url: string, presentation: string) =>
  fetch(url, { method: 'POST', body: JSON.stringify({ presentation }) });

describe.each(['discord', 'telegram'] as const)('on %s', (platform) => {
  const stage: any = world[platform];
  const newRoom = (): Room => stage.addRoom('Night `Owls`', stage.addPerson('Admin'));

  async function joiner(room: Room): Promise<Person> {
    const person = stage.addPerson('Member');
    room.join(person);
    await settled();
    return person;
  }

  describe('direct exchange', () => {
    const demand = (room: any, values = {}) =>
      room.admin.command(
        'consumer',
        'gate require',
        {
          ...(room.role && { role: room.role.id }),
          type: 'membership',
          issuers: `${issuer.id},${remoteIssuer.id}`,
          conditions: 'activeMember=true',
          ...values,
        },
        room,
      );

    async function club() {
      const room = newRoom();
      expect((await demand(room)).text).toMatch(/gate is on.*MembershipCredential.*activeMember/s);
      return { room, person: await joiner(room), holder: wallet() };
    }

    async function presents(person: Person, room: Room, holder, credentials, changes = {}) {
      const request = requestIn(await person.command('consumer', 'present', {}, room));
      return (await person.send('consumer', asFile(await answer(request, holder, credentials, changes))))
        .text;
    }

    test.each(['paseto', 'jwt', 'json-ld'])(
      'a %s membership admits, and its claims are not kept',
      async (format) => {
        const { room, person, holder } = await club();
        expect(
          await presents(person, room, holder, [
            await issue(holder, 'MembershipCredential', MEMBER, { format }),
          ]),
        ).toContain('checks out');
        await until('access', () => room.hasAccess(person));
        expect(await dump('consumer')).not.toMatch(new RegExp(`Secret Society|${holder.id}`));
      },
    );

    test('the request comes as a QR code too, and a wallet can post to its callback, once', async () => {
      const { room, person, holder } = await club();
      await person.command('consumer', 'present', {}, room);
      const picture = await until('the QR code', () =>
        person.messages().findLast(({ files }) => files.length > 0),
      );
      const request = decodeProofRequest(await fromQrImage(picture.files[0]!.data), world.now());
      expect(request).toMatchObject({
        verifierName: 'Night `Owls`',
        purpose: expect.stringContaining(person.account.split(':')[1]!),
      });
      const presentation = await answer(request, holder, [
        await issue(holder, 'MembershipCredential', MEMBER),
      ]);
      expect((await post(request.callbackUrl!, presentation)).status).toBe(200);
      await until('access', () => room.hasAccess(person));
      expect(await (await post(request.callbackUrl!, presentation)).json()).toMatchObject({
        code: 'challenge_unknown',
      });
    });

    test('what does not meet the demand admits nobody', async () => {
      const { room, person, holder } = await club();
      const good = await issue(holder, 'MembershipCredential', MEMBER);
      const attempt = async (credentials, changes = {}, by = holder) =>
        presents(person, room, by, credentials, changes);
      expect(
        await attempt([await issue(holder, 'MembershipCredential', { ...MEMBER, activeMember: false })]),
      ).toContain('can accept here');
      expect(
        await attempt([await issue(holder, 'MembershipCredential', MEMBER, { issuer: wallet() })]),
      ).toContain('can accept here');
      expect(
        await attempt([await issue(holder, 'MembershipCredential', MEMBER, { registered: false })]),
      ).toContain("can't check that right now");
      expect(await attempt([good], {}, wallet())).toContain('holder_mismatch');
      expect(await attempt([good], { audience: 'dns:other.example.test' })).toContain('audience_mismatch');
      expect(await attempt([good], { nonce: crypto.randomUUID() })).toContain('open request');
      expect(await attempt([good, await issue(holder, 'IdentityCredential', IDENTITY)])).toContain(
        'discarded',
      );
      expect((await demand(room, { type: 'identity' })).text).toContain("can't ask for an identity");

      const text = await answer(requestIn(await person.command('consumer', 'present', {}, room)), holder, [
        good,
      ]);
      expect((await (await joiner(room)).command('consumer', 'present', { text })).text).toContain(
        'open request',
      );
      world.skip(5 * MINUTE);
      expect((await person.command('consumer', 'present', { text })).text).toContain('open request');
      await settled();
      expect((await audit(room)).map(({ kind }) => kind)).toEqual(['gate']);
      expect((await dump('consumer')) + world.logs.join('')).not.toMatch(/Secretname|1987-03-29/);
    });

    test('one holder admits one account', async () => {
      const { room, person, holder } = await club();
      const credentials = [await issue(holder, 'MembershipCredential', MEMBER)];
      await presents(person, room, holder, credentials);
      const second = await joiner(room);
      expect(await presents(second, room, holder, credentials)).toContain('already been used');
      await settled();
      expect([person, second].map(room.hasAccess)).toEqual([true, false]);
    });

    test.each([
      ['revoked in the registry', {}],
      ['revoked at its status source', { issuer: remoteIssuer }],
      ['expired', { days: 3 }],
    ])('a credential that is %s ends the admission', async (_, { days, ...changes }: any) => {
      const { room, person, holder } = await club();
      const expiresAt = days && new Date(+world.now() + days * DAY);
      const credential = await issue(holder, 'MembershipCredential', MEMBER, { ...changes, expiresAt });
      await presents(person, room, holder, [credential]);
      await recheckCredentials(world.app.consumer);
      await settled();
      expect(room.hasAccess(person)).toBe(true);
      if (days) world.skip(days * DAY);
      else await revoke(prisma(), credential.id!, 'left the club', world.now());
      await recheckCredentials(world.app.consumer);
      await until('access to end', () => !room.hasAccess(person));
    });
  });

  describe('third-party verifier', () => {
    async function enrolls(person: Person, holder, credential) {
      const request = requestIn(await person.command('provider', 'present'));
      return person.command('provider', 'present', {
        file: asFile(await answer(request, holder, [credential])),
      });
    }

    test('an identity credential enrolls as verified, until it is revoked', async () => {
      const room = newRoom();
      await room.setUp(18, { assurance: 'verified' });
      const [person, holder] = [await joiner(room), wallet()];
      expect((await cardFor(person, room)).buttons).toEqual([{ label: 'Use an identity credential' }]);
      const credential = await issue(holder, 'IdentityCredential', IDENTITY);
      await person.press(await enrolls(person, holder, credential), 'Share');
      await until('access', () => room.hasAccess(person));
      expect((await dump('provider', 'consumer')) + world.logs.join('')).not.toMatch(
        new RegExp(`Secretname|1987-03-29|${holder.id}`),
      );

      expect((await enrolls(await joiner(room), holder, credential)).text).toContain('already confirms');
      await revoke(prisma(), credential.id!, 'forged', world.now());
      await recheckEvidence(world.app.provider);
      await until('access to end', () => !room.hasAccess(person));
    });

    test("the operator can release a lost account's identity, which ends that account's access", async () => {
      const room = newRoom();
      await room.setUp(18, { assurance: 'verified' });
      const [lost, fresh, holder] = [await joiner(room), await joiner(room), wallet()];
      const credential = await issue(holder, 'IdentityCredential', IDENTITY);
      await cardFor(lost, room);
      await lost.press(await enrolls(lost, holder, credential), 'Share');
      await until('access', () => room.hasAccess(lost));
      expect((await enrolls(fresh, holder, credential)).text).toContain('release your ID');
      const release = ({ account }) => ofage(['identity', 'release', account], { env: world.env });
      expect([(await release(fresh)).code, (await release(lost)).code]).toEqual([1, 0]);
      await until('access to end', () => !room.hasAccess(lost));
      expect((await enrolls(fresh, holder, credential)).text).toContain('Saved');
    });

    test('taking an issuer off the list ends its admissions after a week, and keeps its under-13 findings', async () => {
      const room = newRoom();
      await room.setUp(18, { assurance: 'verified' });
      const [person, holder, child, childs] = [await joiner(room), wallet(), await joiner(room), wallet()];
      await cardFor(person, room);
      await person.press(
        await enrolls(person, holder, await issue(holder, 'IdentityCredential', IDENTITY)),
        'Share',
      );
      await until('access', () => room.hasAccess(person));
      await enrolls(
        child,
        childs,
        await issue(childs, 'IdentityCredential', { ...IDENTITY, dateOfBirth: '2024-01-01' }),
      );
      expect(
        (await enrolls(child, childs, await issue(childs, 'IdentityCredential', IDENTITY))).text,
      ).toContain('An earlier check');
      await world.start({ TRUSTED_ISSUERS: wallet().id });
      expect(await applyTrust(world.app.provider)).toContain('will end');
      expect(room.hasAccess(person)).toBe(true);
      world.skip(7 * DAY);
      await applyTrust(world.app.provider);
      await until('access to end', () => !room.hasAccess(person));
      expect((await child.command('provider', 'enroll', { date: '1990-01-01' })).text).toContain(
        'has given a date before',
      );
      await world.start();
      expect(labels(await person.command('provider', 'credential'))).toContain('Cancel');
    });

    test('an issuer that is not on the list enrolls nobody, and a photo stays unopened', async () => {
      const [person, holder] = [await joiner(newRoom()), wallet()];
      expect(
        (
          await enrolls(
            person,
            holder,
            await issue(holder, 'IdentityCredential', IDENTITY, { issuer: wallet() }),
          )
        ).text,
      ).toContain('can accept here');
      const downloads = stage.sandbox.downloads;
      expect(
        (await person.send('provider', { name: 'passport.jpg', data: Buffer.from('photo') })).text,
      ).toContain("don't send documents");
      expect(stage.sandbox.downloads).toBe(downloads);
      expect(await prisma().account.count({ where: { id: person.account } })).toBe(0);
    });
  });

  describe('age pass', () => {
    async function passOf(person: Person, minAge = 18) {
      const card = await person.command('provider', 'credential', { 'min-age': minAge });
      expect(card.text).toContain("You can't take it back");
      return /eyJ[\w.-]+/.exec((await person.press(card, 'Make my pass')).text)![0];
    }

    async function gated(values = {}) {
      const room = newRoom();
      await room.setUp(18, { assurance: 'self-declared', ...values });
      const person = await joiner(room);
      await enroll(person, 30);
      await person.command('consumer', 'present', {}, room);
      return { room, person };
    }

    test('says only the age, admits without the provider hearing of it, and ends after a reminder', async () => {
      const { room, person } = await gated();
      const text = await passOf(person);
      expect((readDocument(text) as any).subject).toEqual({
        id: person.account,
        minAge: 18,
        assurance: 'self-declared',
      });
      await settled();
      const before = await dump('provider');
      await person.command('consumer', 'present', { text });
      await until('access', () => room.hasAccess(person));
      await settled();
      expect(await dump('provider')).toBe(before);
      expect(JSON.stringify((await audit(room)).at(-1).details)).not.toContain('eyJ');

      world.skip(24 * DAY);
      await sees(person, /Renew it now/);
      world.skip(7 * DAY);
      await until('access to end', () => !room.hasAccess(person));
      expect((await person.command('consumer', 'present', { text })).text).toContain('run out');
    });

    test('is refused for another account, age, assurance or key', async () => {
      const [{ room, person }, strict] = [await gated(), await gated({ assurance: 'reviewed' })];
      const presents = async (by: Person, text: string) =>
        (await by.command('consumer', 'present', { text })).text;
      expect(await presents(person, await passOf(strict.person))).toContain('another account');
      expect(await presents(person, await passOf(person, 16))).toContain("isn't enough");
      expect(await presents(strict.person, await passOf(strict.person))).toContain("isn't enough");
      const { issuer: id, subject } = readDocument(await passOf(person)) as any;
      const forged = await issue({ id: person.account }, 'AgePassCredential', subject, {
        format: 'jwt',
        issuer: { id, key: generateKey() },
        registered: false,
      });
      expect(await presents(person, forged.text)).toContain('signature_invalid');
      expect((await person.command('provider', 'credential', { 'min-age': 40 })).buttons).toEqual([]);
      await settled();
      expect([room.hasAccess(person), strict.room.hasAccess(strict.person)]).toEqual([false, false]);
    });

    test('does not cut a longer admission short', async () => {
      const { room, person } = await gated();
      await pass(person, room);
      await person.command('consumer', 'present', { text: await passOf(person) });
      expect((await audit(room)).map(({ kind }) => kind)).toEqual(['gate', 'admitted']);
    });
  });
});

test('the public status route names neither the subject nor the reason', async () => {
  const { id } = await issue(wallet(), 'MembershipCredential', MEMBER);
  await revoke(prisma(), id!, 'misconduct', world.now());
  const status = (credential: string) =>
    fetch(`${PUBLIC_URL}/v1/credentials/${encodeURIComponent(credential)}/status`);
  expect(await (await status(id!)).json()).toEqual({
    credential_id: id,
    status: 'revoked',
    issuer_did: issuer.id,
  });
  expect((await status('urn:uuid:unknown')).status).toBe(404);
});

test('a credential registered through the API has its status over HTTP too, whoever shares its id', async () => {
  const STATUS_ENDPOINTS = new Map([[remoteIssuer.id, [PUBLIC_URL]]]);
  const statusOf = statusSource(
    { STATUS_ENDPOINTS, ALLOW_PRIVATE_ENDPOINTS: true } as any,
    expect.unreachable,
  );
  const credential = { id: 'urn:shared', issuer: remoteIssuer.id };
  await register(prisma(), { ...credential, issuer: issuer.id }, world.now());
  expect(await statusOf(credential)).toBe('unknown');
  const { id } = await register(prisma(), credential, world.now(), { scoped: true });
  expect(await statusOf(credential)).toBe('active');
  await revoke(prisma(), id, '', world.now());
  expect(await statusOf(credential)).toBe('revoked');
});
