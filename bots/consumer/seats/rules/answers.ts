import { DAY, SECOND } from '../../../../protocol/time.js';
import { finishEntering, finishLeaving, finishTurningAway, oweInterim } from './duties.js';
import { lookAgain, startClock, URGENCY } from './life.js';
import { enter, interim, type Retry, type State } from './state.js';
import type { Event, Known, Placed, Result, Situation } from './terms.js';
import { isAdmitted } from './time.js';

/** What the seat makes of a call's result, or of its failure. */

/** A shorter wait is over before a word about it would be read. */
const WORTH_SAYING = 2 * SECOND;
/** How long news is kept for someone whom the platform keeps refusing to tell. */
const NEWS_LIFETIME = DAY;

type Telling = Placed & { do: 'tell' };

const isTheNews = ({ news }: State, call: Placed): call is Telling =>
  call.do === 'tell' && call.what === news?.kind && call.newsAt === news.at;

function told(seat: State, call: Telling, reached: boolean): void {
  const { news, phase } = seat;
  const said = interim.options.find((each) => each === call.what);
  if (isTheNews(seat, call) && (reached || !call.inPassing)) seat.news = null;
  else if (said && news?.kind === 'newsAdmitted' && news.at === call.newsAt)
    seat.news = { ...news, interim: null, told: reached ? [...news.told, said] : news.told };
  if (call.turn !== seat.turn) return;
  if (phase.is === 'entering' && call.what === 'newsApproving') seat.phase = { ...phase, step: 'announced' };
  else if (phase.is === 'leaving') seat.phase = { ...phase, prepared: true };
  else if (phase.is === 'barred' && phase.step === 'first') seat.phase = { ...phase, step: 'told' };
  else if (phase.is === 'newcomer' && (call.what === 'newsTurnedAway' || call.what === 'newsRequestClosed'))
    seat.phase = { ...phase, stage: 'dismissed' };
}

/** For a call that was made in this phase. */
function moveOn(seat: State, call: Placed, result: Result, at: Situation): void {
  const { phase } = seat;
  const done = result === 'yes';
  if (phase.is === 'entering') {
    if (call.do === 'give' && done) seat.phase = { ...phase, step: 'given' };
    else if (call.do === 'tidy') seat.phase = { ...phase, tidy: false };
    else if (call.do === 'give' || call.do === 'approve')
      finishEntering(seat, result === 'tooManyChats' ? result : done ? 'in' : 'absent', at);
  } else if (phase.is === 'in') {
    if (call.do === 'tidy' && call.greetings === seat.greetings) seat.greetings = 0;
    else if (call.do === 'noteTaken') seat.phase = { ...phase, roleLost: true };
    else if (call.do === 'remind') seat.remindedOf = call.until;
  } else if (phase.is === 'leaving') {
    if (call.do === 'carryOver') seat.phase = { ...phase, prepared: true };
    else if (['take', 'kick', 'decline'].includes(call.do)) finishLeaving(seat, phase, at);
  } else if (phase.is === 'newcomer') {
    // A stage of its own, so that no retry of a prompt brings back a card that they have declined.
    if (call.do === 'askAhead') seat.phase = { ...phase, stage: 'held' };
    else if (call.do === 'invite') seat.phase = startClock(phase, done ? 'asked' : 'unreached', at);
    else if (call.do === 'kick' || call.do === 'decline' || result === 'admittedElsewhere')
      finishTurningAway(seat, phase, call.do === 'kick', at);
  }
}

/** A call can outlast its run's lease, and land after another run has done the opposite. */
function landedLate(seat: State, call: Placed, at: Situation): void {
  const { phase } = seat;
  if (call.do === 'give' && !at.admission) {
    const back = phase.is === 'newcomer' ? phase : null;
    enter(seat, phase.is === 'leaving' ? phase : { is: 'leaving', why: 'forced', back });
  } else if (call.do === 'take' && isAdmitted(at))
    enter(seat, { is: 'entering', tidy: phase.is === 'entering' && phase.tidy });
  else if (call.do === 'sanction' || call.do === 'approve') lookAgain(seat, at);
}

/** Returns what is known after it. */
export function answered(
  seat: State,
  { call, result }: Event & { is: 'answered' },
  at: Situation,
  known: Known,
): Known {
  const { sight } = known;
  if (call.do === 'tell') told(seat, call, result === 'yes');
  else if (call.do === 'delete') seat.litter = seat.litter.filter((message) => message !== call.message);
  else if (call.turn === seat.turn) moveOn(seat, call, result, at);
  else landedLate(seat, call, at);
  if (typeof result === 'object') return { ...known, sight: result };
  if (call.do === 'confirm') return { ...known, fair: result !== 'no' };
  if (call.do !== 'tell' && call.turn === seat.turn) seat.retry = null;
  if (call.do === 'sanction') {
    seat.marks = { ...seat.marks, ours: seat.marks.ours.slice(-1) };
    return {
      ...known,
      sight: sight && { ...sight, sanction: call.to, present: sight.present && call.to?.is !== 'banned' },
    };
  }
  if (call.do !== 'kick') return call.do === 'approve' || call.do === 'decline' ? {} : known;
  // What the removal wiped goes back before anyone else's turn.
  lookAgain(seat, at);
  if (seat.marks.theirs) seat.urgency = URGENCY.begun;
  const wiped = sight?.sanction === undefined ? {} : { sanction: null };
  return {
    sight:
      sight && result === 'yes' && !seat.marks.theirs ? { ...sight, present: false, ...wiped } : undefined,
  };
}

export function failed(seat: State, { call, why, waitMs }: Event & { is: 'failed' }, at: Situation): void {
  const { news, phase } = seat;
  const retryAfter = (earlier: Retry | null): Retry => ({
    at: at.now + waitMs,
    line: call.line,
    failures: (earlier?.failures ?? 0) + Number(why === 'error' || why === 'refused'),
    why: why === 'queue' ? 'queued' : why === 'refused' ? why : 'later',
  });
  const limited = why === 'queue' || why === 'limit';
  if (news && isTheNews(seat, call)) {
    seat.news =
      limited || at.now - news.at < NEWS_LIFETIME ? { ...news, retry: retryAfter(news.retry) } : null;
    return;
  }
  // A courtesy that fails stops nothing, and a role that no longer exists needs no taking away.
  const roleGone = why === 'roleMissing' && phase.is === 'leaving' && phase.why === 'forced';
  if (roleGone || (!limited && (call.do === 'tell' || (call.do === 'delete' && why !== 'error')))) {
    answered(seat, { is: 'answered', call, result: 'no' }, at, {});
    return;
  }
  // It may have worked all the same.
  if (call.turn !== seat.turn) landedLate(seat, call, at);
  if (call.turn !== seat.turn && why !== 'queue') return;
  seat.retry = retryAfter(seat.retry);
  if (why === 'refused') oweInterim(seat, 'newsRefused');
  else if (why === 'fault' || why === 'roleMissing') oweInterim(seat, 'newsGrantDelayed');
  else if (why === 'queue' && waitMs > WORTH_SAYING && news?.told.length === 0 && !isBegun(seat))
    oweInterim(seat, 'newsQueued');
}

/** It has used some of its community's limit, and needs more of the same. */
export const isBegun = ({ phase }: State): boolean => phase.is === 'entering' && phase.step === 'given';
