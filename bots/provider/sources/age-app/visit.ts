import { randomBytes, type X509Certificate } from 'node:crypto';
import { z } from 'zod';
import { Refusal } from '../../../../protocol/errors.js';
import { ageField } from '../../../../protocol/fields.js';
import type { Provider } from '../../context.js';
import { type DraftKind, findDrafts, type OpenDraft, saveDraft, takeDraft } from '../../drafts.js';
import { type Visitor, visitorSchema } from '../web/visitor.js';
import { type Found, holdFinding } from '../web/way-back.js';
import { checkAttestation } from './attestation.js';
import { newBrowserRequest } from './by-browser.js';
import { AGE_APP } from './offer.js';
import { refuseResponse } from './refusals.js';
import { trustedIssuers } from './trust.js';

/** One member's visit: a request is opened, and an app answers it. */

const requestSchema = visitorSchema.extend({
  age: ageField,
  nonce: z.string(),
  encryptionInfo: z.string(),
  privateKey: z.string(),
});

export type AppRequest = OpenDraft<z.infer<typeof requestSchema>>;

const REQUEST: DraftKind<AppRequest['value']> = {
  name: 'age app request',
  lifetime: AGE_APP.lifetime,
  schema: requestSchema,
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
  account: string,
  visitor: Visitor,
  age: number,
): Promise<string> {
  // Before the member spends an attestation on it.
  await requireIssuers(provider);
  const nonce = randomBytes(24).toString('base64url');
  return saveDraft(provider, REQUEST, account, { ...visitor, age, nonce, ...newBrowserRequest() });
}

export async function findRequest(provider: Provider, id: string): Promise<AppRequest> {
  return (await findDrafts(provider, REQUEST, { id }))[0] ?? closed();
}

export async function findOwnRequest(provider: Provider, id: string, browser: string): Promise<AppRequest> {
  const request = await findRequest(provider, id);
  return request.value.browser === browser ? request : closed();
}

/** Returns the code that finishes the visit. A refused response leaves the request open for another try. */
export async function answerRequest(
  provider: Provider,
  { id, account, value }: AppRequest,
  response: Uint8Array,
  transcript: Uint8Array,
): Promise<string> {
  const expected = {
    age: value.age,
    transcript,
    trusted: await requireIssuers(provider),
    now: provider.now(),
  };
  const { fact, issuer } = await checkAttestation(response, expected);
  const assurance = provider.settings.AGE_APP_ASSURANCE;
  const found: Found = { source: 'age-app', issuer, assurance, facts: [fact], ifNo: 'ageAppYounger' };
  return provider.db.$transaction(async (tx) => {
    if (!(await takeDraft(provider, REQUEST, { id }, tx))) closed();
    return holdFinding(provider, AGE_APP, account, { visitor: value, found }, { tx });
  });
}
