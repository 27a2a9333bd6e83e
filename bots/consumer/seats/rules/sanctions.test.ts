import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../../protocol/time.js';
import { script } from '../../../lab/simulation/memory/script.js';

const TEXT_ONLY = { is: 'restricted', until: 0, allowed: ['can_send_messages'] } as const;
const MUTE = { is: 'restricted', until: 0, allowed: [] } as const;
const BAN = { is: 'banned', until: 0 } as const;
const timed = (room, length: number) => ({ ...MUTE, until: Math.floor((room.now + length) / 1000) });

test.each(['in order', 'in reverse', 'without theirs'])(
  '"text only", set between our look and our mute, is all that is left after they pass, with updates %s',
  (how) => {
    const { room, driver, act, hear, until, does } = script('supergroup');
    act('join');
    hear();
    until('sanction');
    room.impose('bot', TEXT_ONLY);
    driver.advance();
    if (how === 'in reverse') room.updates.reverse();
    if (how === 'without theirs') room.updates.shift();
    does();
    expect(room.canWrite).toBe(false);
    does('share');
    expect(room.sanction).toEqual(TEXT_ONLY);
  },
);

test.each([
  ['passing', 'share'],
  ['turning the gate off', 'switchGate'],
  ['leaving', 'leave'],
] as const)("%s does not lift a moderator's mute that replaced ours", (_, ending) => {
  const { room, does } = script('supergroup');
  does('join');
  room.impose('person', MUTE);
  does(ending);
  expect(room.sanction).toEqual(MUTE);
});

test("a commenter's day does not lift a moderator's mute", () => {
  const { room, does, waits } = script('supergroup');
  does('write');
  room.impose('person', MUTE);
  waits(2 * DAY);
  expect(room.sanction).toEqual(MUTE);
});

test("passing leaves a moderator's timed mute to run out by itself", () => {
  const { room, does, waits } = script('supergroup', { deadlineMinutes: 60 });
  does('join');
  const mute = timed(room, DAY);
  room.impose('person', mute);
  does('share');
  waits(61 * MINUTE);
  expect([room.present, room.sanction]).toEqual([true, mute]);
  waits(DAY);
  expect([room.present, room.sanction]).toEqual([true, null]);
});

test("someone who outlasts a moderator's mute unverified is muted again", () => {
  const { room, does, waits } = script('supergroup');
  does('join');
  room.impose('person', timed(room, HOUR));
  waits(HOUR + MINUTE);
  expect([room.present, room.canWrite]).toEqual([true, false]);
});

test.each([
  ['sanction', false],
  ['sanction', true],
  ['kick', false],
  ['kick', true],
] as const)('a ban that lands just before our %s is put back (its own update lost: %s)', (call, lost) => {
  const { room, act, hear, until, does, skips } = script('supergroup', { deadlineMinutes: 60 });
  act('join');
  hear();
  if (call === 'kick') does();
  skips(61 * MINUTE);
  until(call);
  room.impose('person', BAN);
  if (lost) room.updates.length = 0;
  does();
  expect(room.sanction).toEqual(BAN);
});

test('our mute and our ban, which end after a year, are renewed before that', () => {
  for (const [cause, is] of [
    ['join', 'restricted'],
    ['revoke', 'banned'],
  ] as const) {
    const { room, does, waits } = script('supergroup');
    does(cause);
    waits(800 * DAY);
    expect(room.sanction?.is).toBe(is);
  }
});
