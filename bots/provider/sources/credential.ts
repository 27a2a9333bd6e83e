import { pastedPart } from '../../../protocol/credentials/pasted.js';
import { satisfies } from '../../../protocol/credentials/proof-request.js';
import { readDocument } from '../../../protocol/credentials/read.js';
import type { Credential, Demand } from '../../../protocol/credentials/types.js';
import { verifyPresentation } from '../../../protocol/credentials/verify.js';
import type { Refusal } from '../../../protocol/errors.js';
import type { Attachment, Call, Reply } from '../../chat/chat.js';
import { wordingRefusals } from '../../chat/dispatch.js';
import { type Message, paragraphs, say } from '../../chat/messages/say.js';
import { findChallenge, hasChallenge, issueChallenge, useChallenge } from '../../exchange/challenges.js';
import {
  askFor,
  audienceOf,
  presentationProblem,
  purposeFor,
  readAttachment,
  refusePresentation,
} from '../../exchange/presenting.js';
import { revokedAmong } from '../../exchange/status.js';
import { thenBack } from '../consent/show.js';
import type { Provider } from '../context.js';
import { removeEvidence } from '../records/change.js';
import { factsIn } from './claims.js';
import { type Outcome, takeFacts, WORDS_FOR } from './outside.js';

/** Enrolling with an identity credential from an issuer on the operator's list. */

export const CALLBACK_PATH = '/v1/enroll';

const demandOf = ({ settings }: Provider): Demand => ({
  type: 'IdentityCredential',
  issuers: settings.TRUSTED_ISSUERS,
  conditions: [],
});

async function askForIdentity(provider: Provider, call: Call): Promise<Reply> {
  const { PUBLIC_URL, TRUSTED_ISSUERS } = provider.settings;
  if (TRUSTED_ISSUERS.length === 0) return { text: say('enrollPresentOff') };
  const { account, locale } = call;
  const challenge = await issueChallenge(provider.db.providerChallenge, provider.now(), { account, locale });
  const request = {
    ...challenge,
    audience: audienceOf(provider),
    verifierName: provider.domain,
    purpose: purposeFor(call),
    demand: demandOf(provider),
    callbackUrl: PUBLIC_URL && PUBLIC_URL + CALLBACK_PATH,
  };
  const reply = await askFor(request, { settings: provider.settings, account });
  return { ...reply, text: paragraphs(say('enrollPresentIntro'), reply.text) };
}

/** `sender` is who sent it in chat. A wallet's callback has none, and the person is told by DM. */
export async function takeIdentity(provider: Provider, text: string, sender?: string): Promise<Outcome> {
  const unverified = readDocument(text);
  const now = provider.now();
  const nonce = unverified.kind === 'presentation' ? unverified.nonce : undefined;
  const challenge = await findChallenge(provider.db.providerChallenge, now, nonce, sender);
  if (!challenge?.account) refusePresentation('challenge_unknown');
  const wanted = (each: Credential): boolean => satisfies(each, demandOf(provider));
  if (unverified.kind !== 'presentation' || !unverified.credentials.some(wanted))
    refusePresentation('credential_unwanted');
  const options = { now, audience: audienceOf(provider), nonce, statusOf: provider.statusOf };
  const { holder, credentials } = await verifyPresentation(text, options);
  const identity = credentials.find(wanted);
  const facts = factsIn({ birthdate: identity?.subject.dateOfBirth }, now);
  if (!identity || facts.length === 0) refusePresentation('credential_unwanted');

  const [account, locale] = [challenge.account, challenge.locale ?? undefined];
  const credential = identity.id && JSON.stringify({ id: identity.id, issuer: identity.issuer });
  return provider.db.$transaction(async (tx) => {
    if ((await useChallenge(tx.providerChallenge, now, challenge.nonce)) !== 'fresh')
      refusePresentation('challenge_unknown');
    const from = { account, locale, source: 'credential' as const, issuer: identity.issuer, credential };
    const outcome = await takeFacts(provider, tx, { ...from, identity: holder, announce: !sender }, facts);
    return outcome === 'identityUsed' ? refusePresentation('holder_used') : outcome;
  });
}

export function presentIdentity(provider: Provider, call: Call, text: string | undefined): Promise<Reply> {
  const problem = (refusal: Refusal): Message =>
    refusal.code === 'holder_used' ? say('pageIdentityUsed') : presentationProblem(refusal);
  return wordingRefusals(problem, async () => {
    if (text === undefined) return askForIdentity(provider, call);
    const outcome = await takeIdentity(provider, pastedPart(text), call.account);
    if (outcome === 'saved') return thenBack(provider, call.account, say('enrollSaved'));
    return { text: say(WORDS_FOR[outcome]) };
  });
}

/** A file is opened only while a presentation is awaited. */
export async function fileSent(provider: Provider, call: Call, file: Attachment): Promise<Reply> {
  return (await hasChallenge(provider.db.providerChallenge, provider.now(), call.account))
    ? presentIdentity(provider, call, await readAttachment(file))
    : { text: paragraphs(say('noDocuments'), say('providerHelp')) };
}

/** Drops what rested on a revoked credential. One that merely expires leaves the date true. */
export async function recheckCredentials(provider: Provider, signal?: AbortSignal): Promise<void> {
  const rows = await provider.db.evidence.findMany({
    where: { credential: { not: null } },
    select: { id: true, credential: true },
  });
  for await (const { id } of revokedAmong(rows, provider, signal))
    await provider.db.$transaction((tx) => removeEvidence(provider, tx, { id }));
}
