import { randomBytes, type X509Certificate } from 'node:crypto';
import { z } from 'zod';
import { Refusal } from '../../../../protocol/errors.js';
import { ageField } from '../../../../protocol/fields.js';
import { MINUTE } from '../../../../protocol/time.js';
import type { Provider } from '../../context.js';
import { type DraftKind, findDrafts, type OpenDraft, saveDraft, takeDraft } from '../../drafts.js';
import { factSchema } from '../../records/evidence.js';
import { storeTrust } from '../../trust/apply.js';
import { readTrust } from '../../trust/stored.js';
import { type Outcome, takeFacts } from '../outside.js';
import { LINK_LIFETIME, type Link } from '../web/link.js';
import { checkAttestation } from './attestation.js';
import { newBrowserRequest } from './by-browser.js';
import { keyIdOf } from './certificates.js';
import { refuseResponse } from './refusals.js';
import { trustedIssuers } from './trust.js';

/** One member's visit: a request is opened, an app answers it, and the browser that began finishes it. */

const visitor = z.object({ browser: z.string(), locale: z.string() });
const requestSchema = visitor.extend({
  age: ageField,
  nonce: z.string(),
  encryptionInfo: z.string(),
  privateKey: z.string(),
});
const answerSchema = visitor.extend({ fact: factSchema, issuer: z.string() });

export type AppRequest = OpenDraft<z.infer<typeof requestSchema>>;

const REQUEST: DraftKind<AppRequest['value']> = {
  name: 'age app request',
  lifetime: LINK_LIFETIME,
  schema: requestSchema,
};
const ANSWER: DraftKind<z.infer<typeof answerSchema>> = {
  name: 'age app answer',
  lifetime: 5 * MINUTE,
  schema: answerSchema,
};

function closed(): never {
  refuseResponse('request_closed', "The request is answered, out of date, or another browser's.");
}

async function requireIssuers(provider: Provider): Promise<X509Certificate[]> {
  const trusted = await trustedIssuers(provider).catch((error) => {
    if (error instanceof Refusal) refuseResponse('trust_unavailable', error.message);
    throw error;
  });
  if (trusted.length > 0) return trusted;
  return refuseResponse(
    'trust_unavailable',
    'The list of issuers is stale, empty or not loaded. Run `ofage doctor`.',
  );
}

export async function openRequest(
  provider: Provider,
  { account, locale, subject }: Link,
  browser: string,
): Promise<string> {
  // Before the member spends an attestation on it.
  await requireIssuers(provider);
  const nonce = randomBytes(24).toString('base64url');
  return saveDraft(provider, REQUEST, account, {
    browser,
    locale,
    age: Number(subject),
    nonce,
    ...newBrowserRequest(),
  });
}

export async function findRequest(provider: Provider, id: string): Promise<AppRequest> {
  return (await findDrafts(provider, REQUEST, { id }))[0] ?? closed();
}

export async function findOwnRequest(
  provider: Provider,
  id: string,
  browser: string | undefined,
): Promise<AppRequest> {
  const request = await findRequest(provider, id);
  return request.value.browser === browser ? request : closed();
}

/** Returns the code that finishes the visit. A refused response leaves the request open for another try. */
export async function answerRequest(
  provider: Provider,
  { id, account, value: { age, browser, locale } }: AppRequest,
  response: Uint8Array,
  transcript: Uint8Array,
): Promise<string> {
  const trusted = await requireIssuers(provider);
  const attested = await checkAttestation(response, { age, transcript, trusted, now: provider.now() });
  return provider.db.$transaction(async (tx) => {
    if (!(await takeDraft(provider, REQUEST, { id }, tx))) closed();
    return saveDraft(provider, ANSWER, account, { browser, locale, ...attested }, { tx });
  });
}

/**
 * Needs the code, which only the app's phone got, and the browser that saw whose account it is. So passing the
 * request on to an adult achieves nothing (OpenID4VP 1.0, "Session Fixation").
 */
export async function finish(
  provider: Provider,
  code: string,
  browser: string | undefined,
): Promise<{ locale: string; outcome: Outcome }> {
  const [answer] = await findDrafts(provider, ANSWER, { id: code });
  if (!answer || answer.value.browser !== browser) closed();
  const { locale, issuer, fact } = answer.value;
  if (!(await requireIssuers(provider)).map(keyIdOf).includes(issuer))
    refuseResponse('issuer_untrusted', 'The issuer was removed meanwhile.');
  // An issuer that was added within the last minute is not in force yet.
  if (!(await readTrust(provider, provider.db)).current.sources['age-app']?.[issuer])
    await storeTrust(provider);
  const assurance = provider.settings.AGE_APP_ASSURANCE;
  const from = {
    account: answer.account,
    locale,
    source: 'age-app' as const,
    assurance,
    issuer,
    announce: true,
  };
  const outcome = await provider.db.$transaction(async (tx) =>
    (await takeDraft(provider, ANSWER, { id: code }, tx)) ? takeFacts(provider, tx, from, [fact]) : closed(),
  );
  return { locale, outcome };
}
