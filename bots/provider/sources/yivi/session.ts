import { randomBytes, randomInt } from 'node:crypto';
import { z } from 'zod';
import { Refusal } from '../../../../protocol/errors.js';
import { ageField } from '../../../../protocol/fields.js';
import type { TextKey } from '../../../chat/messages/say.js';
import type { DraftKind } from '../../drafts.js';
import { withPlainDigits } from '../dates.js';
import { type Visitor, visitorSchema } from '../web/visitor.js';
import { YIVI } from './offer.js';
import type { Question } from './question.js';

/** One exchange with one app, in version 2.8 of Yivi's protocol. It does no I/O. */

/** Why a session ended with nothing: the page that the member sees, and the error that the app gets. */
export const PROBLEMS = {
  app_declined: ['passportNoAnswer', 400, 'UNEXPECTED_REQUEST'],
  app_outdated: ['passportOldApp', 400, 'PROTOCOL_VERSION'],
  pairing_failed: ['passportPairingFailed', 403, 'UNEXPECTED_REQUEST'],
  proof_malformed: ['pageUnreadable', 400, 'MALFORMED_INPUT'],
  proof_invalid: ['pageUnreadable', 400, 'INVALID_PROOFS'],
  credential_wrong: ['pageUnreadable', 400, 'ATTRIBUTES_WRONG'],
  attribute_missing: ['pageUnreadable', 400, 'ATTRIBUTES_MISSING'],
  credential_expired: ['pageExpired', 400, 'ATTRIBUTES_EXPIRED'],
  clock_wrong: ['pageClock', 400, 'INVALID_PROOFS'],
  key_unknown: ['pageUnavailable', 403, 'UNKNOWN_PUBLIC_KEY'],
  trust_unavailable: ['pageUnavailable', 503, 'EXCEPTION'],
  busy: ['pageUnavailable', 503, 'EXCEPTION'],
} as const satisfies Record<string, [TextKey, number, string]>;

export type Problem = keyof typeof PROBLEMS;
export const isProblem = (code: string): code is Problem => Object.hasOwn(PROBLEMS, code);

const PAIRING_TRIES = 3;
/** The app sends its proof up to three times if it hears nothing. */
const MAX_CHECKS = 3;

/** `app` is the app's own random name. It came by the `link` on a phone, or by the `qr` code. */
const bound = z.object({ app: z.string(), via: z.enum(['link', 'qr']) });
export type Caller = z.infer<typeof bound>;

const stepSchema = z.discriminatedUnion('status', [
  z.object({ status: z.literal('INITIALIZED') }),
  bound.extend({ status: z.literal('PAIRING'), pin: z.string(), tries: z.int() }),
  /** `proof` is the hash of the one proof that a session may have checked. */
  bound.extend({ status: z.literal('CONNECTED'), proof: z.string().optional(), checks: z.int().optional() }),
  bound.extend({ status: z.literal('DONE'), proof: z.string() }),
  z.object({ status: z.literal('CANCELLED'), problem: z.enum(Object.keys(PROBLEMS) as Problem[]) }),
]);
export type Step = z.infer<typeof stepSchema>;

const sessionSchema = visitorSchema.extend({
  needed: ageField,
  unique: z.boolean(),
  nonce: z.string(),
  /** Apart, so that someone who sees the QR code cannot skip its pairing. `back` is the code of the way back. */
  secrets: z.object({ link: z.string(), qr: z.string(), back: z.string() }),
  step: stepSchema,
});
export type Session = z.infer<typeof sessionSchema>;

export const SESSION: DraftKind<Session> = {
  name: 'yivi session',
  lifetime: YIVI.lifetime,
  schema: sessionSchema,
};

export function newSession(visitor: Visitor, question: Question): Session {
  const secret = (): string => randomBytes(12).toString('hex');
  return {
    ...visitor,
    ...question,
    nonce: randomBytes(16).toString('base64'),
    secrets: { link: secret(), qr: secret(), back: secret() },
    step: { status: 'INITIALIZED' },
  };
}

/** For a call that leaves the session as it was. */
export function refuseCall(code: 'session_unknown' | 'pairing_required' | 'unexpected_request'): never {
  throw new Refusal(code, 'The session is over, belongs to another app, or is not at that step.');
}

function own(step: Step, { app, via }: Caller): Extract<Step, Caller> {
  if (!('app' in step)) refuseCall(step.status === 'CANCELLED' ? 'session_unknown' : 'unexpected_request');
  return step.app === app && step.via === via ? step : refuseCall('unexpected_request');
}

/** The first app to call owns the session. It may call again, as it does when a reply is lost. */
export function connect(step: Step, caller: Caller): Step {
  if (step.status !== 'INITIALIZED') return own(step, caller);
  const pin = String(randomInt(10_000)).padStart(4, '0');
  return caller.via === 'qr'
    ? { ...caller, status: 'PAIRING', pin, tries: 0 }
    : { ...caller, status: 'CONNECTED' };
}

export function pair(step: Step, typed: string): Step {
  if (step.status !== 'PAIRING') return step;
  const { app, via, pin, tries } = step;
  if (withPlainDigits(typed).replace(/\s/g, '') === pin) return { status: 'CONNECTED', app, via };
  return tries + 1 < PAIRING_TRIES
    ? { ...step, tries: tries + 1 }
    : { status: 'CANCELLED', problem: 'pairing_failed' };
}

/** The step, if this app may see the request. */
export function paired(step: Step, caller: Caller): Extract<Step, { status: 'CONNECTED' | 'DONE' }> {
  const mine = own(step, caller);
  return mine.status === 'PAIRING' ? refuseCall('pairing_required') : mine;
}

/** Comes before the check, so that one session cannot fill the queue. */
export function claimCheck(step: Step, caller: Caller, proof: string): Step {
  const mine = paired(step, caller);
  if ((mine.proof ?? proof) !== proof) refuseCall('unexpected_request');
  if (mine.status === 'DONE') return mine;
  const checks = (mine.checks ?? 0) + 1;
  return checks <= MAX_CHECKS ? { ...mine, proof, checks } : refuseCall('unexpected_request');
}

/** A second app that was turned away cancels too, and must not end the first one's session. */
export function cancel(step: Step, caller: Caller, problem: Problem): Step {
  const isOver = step.status === 'DONE' || step.status === 'CANCELLED';
  const isAnothers = 'app' in step && (step.app !== caller.app || step.via !== caller.via);
  return isOver || isAnothers ? step : { status: 'CANCELLED', problem };
}
