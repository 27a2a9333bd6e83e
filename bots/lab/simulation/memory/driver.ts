import { type State, stateSchema } from '../../../consumer/seats/rules/state.js';
import { apply, decide, isBusy, isNews, step } from '../../../consumer/seats/rules/step.js';
import type {
  Event,
  Failure,
  Known,
  Placed,
  Result,
  Situation,
  Step,
} from '../../../consumer/seats/rules/terms.js';
import { SECOND } from '../model/calendar.js';
import { ROLE, type Room, UNVERIFIED } from './room.js';

/** Stands in for the store and the runner. It takes one small step at a time, so that anything can come between two. */

export interface Terms {
  deadlineMinutes: number | null;
  removeRole: boolean;
}

interface Flight {
  call: Placed;
  known: Known;
  stale: boolean;
  outcome?: Event;
}

/** As the database would give it back. Frozen, so that a rule that changes what it was given throws. */
function stored(state: State | object): State {
  const seat = stateSchema.parse(JSON.parse(JSON.stringify(state)));
  for (const part of Object.values(seat)) Object.freeze(part);
  return Object.freeze(seat);
}

export class Driver {
  seat: State | null = null;
  admission: Situation['admission'] = null;
  on = true;
  fault: Situation['fault'] = null;
  reopenedAt: number | null = null;
  pressed = false;
  revoked = false;
  erased = false;
  pausedSince: number | null = null;
  /** What the revocation remembers of our ban. */
  ban: Extract<Event, { is: 'pardoned' }>['under'] = null;
  /** The call that is on its way, and once it has landed, what came of it. */
  flight?: Flight;
  /** The call of a run whose lease has run out, so that another has begun. */
  stray?: Flight;
  private pausedMs = 0;
  private dueAt: number | null = null;
  private deadline: number | null = null;

  constructor(
    private readonly room: Room,
    readonly terms: Terms,
    private readonly onCall: (call: Placed) => void,
  ) {}

  get situation(): Situation {
    const { room, terms, on, fault, reopenedAt, admission, pressed, pausedSince } = this;
    const server = room.kind === 'server';
    return {
      now: room.now,
      role: server ? ROLE : '',
      removeRole: server && terms.removeRole ? UNVERIFIED : null,
      deadlineMinutes: terms.deadlineMinutes,
      newcomersSince: reopenedAt ?? 0,
      clock: (pausedSince ?? room.now) - this.pausedMs,
      paused: pausedSince !== null,
      abandoned: false,
      screened: false,
      on,
      fault,
      reopenedAt,
      admission,
      pressed,
    };
  }

  /** When the sweep would next take the seat up. */
  get nextDue(): number {
    if (this.fault === 'stopped') return Infinity;
    const overdue =
      this.deadline === null || this.pausedSince !== null ? Infinity : this.deadline + this.pausedMs;
    return Math.min(this.dueAt ?? Infinity, overdue);
  }

  resume(): void {
    this.pausedMs += this.room.now - (this.pausedSince ?? this.room.now);
    this.pausedSince = null;
  }

  ensureSeat(): void {
    this.seat ??= stored({});
    this.erased = false;
  }

  /** Pruning, and the end of an erasure. */
  forget(): void {
    if (this.seat && !this.admission && !isBusy(this.seat))
      Object.assign(this, { seat: null, pressed: false, dueAt: null, flight: undefined });
  }

  private save(state: State, { call, wake, deadline }: Step): void {
    this.seat = stored(state);
    const queued = (state.retry ?? state.news?.retry)?.why === 'queued';
    this.dueAt = call || (wake && queued) ? this.room.now : (wake?.at ?? null);
    this.deadline = deadline;
  }

  notify(event: Event): void {
    if (!this.seat) return;
    const { state } = apply(this.seat, event, this.situation);
    if (!isNews(this.seat, state, this.room.now)) return;
    const next = decide(state, this.situation);
    this.save(next.call ? state : next.state, next);
    if (this.flight) this.flight.stale = true;
  }

  wake(): void {
    if (!this.seat) return;
    this.seat = stored({ ...this.seat, retry: null });
    this.dueAt = this.room.now;
    if (this.flight) this.flight.stale = true;
  }

  private take(seat: State, event: Event, known: Known): void {
    const next = step(seat, event, this.situation, known);
    this.save(next.state, next);
    this.flight = next.call ? { call: next.call, known: next.known, stale: false } : undefined;
    if (next.call) this.onCall(next.call);
    else if (this.erased) this.forget();
  }

  /** The calls that go to our own records. */
  private perform(call: Placed, stale: boolean): Result | Failure {
    if (call.do === 'lapse' && !stale) {
      this.admission = null;
      this.notify({ is: 'ended', news: 'newsExpired', urgent: false });
    }
    if (call.do === 'sanction' && call.to?.is === 'banned') this.ban = call.under;
    if (call.do === 'confirm' && this.room.kind !== 'server' && this.room.updates.length > 0)
      return { why: 'queue', waitMs: SECOND };
    if (call.do === 'confirm') return this.pausedSince === null ? 'yes' : 'no';
    return this.room.perform(call) ?? { why: 'refused', waitMs: SECOND };
  }

  /** Decides, or lets the call land, or hears what came of it. False if there is nothing to do. */
  advance(): boolean {
    const { seat, flight } = this;
    if (!seat || (!flight && this.nextDue > this.room.now)) return false;
    if (!flight) this.take(seat, { is: 'due' }, {});
    else if (flight.outcome) {
      const { call, stale, outcome, known } = flight;
      const outdated = stale && outcome.is === 'answered' && (call.do === 'look' || call.do === 'confirm');
      this.take(seat, outdated ? { is: 'due' } : outcome, stale ? {} : known);
    } else {
      const { call } = flight;
      const result = this.perform(call, flight.stale);
      flight.outcome =
        typeof result === 'object' && 'why' in result
          ? { is: 'failed', call, ...result }
          : { is: 'answered', call, result };
    }
    return true;
  }

  /** A run that outlived its lease gets its answer, and meets whatever the other has written. */
  landStray(): boolean {
    const { stray } = this;
    if (!stray) return false;
    this.stray = undefined;
    const result = this.room.perform(stray.call);
    if (!this.seat && stray.call.do === 'give') this.room.perform({ do: 'take' });
    if (result) this.notify({ is: 'answered', call: stray.call, result });
    return true;
  }

  /** Whether or not the call has landed: its answer may be what was lost. */
  fail(why: Failure['why']): void {
    if (this.flight) this.flight.outcome = { is: 'failed', call: this.flight.call, why, waitMs: 3 * SECOND };
  }
}
