import type { Seen } from '../../sandbox/stage.js';
import { checkCard, checkToldVerified, readCard } from '../checks/cards.js';
import type { Member } from '../community.js';
import { demandOf, type Gate } from '../community.js';
import { DAY, HOUR, lastBirthday } from '../model/calendar.js';
import { expectWords, offers } from '../replies.js';
import { prove } from './proving.js';

/** From **Verify my age** to **Share**, and back again. */

export async function enter(member: Member): Promise<void> {
  for (const each of [member, member.shadow ?? []].flat())
    if (!each.present) await member.community.venue.enter(each);
}

export function leave(member: Member): void {
  for (const each of [member, member.shadow ?? []].flat()) member.community.venue.room.leave(each.person);
}

export async function share(member: Member): Promise<void> {
  const { card, account, community } = member;
  if (!card) return;
  const { scene } = community;
  const { seen, gate, version, at } = card;
  const { minAge, answer, level, days } = readCard(seen);
  const yes = {
    minAge,
    level,
    days,
    gate: gate.index,
    cutoff: lastBirthday(minAge, at),
    sharedAt: scene.now,
  };
  const shared = { ...yes, sure: false };
  member.dueOut = undefined;
  if (answer) account.share(shared);
  const reply = await member.press(seen, 'Share');
  // A reply that names no outcome leaves it open whether anything was signed.
  if (!/^Shared\./.test(expectWords(reply, /^Shared\.|already answered|shared nothing/).text)) {
    if (answer && !/already answered/.test(reply.text)) account.yeses.pop();
    return;
  }
  member.card = undefined;
  const current = version === gate.version && scene.now - at < 23 * HOUR && community.guards(gate);
  shared.sure = current && !account.revoked && !member.blurred && level >= demandOf(gate.terms).level;
  account.reweigh(scene.trust, scene.now);
  if (member.present || community.venue.platform === 'telegram') member.owed.add(gate.index);
}

/** Returns the last thing that they read. */
export async function verify(member: Member, gate: Gate, how: string): Promise<Seen | undefined> {
  const { community, account } = member;
  const { scene, venue } = community;
  await enter(member);
  if (!community.guards(gate) || (venue.platform === 'discord' && !member.present)) return undefined;
  if (account.findings.length === 0) await prove(member, member.traits.way, gate);
  const [at, { version }] = [scene.now, gate];
  const seen = await venue.seekCard(member, gate);
  if (/already verified/.test(seen.text)) {
    checkToldVerified(member, gate);
    member.owed.add(gate.index);
  }
  if (seen.from !== 'provider' || readCard(seen).minAge !== gate.terms.minAge) return seen;
  member.agesAsked.set(`${gate.terms.discreet} ${gate.terms.minAge}`, at);
  for (const [age, askedAt] of member.agesAsked) if (askedAt < at - 29 * DAY) member.agesAsked.delete(age);
  checkCard(member, gate, seen, at);
  if (!offers(seen, 'Share')) return seen;
  member.card = { seen, gate, version, at };
  if (how.startsWith('shares')) await share(member);
  else if (how === 'declines') await member.press(seen, "Don't share");
  if (how.includes('back') && !member.shadow) await withdraw(member);
  return seen;
}

export async function withdraw(member: Member): Promise<void> {
  const { account, community } = member;
  community.venue.meetProvider(member.person);
  account.doubt();
  // Several buttons can have one label, so each press needs the list anew.
  for (;;) {
    const list = expectWords(await member.command('provider', 'mydata'), /Your accounts/);
    const button = list.buttons.find(({ label }) => label.startsWith('Take back'));
    if (button) expectWords(await member.press(list, button.label), /[Tt]aken back/);
    else if (offers(list, 'Older answers')) return;
    else return account.end('provider', community.scene.now);
  }
}

export async function forget(member: Member): Promise<void> {
  const { account, community } = member;
  community.venue.meetProvider(member.person);
  const question = expectWords(await member.command('provider', 'forget'), /takes back/);
  member.confirmed = undefined;
  account.doubt();
  account.forget(community.scene.now, false);
  expectWords(await member.press(question, 'Erase my record'), /is erased/);
  account.forget(community.scene.now, true);
}

export async function erase(member: Member): Promise<void> {
  const { account, community, present } = member;
  if (community.venue.platform === 'discord' && !present) return;
  const held = await member.command('consumer', 'privacy');
  if (!offers(held, 'Erase my data')) return;
  Object.assign(member, { erased: true, dueOut: undefined, card: undefined });
  account.doubt();
  expectWords(await member.press(held, 'Erase my data'), /^Erased/);
  account.end('community', community.scene.now);
}

export async function askForMoreTime(member: Member): Promise<void> {
  const prompt = member.person.messages().findLast((seen) => offers(seen, 'I need more time'));
  if (!prompt) return;
  const { dueOut } = member;
  member.dueOut = undefined;
  if (!/^No problem/.test((await member.press(prompt, 'I need more time')).text)) return;
  member.extraTime = member.present ? 7 * DAY : 0;
  member.dueOut = dueOut && dueOut + 7 * DAY;
}
