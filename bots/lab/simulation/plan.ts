import { z } from 'zod';
import { LEVELS } from './model/evidence.js';
import { STEPS } from './steps.js';

/** Everything that a seed decides. A story that is kept as a test is a small plan, in JSON. */

export const termsSchema = z.object({
  minAge: z.int(),
  assurance: z.enum(LEVELS),
  days: z.int(),
  /** Minutes, or 0 for none. */
  deadline: z.int(),
  discreet: z.boolean(),
  /** On Discord, another bot marks newcomers as Unverified, and admission takes that off. */
  removeRole: z.boolean(),
});

export const traitsSchema = z.object({
  age: z.int(),
  daysSinceBirthday: z.int(),
  /** The source that they use if they have none, and what it says of them: see `prove` in `steps.ts`. */
  way: z.string(),
  door: z.enum(['walk', 'request', 'comment']),
  /** They had access before there was a gate. */
  old: z.boolean().optional(),
  closedDms: z.boolean().optional(),
  /** Telegram refuses to approve them, since they are in too many chats. */
  unapprovable: z.boolean().optional(),
  /** Someone who never answers comes and goes with them, and nobody may be able to tell the two apart. */
  shadowed: z.boolean().optional(),
});

const communitySchema = z.object({
  platform: z.enum(['discord', 'telegram']),
  shape: z.enum(['plain', 'readOnly', 'thread', 'requests', 'forum', 'discussion']),
  gates: z.array(termsSchema).min(1).max(4),
  members: z.record(z.string(), traitsSchema),
});

const stepSchema = z.object({
  does: z.enum(Object.keys(STEPS) as (keyof typeof STEPS)[]),
  /** The community. Without one, it happens to the whole world. */
  in: z.string().optional(),
  who: z.string().optional(),
  how: z.string().optional(),
  gate: z.int().optional(),
  /** It waits until the consumer's next change to this member is about to take effect. */
  ambush: z.boolean().optional(),
});

export const planSchema = z.object({
  seed: z.int(),
  /** Two operators, each with a database, in place of one. */
  apart: z.boolean(),
  memberEvents: z.boolean(),
  /** The longest that a call or an event takes. */
  slowestMs: z.int().min(2).max(1000),
  communities: z.record(z.string(), communitySchema),
  steps: z.array(stepSchema),
});

export type Terms = z.infer<typeof termsSchema>;
export type Traits = z.infer<typeof traitsSchema>;
export type CommunityPlan = z.infer<typeof communitySchema>;
export type Step = z.infer<typeof stepSchema>;
export type Plan = z.infer<typeof planSchema>;
