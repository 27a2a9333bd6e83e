import type { TextKey } from '../../chat/messages/say.js';
import { enqueue } from '../../runtime/jobs/jobs.js';
import type { Provider, Tx } from '../context.js';
import { isChild } from '../records/cautions.js';
import { addEvidence, type NewEvidence } from '../records/change.js';
import type { Fact } from '../records/evidence.js';
import { claimIdentity, hasPast } from '../records/markers.js';
import { answerFor, findRecord } from '../records/record.js';

/** What becomes of the word of a source outside the chat. */

/** `outweighed` is stored, but an earlier finding has them younger. */
export type Outcome = 'saved' | 'outweighed' | 'noAge' | 'child' | 'heldBack' | 'identityUsed';

export const WORDS_FOR = {
  saved: 'pageDone',
  outweighed: 'enrollOutweighed',
  noAge: 'pageNoAge',
  child: 'enrollTooYoung',
  heldBack: 'enrollHeldBack',
  identityUsed: 'pageIdentityUsed',
} as const satisfies Record<Outcome, TextKey>;

interface Witness extends Omit<NewEvidence, keyof Fact> {
  /** Backs one account only. Some sources have none. */
  identity?: string;
  /** Whether to tell the person by DM. */
  announce: boolean;
}

/** `facts` has any "born after" bound first, which is kept whatever becomes of the rest. */
export async function takeFacts(
  provider: Provider,
  tx: Tx,
  { identity, announce, ...from }: Witness,
  facts: Fact[],
): Promise<Outcome> {
  let outcome: Outcome = 'noAge';
  for (const fact of facts) {
    const vouches = fact.born !== 'after' && !isChild(fact, provider.now());
    // A date that people can edit themselves gets no more tries than one that they type.
    if (vouches && from.assurance === 'self-declared' && (await hasPast(provider, tx, from.account)))
      return 'heldBack';
    if (vouches && identity && !(await claimIdentity(provider, tx, identity, from.account)))
      return 'identityUsed';
    const kept = await addEvidence(provider, tx, { ...from, ...fact });
    if (typeof kept === 'string') return kept;
    if (!vouches) continue;
    const record = await findRecord(provider, from.account, tx);
    if (!answerFor(record, from.account, fact.date)?.answer) return 'outweighed';
    if (announce) await enqueue(tx, 'provider.announce', kept.id);
    outcome = 'saved';
  }
  return outcome;
}
