import type { WayBack } from '../../sandbox/browser.js';
import type { Owner, PhoneStory } from '../../sandbox/phone.js';
import type { Seen } from '../../sandbox/stage.js';
import type { Community, Member } from '../community.js';
import { answered, passportAgeFor, passportSays } from '../model/apps.js';
import { DAY, dateText, lastBirthday } from '../model/calendar.js';
import { offers } from '../replies.js';
import { GaveUp, type Outside } from '../scene.js';
import { drop, isOutweighed, type Manner, type Note, type Said } from './findings.js';

/** The sources that take a member from the chat to a browser. */

const WAYS_BACK: Record<string, WayBack> = {
  'back elsewhere': 'another browser',
  unconfirmed: 'another browser, unconfirmed',
};
/** After these the provider must keep nothing, so the model is told nothing. */
export const UNFINISHED = ['cancelled', 'unconfirmed'];

export function outsideOf({ scene }: Community): Outside {
  if (!scene.outside) throw new Error('This world has no sources outside the chat.');
  return scene.outside;
}

/** The link behind one of the ways that `/enroll` offers. */
async function linkFor(member: Member, label: string): Promise<{ offer: Seen; url: string } | undefined> {
  const ways = await member.command('provider', 'enroll');
  const offer = offers(ways, label) ? await member.press(ways, label) : undefined;
  const url = offer?.buttons[0]?.url;
  return url ? { offer, url } : undefined;
}

const ageIn = ({ text }: Seen): number => Number(/at least (\d+)/.exec(text)?.[1]);

function usePhone({ community }: Member, url: string, owner: Owner, twist: string): Promise<PhoneStory> {
  const { phone, provider } = outsideOf(community);
  const acts = { declines: twist === 'cancelled', wayBack: WAYS_BACK[twist] };
  return community.scene.soon(() => phone.prove(url, { ...owner, ...acts }, provider().routes));
}

/** Gives up unless the last page fits what the app said. */
function readEnding(member: Member, ending: string, { to }: Said, confirmed: Member['confirmed']): void {
  if (/is confirmed/.test(ending)) member.confirmed = confirmed;
  else if (
    Number.isFinite(to) ? !isOutweighed(member, ending) : !/noted it|higher age than you need/.test(ending)
  )
    throw new GaveUp(ending);
}

/** Each community has one parent's passport, which its members pass around. */
export async function showPassport(member: Member, born: number, note: Note, manner: Manner): Promise<void> {
  const { community, person, account } = member;
  const { scene } = community;
  const link = await linkFor(member, 'Use my passport or ID card');
  if (!link) return;
  const { claim, twist, cardAge } = manner;
  const [age, oneAccount] = [ageIn(link.offer), scene.settings.has('one account for each passport')];
  if (age !== passportAgeFor(cardAge ?? age))
    member.report('asked_too_much', `is asked for a passport's ${age}, at a gate of ${cardAge}`);
  const addedAt = scene.now - (twist === 'added long ago' ? 300 * DAY : 0);
  const number = claim === 'adult' ? community.name : `${person.account} ${born}`;
  const said = { ...passportSays(born, age, addedAt, scene.now), ...(oneAccount && { document: number }) };
  const kept = note(said);
  const finding = account.findings.at(-1);
  const others = [...community.members.values()].filter((each) => each !== member);
  const holdsIt = (other: Member): boolean =>
    other.account.findings.some(({ document, certain }) => certain && document === number);
  const holder = others.find(holdsIt);
  member.borrowed ||= oneAccount && claim === 'adult';

  const owner = { born: dateText(born), at: new Date(addedAt), number };
  const { shared, ending } = await usePhone(member, link.url, owner, twist);
  const allowed = [`over${age}`, ...(oneAccount ? ['documentNumber', 'country'] : [])];
  const extra = Object.keys(shared).filter((name) => !allowed.includes(name));
  if (extra.length > 0) member.report('asked_too_much', `gave away their passport's ${extra.join(', ')}`);
  if (UNFINISHED.includes(twist)) return;
  if (/already confirms another/.test(ending)) {
    if (!oneAccount || claim !== 'adult' || !others.some(({ borrowed }) => borrowed))
      member.report('told_wrong', 'was told that another account has a passport that no other has used');
    return drop(member, finding ? [finding] : [])();
  }
  readEnding(member, ending, said, { age, source: 'passport' });
  if (oneAccount && member.confirmed && holder && holdsIt(holder))
    member.report('wrong_yes_stands', `was confirmed by the passport that vouches for ${holder.name}`);
  kept();
}

export async function useAgeApp(member: Member, born: number, note: Note, { twist }: Manner): Promise<void> {
  const link = await linkFor(member, 'Use my EU age app');
  if (!link) return;
  const [age, { now }] = [ageIn(link.offer), member.community.scene];
  const said = answered(born <= lastBirthday(age, now), age, now);
  const kept = note(said);
  const { ending } = await usePhone(member, link.url, { born: dateText(born) }, twist);
  if (UNFINISHED.includes(twist)) return;
  readEnding(member, ending, said, { age, source: 'app' });
  kept();
}

export async function signIn(member: Member, born: number, note: Note, { twist }: Manner): Promise<void> {
  const { community, person } = member;
  const link = await linkFor(member, 'Use Bank ID');
  if (!link) return;
  const kept = note({ from: born, to: born });
  const { signIn: service, provider } = outsideOf(community);
  const identity = `${person.account} ${born}`;
  const page = await community.scene.soon(() =>
    service.signIn(provider().routes, link.url, identity, dateText(born), WAYS_BACK[twist]),
  );
  if (/is confirmed/.test(page)) kept();
}
