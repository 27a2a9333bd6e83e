import { describe, expect, test } from 'vitest';
import { MINUTE } from '../../../protocol/time.js';
import type { DiscordPerson, DiscordRoom } from '../sandbox/discord-stage.js';
import { until } from '../sandbox/stage.js';
import { gateContract } from './support/gate-contract.js';
import { panelIn, sees, VERIFY } from './support/world.js';

const { world, gate, newcomer, admitted, skip, settled, consents } = await gateContract('discord');

describe('on Discord', () => {
  test('a role that was deleted and made again goes to admitted members with no new consent', async () => {
    const made = await gate();
    const room = made.room as DiscordRoom;
    const person = await admitted(room);
    room.guild.deleteRole(room.role);
    room.role = room.guild.addRole('18+');
    expect((await made.run('gate status')).text).toContain('role was deleted');
    await room.setUp(18);
    await until('the new role', () => room.hasAccess(person));
    expect(await consents(person)).toBe(1);
    expect((await made.run('gate status')).text).not.toContain('Not working');
  });

  test('losing Kick Members holds up deadlines, and nothing else', async () => {
    const { room, run } = await gate({ deadline: 60 });
    const { guild, botRole } = room as DiscordRoom;
    const [member, late] = [await admitted(room), await newcomer(room)];
    guild.updateRole(botRole, { permissions: ['ManageRoles'] });
    await settled();
    await run('revoke', { member, reason: 'spam' });
    await until('the role to go', () => !room.hasAccess(member));
    await skip(61 * MINUTE);
    expect(room.isMember(late)).toBe(true);
    room.setBotAllowed(true);
    await settled();
    world.skip(2 * MINUTE);
    await until('the removal', () => !room.isMember(late));
  });

  test('an outage at Discord removes no role', async () => {
    const { room, run } = await gate();
    const person = await admitted(room);
    world.discord.sandbox.intercept = ({ method }) =>
      method === 'GET' ? { status: 403, code: 50001 } : undefined;
    expect((await run('gate status')).text).toContain('Not working');
    await skip(20 * MINUTE);
    world.discord.sandbox.intercept = undefined;
    expect(room.hasAccess(person)).toBe(true);
  });

  test('a member who lost the role gets it back with one press', async () => {
    const room = (await gate()).room as DiscordRoom;
    const person = (await admitted(room)) as DiscordPerson;
    room.guild.takeRole(person.user, room.role);
    await person.press(panelIn(room), VERIFY);
    await until('the role', () => room.hasAccess(person));
    expect(await consents(person)).toBe(1);
  });

  test('a newcomer is told the deadline in the channel, and that is tidied away', async () => {
    const { room } = await gate({ deadline: 60 });
    const person = world.discord.addPerson('Closed', {});
    person.setReachable(false);
    room.join(person);
    expect(await sees(person, /@Closed.*You have 1 hour/s)).toMatchObject({ private: false });
    await settled();
    await skip(61 * MINUTE);
    expect(room.isMember(person)).toBe(false);
    expect(room.admin.messages().some(({ text }) => text.includes('@Closed'))).toBe(false);
  });

  test('members from before the deadline are not newcomers, even after a restart', async () => {
    const { room } = await gate();
    const old = await newcomer(room);
    world.skip(MINUTE);
    await room.setUp(18, { deadline: 60 });
    await world.start();
    await settled();
    await skip(61 * MINUTE);
    expect(room.isMember(old)).toBe(true);
  });

  test('a removal while the bot was down is noticed at start', async () => {
    const { room } = await gate();
    await world.stop();
    room.setBotPresent(false);
    await world.start();
    const where = { ref: room.ref, removedAt: { not: null } };
    expect(await until('the removal', () => world.app.consumer.db.community.count({ where }))).toBe(1);
  });
});
