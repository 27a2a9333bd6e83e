import { once } from 'node:events';
import Provider from 'oidc-provider';
import { afterAll, expect, test } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { MINUTE } from '../../../protocol/time.js';
import { type Person, until } from '../sandbox/stage.js';
import { freePort } from './support/ports.js';
import { browser, signIn } from './support/sign-in.js';
import { cardFor, pass, sees, useWorld } from './support/world.js';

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

test('another browser can neither skip the page nor finish the sign-in, and a callback works once', async () => {
  const person = world.discord.addPerson('Member');
  const link = await linkFor(person);
  expect((await browser()(link, { token: 'guess' })).status).toBe(410);
  const visit = browser();
  const { url } = await signIn(link, customer({ birthdate: '1990-01-01' }), {
    visit,
    stopAt: '/oidc/callback',
  });
  expect((await visit(url.replace(/state=./, 'state=x_'))).status).toBe(410);
  expect((await browser()(url)).status).toBe(410);
  expect((await visit(url)).status).toBe(410);
  expect(await hasRecord(person)).toBe(false);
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
