import { voidRecord } from '../../../provider/control/voiding.js';
import { storeRoster } from '../../../provider/roster/store.js';
import type { Person } from '../../sandbox/stage.js';
import { readCard } from '../checks/cards.js';
import type { Community, Gate, Member } from '../community.js';
import { dateText, lastBirthday } from '../model/calendar.js';
import type { Source } from '../model/evidence.js';
import { expectWords, offers } from '../replies.js';
import type { Scene } from '../scene.js';
import { drop, isOutweighed, type Note, noter, type Proof, type Said } from './findings.js';
import { outsideOf, showPassport, signIn, UNFINISHED, useAgeApp } from './outside.js';

/** The sources of an age. Each tells the model before the press that counts, and again once it is acknowledged. */

const AGES: Record<string, number> = { adult: 38, minor: 14, child: 11 };
const exactly = (day: number): Said => ({ from: day, to: day });

async function reviewOf(
  community: Community,
  person: Person,
  reviewer: Person,
  found: object,
  note: () => () => void,
  undoing?: () => () => void,
): Promise<void> {
  const { scene } = community;
  let asked = await scene.soon(() => person.command('provider', 'review'));
  if (offers(asked, 'Ask for a review')) asked = await scene.press(person, asked, 'Ask for a review');
  const code = /code is (\w+)/.exec(expectWords(asked, /code is/).text)?.[1] ?? '';
  const work = async (): Promise<void> => {
    let card = await scene.soon(() => reviewer.command('provider', 'review', { code, ...found }));
    expectWords(card, /^Review of/);
    const kept = note();
    // A reviewer who is asked to confirm does.
    for (
      let presses = 0;
      presses < 2 && /^Review of|overrule/.test(card.text) && !/^Recorded/.test(card.text);
      presses += 1
    )
      card = await scene.press(reviewer, card, card.buttons[0]?.label ?? '');
    expectWords(card, /^Recorded|under 13, so/);
    kept();
    if (!undoing) return;
    const undone = undoing();
    expectWords(await scene.press(reviewer, card, 'Undo'), /^Undone/);
    undone();
  };
  const turn = community.reviewing.then(work, work);
  community.reviewing = turn;
  await turn;
}

/** A notice could be taken for the reply to a press. */
export async function pauseNotices(scene: Scene, reviewer: Person): Promise<void> {
  await scene.press(reviewer, await reviewer.command('provider', 'review'), 'Pause notices');
}

const PROOFS: Record<Source, Proof> = {
  async self(member, born, note) {
    const question = await member.command('provider', 'enroll', { date: dateText(born) });
    if (!offers(question, "Yes, that's right")) return;
    const kept = note(exactly(born));
    const reply = await member.press(question, "Yes, that's right");
    if (!isOutweighed(member, reply.text)) expectWords(reply, /^Saved|being honest/);
    kept();
  },

  review(member, born, note, { claim, twist }) {
    const { community, person, account } = member;
    const { reviewers, scene } = community;
    const reviewer = reviewers[account.findings.length % reviewers.length] as Person;
    const bound = claim === 'at least 18';
    const said = bound ? { from: Number.NEGATIVE_INFINITY, to: lastBirthday(18, scene.now) } : exactly(born);
    const found = bound ? { 'at-least': 18 } : { date: dateText(born) };
    const undoing = twist === 'undone' ? () => drop(member, account.findings.slice(-1)) : undefined;
    return reviewOf(
      community,
      person,
      reviewer,
      found,
      () => note({ ...said, reviewer: reviewer.account }),
      undoing,
    );
  },

  async roster({ community, person, account }, born, note) {
    const live = account.findings.some(({ certain }) => certain);
    const kept = note(exactly(born));
    await community.scene.soon(() => {
      const { provider } = outsideOf(community).provider();
      return provider && storeRoster(provider, [{ account: person.account, dateOfBirth: dateText(born) }]);
    });
    if (live || !account.forgotten) kept();
  },

  app: useAgeApp,
  passport: showPassport,
  signIn,
};

/** `how` is a source and what it says, such as `review: adult`. With `gate`, an app is asked for that gate's age. */
export async function prove(member: Member, how: string, gate?: Gate): Promise<void> {
  const { community } = member;
  const [source, claim = '', twist = ''] = how.split(/[:,] /) as [Source, string?, string?];
  const age = AGES[claim];
  community.venue.meetProvider(member.person);
  const needsCard = (source === 'app' || source === 'passport') && gate && gate.terms.minAge !== 18;
  const card = needsCard ? await community.venue.seekCard(member, gate) : undefined;
  const isOnlyCard = card?.from === 'provider' && community.gates.length === 1 && gate?.version === 1;
  const cardAge = (isOnlyCard && readCard(card).minAge) || undefined;
  const born = age ? lastBirthday(age, community.foundedAt) - 100 : member.born;
  const note: Note = UNFINISHED.includes(twist) ? () => () => {} : noter(member, source);
  await PROOFS[source](member, born, note, { claim, twist, cardAge });
}

/** `ofage record void`. `how` is a source, or `every source`. */
export async function voidFindings(member: Member, how: string): Promise<void> {
  const { community, account, person } = member;
  const source = ({ review: 'review', app: 'age-app', passport: 'yivi', signIn: 'oidc' } as const)[how];
  const dropped = drop(
    member,
    account.findings.filter((each) => each.own && (!source || each.source === how)),
  );
  await community.scene.soon(() => {
    const { provider } = outsideOf(community).provider();
    return provider && voidRecord(provider, person.account, source);
  });
  dropped();
}

/** An adult on the other platform is reviewed, and links their account with the member's. */
export async function link(member: Member): Promise<void> {
  const { community, account } = member;
  const { scene, venue, reviewers } = community;
  if (account.findings.length > 0 || account.forgotten) return;
  const adult = scene.world[venue.platform === 'discord' ? 'telegram' : 'discord'].addPerson('Relative');
  if ('install' in adult) adult.install();
  venue.meetProvider(member.person);
  const [reviewer, born] = [reviewers[0] as Person, lastBirthday(44, community.foundedAt) - 50];
  await reviewOf(community, adult, reviewer, { date: dateText(born) }, () => () => {});
  const offer = expectWords(await scene.soon(() => adult.command('provider', 'link')), /\/link \w+/);
  const code = /\/link (\w+)/.exec(offer.text)?.[1] ?? '';
  await member.press(await member.command('provider', 'link', { code }), 'Link them');
  const question = await scene.soon(() => adult.command('provider', 'link'));
  const kept = noter(member, 'review')({ ...exactly(born), own: false, reviewer: reviewer.account });
  expectWords(await scene.press(adult, question, 'Link them'), /are linked/);
  kept();
}
