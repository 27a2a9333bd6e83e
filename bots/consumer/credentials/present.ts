import { AGE_PASS, verifyAgePass } from '../../../protocol/credentials/age-pass.js';
import { pastedPart } from '../../../protocol/credentials/pasted.js';
import { readDocument } from '../../../protocol/credentials/read.js';
import type { Credential } from '../../../protocol/credentials/types.js';
import { ageCredentialSchema, ageProofSchema, readAs } from '../../../protocol/zk/age-proof.js';
import type { Attachment, Call, Reply } from '../../chat/chat.js';
import { wordingRefusals } from '../../chat/dispatch.js';
import { paragraphs, say } from '../../chat/messages/say.js';
import { hasChallenge } from '../../exchange/challenges.js';
import { presentationProblem, readAttachment, refusePresentation } from '../../exchange/presenting.js';
import { changeCommunity } from '../audit/append.js';
import { gatesFor } from '../checks/commands.js';
import { startCheck, takeSeat } from '../checks/start.js';
import type { Consumer } from '../context.js';
import { boundProvidersOf, type GateIn, gateLabel, suffices } from '../gates/terms.js';
import { accept } from './accept.js';
import { discardIdentity, takePresentation } from './exchange.js';
import { askForProof, takeProof } from './proofs.js';

/** `/present`: asking what a gate takes, or handing it over. */

/** In private, that is the community that the member dealt with last. */
async function gatesInView(consumer: Consumer, call: Call): Promise<GateIn[]> {
  const gates = await gatesFor(consumer, call);
  return gates.filter(({ communityId }) => communityId === gates[0]?.communityId);
}

/** What one gate takes through `/present`. */
export async function askAt(consumer: Consumer, call: Call, gate: GateIn): Promise<Reply> {
  if (gate.demand) return startCheck(consumer, call, gate);
  // Taking the seat also makes this the community that a pass sent in private is for.
  const seat = await takeSeat(consumer, call, gate);
  return gate.proofs ? askForProof(consumer, seat, call.name) : { text: say('presentPassHow') };
}

async function explain(consumer: Consumer, call: Call): Promise<Reply> {
  const gates = await gatesInView(consumer, call);
  const asking = gates.filter(({ demand, proofs }) => demand || proofs);
  const gate = asking[0] ?? gates[0];
  if (!gate) return { text: say(call.place ? 'noGateHere' : 'noGateInPrivate') };
  if (asking.length < 2) return askAt(consumer, call, gate);
  return {
    text: say('whichGate'),
    buttons: asking.map((each) => ({ label: gateLabel(each), action: `present_${each.id}` })),
  };
}

/** A pass opens every gate in the community that it is enough for. The provider hears nothing of it. */
async function takePass(consumer: Consumer, call: Call, credential: Credential): Promise<void> {
  const gates = await gatesInView(consumer, call);
  const trusted = gates.flatMap((gate) => boundProvidersOf(consumer, gate));
  const pass = await verifyAgePass(credential, { trusted, keys: consumer.providerKeys, now: consumer.now() });
  if (pass.account !== call.account) refusePresentation('account_mismatch');
  const { minAge, assurance, providerDomain: provider, expiresAt, keySource } = pass;
  const shown = { minAge, assurance, provider, expiresAt, details: { via: 'pass', keySource } };
  const opened = gates.filter((gate) => suffices(shown, gate));
  if (opened.length === 0) refusePresentation('pass_insufficient');
  for (const gate of opened) {
    const { id } = await takeSeat(consumer, call, gate);
    await changeCommunity(consumer, gate.communityId, (change) => accept(consumer, change, id, shown));
  }
}

/** A wallet's callback has no `call`, so it can bring only what answers a challenge. */
export async function take(consumer: Consumer, text: string, call?: Call): Promise<void> {
  const proof = readAs(ageProofSchema, text);
  if (proof) return takeProof(consumer, proof, call?.account);
  // It holds the date of birth.
  if (text.includes(ageCredentialSchema.shape.version.value)) refusePresentation('identity_discarded');
  const document = readDocument(text);
  if (document.kind === 'presentation') return takePresentation(consumer, document, call?.account);
  discardIdentity([document]);
  // Any other credential has to come in a presentation, which shows that it is the sender's own.
  return call && document.types.includes(AGE_PASS)
    ? takePass(consumer, call, document)
    : refusePresentation('challenge_unknown');
}

export function present(consumer: Consumer, call: Call, text: string | undefined): Promise<Reply> {
  return wordingRefusals(presentationProblem, async () => {
    if (text === undefined) return explain(consumer, call);
    await take(consumer, pastedPart(text), call);
    return { text: say('presentTaken') };
  });
}

/** A file is opened only while a presentation is awaited. */
export async function fileSent(consumer: Consumer, call: Call, file: Attachment): Promise<Reply> {
  if (await hasChallenge(consumer.db.consumerChallenge, consumer.now(), call.account))
    return present(consumer, call, await readAttachment(file));
  return { text: paragraphs(say('noDocuments'), say('presentHelp')) };
}
