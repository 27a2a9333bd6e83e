import { MINUTE, SECOND } from '../../../../protocol/time.js';
import { PRIORITY } from '../../../runtime/jobs/priority.js';
import { hearChange, PLAIN_BAN } from './sanctions.js';
import { enter, type Newcomer, newNewcomer, type State, setNews, type Where } from './state.js';
import type { Arrival, Event, Situation } from './terms.js';
import { CARRIED_FOR, GREETING, isAdmitted, MORE_TIME, minutesAllowed } from './time.js';

/**
 * A seat's whole life: which event moves it to which phase. docs/contributing.md has the diagram. What each phase
 * then does on the platform is in `duties.ts`.
 */

/** The jobs' priorities, and one that comes before them all. */
export const URGENCY = { begun: -2, ...PRIORITY } as const;

/** Telegram dates an arrival and its "joined" message separately. */
const SAME_ARRIVAL = 2 * SECOND;
const MOST_POSTS = 20;

const whereOf = ({ phase }: State): Where | null => ('where' in phase ? phase.where : null);

/** Their visit as a newcomer, which may be waiting for a removal to finish. */
function visitOf({ phase }: State): Newcomer | null {
  if (phase.is === 'leaving') return phase.back;
  return phase.is === 'newcomer' ? phase : null;
}

/** On someone who is in already, the role that admission takes off may be a moderator's quarantine. */
const isComingIn = ({ phase }: State): boolean => (phase.is === 'entering' ? phase.tidy : phase.is !== 'in');

/** In a chat, a new phase may want another sanction. */
export function lookAgain(seat: State, { role, now }: Situation): void {
  if (!role) seat.lookAt = now;
}

/** Leaving stops a newcomer's clock, and does not wind it back. Running out of time does. */
function carry(seat: State, newcomer: Newcomer, { clock, now }: Situation): void {
  const { where, deadline, leftAt, extended, stage } = newcomer;
  const timeLeft = deadline === null ? newcomer.timeLeft : deadline - (leftAt ?? clock);
  const used = stage === 'dismissed' || (timeLeft ?? 1) <= 0;
  const until = (seat.joinedAt ?? now) + CARRIED_FOR;
  seat.carried = where === 'inside' && !used ? { timeLeft, extended, until } : null;
}

export function goOut(seat: State, at: Situation): void {
  enter(seat, { is: 'out' });
  lookAgain(seat, at);
  // With no date of arrival, their next comment is a new arrival.
  if (!at.role) seat.joinedAt = null;
}

/** A look has shown that a newcomer is no longer there. */
export function gone(seat: State, newcomer: Newcomer, at: Situation): void {
  carry(seat, newcomer, at);
  if (newcomer.stage === 'dismissed' && newcomer.joinMessage)
    seat.litter = [...seat.litter, newcomer.joinMessage];
  goOut(seat, at);
}

/** Begins a newcomer's visit, with whatever an earlier one leaves them. */
export function comeAgain(seat: State, arrival: Arrival, at: Situation): void {
  const { phase } = seat;
  const earlier = visitOf(seat);
  if (earlier) carry(seat, earlier, at);
  const carried = seat.carried && seat.carried.until > at.now ? seat.carried : null;
  const where = arrival.where ?? 'inside';
  // A join request's time limit follows them in, whoever let them past it.
  const followed = earlier?.where === 'outside' && where === 'inside' ? earlier : undefined;

  const newcomer = newNewcomer({
    where,
    stage: arrival.screening ? 'screening' : 'arrived',
    order: arrival.order,
    timeLeft: where === 'inside' ? carried?.timeLeft : null,
    deadline: followed?.deadline,
    extended: followed?.extended ?? carried?.extended,
    approved: Boolean(followed ?? arrival.approved),
    subscriber: arrival.where === null,
    thread: arrival.thread,
    joinMessage: arrival.joinMessage,
  });
  seat.joinedAt = arrival.at;
  if (where === 'inside') seat.carried = null;
  if (phase.is === 'leaving') enter(seat, { ...phase, back: newcomer });
  else enter(seat, newcomer);
  lookAgain(seat, at);
}

function isKnown({ phase, joinedAt }: State, arrival: Arrival, at: Situation): boolean {
  if (phase.is === 'spared' && arrival.order <= phase.order) return true;
  // Only a first comment is an arrival.
  if (arrival.where === 'commenting')
    return phase.is === 'newcomer' ? phase.where !== 'outside' : phase.is !== 'out' || joinedAt !== null;
  if (joinedAt === null) return false;
  if (at.role)
    return arrival.at <= joinedAt && !(phase.is === 'newcomer' && phase.leftAt !== null && !arrival.listed);
  if (phase.is !== 'newcomer' || phase.unchecked || phase.leftAt !== null) return false;
  return arrival.at <= joinedAt + SAME_ARRIVAL && phase.where === (arrival.where ?? 'inside');
}

function arrived(seat: State, arrival: Arrival, at: Situation): void {
  const { phase } = seat;
  if (isKnown(seat, arrival, at)) {
    if (phase.is !== 'newcomer' || arrival.where === 'commenting') return;
    seat.phase = {
      ...phase,
      stage: phase.stage === 'screening' && arrival.listed && !arrival.screening ? 'arrived' : phase.stage,
      approved: phase.approved || (phase.where === 'inside' && Boolean(arrival.approved)),
      joinMessage: arrival.joinMessage ?? phase.joinMessage,
    };
    lookAgain(seat, at);
    return;
  }
  if (isAdmitted(at)) {
    if (arrival.listed && arrival.at <= (at.admission?.from ?? 0)) return;
    seat.joinedAt = arrival.at;
    // Our own approval is an arrival too, and changes nothing about what is under way.
    const step = phase.is === 'entering' && !at.role ? phase.step : 'first';
    enter(seat, { is: 'entering', where: arrival.where, step, tidy: true });
    return;
  }
  if (!at.role && (arrival.revoked || phase.is === 'barred')) {
    if (phase.is !== 'barred' || phase.step === 'banned') setNews(seat, 'newsRevoked', at.now);
    enter(seat, { is: 'barred', step: 'first' });
    return;
  }
  // A role with no deadline waits for them to ask for it. A subscriber can be held only to a request's time limit.
  const timed = at.deadlineMinutes !== null && arrival.at >= at.newcomersSince;
  const asked = arrival.approved || whereOf(seat) === 'outside';
  if (at.role ? timed : arrival.where !== null || asked) comeAgain(seat, arrival, at);
}

function left(seat: State, { at: leftAt, order }: Event & { is: 'left' }, at: Situation): void {
  const { phase, joinedAt } = seat;
  const newcomer = visitOf(seat);
  if (newcomer && leftAt + SAME_ARRIVAL >= (joinedAt ?? 0)) {
    const noted = {
      ...newcomer,
      leftAt: newcomer.leftAt ?? at.clock - Math.max(0, at.paused ? 0 : at.now - leftAt),
    };
    seat.phase = phase.is === 'leaving' ? { ...phase, back: noted } : noted;
    // They may be back already, in an event that came first.
    seat.lookAt = at.now;
  } else if (phase.is === 'spared' && order > phase.order) goOut(seat, at);
  else if (phase.is === 'out' && !at.role) seat.joinedAt = null;
}

function sanctioned(seat: State, change: Event & { is: 'sanctioned' }, at: Situation): void {
  const { phase } = seat;
  if (!hearChange(seat, change, at.now)) return;
  if (seat.marks.ours.length > 0 || !['out', 'spared', 'in'].includes(phase.is))
    Object.assign(seat, { lookAt: at.now, retry: null });
  // A captcha bot lifts its own restriction too. That is nobody's decision to let them past this gate.
  const freed = change.by === 'person' && change.before?.is === 'restricted' && change.after === null;
  if (
    freed &&
    phase.is === 'newcomer' &&
    phase.where !== 'outside' &&
    phase.leftAt === null &&
    change.order > phase.order
  )
    enter(seat, { is: 'spared', order: change.order });
}

/** What follows for someone who has access without a check. */
export function timeIsUp(seat: State, at: Situation): void {
  seat.askedBy = null;
  if (at.role) enter(seat, { is: 'leaving', why: 'unchecked' });
  else {
    enter(seat, newNewcomer({ where: 'inside', stage: 'arrived', unchecked: true }));
    Object.assign(seat, { joinedAt: at.now, lookAt: at.now });
  }
}

function moveIn(seat: State, { stage }: Event & { is: 'moveIn' }, at: Situation): void {
  const { phase } = seat;
  const unchecked =
    phase.is === 'newcomer' ? phase.unchecked : phase.is === 'leaving' && phase.why === 'unchecked';
  if (stage === 'announced' && phase.is === 'spared') enter(seat, { is: 'out' });
  else if (stage === 'calledOff' && unchecked) goOut(seat, at);
  else if (stage === 'timeIsUp' && !at.admission && seat.askedBy === null && phase.is !== 'leaving')
    if (phase.is === 'out' || at.role) timeIsUp(seat, at);
}

function wrote(seat: State, { message, timeIsUp: isUp }: Event & { is: 'wrote' }, at: Situation): void {
  const { phase } = seat;
  if (isUp) moveIn(seat, { is: 'moveIn', stage: 'timeIsUp' }, at);
  if (phase.is !== 'newcomer') return;
  if (message && phase.where === 'inside' && !phase.unchecked)
    seat.phase = { ...phase, posts: [...new Set([...phase.posts, message])].slice(-MOST_POSTS) };
  // Our mute is not there yet, or was lifted, or they got in, without our hearing of it.
  seat.lookAt = at.now;
}

function pressed(seat: State, { roleLost }: Event & { is: 'pressed' }, at: Situation): void {
  const { phase, retry } = seat;
  if (phase.is === 'entering') {
    // A grant that is under way may be older than the loss.
    if (roleLost) enter(seat, { ...phase, step: 'first' });
    seat.retry = retry && retry.why !== 'queued' ? { ...retry, at: at.now } : retry;
  } else if (isAdmitted(at)) enter(seat, { is: 'entering', tidy: roleLost });
}

function revoked(seat: State, { news, notBefore }: Event & { is: 'revoked' }, at: Situation): void {
  const back = seat.phase.is === 'newcomer' ? seat.phase : null;
  enter(seat, at.role ? { is: 'leaving', why: 'forced', back } : { is: 'barred', step: 'first' });
  if (news !== undefined) setNews(seat, news, at.now);
  if (notBefore) seat.retry = { at: notBefore, line: 'doors', failures: 0, why: 'later' };
}

function pardoned(seat: State, { under, unmarked }: Event & { is: 'pardoned' }, at: Situation): void {
  if (at.role) return;
  // An erasure takes the seat, so the revocation too remembers what our ban covered.
  if (seat.marks.ours.length === 0)
    seat.marks = { ...seat.marks, theirs: seat.marks.theirs ?? under, ours: unmarked ? [PLAIN_BAN] : [] };
  // If our ban never got there, they may still be in the chat with no admission.
  if (seat.phase.is === 'barred' && seat.phase.step !== 'banned')
    enter(seat, { is: 'leaving', why: 'forced' });
  else if (seat.phase.is === 'barred') goOut(seat, at);
  if (seat.news?.kind === 'newsRevoked') seat.news = null;
  lookAgain(seat, at);
}

function erased(seat: State, at: Situation): void {
  const { phase, askedBy } = seat;
  // A mute cannot outlast what we know of it, so a newcomer whom we hold in a chat is removed.
  const held = phase.is === 'newcomer' && phase.where === 'inside' && !at.role;
  if (phase.is === 'leaving') enter(seat, { ...phase, why: 'forced' });
  else if (held || (askedBy !== null && phase.is !== 'barred'))
    enter(seat, { is: 'leaving', why: 'forced', where: whereOf(seat) });
  Object.assign(seat, { askedBy: null, carried: null, news: null });
}

function seen(seat: State, { roles, screening, joinedAt }: Event & { is: 'seen' }, at: Situation): void {
  const { phase } = seat;
  if (!screening && phase.is === 'newcomer' && phase.stage === 'screening')
    seat.phase = { ...phase, stage: 'arrived' };
  if (!screening && seat.retry?.why === 'screening') seat.retry = null;
  if (!at.on || !isAdmitted(at)) return;
  const greeted = at.removeRole !== null && roles.includes(at.removeRole) && at.now - joinedAt < GREETING;
  const taken = phase.is === 'in' && !phase.roleLost && !roles.includes(at.role);
  // The event may be from before our own change, so look.
  if (greeted || taken) Object.assign(seat, { greetings: seat.greetings + Number(greeted), lookAt: at.now });
}

/** In the new chat, our old message ids name other people's messages. There is no prompt yet, but there is a mute. */
function moved(seat: State, at: Situation): void {
  const { phase } = seat;
  seat.litter = [];
  if (phase.is !== 'newcomer' || phase.where === 'outside') return;
  seat.phase = {
    ...phase,
    joinMessage: null,
    posts: [],
    stage: phase.stage === 'asked' ? 'held' : phase.stage,
  };
  lookAgain(seat, at);
}

/** Their time starts only once they have been told it. */
export function startClock(newcomer: Newcomer, stage: 'asked' | 'unreached', at: Situation): Newcomer {
  const minutes = minutesAllowed(at, newcomer);
  const deadline =
    minutes === null ? null : (newcomer.deadline ?? at.clock + (newcomer.timeLeft ?? minutes * MINUTE));
  return { ...newcomer, stage, deadline };
}

/** Changes `seat`, which is the caller's own copy. Returns how urgent the work is that may follow. */
export function hear(
  seat: State,
  event: Exclude<Event, { is: 'due' | 'answered' | 'failed' }>,
  at: Situation,
): number {
  const { phase } = seat;
  switch (event.is) {
    case 'arrived':
      arrived(seat, event, at);
      break;
    case 'left':
      left(seat, event, at);
      break;
    case 'sanctioned':
      sanctioned(seat, event, at);
      return URGENCY.revocation;
    case 'seen':
      seen(seat, event, at);
      break;
    case 'wrote':
      wrote(seat, event, at);
      break;
    case 'admitted':
      enter(seat, { is: 'entering', where: whereOf(seat), tidy: isComingIn(seat) });
      Object.assign(seat, { askedBy: null, carried: null });
      setNews(seat, 'newsAdmitted', at.now);
      break;
    case 'pressed':
      pressed(seat, event, at);
      break;
    case 'ended':
      // Someone who came back after it ran out was given nothing to take away.
      if (phase.is !== 'newcomer' && phase.is !== 'barred')
        enter(seat, { is: 'leaving', why: 'ended', where: whereOf(seat) });
      setNews(seat, event.news, at.now);
      lookAgain(seat, at);
      return event.urgent ? URGENCY.revocation : URGENCY.bulk;
    case 'news':
      if (!(event.unlessOther && seat.news)) setNews(seat, event.news, at.now);
      break;
    case 'revoked':
      revoked(seat, event, at);
      return URGENCY.revocation;
    case 'pardoned':
      pardoned(seat, event, at);
      break;
    case 'erased':
      erased(seat, at);
      return URGENCY.revocation;
    case 'asked':
      if (!at.admission) seat.askedBy = at.clock + event.minutes * MINUTE;
      if (phase.is === 'spared') enter(seat, { is: 'out' });
      break;
    case 'moveIn':
      moveIn(seat, event, at);
      return URGENCY.bulk;
    case 'prompted':
      if (phase.is === 'newcomer' && phase.stage === 'held') seat.phase = startClock(phase, 'asked', at);
      break;
    case 'moreTime':
      if (
        phase.is === 'newcomer' &&
        phase.deadline !== null &&
        !phase.extended &&
        phase.stage !== 'dismissed'
      )
        seat.phase = { ...phase, deadline: phase.deadline + MORE_TIME, extended: true };
      break;
    case 'moved':
      moved(seat, at);
      return URGENCY.bulk;
    case 'newRole':
      if (isAdmitted(at)) enter(seat, { is: 'entering', tidy: isComingIn(seat) });
      return URGENCY.bulk;
  }
  return URGENCY.waiting;
}
