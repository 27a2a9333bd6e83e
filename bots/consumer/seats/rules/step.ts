import { answered, failed, isBegun } from './answers.js';
import { type Duty, dutyOf, newsOf, oweInterim } from './duties.js';
import { hear, URGENCY } from './life.js';
import { CONFIRMED_WITHIN } from './sanctions.js';
import type { Line, State } from './state.js';
import type { Call, Event, Known, Situation, Step } from './terms.js';
import { isAdmitted, lapseOf } from './time.js';

/** The rules' one entry: a seat and an event go in, and the next seat and at most one call come out. They do no I/O. */

const MESSAGES: Call['do'][] = ['remind', 'delete'];

const lineOf = ({ phase }: State): Line =>
  phase.is === 'newcomer' || phase.is === 'out' ? 'newcomers' : 'doors';

/** Takes in an event, and decides nothing yet. */
export function apply(
  state: State,
  event: Event,
  at: Situation,
  known: Known = {},
): { state: State; known: Known } {
  const seat = { ...state };
  if (event.is === 'answered') return { known: answered(seat, event, at, known), state: seat };
  if (event.is === 'failed') failed(seat, event, at);
  else if (event.is !== 'due') {
    const urgency = hear(seat, event, at);
    const changed = (Object.keys(seat) as (keyof State)[]).some((field) => seat[field] !== state[field]);
    if (changed || event.is === 'pressed') seat.urgency = Math.min(urgency, seat.urgency ?? URGENCY.bulk);
  } else {
    // The line has waited out its limit.
    if (seat.retry?.why === 'queued') seat.retry = { ...seat.retry, at: at.now };
    if (seat.news?.retry?.why === 'queued')
      seat.news = { ...seat.news, retry: { ...seat.news.retry, at: at.now } };
  }
  return { state: seat, known: {} };
}

/** The phase's own work, unless that has to wait. */
function work(seat: State, at: Situation, known: Known): Duty {
  for (;;) {
    const cause = lapseOf(seat, at);
    if (cause) return { do: 'lapse', cause };
    if (at.fault === 'stopped') {
      oweInterim(seat, 'newsGrantDelayed');
      // It stays due, and the sweep returns to it after the repair.
      return { wake: at.now, line: lineOf(seat) };
    }
    const retry = seat.retry && seat.retry.at > at.now ? seat.retry : undefined;
    // A reminder or a deletion that has to wait holds up no mute or removal.
    const duty = retry && retry.line !== 'messages' ? undefined : dutyOf(seat, at, known);
    if (duty === 'again') continue;
    if (duty && 'do' in duty && !(retry && MESSAGES.includes(duty.do))) return duty;
    if (retry) {
      const ends = at.admission && isAdmitted(at) ? at.admission.until : Infinity;
      return { wake: Math.min(retry.at, ends), line: retry.line };
    }
    const [message] = seat.litter;
    if (message) return { do: 'delete', message };
    seat.retry = null;
    return duty;
  }
}

/** Decides what to do next. */
export function decide(state: State, at: Situation, known: Known = {}): Step {
  const seat = { ...state };
  const rest: Step = { state: seat, known, call: null, wake: null, deadline: null };
  if (at.abandoned) return { ...rest, state: { ...seat, news: null } };
  const duty = work(seat, at, known);
  if (typeof duty === 'object' && 'do' in duty) {
    const line = MESSAGES.includes(duty.do) ? 'messages' : lineOf(seat);
    return { ...rest, call: { ...duty, turn: seat.turn, line } };
  }
  const news = newsOf(seat, at);
  if (typeof news === 'object' && 'do' in news)
    return { ...rest, call: { ...news, turn: -1, line: 'messages' } };

  const { unconfirmedAt } = seat.marks;
  const waiting = seat.retry !== null || at.fault === 'stopped';
  if (unconfirmedAt !== null && unconfirmedAt + CONFIRMED_WITHIN <= at.now && !waiting)
    seat.marks = { ...seat.marks, unconfirmedAt: null };
  const wakes = [duty, news].flatMap((each) =>
    typeof each === 'object' && 'wake' in each ? [{ at: each.wake, line: each.line }] : [],
  );
  if (!waiting) {
    if (seat.lookAt !== null) wakes.push({ at: seat.lookAt, line: lineOf(seat) });
    if (seat.marks.unconfirmedAt !== null)
      wakes.push({ at: seat.marks.unconfirmedAt + CONFIRMED_WITHIN, line: 'messages' });
    if (!seat.news) seat.urgency = null;
  }
  const deadline = typeof duty === 'object' && 'deadline' in duty ? duty.deadline : null;
  return { ...rest, wake: wakes.sort((a, b) => a.at - b.at)[0] ?? null, deadline };
}

export function step(state: State, event: Event, at: Situation, known: Known = {}): Step {
  const next = apply(state, event, at, known);
  return decide(next.state, at, next.known);
}

export const priorityOf = (seat: State): number =>
  isBegun(seat) ? URGENCY.begun : (seat.urgency ?? URGENCY.bulk);

/** Whether the platform still has something to hear about them, so that their row has to stay. */
export function isBusy({ phase, askedBy, lookAt, litter, marks }: State): boolean {
  const banned = phase.is === 'barred' && phase.step === 'banned';
  // If our ban runs out with nothing beneath it, the revocation still meets them at the door.
  const looks = lookAt !== null && !(banned && marks.theirs === null);
  const resting = phase.is === 'out' || phase.is === 'spared' || banned;
  return !resting || looks || askedBy !== null || litter.length > 0 || marks.unconfirmedAt !== null;
}

/** A second call for a look within one millisecond changes no field, and must still outdate a look that is under way. */
export function isNews(before: State, after: State, now: number): boolean {
  return after.lookAt === now || JSON.stringify(after) !== JSON.stringify(before);
}
