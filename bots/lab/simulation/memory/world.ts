import type { Event, Placed } from '../../../consumer/seats/rules/terms.js';
import { DAY, MINUTE } from '../model/calendar.js';
import { Driver, type Terms } from './driver.js';
import { type Kind, Room } from './room.js';

/** A room and a seat, with what an onlooker knows of how things should stand. */

export class Broken extends Error {
  constructor(
    readonly code: string,
    detail: string,
  ) {
    super(detail);
  }
}

/** Far more than any seat needs, between two rests. */
const MOST_STEPS = 3000;

export class World {
  readonly room: Room;
  readonly driver: Driver;
  readonly calls: Placed['do'][] = [];
  readonly trace: (() => string)[] = [];
  /** They may be in without an admission: they came while the gate was off, or a moderator let them stay. */
  excused = false;
  /** We have had a reason, besides a deadline, to take their access. */
  ousted = false;
  takenByHand = false;
  /** A moderator put the role to take off on them, after the first minutes. Null if the gate was off meanwhile. */
  quarantined: boolean | null = false;
  timeIsUp = false;
  askedFor = false;
  /** They were in when their admission ran out at a closed gate. */
  graceUntil = 0;
  /** The time that has counted since they were first asked, or null if they have not been. */
  used: number | null = null;
  /** An update was lost: since the last rest, at all, and one that says that they left. */
  lost = false;
  everLost = false;
  leftUnheard = false;
  strayed = false;
  /** For the exceptions in docs/security.md. */
  readonly met = new Set<'liftLostInRace' | 'callAfterErasure'>();

  constructor(kind: Kind, terms: Terms) {
    this.room = new Room(kind);
    this.driver = new Driver(this.room, terms, (call) => this.judge(call));
  }

  get admitted(): boolean {
    return (this.driver.admission?.until ?? 0) > this.room.now;
  }

  note(what: unknown): void {
    const { now } = this.room;
    this.trace.push(
      () =>
        `${new Date(now).toISOString().slice(5, 19)} ${typeof what === 'string' ? what : `  ${JSON.stringify(what)}`}`,
    );
  }

  /** Checks each call as it is decided. */
  private judge(call: Placed): void {
    const { driver, room, admitted } = this;
    this.note(call);
    this.calls.push(call.do);
    const removes = call.do === 'kick' || call.do === 'decline' || call.do === 'take';
    const silences =
      call.do === 'sanction' && call.to && JSON.stringify(call.to) !== JSON.stringify(call.under);
    if ((call.do === 'give' || call.do === 'approve') && !admitted)
      throw new Broken('granted_without_yes', call.do);
    if ((removes || silences) && admitted) throw new Broken('true_yes_lost', call.do);
    if (call.do === 'lapse' && (admitted || room.now < this.graceUntil))
      throw new Broken('true_yes_lost', call.do);
    if (room.kind === 'server' && call.do === 'tell' && !driver.pressed)
      throw new Broken('unasked_dm', call.what);
    if (call.do === 'invite') this.used ??= 0;
    if (call.do === 'lapse') this.ousted = true;
    if (!removes || !driver.on) return;
    const late =
      call.line === 'newcomers' && (this.used ?? -1) >= (driver.terms.deadlineMinutes ?? 24 * 60) * MINUTE;
    if (!late && !(call.line === 'doors' && this.ousted))
      throw new Broken('removed_early', `${call.do} after ${this.used} ms`);
  }

  /** What `seats/arrivals.ts` does with an update. */
  deliver(event: Event): void {
    const { driver, room } = this;
    this.note(event);
    if (event.is === 'wrote' && event.timeIsUp) driver.ensureSeat();
    if (event.is === 'sanctioned' && event.by !== 'us') driver.ban = null;
    if (event.is === 'sanctioned' && event.by === 'us' && !driver.seat && this.strayed)
      this.met.add('callAfterErasure');
    if (event.is !== 'arrived')
      driver.notify(
        event.is === 'left' && room.kind === 'server' ? { ...event, at: room.now, order: 0 } : event,
      );
    else if (driver.on && !(this.admitted && event.where === 'commenting')) {
      if (room.kind !== 'server' || driver.terms.deadlineMinutes !== null) driver.ensureSeat();
      driver.notify({ ...event, revoked: driver.revoked && room.kind !== 'server' });
    }
  }

  /** Posts the prompt, if the seat waits for one. */
  prompt(): boolean {
    const phase = this.driver.seat?.phase;
    if (phase?.is !== 'newcomer' || phase.stage !== 'held' || phase.where === 'outside' || phase.subscriber)
      return false;
    this.used ??= 0;
    this.deliver({ is: 'prompted' });
    return true;
  }

  pass(ms: number): void {
    const { room, driver } = this;
    // Until we hear otherwise they are there, and a join request that is withdrawn is never heard of.
    const phase = driver.seat?.phase;
    const there =
      room.present ||
      room.updates.length > 0 ||
      this.leftUnheard ||
      (phase?.is === 'newcomer' && phase.where !== 'inside');
    if (phase?.is === 'newcomer' && phase.subscriber && phase.deadline !== null) this.used ??= 0;
    if (this.used !== null && there && driver.pausedSince === null) this.used += ms;
    room.now += ms;
  }

  /** With no more faults, lets everything happen that is due within `ms`. */
  rest(ms: number): void {
    const { room, driver } = this;
    const end = room.now + ms;
    for (let steps = 0; ; steps += 1) {
      if (steps > MOST_STEPS + (ms / DAY) * 10)
        throw new Broken('never_settles', JSON.stringify(driver.seat));
      const update = room.updates.shift();
      if (update) this.deliver(update.event);
      else if (driver.advance() || this.prompt() || driver.landStray()) continue;
      else if (room.now < end) this.pass(Math.min(driver.nextDue, end) - room.now);
      else return;
    }
  }
}
