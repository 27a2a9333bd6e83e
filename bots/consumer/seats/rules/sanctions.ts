import { DAY, MINUTE, SECOND } from '../../../../protocol/time.js';
import type { Marks, Sanction, State } from './state.js';
import type { Call, SanctionChange } from './terms.js';

/**
 * Telegram keeps one ban or restriction for each member, and whoever writes last wipes out the one before. So a seat
 * remembers `theirs`, the last word of a moderator or another bot, and `ours`, what we may have written since. If a
 * look shows something of ours, `theirs` lies beneath it and has to come back. Anything else is their latest word.
 */

/** Our mutes and bans end about a year on, at a second that nobody would choose. So they are known by sight. */
const MARK = { every: 100_003, rest: 4242 };
const MARKED_FOR = 360 * DAY;
const RENEW_BEFORE = 30 * DAY;
/** Telegram reads an end under 30 s away as "for good". */
const SHORTEST = 35 * SECOND;
/** Telegram removes a member by banning them for a minute, and lifting that. */
const KICK = 2 * MINUTE;
/** How long the update for one of our own changes may take. */
export const CONFIRMED_WITHIN = MINUTE;

/** Stands for the ban that a removal begins with, whose end we do not know beforehand. */
export const A_KICK: Sanction = { is: 'banned', until: 1 };
export const PLAIN_BAN: Sanction = { is: 'banned', until: 0 };

function markedUntil(now: number): number {
  const seconds = Math.floor((now + MARKED_FOR) / SECOND);
  return seconds - (seconds % MARK.every) + MARK.rest;
}

const allowedBy = (sanction: Sanction): string[] => (sanction.is === 'banned' ? [] : sanction.allowed);

export function isMarked(sanction: Sanction | null): boolean {
  return sanction !== null && sanction.until % MARK.every === MARK.rest && allowedBy(sanction).length === 0;
}

export function isSame(a: Sanction | null, b: Sanction | null): boolean {
  if (!a || !b) return a === b;
  return a.is === b.is && a.until === b.until && allowedBy(a).join() === allowedBy(b).join();
}

const isAmong = (list: (Sanction | null)[], one: Sanction | null): boolean =>
  list.some((each) => isSame(each, one));
const timeLeft = ({ until }: Sanction, now: number): number => (until ? until * SECOND - now : Infinity);
const isKick = (sanction: Sanction | null, now: number): boolean =>
  sanction?.is === 'banned' && timeLeft(sanction, now) <= KICK;
const silences = (sanction: Sanction | null): boolean =>
  sanction !== null && !allowedBy(sanction).includes('can_send_messages');

/** Takes in an update. Returns whether it calls for a look. */
export function hearChange(seat: State, { by, before, after, order }: SanctionChange, now: number): boolean {
  const marks = { ...seat.marks };
  seat.marks = marks;
  if (by !== 'us') {
    if (order <= marks.theirsOrder) return false;
    Object.assign(marks, { theirs: after, theirsOrder: order });
    if (marks.unconfirmedAt === null && order > marks.oursOrder) marks.ours = [];
    return true;
  }
  const isNext = order > marks.oursOrder && !isKick(after, now);
  marks.oursOrder = Math.max(marks.oursOrder, order);
  if (isNext) marks.owed = Math.max(0, marks.owed - 1);
  if (isNext && marks.owed === 0 && isAmong(marks.ours, after))
    Object.assign(marks, { ours: [after], unconfirmedAt: null });
  if (order <= marks.theirsOrder) return false;
  const { theirs, ours } = marks;
  const written = isKick(after, now) ? null : after;
  const overOurs = marks.covered.some(
    ([from, to]) => isSame(from, before) && isSame(to, isKick(after, now) ? A_KICK : after),
  );
  // Our own update says what we wrote over, even if theirs is lost.
  if (!overOurs && !isMarked(before) && !isKick(before, now))
    Object.assign(marks, { theirs: before, theirsOrder: order - 0.5 });
  // We took their word, or an earlier one of ours, for the last, and this came after it.
  if (ours.length === 0 || (order === marks.oursOrder && !isAmong(ours, written)))
    marks.ours = [written, ...ours.slice(-1)];
  if (isNext && marks.owed === 0) marks.unconfirmedAt = null;
  return marks.ours !== ours || !isSame(theirs, marks.theirs);
}

/** Takes in a look. Returns whether what it shows is our doing. */
export function see(seat: State, shown: Sanction | null, now: number): boolean {
  const ours = isMarked(shown) || isKick(shown, now) || isAmong(seat.marks.ours, shown);
  if (!ours) seat.marks = { ...seat.marks, theirs: shown, ours: [] };
  return ours;
}

/** Noted before the call, since after a crash we must still know that the change may be ours. */
export function aboutToWrite(seat: State, shown: Sanction | null, to: Sanction | null, now: number): void {
  const next = to === A_KICK ? null : to;
  const isOurs = see(seat, shown, now);
  const { covered } = seat.marks;
  const unmarked = isOurs && !isMarked(shown);
  seat.marks = {
    ...seat.marks,
    ours: isOurs ? [shown, next] : [next],
    covered: unmarked ? [...covered.slice(-3), [shown, to]] : covered,
    unconfirmedAt: now,
    owed: seat.marks.unconfirmedAt === null ? 1 : seat.marks.owed + 1,
  };
}

function wanted(
  { theirs }: Marks,
  want: 'free' | 'muted' | 'banned',
  shown: Sanction | null,
  now: number,
): Sanction | null {
  const standing = theirs && timeLeft(theirs, now) > 0 ? theirs : null;
  if (want === 'free' || standing?.is === 'banned' || (want === 'muted' && silences(standing)))
    return standing;
  const is = want === 'muted' ? 'restricted' : 'banned';
  if (shown && isMarked(shown) && shown.is === is && timeLeft(shown, now) > RENEW_BEFORE) return shown;
  return is === 'banned' ? { is, until: markedUntil(now) } : { is, until: markedUntil(now), allowed: [] };
}

/**
 * The call that makes the platform show what we want, together with their word. If it does already, this sets
 * `lookAt` to when that may stop being so.
 */
export function square(
  seat: State,
  want: 'free' | 'muted' | 'banned',
  shown: Sanction | null,
  now: number,
): Call | undefined {
  see(seat, shown, now);
  let to = wanted(seat.marks, want, shown, now);
  const removing = isKick(shown, now) && to?.is !== 'banned';
  if (isSame(to, shown) || removing) {
    const ends =
      shown && (want === 'muted' || isMarked(shown) || (removing && to)) ? timeLeft(shown, now) : Infinity;
    const next = isMarked(shown) ? ends - RENEW_BEFORE : ends;
    seat.lookAt = Number.isFinite(next) ? now + Math.max(next, 0) + SECOND : null;
    return undefined;
  }
  if (to && timeLeft(to, now) < SHORTEST) {
    to = { ...to, until: Math.ceil((now + SHORTEST) / SECOND) };
    seat.marks = { ...seat.marks, theirs: to };
  }
  aboutToWrite(seat, shown, to, now);
  seat.lookAt = now;
  return { do: 'sanction', to, from: shown, under: seat.marks.theirs };
}
