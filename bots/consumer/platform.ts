import type { Messenger, Reply } from '../chat/chat.js';
import type { Sanction } from './seats/rules/state.js';
import type { Sight } from './seats/rules/terms.js';

/**
 * What the consumer's rules need from a chat platform. Every call is safe to repeat. A refusal that
 * its result does not stand for is thrown as `Refused`, and a rate limit as `RetryLater`.
 */

/** Something that only the community's admins can mend. */
export type Fault =
  | 'notInCommunity'
  | 'roleMissing'
  | 'roleTooHigh'
  | 'roleUnassignable'
  | 'removeRoleUnusable'
  | 'cannotManageRoles'
  | 'needsTwoFactor'
  | 'cannotKick'
  | 'noMemberEvents'
  | 'cannotInvite'
  | 'cannotRestrict';

/** These hold up only deadlines, join requests or a role to take off. All else carries on, so that the gate stays shut. */
export const PARTIAL_FAULTS: string[] = [
  'cannotKick',
  'noMemberEvents',
  'cannotInvite',
  'removeRoleUnusable',
] satisfies Fault[];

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
  /** A role to take off on admission. */
  removeRole?: string | null;
  deadlineMinutes: number | null;
}

export interface Channel {
  ref: string;
  channel: string;
  locale: string;
  /** A message in it to answer. */
  replyTo?: string;
  /** An admin is waiting for it, so it may use the share of the limit that is kept for them. */
  forAdmin?: boolean;
}

interface Doorkeeper {
  /** About how many admissions and removals the platform takes in a minute, in one community. */
  changesPerMinute: number;
  inspect(door: Door): Promise<Fault | undefined>;
  /** `rank` asks for `untouchable` even where that costs further calls. */
  sight(door: Door, account: string, rank?: boolean): Promise<Sight>;
  /** Removes them so that they can come back. False if there was nobody to remove. */
  kick(door: Door, account: string): Promise<boolean>;
  /** Gives or takes one role. False if they are not there. */
  setRole?(door: Door, account: string, role: string, has: boolean): Promise<boolean>;
  /** Whether the handle from a press shows that they are past the platform's own screening. */
  isScreened?(replyTo: string | undefined): boolean;
  /** Whether we have heard of all that has happened there. */
  isCurrent?(): Promise<boolean>;
}

export type ChannelState = 'open' | 'lost' | 'topicClosed';

/** A posted message, beside what it should say. `hidden` is one that the bot may not read. */
export type MessageState = 'current' | 'outdated' | 'gone' | 'hidden';

interface Noticeboard {
  /** The message's id, or undefined when the bot may not post there. */
  post(to: Channel, reply: Reply): Promise<string | undefined>;
  /** False when the message is gone, or out of the bot's reach. */
  edit(at: Channel, id: string, reply: Reply): Promise<boolean>;
  unpost(from: Channel, id: string): Promise<void>;
  /** Whether a post would get through. Only a post shows a closed topic, and `probe` allows one. */
  look(at: Channel, probe?: boolean): Promise<ChannelState>;
  /** For platforms that let a bot read its own messages. */
  compare?(at: Channel, id: string, reply: Reply): Promise<MessageState>;
}

/** A way past the join requests. */
export type Exposure =
  | { kind: 'public' | 'walkInsMuted' | 'walkInsUnguarded' | 'commenters' | 'commentsRead' }
  | { kind: 'discussion'; ref: string }
  | { kind: 'approvers'; bots: string[] };

/** For platforms where a gate guards the whole chat. */
export interface ChatGuard {
  /** A link that makes join requests: the earlier one, if it still works. */
  invite(door: Door, earlier: string | null): Promise<string>;
  uninvite(door: Door, link: string): Promise<void>;
  /** A link that starts the bot in private, and presses a button there. */
  startLink(action: string): string;
  /** How many are in the chat, bots and admins included. */
  countMembers(door: Door): Promise<number>;
  exposures(door: Door): Promise<Exposure[]>;
  /** Writes over whatever they have, which was `from` a moment ago. Null lifts it. */
  sanction(door: Door, account: string, to: Sanction | null, from: Sanction | null): Promise<void>;
  /** `no` if they have no join request. */
  approve(door: Door, account: string): Promise<'yes' | 'no' | 'tooManyChats'>;
  decline(door: Door, account: string): Promise<boolean>;
  /** A message in the chat that only this member sees. It may never reach them. */
  whisper(to: Channel, account: string, reply: Reply): Promise<boolean>;
}

interface ChannelRules {
  mayDelete: boolean;
  /** The channel whose discussion group this is. */
  linked?: string;
}

/** For platforms where someone can write under the name of a channel. */
export interface ChannelWriters {
  /** Undefined in a chat where nobody can. */
  look(ref: string): Promise<ChannelRules | undefined>;
  /** The same, but it may be some seconds old. */
  glance(ref: string): Promise<ChannelRules | undefined>;
  remove(ref: string, message: string): Promise<void>;
}

export interface Listed {
  account: string;
  joinedAt: Date;
  /** They have yet to pass the platform's own screening. */
  screening: boolean;
  roles: string[];
}

export interface ConsumerPlatform extends Doorkeeper, Noticeboard, Messenger {
  guard?: ChatGuard;
  channelWriters?: ChannelWriters;
  /** For platforms with roles. Undefined for someone who is not there. */
  rolesOf?(ref: string, userId: string): Promise<string[] | undefined>;
  /** How many hold the door's role. */
  countHolders?(door: Door): Promise<number>;
  /** Whether the platform's own onboarding gives the door's role to anyone who picks it. */
  onboardingGives?(door: Door): Promise<boolean>;
  /** The name of another bot, where its id does not show that. */
  botName?(userId: string): Promise<string>;
  /** Calls that only look, and that ask the platform each thing once, however many gates want it. */
  snapshot?(): Partial<ConsumerPlatform>;
  /** Whether the platform lets us list members, and tells us when they change. */
  seesMembers?(): boolean;
  /** A page of the people in a community, while the platform lets us list them. */
  listMembers?(ref: string, after: string): Promise<{ members: Listed[]; next?: string } | undefined>;
}

/** A bot whose token works, seen without connecting it. */
export interface Probe extends Pick<Doorkeeper, 'inspect'> {
  name: string;
  invite: string;
  /** Our clock minus the platform's, in milliseconds. NaN if its reply named no time. */
  clockAhead?: number;
  /** Where the platform names one. */
  owner?: { account: string; name: string };
  /** The account that opened the bot's link with this payload, while the bot is not running. */
  whoStarted?(payload: string): Promise<string | undefined>;
  /** What is wrong with the bot's own settings at the platform. */
  problems: { code: string; message: string; fatal: boolean }[];
}
