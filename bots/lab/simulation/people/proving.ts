import { voidRecord } from '../../../provider/control/voiding.js';
import { storeRoster } from '../../../provider/roster/store.js';
import type { Person, Seen } from '../../sandbox/stage.js';
import type { Community, Gate, Member } from '../community.js';
import { dateText, lastBirthday } from '../model/calendar.js';
import { disagree, type Finding, type Source } from '../model/evidence.js';
import { expectWords, offers } from '../replies.js';
import { GaveUp, type Outside, type Scene } from '../scene.js';

/** The sources of an age. Each tells the model before the press that counts, and again once it is acknowledged. */

type Said = Pick<Finding, 'from' | 'to'> & Partial<Finding>;
type Proof = (member: Member, born: number, note: (said: Said) => () => void, claim: string) => Promise<void>;

const AGES: Record<string, number> = { adult: 38, minor: 14, child: 11 };
const exactly = (day: number): Said => ({ from: day, to: day });

function outsideOf({ scene }: Community): Outside {
  if (!scene.outside) throw new Error('This world has no sources outside the chat.');
  return scene.outside;
}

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

/** The link behind one of the ways that `/enroll` offers. */
async function linkFor(member: Member, label: string): Promise<{ offer: Seen; url: string } | undefined> {
  const ways = await member.command('provider', 'enroll');
  const offer = offers(ways, label) ? await member.press(ways, label) : undefined;
  const url = offer?.buttons[0]?.url;
  return url ? { offer, url } : undefined;
}

/** Notes that findings are about to be dropped. Returns the function to call once they are. */
function drop(member: Member, findings: Finding[]): () => void {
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
function isOutweighed({ account }: Member, text: string): boolean {
  const { findings } = account;
  return (
    /another check found/.test(text) && findings.some((one) => findings.some((other) => disagree(one, other)))
  );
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

  review(member, born, note, claim) {
    const { community, person, account } = member;
    const { reviewers, scene } = community;
    const reviewer = reviewers[account.findings.length % reviewers.length] as Person;
    const bound = claim === 'at least 18';
    const said = bound ? { from: Number.NEGATIVE_INFINITY, to: lastBirthday(18, scene.now) } : exactly(born);
    const found = bound ? { 'at-least': 18 } : { date: dateText(born) };
    const undoing = claim.endsWith('undone') ? () => drop(member, account.findings.slice(-1)) : undefined;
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

  async app(member, born, note) {
    const { community } = member;
    const link = await linkFor(member, 'Use my EU age app');
    if (!link) return;
    const age = Number(/at least (\d+)/.exec(link.offer.text)?.[1]);
    const cutoff = lastBirthday(age, community.scene.now);
    const old = born <= cutoff;
    const kept = note(
      old ? { from: Number.NEGATIVE_INFINITY, to: cutoff } : { from: cutoff + 1, to: Infinity },
    );
    const { phone, provider } = outsideOf(community);
    const { ending } = await community.scene.soon(() =>
      phone.prove(link.url, old ? age : 0, provider().routes),
    );
    if (/is confirmed/.test(ending)) member.confirmed = age;
    else if (old ? !isOutweighed(member, ending) : !/noted it/.test(ending)) throw new GaveUp(ending);
    kept();
  },

  async signIn(member, born, note) {
    const { community, person } = member;
    const link = await linkFor(member, 'Use Bank ID');
    if (!link) return;
    const kept = note(exactly(born));
    const { signIn, provider } = outsideOf(community);
    const identity = `${person.account} ${born}`;
    const page = await community.scene.soon(() =>
      signIn.signIn(provider().routes, link.url, identity, dateText(born)),
    );
    if (/is confirmed/.test(page)) kept();
  },
};

function noter(member: Member, source: Source): (said: Said) => () => void {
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

/** `how` is a source and what it says, such as `review: adult`. With `gate`, an age app is asked for that gate's age. */
export async function prove(member: Member, how: string, gate?: Gate): Promise<void> {
  const { community } = member;
  const [source, claim = ''] = how.split(': ') as [Source, string?];
  const age = AGES[claim.replace(', undone', '')];
  community.venue.meetProvider(member.person);
  if (source === 'app' && gate && gate.terms.minAge !== 18) await community.venue.seekCard(member, gate);
  const born = age ? lastBirthday(age, community.foundedAt) - 100 : member.born;
  await PROOFS[source](member, born, noter(member, source), claim);
}

/** `ofage record void`. `how` is a source, or `every source`. */
export async function voidFindings(member: Member, how: string): Promise<void> {
  const { community, account, person } = member;
  const source = ({ review: 'review', app: 'age-app', signIn: 'oidc' } as const)[how];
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
