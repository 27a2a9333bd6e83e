import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Provider from 'oidc-provider';
import { afterAll, expect, test } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { DAY, MINUTE } from '../../../protocol/time.js';
import { applyTrust } from '../../provider/trust/apply.js';
import { type Person, until } from '../sandbox/stage.js';
import { ofage } from './support/cli.js';
import { freePort } from './support/ports.js';
import { browser, signIn, tokenIn } from './support/sign-in.js';
import { cardFor, labels, pass, sees, useWorld } from './support/world.js';

const [port, bankPort] = [await freePort(), await freePort()];
const [PUBLIC_URL, issuer] = [`http://127.0.0.1:${port}`, `http://127.0.0.1:${bankPort}`];
const customers = new Map<string, object>();
const bank = new Provider(issuer, {
  clients: [{ client_id: 'ofage', client_secret: 'secret', redirect_uris: [`${PUBLIC_URL}/oidc/callback`] }],
  claims: { profile: ['name', 'birthdate', 'age_over_18'] },
  pkce: { required: () => true },
  cookies: { keys: ['test'] },
  findAccount: (_, sub) => ({
    accountId: sub,
    claims: () => ({ sub, name: 'Secret Surname', ...customers.get(sub) }),
  }),
}).listen(bankPort, '127.0.0.1');
await once(bank, 'listening');
afterAll(() => bank.close().closeAllConnections());

const { world, dump, settled, enroll, reach, review, prisma } = await useWorld({
  ...{ PUBLIC_URL, PORT: String(port), OIDC_ISSUER: issuer },
  ...{ OIDC_CLIENT_ID: 'ofage', OIDC_CLIENT_SECRET: 'secret', OIDC_NAME: 'BankID' },
});

async function linkFor(person: Person) {
  return (await person.press(await reach(person).command('provider', 'enroll'), 'Use BankID')).buttons[0]!
    .url!;
}

function customer(claims: object) {
  const login = `customer-${customers.size}`;
  customers.set(login, claims);
  return login;
}

const hasRecord = async ({ account }: Person) => (await prisma().evidence.count({ where: { account } })) > 0;

test.each([
  ['discord', { birthdate: '1987-03-29' }],
  ['telegram', { age_over_18: true }],
] as const)(
  'on %s, %j leads to an admission, and no name or date is kept in the clear',
  async (platform, claims) => {
    const stage = world[platform];
    const [room, person] = [stage.addRoom('Night Owls', stage.addPerson('Admin')), stage.addPerson('Member')];
    await room.setUp(18, { assurance: 'verified' });
    room.join(person);
    await settled();
    const offer = await person.press(await cardFor(person, room), 'Use BankID');
    expect((await signIn(offer.buttons[0]!.url!, customer(claims))).html).toContain('your age is confirmed');
    await person.press(await sees(person, /has confirmed your age.*Your answer: Yes/s), 'Share');
    await until('access', () => room.hasAccess(person));
    expect((await dump('provider', 'consumer', 'graphile_worker')) + world.logs.join('')).not.toMatch(
      /Surname|customer-|1987-03-29/,
    );
  },
);

test('the page names the account as text, and the link works once, for 15 minutes', async () => {
  const person = world.discord.addPerson('<script>x</script>');
  const link = await linkFor(person);
  const { html } = await browser()(link);
  expect(html).toContain(`Discord account <b>&lt;script&gt;x&lt;/script&gt;</b> (${person.user.id})`);
  await signIn(link, customer({ birthdate: '1990' }));
  expect((await browser()(link)).status).toBe(410);
  const late = await linkFor(person);
  world.skip(16 * MINUTE);
  expect((await browser()(late)).status).toBe(410);
});

test('another browser cannot skip the page, finishes only once it confirms the account, and a callback works once', async () => {
  const person = world.discord.addPerson('Member');
  const link = await linkFor(person);
  expect((await browser()(link, { token: 'guess' })).status).toBe(410);
  const visit = browser();
  const { url } = await signIn(link, customer({ birthdate: '1990-01-01' }), {
    visit,
    stopAt: '/oidc/callback',
  });
  expect((await visit(url.replace(/state=./, 'state=x_'))).status).toBe(410);
  const other = browser();
  const question = await other(url);
  expect(question.html).toContain(`<b>Member</b> (${person.user.id})`);
  expect((await visit(url)).status).toBe(410);
  expect(await hasRecord(person)).toBe(false);
  expect((await other(question.url, tokenIn(question))).html).toContain('your age is confirmed');
  expect(await hasRecord(person)).toBe(true);
});

test("a code from someone else's sign-in is refused", async () => {
  const [adult, child] = [world.discord.addPerson('Adult'), world.discord.addPerson('Child')];
  const stopAt = '/oidc/callback';
  const stolen = new URL(
    (await signIn(await linkFor(adult), customer({ birthdate: '1980-01-01' }), { stopAt })).url,
  );
  const visit = browser();
  const own = new URL((await signIn(await linkFor(child), customer({}), { visit, stopAt })).url);
  own.searchParams.set('code', stolen.searchParams.get('code')!);
  expect((await visit(own.href)).status).toBe(502);
  expect(await hasRecord(child)).toBe(false);
});

test('one identity backs one record, even after that record is erased', async () => {
  const [first, second] = [world.discord.addPerson('First'), world.telegram.addPerson('Second')];
  const login = customer({ birthdate: '1990-01-01' });
  await signIn(await linkFor(first), login);
  expect((await signIn(await linkFor(second), login)).html).toContain('already confirms another account');
  await first.press(await first.command('provider', 'forget'), 'Erase my record');
  expect((await signIn(await linkFor(second), login)).html).toContain('already confirms another account');
  expect((await signIn(await linkFor(first), login)).html).toContain('your age is confirmed');
});

test('a withheld year saves nothing, and a stronger date replaces a self-declared one', async () => {
  const person = world.discord.addPerson('Member');
  await enroll(person, '1990-01-01');
  expect((await signIn(await linkFor(person), customer({ birthdate: '0000-04-12' }))).html).toContain(
    'old enough',
  );
  await signIn(await linkFor(person), customer({ birthdate: '2001-02-03' }));
  expect((await person.command('provider', 'mydata')).text).toContain(
    '3 February 2001 (a check by an identity service)',
  );
});

test.each([{ birthdate: String(new Date().getUTCFullYear() - 15) }, { age_over_18: false }])(
  '%j undoes a weaker claim to be an adult, and the role goes',
  async (claims) => {
    const [room, person] = [
      world.discord.addRoom('Night Owls', world.discord.addPerson('Admin')),
      world.discord.addPerson('Member'),
    ];
    await room.setUp(18, { assurance: 'self-declared' });
    room.join(person);
    await enroll(person, 30);
    await pass(person, room);
    await signIn(await linkFor(person), customer(claims));
    await until('the role to go', () => !room.hasAccess(person));
    expect((await person.command('provider', 'enroll', { date: '1990-01-01' })).text).not.toContain(
      'Were you born',
    );
  },
);

test("a child found on a verified adult's linked account is unlinked, and the adult's record stays", async () => {
  const [adult, child] = [world.discord.addPerson('Adult'), world.telegram.addPerson('Child')];
  await signIn(await linkFor(adult), customer({ birthdate: '1980-01-01' }));
  const code = /\/link (\w+)/.exec((await adult.command('provider', 'link')).text)![1]!;
  await child.press(await child.command('provider', 'link', { code }), 'Link them');
  await adult.press(await adult.command('provider', 'link'), 'Link them');
  await review(child, cutoffFor(11, world.now()));
  expect((await child.command('provider', 'mydata')).text).toContain('no date of birth');
  expect((await adult.command('provider', 'mydata')).text).toContain('1 January 1980');
});

test('a removed service gives no new yes, and its admissions end after a week unless it is put back', async () => {
  const REMOVED = { OIDC_ISSUER: undefined };
  // So that the count is this test's own.
  await prisma().receivedRequest.deleteMany();
  const room = world.discord.addRoom('Night Owls', world.discord.addPerson('Admin'));
  await room.setUp(18, { assurance: 'reviewed' });
  const member = async (name: string) => {
    const person = world.discord.addPerson(name);
    room.join(person);
    await signIn(await linkFor(person), customer({ birthdate: '1990-01-01' }));
    await settled();
    return person;
  };
  const [signedIn, reviewed, slow] = [await member('One'), await member('Two'), await member('Three')];
  const access = () => [room.hasAccess(signedIn), room.hasAccess(reviewed)];
  const wait = async (span: number) => {
    world.skip(span);
    world.app.wake?.();
    await until('the loops', () => world.app.isIdle?.());
    await settled();
  };
  await pass(signedIn, room);
  await world.start({ OIDC_ASSURANCE: 'reviewed' });
  await review(reviewed, 18);
  await pass(reviewed, room);
  await world.start();
  const [card, passCard] = [await cardFor(slow, room), await slow.command('provider', 'credential')];

  await world.start(REMOVED);
  expect((await slow.press(card, 'Share')).text).toContain("doesn't show whether");
  expect((await slow.press(passCard, labels(passCard)[0]!)).text).toContain("doesn't show whether");
  expect((await slow.command('provider', 'mydata')).text).toContain('no longer accept');
  await wait(0);
  await wait(6 * DAY);
  expect(world.logs.join()).toContain('1 admission will end at');
  await world.start();
  await wait(2 * DAY);
  expect(access()).toEqual([true, true]);
  expect((await cardFor(slow, room)).text).toContain('Your answer: Yes');

  // Neither a command nor a replica with other settings starts or stops the count.
  const env = { ...world.env, OIDC_ISSUER: '' };
  expect((await ofage(['doctor'], { env })).stdout).toContain('1 admission will end at');
  const roster = join(world.dataDir, 'roster.csv');
  writeFileSync(roster, `discord_id,date_of_birth\n${signedIn.user.id},1990-01-01\n`);
  expect((await ofage(['roster', 'import', roster], { env })).code).toBe(0);
  expect(await prisma().receivedRequest.count({ where: { doubtedAt: { not: null } } })).toBe(0);
  const older = world.app.provider;
  await world.start(REMOVED);
  const replica = { ...older, db: world.app.provider.db };
  await wait(0);
  await wait(7 * DAY - MINUTE);
  expect(await applyTrust(replica)).toContain('started later');
  expect(access()).toEqual([true, true]);
  await wait(MINUTE);
  await until('the end', () => !room.hasAccess(signedIn));
  expect(access()).toEqual([false, true]);

  // Once the later process has been gone for a while, the other's settings are in force again.
  await prisma().trustInForce.updateMany({ data: { seenAt: new Date(0) } });
  expect(await applyTrust(replica)).toBeUndefined();
  expect((await cardFor(slow, room)).text).toContain('Your answer: Yes');
});
