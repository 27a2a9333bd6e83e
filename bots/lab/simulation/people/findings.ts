import type { Member } from '../community.js';
import { disagree, type Finding, type Source } from '../model/evidence.js';

/** How a source keeps the model in step with the provider. */

export type Said = Pick<Finding, 'from' | 'to'> & Partial<Finding>;
export type Note = (said: Said) => () => void;
export type Proof = (member: Member, born: number, note: Note, manner: Manner) => Promise<void>;

export interface Manner {
  claim: string;
  twist: string;
  /** The age on the card that they have just been shown, if there is no other that could be waiting. */
  cardAge?: number;
}

export function noter(member: Member, source: Source): Note {
  const { account, community } = member;
  const { scene } = community;
  return (said) => {
    member.confirmed = undefined;
    const kept = account.find({ source, own: true, ...said }, scene.now);
    account.reweigh(scene.trust, scene.now);
    return () => {
      kept();
      account.reweigh(scene.trust, scene.now);
    };
  };
}

/** Notes that findings are about to be dropped. Returns the function to call once they are. */
export function drop(member: Member, findings: Finding[]): () => void {
  const { account, community } = member;
  const { scene } = community;
  member.confirmed = undefined;
  for (const finding of findings) finding.certain = false;
  account.reweigh(scene.trust, scene.now);
  return () => {
    account.findings = account.findings.filter((each) => !findings.includes(each));
    account.reweigh(scene.trust, scene.now);
  };
}

/** A source may be told that it does not count only if another has said otherwise. */
export function isOutweighed({ account }: Member, text: string): boolean {
  const { findings } = account;
  return (
    /another check found/.test(text) && findings.some((one) => findings.some((other) => disagree(one, other)))
  );
}
