import { DAY, MINUTE } from '../../../../protocol/time.js';
import { comeAgain, gone, goOut, startClock, timeIsUp } from './life.js';
import { A_KICK, aboutToWrite, isMarked, see, square } from './sanctions.js';
import { enter, type Interim, type Line, type Newcomer, type Phase, type State, setNews } from './state.js';
import type { Call, Known, Outcome, Sight, Situation } from './terms.js';
import { accessEnds, isAdmitted, minutesAllowed, renewalOpens } from './time.js';

/** What each phase has to do on the platform, one call at a time. `answers.ts` takes in what comes of each. */

/** A call to make, a time to come back at, nothing at all, or `again` after a change of phase. */
export type Duty = Call | { wake: number; line: Line } | { deadline: number } | 'again' | undefined;

type Of<Is extends Phase['is']> = Extract<Phase, { is: Is }>;

const LOOK: Call = { do: 'look' };

const isLookDue = ({ lookAt }: State, { now }: Situation): boolean => lookAt !== null && lookAt <= now;

function tell(seat: State, what: Outcome, inChat: boolean, inPassing = true): Call {
  return { do: 'tell', what, inChat, inPassing, newsAt: seat.news?.at };
}

/** Each is said once, and only to someone who is waiting to hear that they are in. */
export function oweInterim(seat: State, interim: Interim): void {
  const { news, phase } = seat;
  if (phase.is === 'entering' && news?.kind === 'newsAdmitted' && !news.told.includes(interim))
    seat.news = { ...news, interim };
}

function want(
  seat: State,
  wanted: 'free' | 'muted' | 'banned',
  sight: Sight,
  { now }: Situation,
): Call | undefined {
  if (sight.sanction !== undefined && !sight.untouchable) return square(seat, wanted, sight.sanction, now);
  seat.lookAt = null;
  return undefined;
}

/** For a phase that holds them to nothing: lifts what is ours, and puts back what is not. */
function leaveBe(seat: State, at: Situation, { sight }: Known): Duty {
  if (!isLookDue(seat, at)) return undefined;
  if (!at.role) return sight ? want(seat, 'free', sight, at) : LOOK;
  seat.lookAt = null;
  return undefined;
}

function kick(seat: State, { sanction }: Sight, { now }: Situation): Call {
  // Telegram's removal wipes a restriction, which then has to be put back.
  if (sanction !== undefined) aboutToWrite(seat, sanction, A_KICK, now);
  return { do: 'kick' };
}

export function finishEntering(
  seat: State,
  outcome: 'in' | 'absent' | 'tooManyChats',
  { now }: Situation,
): void {
  const { news } = seat;
  enter(seat, { is: 'in' });
  if (outcome === 'tooManyChats') setNews(seat, 'newsTooManyChats', now);
  else if (news?.kind !== 'newsAdmitted') return;
  else if (outcome === 'absent') seat.news = { ...news, kind: 'newsVerified', interim: null };
  else seat.news = news.told.includes('newsApproving') ? null : { ...news, interim: null };
}

function tidy(seat: State, at: Situation): Duty {
  if (at.fault !== 'noTidying') return { do: 'tidy' };
  oweInterim(seat, 'newsGrantDelayed');
  seat.retry = { at: at.now + MINUTE, line: 'doors', failures: 0, why: 'later' };
  return 'again';
}

function enterByRole(seat: State, phase: Of<'entering'>, at: Situation, { sight }: Known): Duty {
  if (phase.step === 'given' && phase.tidy && at.removeRole) return tidy(seat, at);
  if (phase.step === 'given' || sight?.present === false) {
    finishEntering(seat, phase.step === 'given' ? 'in' : 'absent', at);
    return 'again';
  }
  // A role would let someone skip the server's own screening.
  if (!sight?.screening) return sight || at.screened ? { do: 'give' } : LOOK;
  oweInterim(seat, 'newsAfterScreening');
  // An event or a press says so sooner. Without the members intent there is no event.
  const wait = Math.min(Math.max((at.now - (at.admission?.from ?? at.now)) / 10, MINUTE), DAY);
  seat.retry = { at: at.now + wait, line: 'doors', failures: 0, why: 'screening' };
  return 'again';
}

function enterChat(seat: State, phase: Of<'entering'>, at: Situation, { sight }: Known): Duty {
  if (!sight) return LOOK;
  const call = want(seat, 'free', sight, at);
  if (call) return call;
  if (sight.present || sight.sanction?.is === 'banned') {
    finishEntering(seat, sight.present ? 'in' : 'absent', at);
    return 'again';
  }
  // Once a join request is handled, the bot may no longer write to its sender.
  const announces = phase.where === 'outside' && phase.step === 'first' && seat.news?.kind === 'newsAdmitted';
  // They may also have asked to join before the gate existed, or while it was off.
  return announces && !at.fault ? tell(seat, 'newsApproving', false) : { do: 'approve' };
}

function keepRole(seat: State, phase: Of<'in'>, at: Situation, { sight }: Known): Duty {
  if (!isLookDue(seat, at)) return undefined;
  if (seat.greetings > 0 && at.fault === 'noTidying') return tidy(seat, at);
  if (!sight) return LOOK;
  const has = (role: string | null): boolean => sight.roles?.includes(role ?? '') ?? false;
  if (seat.greetings > 0 && has(at.removeRole)) return { do: 'tidy', greetings: seat.greetings };
  if (sight.present && !has(at.role) && !phase.roleLost) return { do: 'noteTaken' };
  Object.assign(seat, { greetings: 0, lookAt: null });
  return undefined;
}

function stayIn(seat: State, phase: Of<'in'>, at: Situation, known: Known): Duty {
  const call = at.role ? keepRole(seat, phase, at, known) : leaveBe(seat, at, known);
  if (call || !at.on || !at.admission) return call;
  const [opens, until] = [renewalOpens(at.admission), accessEnds(seat, at.admission, at)];
  if (seat.remindedOf === until) return { wake: until, line: 'doors' };
  return opens > at.now ? { wake: opens, line: 'messages' } : { do: 'remind', until };
}

export function finishLeaving(seat: State, { back }: Of<'leaving'>, at: Situation): void {
  if (back) {
    enter(seat, back);
    seat.lookAt = at.now;
  } else goOut(seat, at);
}

function leave(seat: State, phase: Of<'leaving'>, at: Situation, known: Known): Duty {
  if (!at.on && phase.why !== 'forced') return leaveBe(seat, at, known);
  // An admission at another of the community's gates may be enough for this one.
  if (at.role) return phase.why === 'unchecked' && !phase.prepared ? { do: 'carryOver' } : { do: 'take' };
  // Out of the chat, they may be out of reach.
  if (seat.news && !phase.prepared) return tell(seat, seat.news.kind, (phase.where ?? 'inside') === 'inside');
  const { sight } = known;
  if (!sight) return LOOK;
  if (sight.present && !sight.untouchable) return kick(seat, sight, at);
  if (!sight.present && phase.where === 'outside') return { do: 'decline' };
  finishLeaving(seat, phase, at);
  return 'again';
}

function bar(seat: State, phase: Of<'barred'>, at: Situation, { sight }: Known): Duty {
  if (phase.step === 'first' && seat.news) return tell(seat, seat.news.kind, true);
  if (phase.step === 'banned' && !isLookDue(seat, at)) return undefined;
  if (!sight) return LOOK;
  // A basic group keeps no bans. There, someone who comes back is removed again.
  if (sight.sanction === undefined && sight.present && !sight.untouchable) return kick(seat, sight, at);
  // Whatever a moderator sets in place of our ban stands, until they come back.
  const enforced = phase.step !== 'banned' || sight.present || isMarked(sight.sanction ?? null);
  const call = want(seat, enforced ? 'banned' : 'free', sight, at);
  if (!call) seat.phase = { is: 'barred', step: 'banned' };
  return call;
}

/** Compares a newcomer with what the platform shows. `again` if they are not the newcomer that we took them for. */
function recognize(seat: State, newcomer: Newcomer, sight: Sight, at: Situation): 'again' | undefined {
  const { where, leftAt, unchecked } = newcomer;
  const banned = sight.sanction?.is === 'banned';
  if (sight.sanction !== undefined) see(seat, sight.sanction, at.now);
  const cameIn =
    where === 'outside' ||
    (where === 'inside' && leftAt !== null) ||
    (sight.joinedAt ?? 0) > (seat.joinedAt ?? at.now);
  if (sight.present && sight.untouchable && !at.role) enter(seat, { is: 'spared' });
  else if (sight.present && cameIn) {
    const arrival = { at: sight.joinedAt ?? at.now, order: 0, screening: sight.screening };
    comeAgain(seat, { ...arrival, where: newcomer.subscriber ? null : 'inside' }, at);
  }
  // A member who replies in a thread is no commenter. The date stays, so that their next reply is no arrival.
  else if (sight.present && where === 'commenting') enter(seat, { is: 'out' });
  else if (!sight.present && (where === 'inside' || banned)) gone(seat, newcomer, at);
  else {
    if (leftAt !== null && !unchecked) seat.phase = { ...newcomer, leftAt: null };
    return undefined;
  }
  return 'again';
}

function hold(seat: State, newcomer: Newcomer, at: Situation, { sight }: Known): Duty {
  if (!isLookDue(seat, at)) return undefined;
  if (!sight) return LOOK;
  if (recognize(seat, newcomer, sight, at)) return 'again';
  const call = want(seat, newcomer.where === 'outside' || newcomer.subscriber ? 'free' : 'muted', sight, at);
  if (call || newcomer.posts.length === 0) return call;
  seat.litter = [...seat.litter, ...newcomer.posts];
  seat.phase = { ...newcomer, posts: [] };
  return 'again';
}

/** They get a fresh start, whenever they come again. */
export function finishTurningAway(
  seat: State,
  { joinMessage }: Newcomer,
  removed: boolean,
  at: Situation,
): void {
  if (removed && joinMessage) seat.litter = [...seat.litter, joinMessage];
  goOut(seat, at);
  seat.carried = null;
}

function turnAway(seat: State, newcomer: Newcomer, at: Situation, { sight, fair }: Known): Duty {
  const { where, stage } = newcomer;
  if (at.fault === 'noRemovals' || (at.fault && where === 'outside'))
    return { wake: at.now + MINUTE, line: 'newcomers' };
  if (!fair) return { do: 'confirm' };
  if (!sight) return { do: 'look', rank: true };
  if (recognize(seat, newcomer, sight, at)) return 'again';
  if (where === 'commenting' || sight.untouchable || sight.roles?.includes(at.role)) {
    finishTurningAway(seat, newcomer, false, at);
    return 'again';
  }
  // First, because a bot cannot write to someone who has been removed.
  if (stage !== 'dismissed' && (at.pressed || !at.role)) return tell(seat, 'newsTurnedAway', false, false);
  seat.phase = { ...newcomer, stage: 'dismissed' };
  return where === 'outside' ? { do: 'decline' } : kick(seat, sight, at);
}

function attend(seat: State, newcomer: Newcomer, at: Situation, known: Known): Duty {
  const { where, stage, deadline } = newcomer;
  const minutes = minutesAllowed(at, newcomer);
  // Nobody checked the join requests that wait at a gate that is off, so they are declined.
  if (!at.on && where === 'outside')
    return stage === 'dismissed' ? { do: 'decline' } : tell(seat, 'newsRequestClosed', false);
  if (!at.on || (at.role && minutes === null)) {
    finishTurningAway(seat, newcomer, false, at);
    return 'again';
  }
  // The gate closed, and has opened again before we declined them.
  if (stage === 'dismissed' && where === 'outside' && deadline === null) {
    seat.phase = { ...newcomer, stage: 'arrived' };
    return 'again';
  }
  // A join request can be answered for only five minutes, and needs no look before that.
  const holding = where === 'outside' && deadline === null ? undefined : hold(seat, newcomer, at, known);
  if (holding) return holding;
  if (stage === 'arrived' && !at.role && !newcomer.unchecked) return { do: 'askAhead' };
  if (stage === 'held' && where === 'outside') return { do: 'invite', minutes: minutes ?? 0 };
  if (stage === 'arrived' || (stage === 'held' && newcomer.subscriber)) {
    seat.phase = stage === 'held' ? startClock(newcomer, 'asked', at) : { ...newcomer, stage: 'held' };
    return 'again';
  }
  // Otherwise a deadline that the admin drops, and sets again later, would be over at once.
  if (minutes === null && deadline !== null) seat.phase = { ...newcomer, deadline: null };
  if (minutes === null || deadline === null) return undefined;
  return deadline > at.clock || at.paused ? { deadline } : turnAway(seat, newcomer, at, known);
}

function stayOut(seat: State, at: Situation, known: Known): Duty {
  const call = leaveBe(seat, at, known);
  if (!at.on) seat.askedBy = null;
  const { askedBy } = seat;
  if (call || askedBy === null) return call;
  if (askedBy > at.clock || at.paused) return { deadline: askedBy };
  if (!known.fair) return { do: 'confirm' };
  timeIsUp(seat, at);
  return 'again';
}

export function dutyOf(seat: State, at: Situation, known: Known): Duty {
  const { phase } = seat;
  switch (phase.is) {
    case 'out':
    case 'spared':
      if (!at.admission) return stayOut(seat, at, known);
      enter(seat, { is: 'in' });
      return 'again';
    case 'newcomer':
      return attend(seat, phase, at, known);
    case 'entering':
      if (isAdmitted(at)) return (at.role ? enterByRole : enterChat)(seat, phase, at, known);
      // It ran out while the gate was off.
      finishEntering(seat, 'absent', at);
      seat.lookAt = at.role ? null : at.now;
      return 'again';
    case 'in':
      return stayIn(seat, phase, at, known);
    case 'leaving':
      return leave(seat, phase, at, known);
    case 'barred':
      return bar(seat, phase, at, known);
  }
}

/** What they have yet to be told. That of an admission waits until they are in, and that of its end until they are out. */
export function newsOf(seat: State, at: Situation): Duty {
  const { news, phase } = seat;
  if (!news) return undefined;
  // Discord quarantines a bot that writes to people who never asked it anything.
  if (at.role && !at.pressed) seat.news = null;
  else if (phase.is === 'entering' && news.kind === 'newsAdmitted')
    return news.interim ? tell(seat, news.interim, phase.where === 'inside') : undefined;
  else if (news.retry && news.retry.at > at.now) return { wake: news.retry.at, line: 'messages' };
  else if (phase.is !== 'leaving')
    return tell(
      seat,
      news.kind,
      phase.is === 'in' || (phase.is === 'newcomer' && phase.where === 'inside'),
      false,
    );
  return undefined;
}
