import type { Interim, Line, News, Sanction, State, Where } from './state.js';

/** What the rules are given, and what they give back. */

/** All that the rules may know, besides the seat's state. */
export interface Situation {
  now: number;
  /** Empty where the gate guards a whole chat. */
  role: string;
  removeRole: string | null;
  on: boolean;
  /** Our bot was removed from the community. */
  abandoned: boolean;
  /** `stopped` allows no call. Each of the others stops one kind. */
  fault: 'stopped' | 'noRemovals' | 'noApprovals' | 'noTidying' | null;
  deadlineMinutes: number | null;
  newcomersSince: number;
  reopenedAt: number | null;
  /** The gate's own time, which leaves out every pause, and whether it is paused now. */
  clock: number;
  paused: boolean;
  admission: { from: number; until: number; trusted: boolean; suffices: boolean; lost?: boolean } | null;
  /** They have used one of our buttons or commands, and so may be sent a DM. */
  pressed: boolean;
  /** Their last press showed that they are past the platform's own screening. */
  screened: boolean;
}

/** A member, as the platform had them a moment ago. */
export interface Sight {
  present: boolean;
  /** An admin, or someone who ranks above our bot. */
  untouchable: boolean;
  /** Discord. */
  joinedAt?: number;
  screening?: boolean;
  roles?: string[];
  /** Telegram. A basic group has no sanctions, and leaves this out. */
  sanction?: Sanction | null;
}

/** What one run has learnt. It is never stored, and is dropped if anything else changes the seat meanwhile. */
export interface Known {
  sight?: Sight;
  /** Nothing stopped them from passing, so their deadline may take effect. */
  fair?: boolean;
}

export type Lapse = 'expired' | 'raised' | 'untrusted';
export type Outcome = News | Interim | 'newsTurnedAway' | 'newsRequestClosed';

export type Call =
  | { do: 'look'; rank?: boolean }
  | { do: 'give' | 'take' | 'kick' | 'approve' | 'decline' }
  | { do: 'tidy'; greetings?: number }
  | { do: 'sanction'; to: Sanction | null; from: Sanction | null; under: Sanction | null }
  /** One `inPassing` never fails, so that it cannot hold up the act behind it. `inChat` may be whispered. */
  | { do: 'tell'; what: Outcome; inChat: boolean; inPassing: boolean; newsAt: number | undefined }
  | { do: 'invite'; minutes: number }
  | { do: 'remind'; until: number }
  | { do: 'delete'; message: string }
  /** These ask our own records, or the provider. */
  | { do: 'lapse'; cause: Lapse }
  | { do: 'askAhead' | 'carryOver' | 'confirm' | 'noteTaken' };

/** A call, with the turn that it was made in and the line whose limit it meets. */
export type Placed = Call & { turn: number; line: Line };

/** `no`: they were not there, or could not be reached. */
export type Result = 'yes' | 'no' | 'tooManyChats' | 'admittedElsewhere' | Sight;

export interface Failure {
  /** `queue` is a limit that the whole line meets. `fault` is for the admins to mend. */
  why: 'queue' | 'limit' | 'error' | 'refused' | 'fault' | 'roleMissing';
  waitMs: number;
}

export interface Arrival {
  /** Null in a channel. */
  where: Where | null;
  at: number;
  /** The platform's order of events. */
  order: number;
  screening?: boolean;
  /** Found by listing members, so it may have been seen before. */
  listed?: boolean;
  approved?: boolean;
  revoked?: boolean;
  thread?: string;
  joinMessage?: string;
}

export interface SanctionChange {
  by: 'us' | 'person' | 'bot';
  before: Sanction | null;
  after: Sanction | null;
  order: number;
}

/** Those from a platform may be late, doubled or missing. */
export type Event =
  | ({ is: 'arrived' } & Arrival)
  | { is: 'left'; at: number; order: number }
  | ({ is: 'sanctioned' } & SanctionChange)
  | { is: 'seen'; roles: string[]; screening: boolean; joinedAt: number }
  | { is: 'wrote'; message: string | null; timeIsUp: boolean }
  // The member, a moderator, the provider or an admin.
  | { is: 'admitted' }
  | { is: 'pressed'; roleLost: boolean }
  | { is: 'ended'; news: News | null; urgent: boolean }
  | { is: 'news'; news: News; unlessOther?: boolean }
  | { is: 'revoked'; news: News | null | undefined; notBefore?: number }
  | { is: 'pardoned'; under: Sanction | null; unmarked: boolean }
  | { is: 'erased' }
  | { is: 'asked'; minutes: number }
  | { is: 'moveIn'; stage: 'announced' | 'timeIsUp' | 'calledOff' }
  | { is: 'prompted' }
  | { is: 'moreTime' }
  | { is: 'newRole' }
  /** A basic group became a supergroup. */
  | { is: 'moved' }
  // The runner.
  | { is: 'due' }
  | { is: 'answered'; call: Placed; result: Result }
  | ({ is: 'failed'; call: Placed } & Failure);

export interface Step {
  state: State;
  known: Known;
  call: Placed | null;
  /** With no call: when to come back, by the real clock and by the gate's. */
  wake: { at: number; line: Line } | null;
  deadline: number | null;
}
