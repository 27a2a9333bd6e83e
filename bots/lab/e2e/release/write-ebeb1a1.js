// Has a built checkout of ebeb1a1 leave seats in the middle of everything, on both platforms. It writes
// ebeb1a1.json, which is the database with what the chats held, and ebeb1a1.backup of the same moment.
// node write-ebeb1a1.js CHECKOUT FOLDER
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { openRelease } from './writer.js';

const [checkout, out] = process.argv.slice(2);
const { world, client, load, cli, sees, nextMessage, until, rowsOf, finish } = await openRelease(checkout);
const { Phone } = await load('bots/lab/sandbox/age-app/phone.js');
const { oldMembers } = await load('bots/lab/bench/crowd.js');
const { dueChores, sweep } = await load('bots/consumer/sweep.js');
const { DAY, HOUR, MINUTE } = await load('protocol/time.js');

const VERIFY = 'Verify my age';
const phone = new Phone(world);
Object.assign(world.env, phone.env);
world.timeScale = 0.01;
world.skip(-25 * DAY);
await world.start();

const sides = ['discord', 'telegram'].map((platform) => ({ platform, people: {}, rooms: {} }));
const [onDiscord, onTelegram] = sides;

async function settled() {
  const busy = async () => {
    const chores = await dueChores(world.app.consumer);
    const left = await rowsOf('SELECT 1 FROM graphile_worker.jobs UNION ALL SELECT 1 FROM provider.inbox');
    await sweep(world.app.consumer);
    return chores.length + left.length > 0;
  };
  await until('the bots to go quiet', () => world.isQuiet(busy));
}

/** For when calls are failing, and nothing settles. */
const wait = () => new Promise((done) => setTimeout(done, 2500));

async function onBoth(scene, then = settled) {
  for (const side of sides) await scene(side, side.people, side.rooms.club);
  await then();
}

const run = (room, command, values = {}) => room.admin.command('consumer', command, values, room);
const revoke = (room, member) => run(room, 'revoke', { member, reason: 'spam' });

async function enrolled({ platform, people }, name, { date = '1990-01-15' } = {}) {
  people[name] ??= world[platform].addPerson(name);
  await people[name].press(await people[name].command('provider', 'enroll', { date }), "Yes, that's right");
  return people[name];
}

async function arrive(side, room, ...names) {
  for (const name of names) room.join(await enrolled(side, name));
}

async function cardFor(person, room) {
  const verify = () => person.command('consumer', 'verify', {}, room);
  if (person.account.startsWith('telegram')) return person.press(await verify(), VERIFY);
  return nextMessage(person, ({ from }) => from === 'provider', verify);
}

async function admit(side, room, ...names) {
  await arrive(side, room, ...names);
  await settled();
  for (const person of names.map((name) => side.people[name])) {
    await person.press(await cardFor(person, room), 'Share');
    await until(`${person.name} to be admitted`, () => room.hasAccess(person));
  }
}

function addOldHands({ people }, room, ...names) {
  for (const name of names) [people[name]] = oldMembers(world, room, 1);
}

const moveIn = async (room, within) =>
  room.admin.press(await run(room, 'gate existing', { within }), 'Confirm');

// The gates, and an admission that is old enough for its reminder.
await onBoth(async (side, people) => {
  const { platform, rooms } = side;
  people.admin = world[platform].addPerson('admin');
  const names = { club: 'Night Owls', moving: 'Old Guard', moved: 'Early Birds', discreet: 'Velvet Lounge' };
  for (const [key, name] of Object.entries(names)) rooms[key] = world[platform].addRoom(name, people.admin);
  const { club, moving, moved, discreet } = rooms;
  const terms = { assurance: 'self-declared' };
  addOldHands(side, club, 'invited');
  addOldHands(side, moving, 'mover', 'stayer');
  addOldHands(side, moved, ...Array.from({ length: club.guild ? 25 : 2 }, (_, index) => `unchecked${index}`));
  if (club.guild) {
    club.unverified = club.guild.addRole('Unverified');
    club.log = club.addLogChannel();
  }
  await club.setUp(18, {
    ...terms,
    deadline: 60,
    days: 30,
    ...(club.guild && { 'remove-role': club.unverified.id }),
  });
  if (club.guild) await run(club, 'gate log', { channel: club.log.id });
  for (const room of [moving, moved]) await room.setUp(18, terms);
  await discreet.setUp(18, { ...terms, discreet: true });
  await admit(side, club, 'reminded');
  if (club.chat) await people.reminded.send('consumer', '/start remind');
});
world.skip(24 * DAY);
await onBoth((_, { reminded }) => sees(reminded, /Renew it now/));

// Minute 0: what is over and done with, and a newcomer whose hour will run out.
await onBoth(async (side, people, club) => {
  const { moving, discreet } = side.rooms;
  await admit(
    side,
    club,
    'admitted',
    'revoked',
    'pardoned',
    'removalOwed',
    'revokeQueued',
    'erasing',
    'withdrawn',
  );
  for (const name of ['revoked', 'pardoned']) await revoke(club, people[name]);
  await admit(side, discreet, 'discreetAdmitted');
  await arrive(side, club, 'dismissed', 'banned');
  await arrive(side, discreet, 'discreetCarded');
  const appUser = world[side.platform].addPerson('appUser');
  people.appUser = appUser;
  club.join(appUser);
  await settled();
  club.ban(people.banned);
  if (club.chat) await people.dismissed.send('consumer', '/start');
  const offer = await appUser.press(await cardFor(appUser, club), 'Use my EU age app');
  const prove = () => phone.prove(offer.buttons[0].url, 28);
  await appUser.press(
    await nextMessage(appUser, ({ buttons }) => buttons[0]?.label === 'Share', prove),
    'Share',
  );
  await run(club, 'ask', { member: people.invited, within: '48h' });
  await enrolled(side, 'mover');
  await enrolled(side, 'unchecked0');
  await moveIn(moving, '3d');
});
await moveIn(onDiscord.rooms.moved, '60m');
await moveIn(onTelegram.rooms.moved, '30m');

// Minute 25: someone who will leave with half of their hour used.
world.skip(25 * MINUTE);
await onBoth((side, _, club) => arrive(side, club, 'away'));

// Minute 45: the newcomers who are still waiting at the end.
world.skip(20 * MINUTE);
const OWED = ['grantOwed', 'newsOwed'];
await onBoth(async (side, people, club) => {
  await arrive(side, club, 'held', 'idle', 'extended', ...OWED);
  club.join(await enrolled(side, 'minor', { date: `${world.now().getUTCFullYear() - 15}-01-15` }));
  if (club.guild) {
    await arrive(side, club, 'removeRoleOwed', 'uncarded');
    for (const name of ['held', 'grantOwed', 'removeRoleOwed'])
      club.guild.giveRole(people[name].user, club.unverified);
    for (const name of ['screening', 'screeningAdmitted'])
      club.guild.join((await enrolled(side, name)).user, { pending: true });
    return;
  }
  // A moderator's restrictions: one that lets them write, which ours replaces, and a mute, which it does not.
  const until = new Date(+world.now() + 12 * HOUR);
  club.chat.restrict((await enrolled(side, 'restricted')).user, {
    until,
    permissions: ['can_send_messages'],
  });
  club.chat.restrict((await enrolled(side, 'silenced')).user, { until });
  await settled();
  for (const name of ['restricted', 'silenced']) club.join(people[name]);
  for (const name of ['applicant', 'idleApplicant', 'approvalOwed'])
    club.chat.requestToJoin((await enrolled(side, name)).user);
  world.telegram.sandbox.send(people.unchecked0.user, side.rooms.moved.chat, 'hello');
});
const cards = new Map();
await onBoth(async (side, people, club) => {
  const { extended, minor, discreetCarded, screeningAdmitted, approvalOwed } = people;
  await extended.press(await sees(extended, /You have (1 hour|60 minutes)/), 'I need more time');
  await minor.press(await cardFor(minor, club), 'Share');
  await cardFor(discreetCarded, side.rooms.discreet);
  if (club.guild) await screeningAdmitted.press(await cardFor(screeningAdmitted, club), 'Share');
  else cards.set(approvalOwed, await approvalOwed.command('provider', 'consent'));
  for (const name of club.guild ? [...OWED, 'removeRoleOwed'] : OWED)
    cards.set(people[name], await cardFor(people[name], club));
});
world.skip(10 * MINUTE);
await onBoth((_, { away }, club) => club.leave(away));

// Minute 55: from here on the platforms fail most changes of access, and the messages about them.
const UNSENT = /verified for|has revoked|You have (1 hour|60 minutes)|was admitted|Your answer:/;
let removals = 5;
world.discord.sandbox.intercept = ({ method, path, body }) => {
  const { people, rooms } = onDiscord;
  if (UNSENT.test(JSON.stringify(body) ?? '') && !path.startsWith('/interactions')) return { status: 500 };
  if (method === 'GET' || !path.includes('/members/') || path.includes(people.newsOwed.user.id)) return;
  if (method === 'PUT' && path.includes(people.removeRoleOwed.user.id)) return;
  if (path.includes(rooms.moved.guild.id))
    return removals-- > 0 ? undefined : { status: 429, retryAfter: 30 };
  return { status: 500 };
};
world.telegram.sandbox.intercept = ({ method, params }) => {
  const changes = /^(restrict|ban|unban|approve)/.test(method);
  const spared = Number(params.user_id) === onTelegram.people.newsOwed.user.id;
  return (changes && !spared) || (method === 'sendMessage' && UNSENT.test(params.text))
    ? { status: 500 }
    : undefined;
};
for (const [person, card] of cards) await person.press(card, 'Share');
await onBoth(async (side, { removalOwed, pardoned, erasing, uncarded }, club) => {
  await revoke(club, removalOwed);
  await run(club, 'revoke', { member: pardoned, lift: true });
  await erasing.press(await erasing.command('consumer', 'privacy'), 'Erase my data');
  await arrive(side, club, 'unprompted');
  await uncarded?.command('consumer', 'verify', {}, club);
}, wait);
world.skip(6 * MINUTE);
await sweep(world.app.consumer);
await onBoth((_, { dismissed }) => sees(dismissed, /has run out/), wait);

// Minute 61: the workers fall behind, so every job but Telegram's commands stays in the queue.
for (const side of sides) await enrolled(side, 'arrived');
await client.query(`
  CREATE FUNCTION graphile_worker.delay() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN
      IF NEW.task_id NOT IN (SELECT id FROM graphile_worker._private_tasks WHERE identifier LIKE '%.telegram')
      THEN NEW.run_at = now() + interval '1 hour'; END IF;
      RETURN NEW;
    END $$;
  CREATE TRIGGER delay BEFORE INSERT OR UPDATE ON graphile_worker._private_jobs
    FOR EACH ROW EXECUTE FUNCTION graphile_worker.delay();
  UPDATE graphile_worker._private_jobs SET run_at = run_at`);
await onBoth(async (_, { revokeQueued, arrived }, club) => {
  await revoke(club, revokeQueued);
  club.join(arrived);
}, wait);
await world.stop();
const alone = await world.launch({}, 'provider');
for (const { withdrawn } of sides.map(({ people }) => people))
  await withdrawn.press(await withdrawn.command('provider', 'mydata'), 'Take back: Night Owls');
await alone.stop();
await client.query(`
  DROP FUNCTION graphile_worker.delay CASCADE;
  UPDATE graphile_worker._private_jobs SET run_at = now()`);

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

/** What a platform holds: who is where, and the bots' messages that still have a button to press. */
function describeChats({ platform, people, rooms }) {
  const stage = world[platform];
  const everyone = Object.entries(people);
  const messages = new Map();
  for (const [name, person] of everyone)
    for (const seen of person.messages()) {
      const raw = stage.raw(person, seen);
      const wanted = seen.inRoom || /^(reminded|discreetCarded|applicant)$/.test(name);
      if (!wanted || raw.visibleTo || seen.buttons.length === 0) continue;
      messages.set(raw, {
        id: raw.id,
        from: seen.from,
        ...(seen.inRoom ? { channel: (raw.channel ?? raw.chat).id } : { to: name }),
        text: raw.content ?? raw.text,
        buttons: raw.components ?? raw.keyboard,
      });
    }
  const byName = (look) =>
    Object.fromEntries(everyone.map(([name, { user }]) => [name, look(user)]).filter(([, found]) => found));
  const describeGuild = ({ name, guild, role, unverified, log }) => ({
    name,
    id: guild.id,
    channel: guild.channel.id,
    role: role.id,
    unverified: unverified?.id,
    log: log?.id,
    members: byName(({ id }) => {
      const { roles, joinedAt, pending } = guild.members.get(id) ?? {};
      return roles && { roles: [...roles].map((each) => each.id), joinedAt, pending };
    }),
  });
  const describeGroup = ({ name, chat }) => ({
    name,
    id: chat.id,
    lastMessageId: chat.lastMessageId,
    links: chat.inviteLinks.map(({ creator: _bot, ...link }) => link),
    members: byName((user) => chat.standings.get(user)),
    requests: byName((user) => chat.joinRequests.get(user)?.date),
  });
  const started = (bot) => Object.keys(byName((user) => user.dialogs.get(bot)?.started));
  return {
    accounts: mapValues(people, ({ account }) => account),
    rooms: mapValues(rooms, platform === 'discord' ? describeGuild : describeGroup),
    started: platform === 'telegram' ? mapValues(stage.bots, started) : undefined,
    messages: [...messages.values()],
  };
}

await cli('backup', resolve(out, 'ebeb1a1.backup'));
const fixture = await finish({
  ageAppIssuers: readFileSync(phone.env.AGE_APP_ISSUERS, 'utf8'),
  discord: describeChats(onDiscord),
  telegram: describeChats(onTelegram),
});
writeFileSync(resolve(out, 'ebeb1a1.json'), `${JSON.stringify(fixture)}\n`);
