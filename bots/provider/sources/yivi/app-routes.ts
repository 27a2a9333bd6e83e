import type { Context, Hono } from 'hono';
import { z } from 'zod';
import { Refusal } from '../../../../protocol/errors.js';
import { sha256 } from '../../../../protocol/signature.js';
import { readJson } from '../../../runtime/http/server.js';
import type { Provider } from '../../context.js';
import { changeDraft, type OpenDraft } from '../../drafts.js';
import { publicUrlOf } from '../web/visitor.js';
import { type Found, holdFinding } from '../web/way-back.js';
import { checkProof } from './check.js';
import { YIVI } from './offer.js';
import { ageAsked, attributesFor, readAnswer } from './question.js';
import {
  type Caller,
  cancel,
  claimCheck,
  connect,
  isProblem,
  PROBLEMS,
  type Problem,
  paired,
  refuseCall,
  SESSION,
  type Session,
  type Step,
} from './session.js';
import { findSession, moveSession } from './store.js';

/** What the Yivi app calls. */

/** A proof is about 4 KiB. */
const MAX_PROOF_BYTES = 32 * 1024;
const [LD, VERSION] = ['https://irma.app/ld', '2.8'];

const version = z
  .string()
  .regex(/^\d{1,3}\.\d{1,3}$/)
  .transform((text) => text.split('.').reduce((sum, part) => sum * 1000 + Number(part), 0));
const speaksOurs = z.object({
  'x-irma-minprotocolversion': version.pipe(z.number().max(version.parse(VERSION))),
  'x-irma-maxprotocolversion': version.pipe(z.number().min(version.parse(VERSION))),
  authorization: z.string().min(1),
});

type Open = OpenDraft<Session>;

export function addAppRoutes(routes: Hono, provider: Provider): void {
  const { settings, log } = provider;

  async function move({ id }: Open, next: (step: Step) => Step): Promise<Step> {
    return (await moveSession(provider, id, next)) ?? refuseCall('session_unknown');
  }

  /** With a QR code the app must not come back: the computer's page moves on instead. */
  function requestOf({ id, value }: Open, { via }: Caller): object {
    return {
      '@context': `${LD}/request/disclosure/v2`,
      protocolVersion: VERSION,
      context: 'AQ==',
      nonce: value.nonce,
      disclose: [attributesFor(value)],
      ...(via === 'link' && {
        clientReturnUrl: `${publicUrlOf(settings)}/yivi/back/${id}-${value.secrets.back}`,
      }),
    };
  }

  async function readFinding(body: unknown, { value }: Open): Promise<Found> {
    const disclosed = await checkProof(provider, body, { nonce: value.nonce, oneOf: attributesFor(value) });
    const { fact, identity } = readAnswer(disclosed, value, provider.now());
    const ifNo = ageAsked(value.needed) > value.needed ? 'passportCannotTell' : 'passportYounger';
    const assurance = settings.YIVI_ASSURANCE;
    // Hashed at once, so that the number is not stored even while the finding waits.
    const marked = identity && provider.vault.marker('document', identity);
    return { source: 'yivi', issuer: disclosed.signer, assurance, identity: marked, facts: [fact], ifNo };
  }

  async function takeProof(c: Context, session: Open, caller: Caller): Promise<void> {
    paired(session.value.step, caller);
    const body = await readJson(c, MAX_PROOF_BYTES);
    const proof = sha256(JSON.stringify(body ?? null));
    const claimed = await move(session, (step) => claimCheck(step, caller, proof));
    if (claimed.status === 'DONE') return;
    const found = await readFinding(body, session);
    const done = await changeDraft(provider, SESSION, session.id, async ({ account, value }, tx) => {
      // A retry may have finished first.
      if (value.step.status !== 'CONNECTED') return value.step.status === 'DONE' ? value : undefined;
      await holdFinding(provider, YIVI, account, { visitor: value, found }, { id: value.secrets.back, tx });
      return { ...value, step: { ...caller, status: 'DONE', proof } as const };
    });
    if (!done) refuseCall('session_unknown');
  }

  /** A problem ends the session, so that the member's page can say what to do. Any other refusal leaves it. */
  async function serve(
    c: Context,
    work: (session: Open, caller: Caller) => Promise<unknown>,
  ): Promise<Response> {
    c.header('cache-control', 'no-store');
    const { session, by } = (await findSession(provider, c.req.param('token'))) ?? {};
    const fail = (status: 400 | 403 | 503, error: string, description: string): Response =>
      c.json({ status, error, description }, status);
    if (!session || !by || by === 'back') return fail(400, 'SESSION_UNKNOWN', 'Unknown or expired session');
    const caller = { via: by, app: sha256(c.req.header('authorization') ?? '') };
    try {
      return c.json(await work(session, caller));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const code = error.code === 'body_too_large' ? 'proof_malformed' : error.code;
      log[isProblem(code) ? 'warn' : 'debug']({ code, reason: error.message }, 'a Yivi check was refused');
      if (!isProblem(code))
        return fail(code === 'session_unknown' ? 400 : 403, code.toUpperCase(), error.message);
      await end(session, caller, code);
      return fail(PROBLEMS[code][1], PROBLEMS[code][2], code);
    }
  }

  async function end({ id }: Open, caller: Caller, problem: Problem): Promise<void> {
    await moveSession(provider, id, (step) => cancel(step, caller, problem));
  }

  const root = '/yivi/app/:token';
  routes.on('GET', [root, `${root}/`], (c) =>
    serve(c, async (session, caller) => {
      if (!speaksOurs.safeParse(c.req.header()).success)
        throw new Refusal('app_outdated', `The app does not speak version ${VERSION}.`);
      const step = await move(session, (before) => connect(before, caller));
      const pairing =
        step.status === 'PAIRING'
          ? { pairingMethod: 'pin', pairingCode: step.pin }
          : { pairingMethod: 'none' };
      return {
        '@context': `${LD}/request/client/v1`,
        protocolVersion: VERSION,
        options: { '@context': `${LD}/options/v1`, ...pairing },
        ...(step.status !== 'PAIRING' && { request: requestOf(session, caller) }),
      };
    }),
  );
  routes.on('DELETE', [root, `${root}/`], (c) =>
    serve(c, (session, caller) => end(session, caller, 'app_declined').then(() => ({}))),
  );
  routes.get(`${root}/status`, (c) => serve(c, async ({ value }) => value.step.status));
  routes.get(`${root}/request`, (c) =>
    serve(c, async (session, caller) => requestOf(session, paired(session.value.step, caller))),
  );
  routes.post(`${root}/proofs`, (c) =>
    serve(c, (session, caller) => takeProof(c, session, caller).then(() => ({ proofStatus: 'VALID' }))),
  );
}
