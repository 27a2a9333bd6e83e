import type { Sanction } from '../../../consumer/seats/rules/state.js';
import { DAY, HOUR, MINUTE, SECOND } from '../model/calendar.js';
import { restAndCheck } from './checks.js';
import { ROLE, UNVERIFIED } from './room.js';
import type { World } from './world.js';

/** All that can happen to a seat. `n` makes a step's own choices, so a history is its steps and nothing else. */

type Act = (world: World, n: number) => void;

const among = <T>(items: readonly T[], n: number): T => items[n % items.length] as T;

function comeIn(world: World, approved: boolean): void {
  const { room, driver } = world;
  // A subscriber who made no request cannot be held.
  world.excused = !driver.on || (room.kind === 'channel' && !approved && !driver.revoked);
  Object.assign(world, { takenByHand: false, quarantined: false, graceUntil: 0 });
  room.join(approved);
}

function sanctionFor({ room }: World, n: number): Sanction | null {
  const until = among([0, 0, Math.floor((room.now + 3 * HOUR) / SECOND)], n >> 4);
  const ban = { is: 'banned', until } as const;
  if (room.kind === 'channel') return among([ban, null], n);
  return among(
    [
      ban,
      null,
      { is: 'restricted', until, allowed: [] },
      { is: 'restricted', until, allowed: ['can_send_messages'] },
    ],
    n,
  );
}

function endAdmission(world: World): void {
  Object.assign(world, { ousted: true, graceUntil: 0 });
  if (!world.driver.admission) return;
  world.driver.admission = null;
  world.driver.notify({ is: 'ended', news: 'newsWithdrawn', urgent: true });
}

/** A press shows Discord's roles, and gives back one that is missing. */
function press(world: World): void {
  const { driver, room, admitted } = world;
  if (!driver.on || !admitted) return;
  const roleLost = room.kind === 'server' && room.present && !room.roles.has(ROLE);
  if (roleLost) Object.assign(world, { takenByHand: false, quarantined: false });
  driver.notify({ is: 'pressed', roleLost });
}

const MEMBER = {
  join(world, n) {
    const { room } = world;
    if (room.present || room.sanction?.is === 'banned') return;
    // Nobody leaves and joins within a millisecond, which is all that tells Discord's visits apart.
    world.pass(1);
    room.screening = room.kind === 'server' && n % 4 === 0;
    comeIn(world, false);
  },
  request(world) {
    const { room, driver } = world;
    if (room.kind === 'server' || room.present || room.requesting || room.sanction?.is === 'banned') return;
    Object.assign(world, { excused: !driver.on, graceUntil: 0 });
    room.request();
  },
  leave: ({ room }) => room.leave(),
  write({ room, timeIsUp }) {
    if (room.kind === 'supergroup' && room.canWrite) room.write(timeIsUp);
  },
  acceptRules({ room }) {
    if (!room.screening) return;
    room.screening = false;
    room.changed();
  },
  share(world, n) {
    const { driver, room } = world;
    if (!driver.on || driver.revoked) return;
    press(world);
    driver.ensureSeat();
    if (!driver.admission) world.quarantined = false;
    driver.pressed = true;
    driver.admission = {
      from: room.now,
      until: room.now + among([2, 30, 365], n) * DAY,
      trusted: true,
      suffices: true,
    };
    Object.assign(world, { excused: false, takenByHand: false, graceUntil: 0 });
    driver.notify({ is: 'admitted' });
  },
  press,
  moreTime({ driver }) {
    driver.pressed ||= driver.seat !== null;
    driver.notify({ is: 'moreTime' });
  },
  withdraw(world) {
    if (world.driver.admission) endAdmission(world);
  },
  erase(world) {
    endAdmission(world);
    world.driver.notify({ is: 'erased' });
    world.driver.erased = true;
    // With their row goes all that we know of their time.
    world.excused ||= world.room.kind === 'server' || !world.room.present;
  },
} satisfies Record<string, Act>;

const OTHERS = {
  sanction(world, n) {
    const { room } = world;
    if (room.kind === 'server' || room.kind === 'basicGroup' || room.admin) return;
    const [by, after, before] = [
      among(['person', 'bot'] as const, n >> 8),
      sanctionFor(world, n),
      room.sanction,
    ];
    if (room.impose(by, after) && by === 'person' && before?.is === 'restricted' && !after)
      world.excused = true;
  },
  approve(world) {
    if (world.room.requesting) comeIn(world, true);
  },
  promote({ room }) {
    room.admin ||= room.present && !room.sanction && !room.word;
  },
  takeRole(world) {
    if (!world.room.roles.delete(ROLE)) return;
    world.takenByHand = true;
    world.room.changed();
  },
  addUnverified(world) {
    const { room, driver } = world;
    if (room.kind !== 'server' || !room.present || room.roles.has(UNVERIFIED)) return;
    const greeting = room.now - room.joinedAt < MINUTE;
    // In between, or while we are letting them in, either outcome would do.
    if (
      !greeting &&
      (room.now - room.joinedAt < HOUR || driver.seat?.phase.is !== 'in' || room.updates.length > 0)
    )
      return;
    world.quarantined = driver.on ? !greeting : null;
    room.roles.add(UNVERIFIED);
    room.changed();
  },
  revoke(world) {
    const { driver } = world;
    driver.ensureSeat();
    endAdmission(world);
    driver.notify({ is: 'revoked', news: driver.revoked ? undefined : 'newsRevoked' });
    driver.revoked = true;
    if (!world.room.admin && world.room.kind !== 'server') world.excused = false;
  },
  pardon(world) {
    const { driver, room } = world;
    if (!driver.revoked) return;
    world.excused ||= room.kind === 'channel' && room.updates.length > 0;
    driver.ensureSeat();
    driver.revoked = false;
    driver.notify({ is: 'pardoned', under: driver.ban, unmarked: false });
  },
  ask(world) {
    if (!world.driver.on || world.room.kind === 'basicGroup' || world.room.kind === 'channel') return;
    world.driver.ensureSeat();
    world.driver.notify({ is: 'asked', minutes: 60 });
    world.askedFor = world.ousted = true;
  },
  moveIn(world) {
    if (!world.driver.on || world.room.kind !== 'supergroup') return;
    world.timeIsUp = !world.timeIsUp;
    world.askedFor = true;
    world.driver.notify({ is: 'moveIn', stage: world.timeIsUp ? 'announced' : 'calledOff' });
  },
  switchGate(world) {
    const { driver, room } = world;
    driver.on = !driver.on;
    world.timeIsUp = false;
    if (driver.on) driver.reopenedAt = room.now;
    const lapsed = driver.admission && !world.admitted && driver.seat?.phase.is === 'in';
    if (driver.on && lapsed && room.updates.length === 0) world.graceUntil = room.now + 7 * DAY;
    world.excused = true;
    if (room.roles.has(UNVERIFIED)) world.quarantined = null;
    driver.wake();
  },
} satisfies Record<string, Act>;

const MACHINES = {
  work(world, n) {
    for (let steps = n % 6; steps >= 0; steps -= 1) if (!world.driver.advance()) world.prompt();
  },
  /** Mostly in order. */
  hear(world, n) {
    const { updates } = world.room;
    const [update] = updates.splice(
      n % 4 === 0 && world.room.kind !== 'server' ? (n >> 2) % (updates.length || 1) : 0,
      1,
    );
    if (update) world.deliver(update.event);
  },
  hearTwice(world) {
    const [update] = world.room.updates;
    if (update) world.deliver(update.event);
  },
  /** One between two rests. docs/security.md says what a second can do. */
  lose(world, n) {
    const { updates } = world.room;
    const index = n % (updates.length || 1);
    if (world.lost || !updates[index]?.losable) return;
    world.lost = world.everLost = true;
    const { event } = updates[index];
    world.leftUnheard ||= event.is === 'left';
    const racing = typeof world.driver.seat?.marks.unconfirmedAt === 'number';
    if (racing && event.is === 'sanctioned' && event.by !== 'us' && !event.after)
      world.met.add('liftLostInRace');
    world.note({ lost: updates.splice(index, 1)[0]?.event });
  },
  fail: ({ driver }, n) => driver.fail(among(['queue', 'limit', 'error', 'refused'] as const, n)),
  outliveLease(world) {
    const { driver } = world;
    const { flight, stray } = driver;
    world.strayed ||= flight?.call.do === 'sanction';
    if (
      !stray &&
      flight &&
      !flight.outcome &&
      ['give', 'take', 'sanction', 'approve'].includes(flight.call.do)
    )
      Object.assign(driver, { stray: flight, flight: undefined });
  },
  crash({ driver }) {
    driver.flight = undefined;
  },
  stall({ driver, room }, n) {
    driver.pausedSince ??= room.now;
    if (n % 2) driver.fault = 'stopped';
  },
  wait: (world, n) => world.pass(among([200, SECOND, 5 * SECOND], n)),
  /** Time passes with nothing put right, as in an outage. */
  linger: (world, n) => world.rest(among([MINUTE, 29 * MINUTE, 2 * HOUR], n)),
  rest(world, n) {
    const ms = among([0, 0, 20 * MINUTE, HOUR, 2 * DAY, 10 * DAY, 40 * DAY, 400 * DAY], n);
    restAndCheck(world, ms);
    if (ms > 31 * DAY) world.driver.forget();
  },
} satisfies Record<string, Act>;

export const ACTS = { ...MEMBER, ...OTHERS, ...MACHINES };
export type Name = keyof typeof ACTS;

/** Every other kind weighs 1. */
export const WEIGHTS: Partial<Record<Name, number>> = {
  ...Object.fromEntries(Object.keys(ACTS).map((name) => [name, 1])),
  join: 5,
  request: 3,
  leave: 2,
  share: 3,
  sanction: 5,
  work: 22,
  hear: 14,
  fail: 2,
  outliveLease: 2,
  wait: 4,
  rest: 3,
};
