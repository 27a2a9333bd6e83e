import { z } from 'zod';

/** What is stored of a seat, besides its admission. Times are in milliseconds. This is a stored format. */

const time = z.number();
/** A time on the gate's own clock, which stands still while nobody can pass. */
const gateTime = z.number();

/** A ban or a restriction on Telegram. `until` is in seconds, as Telegram has it, and 0 means for good. */
export const sanctionSchema = z.discriminatedUnion('is', [
  z.object({ is: z.literal('banned'), until: z.int() }),
  z.object({ is: z.literal('restricted'), until: z.int(), allowed: z.array(z.string()) }),
]);
const sanction = sanctionSchema.nullable();

/** `outside` with a join request, `inside`, or `commenting` under a channel's post without having joined. */
const where = z.enum(['outside', 'inside', 'commenting']);

const newcomer = z.object({
  is: z.literal('newcomer'),
  where,
  /**
   * `screening`: the platform's own checks come first. `arrived`: nothing is done yet. `held`: muted if need be, and
   * not asked yet. `asked`: their time runs. `unreached`: a join request that we could not write to. `dismissed`: told
   * that their time is up, and not removed yet.
   */
  stage: z.enum(['screening', 'arrived', 'held', 'asked', 'unreached', 'dismissed']),
  /** Their arrival's place in the platform's order of events. */
  order: z.number().default(0),
  deadline: gateTime.nullable().default(null),
  /** They came back, and have only this much of their time. */
  timeLeft: z.number().nullable().default(null),
  extended: z.boolean().default(false),
  /** An event said that they left, and we have yet to look. */
  leftAt: gateTime.nullable().default(null),
  /** Another admin approved their join request, whose time limit follows them in. */
  approved: z.boolean().default(false),
  /** They were here before the gate. They are muted, but never removed or written to. */
  unchecked: z.boolean().default(false),
  /** A channel has no mute, and no place for a prompt. */
  subscriber: z.boolean().default(false),
  /** The thread of their comment, Telegram's message that they joined, and what they wrote before our mute. */
  thread: z.string().nullable().default(null),
  joinMessage: z.string().nullable().default(null),
  posts: z.array(z.string()).default([]),
});

const phase = z.discriminatedUnion('is', [
  /** We have given them nothing, and hold them to nothing. */
  z.object({ is: z.literal('out') }),
  /** An admin, or someone whom a moderator let stay. */
  z.object({ is: z.literal('spared'), order: z.number().default(0) }),
  newcomer,
  /** Admitted, and the platform has yet to let them in. `given` has the role, and still has the one to take off. */
  z.object({
    is: z.literal('entering'),
    where: where.nullable().default(null),
    step: z.enum(['first', 'announced', 'given']).default('first'),
    tidy: z.boolean().default(false),
  }),
  z.object({ is: z.literal('in'), roleLost: z.boolean().default(false) }),
  /** The platform has yet to shut them out. `forced` goes ahead even while the gate is off. */
  z.object({
    is: z.literal('leaving'),
    why: z.enum(['ended', 'forced', 'unchecked']),
    where: where.nullable().default(null),
    prepared: z.boolean().default(false),
    /** They have arrived again meanwhile. */
    back: newcomer.nullable().default(null),
  }),
  /** Revoked, in a chat. `step` is `banned` once our ban has been in place. */
  z.object({ is: z.literal('barred'), step: z.enum(['first', 'told', 'banned']) }),
]);

const NEWS = [
  'newsAdmitted',
  /** Admitted, but not there to be let in. */
  'newsVerified',
  'newsTooManyChats',
  'newsNo',
  'newsTermsChanged',
  'newsExpired',
  'newsRaised',
  'newsProviderDropped',
  'newsCardReady',
  'newsWithdrawn',
  'newsCredentialRevoked',
  'newsRevoked',
] as const;

/** Said while the news of an admission waits for the platform. */
export const interim = z.enum([
  'newsApproving',
  'newsQueued',
  'newsGrantDelayed',
  'newsRefused',
  'newsAfterScreening',
]);

const line = z.enum(['doors', 'newcomers', 'messages']);

/** A call that failed. One that is `queued` waits for its community's limit, and keeps its place in line. */
const retry = z.object({
  at: time,
  line,
  failures: z.int().default(0),
  why: z.enum(['queued', 'later', 'refused', 'screening']),
});

export const stateSchema = z.object({
  phase: phase.default({ is: 'out' }),
  /** Grows with each new phase, so that the answer to a call made in an earlier one moves nothing. */
  turn: z.int().default(0),
  joinedAt: time.nullable().default(null),
  /** What a newcomer had left when they went. It lapses before a silent member's row does, so it shows nothing. */
  carried: z
    .object({ timeLeft: z.number().nullable().default(null), extended: z.boolean(), until: time })
    .nullable()
    .default(null),
  /** When a moderator's `/ask` runs out. */
  askedBy: gateTime.nullable().default(null),
  /** The end of their access that they were last reminded of. */
  remindedOf: time.nullable().default(null),
  /** When to look at them on the platform again. */
  lookAt: time.nullable().default(null),
  /** Signs that another bot gave them the role that admission takes off, just after they joined. */
  greetings: z.int().default(0),
  /** See `sanctions.ts`. */
  marks: z
    .object({
      theirs: sanction.default(null),
      theirsOrder: z.number().default(0),
      ours: z.array(sanction).default([]),
      oursOrder: z.number().default(0),
      /** When we made a change whose update has not come yet. */
      unconfirmedAt: time.nullable().default(null),
      /** How many such updates are still to come. Two changes can look alike. */
      owed: z.int().default(0),
      /** Our last writes over an unmarked word of our own, which their updates must not pass off as theirs. */
      covered: z.array(z.tuple([sanction, sanction])).default([]),
    })
    .prefault({}),
  /** What they have yet to be told. */
  news: z
    .object({
      kind: z.enum(NEWS),
      at: time,
      interim: interim.nullable().default(null),
      told: z.array(interim).default([]),
      retry: retry.nullable().default(null),
    })
    .nullable()
    .default(null),
  /** Messages in the chat to delete. */
  litter: z.array(z.string()).default([]),
  retry: retry.nullable().default(null),
  /** The jobs' priority for whatever is due. */
  urgency: z.int().nullable().default(null),
});

export type State = z.infer<typeof stateSchema>;
export type Phase = State['phase'];
export type Newcomer = z.infer<typeof newcomer>;
export type Where = z.infer<typeof where>;
export type Sanction = z.infer<typeof sanctionSchema>;
export type Marks = State['marks'];
export type News = (typeof NEWS)[number];
export type Interim = z.infer<typeof interim>;
export type Line = z.infer<typeof line>;
export type Retry = z.infer<typeof retry>;

/** With every other field at its default. */
export function enter(seat: State, next: z.input<typeof phase>): void {
  seat.phase = phase.parse(next);
  seat.turn += 1;
  seat.retry = null;
}

export const newNewcomer = (given: Omit<z.input<typeof newcomer>, 'is'>): Newcomer =>
  newcomer.parse({ is: 'newcomer', ...given });

export function setNews(seat: State, kind: News | null, now: number): void {
  seat.news = kind && { kind, at: now, interim: null, told: [], retry: null };
}
