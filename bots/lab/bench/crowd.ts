import { after, DAY } from '../../../protocol/time.js';
import { platformOf } from '../../chat/chat.js';
import { newPseudonym } from '../../consumer/members.js';
import type { PrismaClient } from '../../runtime/generated/client.js';
import type { DiscordPerson, DiscordRoom } from '../sandbox/discord-stage.js';
import type { Person, Room } from '../sandbox/stage.js';
import type { TelegramPerson, TelegramRoom } from '../sandbox/telegram-stage.js';
import { PROVIDER, type World } from '../sandbox/world.js';

/** Members who were there before the bot, so it hears nothing of their arrival. On Discord they hold the role. */
export function oldMembers(world: World, room: Room, count: number): Person[] {
  return Array.from({ length: count }, (_, index) => {
    const person = world[platformOf(room.ref)].addPerson(`Old hand ${index}`);
    if ('guild' in room)
      (room as DiscordRoom).guild.seat((person as DiscordPerson).user, [(room as DiscordRoom).role]);
    else (room as TelegramRoom).chat.seat((person as TelegramPerson).user);
    return person;
  });
}

/** Old members who each hold an admission for 18, written straight into the consumer's tables. */
export async function crowd(world: World, db: PrismaClient, room: Room, count: number): Promise<Person[]> {
  const people = oldMembers(world, room, count);
  const { id: gateId, communityId } = await db.gate.findFirstOrThrow({
    where: { community: { ref: room.ref } },
  });
  const now = world.now();
  const members = people.map(({ account }) => ({
    ...newPseudonym(account),
    account,
    communityId,
    locale: 'en',
    seenAt: now,
  }));
  const admission = {
    admittedAt: now,
    admittedUntil: after(now, 365 * DAY),
    minAge: 18,
    assurance: 'reviewed',
    provider: PROVIDER,
    state: { phase: { is: 'in' } },
    phase: 'in',
    kept: true,
    pressed: true,
  };
  await db.member.createMany({ data: members });
  await db.seat.createMany({
    data: members.map(({ id }) => ({ gateId, memberId: id, ...admission, dueAt: after(now, 358 * DAY) })),
  });
  return people;
}
