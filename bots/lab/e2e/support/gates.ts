import { expect } from 'vitest';
import type { Platform } from '../../../chat/chat.js';
import type { Person, Room } from '../../sandbox/stage.js';
import { pass, useWorld } from './world.js';

/** Running bots, and the steps that tests of gates share. */
export async function useGates(platform: Platform, env = {}) {
  const tools = await useWorld({ DISCORD_MEMBER_EVENTS: 'true', ...env });
  const { world, settled, enroll, prisma } = tools;
  const stage = world[platform];

  async function gate(values = {}, name = 'Night Owls') {
    const room: Room = stage.addRoom(name, stage.addPerson('Admin'));
    expect((await room.setUp(18, { assurance: 'self-declared', ...values })).text).toContain(
      'The gate is on',
    );
    const run = (command: string, options = {}) => room.admin.command('consumer', command, options, room);
    return { room, run };
  }

  async function newcomer(room: Room, age = 30, name = 'Member') {
    const person: Person = stage.addPerson(name);
    await enroll(person, age);
    room.join(person);
    await settled();
    return person;
  }

  async function admitted(room: Room, age = 30) {
    const person = await newcomer(room, age);
    await pass(person, room);
    await settled();
    return person;
  }

  async function skip(milliseconds: number) {
    world.skip(milliseconds);
    await settled();
  }

  async function rejoin(room: Room, person: Person) {
    room.leave(person);
    world.skip(1000);
    room.join(person);
    await settled();
  }

  const consents = (person: Person) =>
    prisma().receivedRequest.count({ where: { account: person.account, state: 'shared' } });

  return { ...tools, gate, newcomer, admitted, skip, rejoin, consents };
}
