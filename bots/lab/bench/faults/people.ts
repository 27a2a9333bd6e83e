import { pause } from '../../../runtime/jobs/loop.js';
import type { Seen } from '../../sandbox/stage.js';
import type { Community, Member } from '../../simulation/community.js';
import type { Dice } from '../../simulation/dice.js';
import { dateText } from '../../simulation/model/calendar.js';
import { prove } from '../../simulation/people/proving.js';
import { enter, share, verify } from '../../simulation/people/verifying.js';
import { glance } from '../../simulation/scene.js';
import type { Fleet } from './fleet.js';

export type Intent = 'yes' | 'no' | 'decline' | 'silent';

/** What one person meant to do, and what they saw. */
export interface Story {
  account: string;
  born: string;
  intent: Intent;
  /** They got as far as they meant to. */
  finished: boolean;
  /** Steps that they had to repeat. */
  repeats: number;
  pressedShareAt?: number;
  acknowledgedAt?: number;
  /** When they first had access. */
  accessAt?: number;
  hasAccess: boolean;
  /** They walked into a Telegram group, and could write until we muted them. */
  walkIn?: 'unmuted' | 'muted';
  /** When the faults that they lived through were over. */
  recoveredAt: number;
}

const MIX: Intent[] = ['yes', 'no', 'yes', 'decline', 'yes', 'silent', 'yes'];
const WAY = 'self: true';
const AGAIN_AFTER_MS = 1000;

/** One of the simulation's members, who goes through one verification and tries each step until it works. */
export class Visitor {
  readonly story: Story;
  private readonly member: Member;

  constructor(
    { communities }: Fleet,
    index: number,
    private readonly dice: Dice,
    private readonly giveUp: AbortSignal,
  ) {
    // Seven intents against a multiple of four communities, so that every pairing comes up.
    const intent = MIX[index % MIX.length] as Intent;
    const community = communities[index % communities.length] as Community;
    this.member = community.member(`Person ${index}`, {
      door: dice.chance(50) ? 'walk' : 'request',
      age: intent === 'no' ? dice.between(14, 16) : dice.between(18, 70),
      daysSinceBirthday: dice.between(0, 300),
      way: WAY,
    });
    const { person, born } = this.member;
    const progress = { finished: false, repeats: 0, hasAccess: false, recoveredAt: 0 };
    this.story = { account: person.account, born: dateText(born), intent, ...progress };
  }

  noteAccess(): void {
    const { member, story } = this;
    story.hasAccess = member.community.venue.room.hasAccess(member.person);
    if (story.walkIn && !story.hasAccess) story.walkIn = 'muted';
    if (story.hasAccess && story.walkIn !== 'unmuted') story.accessAt ??= Date.now();
  }

  async visit(onShare: () => void): Promise<void> {
    const { story, member } = this;
    const { gate, venue } = member.community;
    await pause(this.dice.between(0, 1500));
    if (!(await this.persist(this.saw(/^Saved|^I already have your age/), () => prove(member, WAY)))) return;
    if (venue.platform === 'telegram' && member.traits.door === 'walk') story.walkIn = 'unmuted';
    await enter(member);
    if (
      !(await this.persist(
        () => member.card !== undefined,
        () => verify(member, gate, 'waits'),
      ))
    )
      return;
    // Unless they have been muted, their access would prove nothing.
    while (story.walkIn === 'unmuted') {
      if (this.giveUp.aborted) return;
      await pause(50);
    }
    if (story.intent === 'silent') story.finished = true;
    else if (story.intent === 'decline') {
      const decline = (card: Seen): Promise<Seen> => member.press(card, "Don't share");
      story.finished = (await this.answer(/^Nothing was shared/, decline)) !== undefined;
    } else {
      story.acknowledgedAt = await this.answer(/^Shared\.|^You've already answered/, () => {
        story.pressedShareAt ??= Date.now();
        onShare();
        return share(member);
      });
      story.finished = story.acknowledgedAt !== undefined;
    }
  }

  private saw(words: RegExp): () => boolean {
    return () => this.member.person.messages().some(({ text }) => words.test(text));
  }

  private answer(
    acknowledgement: RegExp,
    press: (card: Seen) => Promise<unknown>,
  ): Promise<number | undefined> {
    const { member } = this;
    return this.persist(this.saw(acknowledgement), async () => {
      if (member.card) await press(member.card.seen);
    });
  }

  /** Resolves with the time at which `done` came true, which can be long after the try that caused it. */
  private async persist(done: () => boolean, deed: () => Promise<unknown>): Promise<number | undefined> {
    await pause(this.dice.between(0, 400));
    let doneAt: number | undefined;
    const watch = setInterval(() => {
      if (done()) doneAt ??= Date.now();
    }, 50);
    try {
      for (let tries = 0; !doneAt && !this.giveUp.aborted; tries += 1) {
        if (tries > 0) this.story.repeats += 1;
        await this.member.act(async () => void (await deed()));
        this.member.rest();
        await glance(() => doneAt, AGAIN_AFTER_MS);
      }
      return doneAt;
    } finally {
      clearInterval(watch);
    }
  }
}
