// Has a built checkout of 8b9a988 write a small database, and prints it with what its chats held.
// node write-8b9a988.js CHECKOUT [TIME_ZONE] > fixture.json
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openRelease } from './writer.js';

const [checkout, timeZone] = process.argv.slice(2);
const { world, folder, cli, sees, nextMessage, until, finish } = await openRelease(checkout, timeZone);
const { discord, telegram } = world;
const startedAt = world.now();
await world.start();

const wait = () => new Promise((done) => setTimeout(done, 1500));

const people = {};
const add = (stage, ...names) => {
  for (const name of names) people[name] = stage.addPerson(name);
};
add(
  discord,
  'admin',
  'rostered',
  'reviewed',
  'revoked',
  'erased',
  'carded',
  'withdrawn',
  'uncarded',
  'ungranted',
);
add(telegram, 'owner', 'linked', 'muted', 'talker');
const { admin, owner, reviewed, revoked, erased, carded, withdrawn, uncarded, ungranted } = people;
const { rostered, linked, muted, talker } = people;
const reviewer = discord.addPerson('Reviewer', { id: '900000000000000001' });

const guild = discord.addRoom('Night Owls', admin);
const group = telegram.addRoom('Wine Club', owner);
const log = guild.addLogChannel();
const listed = [rostered, revoked, erased, carded, withdrawn, uncarded, ungranted];
for (const person of [...listed, reviewed]) guild.join(person);
await guild.setUp(18, { proofs: true });
await admin.command('consumer', 'gate log', { channel: log.id }, guild);
await group.setUp(18, { assurance: 'self-declared', deadline: 60 });
const roster = join(folder, 'roster.csv');
writeFileSync(
  roster,
  ['account,date of birth', ...listed.map((each) => `${each.account},1990-01-15`)].join('\n'),
);
await cli('roster', 'import', roster);

const verify = (person) => person.command('consumer', 'verify', {}, guild);
const cardFor = (person) =>
  nextMessage(
    person,
    ({ from }) => from === 'provider',
    () => verify(person),
  );
const asked = await reviewed.press(await reviewed.command('provider', 'review'), 'Ask for a review');
const finding = await reviewer.command('provider', 'review', {
  code: /code is (\w+)/.exec(asked.text)[1],
  date: '1985-06-20',
});
await reviewer.press(finding, finding.buttons[0].label);
await wait();
for (const person of [reviewed, revoked, erased, withdrawn]) {
  await person.press(await cardFor(person), 'Share');
  await until('the role', () => guild.hasAccess(person));
}

const [, code] = /\/link (\w+)/.exec((await reviewed.command('provider', 'link')).text);
const claim = await linked.command('provider', 'link', { code });
await linked.press(claim, claim.buttons[0].label);
await wait();
const confirm = await reviewed.command('provider', 'link');
await reviewed.press(confirm, confirm.buttons[0].label);

await admin.command('consumer', 'revoke', { member: revoked, reason: 'spam' }, guild);
await erased.press(await erased.command('consumer', 'privacy'), 'Erase my data');
const forget = await erased.command('provider', 'forget');
await erased.press(forget, forget.buttons[0].label);

for (const person of [muted, talker]) {
  await person.press(await person.command('provider', 'enroll', { date: '1992-03-04' }), "Yes, that's right");
  group.join(person);
  await wait();
}
await talker.press(await talker.press(await sees(talker, /Welcome, talker/), 'Verify my age'), 'Share');
await until('a voice', () => group.hasAccess(talker));
await admin.command('consumer', 'ask', { member: rostered }, guild);

const buttons = (stage, person, seen) => {
  const raw = stage.raw(person, seen);
  return { id: raw.id, from: seen.from, text: seen.text, buttons: raw.components ?? raw.keyboard };
};
const posted = {
  panel: buttons(discord, admin, await sees(admin, /is for members aged/)),
  invitation: buttons(discord, rostered, await sees(rostered, /a moderator asks you/)),
  card: buttons(discord, carded, await cardFor(carded)),
  prompt: buttons(telegram, muted, await sees(muted, /Welcome, muted/)),
};
const [, nonce] = /"nonce":"([^"]+)"/.exec((await carded.command('consumer', 'present', {}, guild)).text);

// Discord fails from here on, which leaves a card, a role and a log line queued.
const lastCard = await cardFor(ungranted);
discord.sandbox.intercept = ({ path }) =>
  /^\/channels\/|\/roles\//.test(path) ? { status: 500 } : undefined;
await ungranted.press(lastCard, 'Share');
await verify(uncarded);
await wait();
await world.stop();
const alone = await world.launch({}, 'provider');
await withdrawn.press(await withdrawn.command('provider', 'mydata'), 'Take back: Night Owls');
await alone.stop();

const fixture = await finish({
  startedAt,
  accounts: Object.fromEntries(Object.entries(people).map(([name, { account }]) => [name, account])),
  guild: { id: guild.guild.id, channel: guild.guild.channel.id, role: guild.role.id, log: log.id },
  group: group.chat.id,
  posted,
  nonce,
});
console.log(JSON.stringify(fixture));
