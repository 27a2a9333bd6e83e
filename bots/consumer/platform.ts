import type { Messenger, Reply } from '../chat/chat.js';

/** What the consumer's rules need from a chat platform. Every call is safe to repeat. */

/** Something that only the community's admins can mend. */
export type Fault =
  | 'notInCommunity'
  | 'roleMissing'
  | 'roleTooHigh'
  | 'roleUnassignable'
  | 'cannotManageRoles'
  | 'needsTwoFactor'
  | 'cannotKick'
  | 'noMemberEvents'
  | 'cannotPost'
  | 'cannotInvite'
  | 'cannotRestrict';

/** These hold up only the removal of newcomers. Admitting and expelling carry on. */
export const DEADLINE_FAULTS: string[] = ['cannotKick', 'noMemberEvents'] satisfies Fault[];

export class GateFault extends Error {
  override readonly name = 'GateFault';

  constructor(readonly fault: Fault) {
    super(fault);
  }
}

/** What a gate guards: a role, or the whole chat when `role` is empty. */
export interface Door {
  ref: string;
  role: string;
  deadlineMinutes: number | null;
}

export interface Visitor {
  account: string;
  /** `outside` with a join request, or `inside` as a newcomer. */
  waiting: string | null;
  joinedAt: Date | null;
  /** By us. A moderator's mute or ban is never undone. */
  muted: boolean;
  /** A moderator's lesser restriction that our mute replaced, as the adapter described it. */
  restriction: string | null;
  /** The adapter's own handle from their last press, while it is fresh. */
  replyTo?: string;
}

export interface Channel {
  ref: string;
  channel: string;
  locale: string;
}

interface Doorkeeper {
  inspect(door: Door): Promise<Fault | undefined>;
  /** `later` means that the platform has checks of its own to finish first. */
  admit(door: Door, visitor: Visitor): Promise<'done' | 'absent' | 'later'>;
  /** Takes back what `admit` gave. */
  expel(door: Door, visitor: Visitor): Promise<void>;
  /** Removes a newcomer so that they can come back. False if there was nobody to remove. */
  turnAway(door: Door, visitor: Visitor): Promise<boolean>;
}

interface Noticeboard {
  /** The message's id, or undefined when the bot may not post there. */
  post(to: Channel, reply: Reply): Promise<string | undefined>;
  unpost(from: Channel, id: string): Promise<void>;
}

interface Sighting {
  /** `restricted` is not ours to mute. `exempt` is an admin, or someone who is not there. */
  state: 'free' | 'restricted' | 'exempt';
  name: string;
  restrictedUntil?: Date;
  /** For someone `free` to write, a lesser restriction to put back after our mute. */
  restriction?: string;
}

/** For platforms where a gate guards the whole chat. */
export interface ChatGuard {
  /** A link that makes join requests. `walkIns` says what happens to people who get in without one. */
  invite(door: Door): Promise<{ link: string; walkIns: 'none' | 'muted' | 'unguarded' }>;
  look(door: Door, account: string): Promise<Sighting>;
  mute(door: Door, account: string): Promise<void>;
  unmute(door: Door, visitor: Visitor): Promise<void>;
}

export interface ConsumerPlatform extends Doorkeeper, Noticeboard, Messenger {
  guard?: ChatGuard;
  /** For platforms where a bot can DM only those who share a community with it. */
  hasMember?(ref: string, userId: string): Promise<boolean>;
}

/** A bot whose token works, seen without connecting it. */
export interface Probe extends Pick<Doorkeeper, 'inspect'> {
  name: string;
  invite: string;
}
