import { satisfies } from './demand.js';
import { refuse } from './errors.js';
import { checkOpen } from './proof-request.js';
import type { Credential, CredentialRequest, Format, Want } from './types.js';

/** What a wallet decides between reading a request and posting its answer. It signs and sends nothing. */

export interface Offer {
  want: Want;
  fitting: Credential[];
}

function fits(credential: Credential, want: Want, holder: string, now: Date): boolean {
  return (
    credential.subjectId === holder &&
    !(credential.expiresAt && credential.expiresAt < now) &&
    satisfies(credential, { ...want, issuers: want.issuers ?? [credential.issuer] }) &&
    (want.fields ?? []).every((field) => Object.hasOwn(credential.subject, field))
  );
}

/** For each thing asked, in order, those of `held` that are the holder's own, current, and fit. */
export function offersFor(
  request: CredentialRequest,
  held: Credential[],
  holder: string,
  now: Date,
): Offer[] {
  return request.wants.map((want) => ({
    want,
    fitting: held.filter((credential) => fits(credential, want, holder, now)),
  }));
}

/**
 * The options of `createPresentation`, but for the holder's key. `picks` has one entry for each want, which is
 * undefined for an optional one that is left out. Call it after consent: the request may have expired meanwhile.
 */
export function planAnswer(
  request: CredentialRequest,
  picks: (Credential | undefined)[],
  holder: string,
  now: Date,
): { format: Format; credentials: string[]; audience: string; nonce: string; now: Date } {
  checkOpen(request, now);
  const picked = request.wants.flatMap((want, index) => {
    const pick = picks[index];
    if (pick ? !fits(pick, want, holder, now) : want.required)
      refuse('malformed', `The answer needs a current ${want.type} of yours that meets the request.`);
    return pick ?? [];
  });
  const [first] = picked;
  if (!first) refuse('malformed', 'No credential was picked, so there is nothing to share.');
  const alike = picked.every(({ format }) => format === first.format);
  // Veriglob reads only PASETO. Elsewhere a JWT carries a mix.
  const format = request.shape !== 'presentation-exchange' ? 'paseto' : alike ? first.format : 'jwt';
  const credentials = [...new Set(picked.map(({ text }) => text))];
  return { format, credentials, audience: request.audience, nonce: request.nonce, now };
}

export interface Answer {
  /** To post as JSON to the request's callback. */
  body: Record<string, string>;
  /** To pass on by hand. */
  text: string;
}

/** The SDK's request gets its `VerificationResponse`, and the others the presentation itself. */
export function answerWith(
  { requestId }: CredentialRequest,
  presentation: { text: string; holder: string },
): Answer {
  if (requestId === undefined) return { body: { presentation: presentation.text }, text: presentation.text };
  const body = { requestId, presentationToken: presentation.text, holderDid: presentation.holder };
  return { body, text: JSON.stringify(body) };
}
