import { describe, expect, test } from 'vitest';
import { DAY, MINUTE } from '../../../../protocol/time.js';
import { ROLE, UNVERIFIED } from '../../../lab/simulation/memory/room.js';
import { script } from '../../../lab/simulation/memory/script.js';

describe.each(['server', 'supergroup'] as const)('a newcomer in a %s', (kind) => {
  function newcomer() {
    const seat = script(kind, { deadlineMinutes: 60 });
    seat.does('join');
    return seat;
  }

  test('is removed when their time is up, and no sooner', () => {
    const { room, waits } = newcomer();
    waits(59 * MINUTE);
    expect(room.present).toBe(true);
    waits(2 * MINUTE);
    expect(room.present).toBe(false);
  });

  test('who left mid-check and returned is not removed by the first deadline', () => {
    const { room, does, waits, hasAccess } = newcomer();
    waits(40 * MINUTE);
    does('leave', 'join');
    waits(10 * MINUTE);
    does('share');
    waits(120 * MINUTE);
    expect([room.present, hasAccess()]).toEqual([true, true]);
  });

  test.each([
    [28, false],
    [32, true],
  ])('who rejoins after %i days starts afresh: %s, as someone whose row has gone would', (days, afresh) => {
    const { room, does, waits } = newcomer();
    waits(40 * MINUTE);
    does('leave');
    waits(days * DAY);
    does('join');
    waits(21 * MINUTE);
    expect(room.present).toBe(afresh);
  });

  test('starts afresh after being turned away, even if the removal is heard of before the call returns', () => {
    const { room, driver, does, waits, skips, until, hear } = newcomer();
    does('moreTime');
    waits(7 * DAY + 50 * MINUTE);
    does('leave', 'join');
    skips(11 * MINUTE);
    until('kick');
    driver.advance();
    hear();
    waits(0);
    expect(room.present).toBe(false);

    does('join');
    waits(55 * MINUTE);
    does('moreTime');
    waits(6 * DAY);
    expect(room.present).toBe(true);
  });

  test('loses none of their time to a pause', () => {
    const { room, driver, does, waits } = newcomer();
    waits(30 * MINUTE);
    does('stall');
    waits(DAY);
    driver.resume();
    waits(29 * MINUTE);
    expect(room.present).toBe(true);
    waits(2 * MINUTE);
    expect(room.present).toBe(false);
  });
});

describe.each(['server', 'supergroup'] as const)('an admitted member of a %s', (kind) => {
  test('who erases their data while the gate is off loses their access', () => {
    const { does, hasAccess } = script(kind);
    does('join', 'share', 'switchGate');
    expect(hasAccess()).toBe(true);
    does('erase');
    expect(hasAccess()).toBe(false);
  });

  test('whose admission ran out at a closed gate is reminded, and has a week to renew', () => {
    const { does, waits, hasAccess, calls } = script(kind);
    does('join', 'share', 'switchGate');
    waits(5 * DAY);
    does('switchGate');
    waits(7 * DAY - MINUTE);
    expect([hasAccess(), calls.at(-1)]).toEqual([true, 'remind']);
    waits(2 * MINUTE);
    expect(hasAccess()).toBe(false);
  });
});

describe('on Discord', () => {
  test('only someone who pressed something is told that their time is up', () => {
    const told = (pressed: boolean) => {
      const { driver, does, waits, calls } = script('server', { deadlineMinutes: 60 });
      does('join');
      driver.pressed = pressed;
      waits(61 * MINUTE);
      return calls.filter((call) => call === 'tell' || call === 'kick');
    };
    expect([told(false), told(true)]).toEqual([['kick'], ['tell', 'kick']]);
  });

  test('a role that was given is not given again while its second change waits', () => {
    const { room, driver, does, act, until, waits, calls } = script('server', { removeRole: true });
    does('join', 'addUnverified');
    act('share');
    for (const _try of [1, 2, 3]) {
      until('tidy');
      driver.fail('queue');
      driver.advance();
    }
    waits(MINUTE);
    expect([calls.filter((call) => call === 'give').length, [...room.roles]]).toEqual([1, [ROLE]]);
  });

  test('a grant that lands after its admission has ended, and been taken back, is taken back again', () => {
    const { room, act, until, does, driver } = script('server');
    does('join');
    act('share');
    until('give');
    act('outliveLease');
    act('withdraw');
    while (driver.advance());
    does();
    expect([driver.stray, [...room.roles]]).toEqual([undefined, []]);
  });

  test('no refused call is repeated while remove-role is out of reach, and it comes off after the repair', () => {
    const { room, driver, does, waits, calls } = script('server', { removeRole: true });
    driver.fault = 'noTidying';
    does('join', 'addUnverified', 'share');
    waits(30 * MINUTE);
    expect([calls.includes('tidy'), room.roles.has(ROLE)]).toEqual([false, true]);
    driver.fault = null;
    waits(2 * MINUTE);
    expect([...room.roles]).toEqual([ROLE]);
  });

  test('a press gives back a role that was taken while its second change waited', () => {
    const { room, does, act, until } = script('server', { removeRole: true });
    does('join');
    act('share');
    until('tidy');
    act('takeRole');
    act('press');
    does();
    expect([...room.roles]).toEqual([ROLE]);
  });

  test("a renewal leaves a moderator's quarantine", () => {
    const { room, does, waits } = script('server', { removeRole: true });
    does('join', 'share');
    waits(DAY);
    does('addUnverified', 'share');
    expect(room.roles.has(UNVERIFIED)).toBe(true);
  });

  test.each([
    [1, false],
    [120, true],
  ])('Unverified, added %i minutes after they rejoin, stays: %s', (minutes, stays) => {
    const { room, does, waits } = script('server', { removeRole: true });
    does('join', 'share', 'leave', 'join');
    waits(minutes * MINUTE - 1000);
    does('addUnverified');
    expect([room.roles.has(ROLE), room.roles.has(UNVERIFIED)]).toEqual([true, stays]);
  });
});

test("a join request's time limit follows someone whom another admin lets in", () => {
  const { room, does, waits } = script('supergroup');
  does('request');
  waits(DAY / 2);
  does('approve');
  expect([room.present, room.canWrite]).toEqual([true, false]);
  waits(DAY / 2 + MINUTE);
  expect(room.present).toBe(false);
});
