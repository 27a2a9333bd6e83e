import { expect, test } from 'vitest';
import { HOUR } from '../../../protocol/time.js';
import { moveInContract } from './support/move-in-contract.js';

const { world, gate, newcomer, admitted, skip, settled, movingIn, write } = (await moveInContract(
  'telegram',
)) as any;

test('a moderator can let a muted member stay, and calling it off lifts the other mutes', async () => {
  const { room, run, people } = await movingIn(2, '30m');
  await skip(HOUR);
  await write(room, ...people);
  room.chat.unrestrict(people[0].user);
  await settled();
  await write(room, people[0]);
  expect(people.map(room.hasAccess)).toEqual([true, false]);
  await room.admin.press(await run('gate existing'), 'Call it off');
  await settled();
  expect(people.map(room.hasAccess)).toEqual([true, true]);
});

test('a channel has no mute, and says so', async () => {
  const room = world.telegram.addRoom('News', world.telegram.addPerson('Admin'), { type: 'channel' });
  await room.setUp(18);
  expect((await room.admin.command('consumer', 'gate existing', { within: '14d' }, room)).text).toContain(
    "can't mute",
  );
});

test.each([true, false])(
  'the service messages of someone who is turned away go, if the bot may: %s',
  async (may) => {
    const { room } = await gate({ deadline: 30 });
    if (!may) room.chat.promote(world.telegram.bots.consumer, ['can_invite_users', 'can_restrict_members']);
    const [stays, goes] = [await admitted(room), await newcomer(room)];
    await skip(HOUR);
    const named = ({ user }) =>
      [...room.chat.messages.values()].filter(({ service }) =>
        JSON.stringify(service ?? '').includes(user.id),
      ).length;
    expect(room.isMember(goes)).toBe(false);
    expect([named(stays), named(goes)]).toEqual([1, may ? 0 : 1]);
  },
);
