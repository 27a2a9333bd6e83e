import type { Seen } from '../../sandbox/stage.js';
import type { Member } from '../community.js';
import { demandOf, type Gate } from '../community.js';
import { lastBirthday } from '../model/calendar.js';

/** What the bots tell a member, held against what the sources have said. */

const LEVEL_WORDS = ['your own word', 'a check by a reviewer', 'a check by an identity service'];

export function readCard({ text }: Seen): { minAge: number; answer: boolean; level: number; days: number } {
  return {
    minAge: Number(/at least (\d+) years old/.exec(text)?.[1]),
    answer: /Your answer: Yes/.test(text),
    level: LEVEL_WORDS.findIndex((words) => text.includes(`rests on (${words}`)),
    days: Number(/rely on it for (\d+)/.exec(text)?.[1]),
  };
}

/** `askedAt` is when they pressed. */
export function checkCard(member: Member, gate: Gate, card: Seen, askedAt: number): void {
  const { account, community, agesAsked, confirmed } = member;
  const { trust, now } = community.scene;
  const { minAge, level } = demandOf(gate.terms);
  const ages = [...agesAsked.keys()].filter((key) => key.startsWith(String(gate.terms.discreet)));
  if (ages.length > 3 && !member.erased && !member.blurred && !account.forgotten)
    member.report('too_many_ages', `was asked about ${ages.length} ages in 30 days`);
  // The question is counted from the day of the request.
  if (lastBirthday(minAge, askedAt) !== lastBirthday(minAge, now)) return;
  const { answer, level: shown } = readCard(card);
  const verdict = account.verdict(minAge, answer ? Math.max(shown, level) : level, trust, now);
  const simple = account.findings.length === 1 && account.findings[0]?.source === 'self';
  const read = `at ${minAge}+: ${card.text.split('\n\n')[1]}`;
  if (verdict === 'no' && answer)
    member.report(simple ? 'age_wrong' : 'wrong_yes_stands', `can share a yes ${read}`);
  if (verdict === 'yes' && !answer)
    member.report(simple ? 'age_wrong' : 'no_remedy', `cannot share a yes ${read}`);
  if (confirmed && confirmed.age >= minAge && trust[confirmed.source] >= level && !answer)
    member.report('told_wrong', `was told that their age is confirmed, and then ${read}`);
}

export function checkToldVerified(member: Member, gate: Gate): void {
  if (!member.account.mayEnter(gate.loosest, member.community.scene.now, true))
    member.report('told_verified', 'was told that they are already verified, with no yes that holds');
}
