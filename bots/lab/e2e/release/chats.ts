import { MINUTE } from '../../../../protocol/time.js';
import { idOf, type Platform } from '../../../chat/chat.js';
import type { World } from '../../sandbox/world.js';
import { postOnDiscord, postOnTelegram } from './fixture.js';

/** Puts both platforms back as `describeChats` in `write-ebeb1a1.js` found them. The bots hear nothing of it. */

const entries = (object: object) => Object.entries<any>(object);

function addPeople(world: World, platform: Platform, { accounts }): Record<string, any> {
  return Object.fromEntries(
    entries(accounts).map(([name, account]) => [
      name,
      world[platform].addPerson(name, { id: idOf(account) }),
    ]),
  );
}

async function restoreDiscord(world: World, stored) {
  const { sandbox } = world.discord;
  const [people, rooms] = [addPeople(world, 'discord', stored), {} as Record<string, any>];
  for (const [key, { name, id, channel, role, unverified, log, members }] of entries(stored.rooms)) {
    sandbox.reserveIds(id, channel, role);
    const room: any = world.discord.addRoom(name, people.admin);
    rooms[key] = room;
    if (unverified) {
      sandbox.reserveIds(unverified, log);
      room.unverified = room.guild.addRole('Unverified', { position: 1 });
      room.log = room.addLogChannel();
    }
    for (const [who, { roles, ...standing }] of entries(members)) {
      const { user } = people[who];
      room.guild.seat(
        user,
        roles.map((each: string) => room.guild.roles.get(each)),
      );
      Object.assign(room.guild.members.get(user.id), standing);
    }
  }
  for (const message of stored.messages) await postOnDiscord(world, message, people[message.to]);
  return { people, rooms };
}

async function restoreTelegram(world: World, stored) {
  const { sandbox, bots } = world.telegram;
  const [people, rooms] = [addPeople(world, 'telegram', stored), {} as Record<string, any>];
  for (const [side, names] of entries(stored.started))
    for (const who of names) sandbox.send(people[who].user, bots[side], '/start');
  for (const [key, { name, id, lastMessageId, links, members, requests }] of entries(stored.rooms)) {
    sandbox.reserveIds(-id - 1e12);
    rooms[key] = world.telegram.addRoom(name, people.admin);
    const { chat } = rooms[key];
    chat.inviteLinks.push(...links.map((link) => ({ ...link, creator: bots.consumer })));
    for (const [who, standing] of entries(members)) {
      chat.seat(people[who].user);
      chat.standings.set(people[who].user, standing);
    }
    for (const [who, date] of entries(requests)) {
      chat.requestToJoin(people[who].user);
      chat.joinRequests.get(people[who].user).date = date;
    }
    for (const message of stored.messages)
      if (message.channel === id) await postOnTelegram(world, message, chat);
    chat.lastMessageId = lastMessageId;
  }
  for (const message of stored.messages.filter(({ to }) => to)) {
    const { user } = people[message.to];
    // Someone who has only asked to join has started no bot, and was written to within that request's window.
    const dialog = user.dialogs.get(bots[message.from]);
    const { started } = dialog;
    await postOnTelegram(world, message, Object.assign(dialog, { started: true }));
    dialog.started = started;
  }
  for (const bot of Object.values(bots)) bot.updates.drop();
  return { people, rooms };
}

/** The clock is left a minute after the release stopped. */
export async function restoreChats(world: World, fixture) {
  world.skip(Date.parse(fixture.endedAt) + MINUTE - +world.now());
  return {
    discord: await restoreDiscord(world, fixture.discord),
    telegram: await restoreTelegram(world, fixture.telegram),
  };
}
