import { describe, expect, test } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { generateKey } from '../../../protocol/keys.js';
import { answerKyuixRequest, createKyuixRequest } from '../../../protocol/kyuix.js';
import { encodeToken } from '../../../protocol/token.js';
import { formatKeyRecord, keyRecordName } from '../../../protocol/txt-record.js';
import { decodeRequest, verifyResponse } from '../../../protocol/verify.js';
import { until } from '../sandbox/stage.js';
import { PROVIDER } from '../sandbox/world.js';
import { labels, useWorld } from './support/world.js';

const LEGACY = 'kyuix.example.test';
const { world, enroll, settled, audit } = await useWorld({ LEGACY_PROVIDERS: LEGACY });
const legacyKey = generateKey();
world.dns.publish(keyRecordName(LEGACY), [formatKeyRecord(legacyKey.publicKey)]);

const tokenIn = ({ text }) => /eyJ[\w-]+/.exec(text)![0];
const requestFor = (minAge: number) =>
  createKyuixRequest({ minAge, issuerDomain: 'shop.example.test', now: world.now() });

describe.each(['discord', 'telegram'] as const)('on %s', (platform) => {
  const stage: any = world[platform];

  test('/answer shows the answer, and signs a pasted request only after consent', async () => {
    const person = stage.addPerson('Member');
    await enroll(person, 30);
    const token = encodeToken(requestFor(18));
    const card = await person.command('provider', 'answer', {
      token: `\`\`\`${token.slice(0, 99)} ${token.slice(99)}\`\`\``,
    });
    expect(card.text).toMatch(
      /shop.example.test asks: are you at least 18.*Your answer: Yes.*can't check who/s,
    );
    expect(card.text).not.toContain('eyJ');
    const options = { trusted: [PROVIDER], keys: world.app.consumer.providerKeys, now: world.now() };
    expect(await verifyResponse(tokenIn(await person.press(card, 'Share')), token, options)).toMatchObject({
      valid: true,
      answer: true,
    });
    expect((await person.command('provider', 'mydata')).text).toContain('shop.example.test');
  });

  test('/answer refuses an edited cutoff, damage, and a fourth age', async () => {
    const person = stage.addPerson('Member');
    await enroll(person, 14);
    const answer = (request: object) => person.command('provider', 'answer', { token: encodeToken(request) });
    const honest = requestFor(18);
    const edited = { ...honest, subject: { ...honest.subject, value: cutoffFor(13, world.now()) } };
    expect((await answer(edited)).text).toContain('request_inconsistent');
    expect((await answer({})).text).toContain("couldn't read");
    for (const age of [13, 14, 15]) await person.press(await answer(requestFor(age)), 'Share');
    expect(labels(await answer({ ...requestFor(16), issuerDomain: 'another.example.test' }))).toEqual([]);
  });

  test('a gate takes a legacy provider after a warning, and its answer from the right member, once', async () => {
    const [room, person, other] = [
      stage.addRoom('Night Owls', stage.addPerson('Admin')),
      stage.addPerson('Member'),
      stage.addPerson('Other'),
    ];
    expect((await room.setUp(18, { providers: LEGACY })).text).toContain('count as self-declared');
    const warning = await room.setUp(18, { providers: LEGACY, assurance: 'self-declared' });
    expect(warning.text).toContain('not tied to an account');
    await room.admin.press(warning, 'Confirm');
    room.join(person);
    room.join(other);
    await settled();

    const request: any = decodeRequest(tokenIn(await person.command('consumer', 'verify', {}, room)));
    const signedBy = (providerDomain: string, key) =>
      encodeToken(answerKyuixRequest(request, { answer: true, providerDomain, key, now: world.now() }));
    const answer = signedBy(LEGACY, legacyKey);
    expect((await other.command('consumer', 'verify', { answer })).text).toContain('account_mismatch');
    expect((await person.send('consumer', signedBy(PROVIDER, world.providerKey))).text).toContain(
      'provider_untrusted',
    );
    expect(room.hasAccess(person)).toBe(false);
    await person.send('consumer', answer);
    await until('access', () => room.hasAccess(person));
    expect((await person.command('consumer', 'verify', { answer })).text).toContain('replayed');
    expect((await audit(room)).at(-1).details).toMatchObject({
      assurance: 'self-declared',
      provider: LEGACY,
    });
  });
});
