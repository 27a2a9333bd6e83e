import { cutoffFor } from '../../../../protocol/age.js';
import { after, DAY } from '../../../../protocol/time.js';
import { platformOf } from '../../../chat/chat.js';
import { pause } from '../../../runtime/jobs/loop.js';
import type { DiscordPerson } from '../../sandbox/discord-stage.js';
import type { Person, Room, Seen } from '../../sandbox/stage.js';
import type { TelegramPerson, TelegramRoom } from '../../sandbox/telegram-stage.js';
import type { Dice } from '../../simulation/dice.js';
import type { Fleet } from './fleet.js';

export type Intent = 'yes' | 'no' | 'decline' | 'silent';

/** What one person meant to do, and what they saw. */
export interface Story {
  account: string;
  born: string;
  intent: Intent;
  /** They got as far as they meant to. */
  finished: boolean;
  /** Presses and commands that they had to repeat. */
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
const [VERIFY, SHARE, DECLINE, CONFIRM] = ['Verify my age', 'Share', "Don't share", "Yes, that's right"];
const PATIENCE_MS = 4000;
const MAX_TRIES = 100;

/** A person who goes through one verification, and presses again when nothing comes of it. */
export class Visitor {
  readonly story: Story;
  private readonly person: Person;
  private readonly room: Room;
  private readonly walksIn: boolean;

  constructor(
    { rooms, world }: Fleet,
    index: number,
    private readonly dice: Dice,
    private readonly giveUp: AbortSignal,
  ) {
    // Seven intents against a multiple of four rooms, so that every pairing comes up.
    const intent = MIX[index % MIX.length] as Intent;
    this.room = rooms[index % rooms.length] as Room;
    this.walksIn = platformOf(this.room.ref) === 'telegram' && dice.chance(50);
    this.person = world[platformOf(this.room.ref)].addPerson(`Person ${index}`);
    const age = intent === 'no' ? dice.between(14, 16) : dice.between(18, 70);
    const born = cutoffFor(age, after(world.now(), -dice.between(0, 300) * DAY));
    const progress = { finished: false, repeats: 0, hasAccess: false, recoveredAt: 0 };
    this.story = { account: this.person.account, born, intent, ...progress };
  }

  noteAccess(): void {
    this.story.hasAccess = this.room.hasAccess(this.person);
    if (this.story.walkIn && !this.story.hasAccess) this.story.walkIn = 'muted';
    if (this.story.hasAccess && this.story.walkIn !== 'unmuted') this.story.accessAt ??= Date.now();
  }

  async visit(onShare: () => void): Promise<void> {
    const { story, person } = this;
    if ('install' in person) (person as DiscordPerson).install();
    await pause(this.dice.between(0, 1500));
    const enrolled = await this.persist(
      () => this.saw(/^Saved|^I already have your age/),
      async () => person.press(await person.command('provider', 'enroll', { date: story.born }), CONFIRM),
    );
    const asked =
      enrolled &&
      (await this.persist(
        () => this.story.walkIn !== 'unmuted' && this.offering(SHARE),
        (tries) => this.askToEnter(tries),
      ));
    if (!asked) return;
    if (story.intent === 'silent') story.finished = true;
    else if (story.intent === 'decline') story.finished = await this.answer(DECLINE, /^Nothing was shared/);
    else {
      story.finished = await this.answer(SHARE, /^Shared\.|^You've already answered/, () => {
        story.pressedShareAt ??= Date.now();
        onShare();
      });
      if (story.finished) story.acknowledgedAt = Date.now();
    }
  }

  private saw(pattern: RegExp): Seen | undefined {
    return this.person.messages().findLast(({ text }) => pattern.test(text));
  }

  private offering(label: string): Seen | undefined {
    return this.person.messages().findLast(({ buttons }) => buttons.some((each) => each.label === label));
  }

  private async askToEnter(tries: number): Promise<void> {
    const { person, room } = this;
    const onTelegram = platformOf(room.ref) === 'telegram';
    if (tries === 0 && !onTelegram) room.join(person);
    const prompt = this.offering(VERIFY);
    if (tries === 0 && this.walksIn) {
      this.story.walkIn = 'unmuted';
      room.join(person);
    } else if (tries === 0 && onTelegram)
      (room as TelegramRoom).chat.requestToJoin((person as TelegramPerson).user);
    else if (tries % 3 === 2) await person.command('provider', 'consent');
    else if (prompt) await person.press(prompt, VERIFY);
    else await person.command('consumer', 'verify', {}, onTelegram ? undefined : room);
    // The card comes in a message of its own.
    await pause(PATIENCE_MS / 2);
  }

  private answer(label: string, acknowledgement: RegExp, onPress?: () => void): Promise<boolean> {
    return this.persist(
      () => this.saw(acknowledgement),
      async () => {
        const card = this.offering(label);
        if (!card) return;
        onPress?.();
        await this.person.press(card, label);
      },
    );
  }

  /** Acts until `done`: again soon after an apology or a failure, and later after silence. */
  private async persist(done: () => unknown, act: (tries: number) => Promise<unknown>): Promise<boolean> {
    await pause(this.dice.between(0, 400));
    for (let tries = 0; tries < MAX_TRIES && !this.giveUp.aborted; tries += 1) {
      if (tries > 0) this.story.repeats += 1;
      let againAt = Date.now() + PATIENCE_MS;
      const soon = (): void => {
        againAt = Math.min(againAt, Date.now() + 1000);
      };
      act(tries).then(soon, soon);
      while (Date.now() < againAt) {
        await pause(50);
        if (done()) return true;
      }
    }
    return false;
  }
}
