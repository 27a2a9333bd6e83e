import { cutoffFor } from '../../../protocol/age.js';
import { after, DAY } from '../../../protocol/time.js';
import type { Person, Room, SandboxFile, Side } from '../sandbox/stage.js';

/** One simulated chat app, as the page needs it. */

const AGES: Record<Who, number> = { admin: 35, adult: 28, teen: 16, newcomer: 24 };
export const NAMES = { admin: 'Admin', adult: 'Adult', teen: 'Teen', newcomer: 'Newcomer' } as const;
export type Who = keyof typeof NAMES;
export const CAST = Object.keys(NAMES) as Who[];

/** Not today, which would look like the gate's cutoff. */
export const birthdayOf = (who: Who, now: Date): string => cutoffFor(AGES[who], after(now, -100 * DAY));

/** The community's chat, or the DM with one of the bots. */
export type Place = 'room' | Side;

export interface Span {
  text: string;
  bold: boolean;
}

export interface Line {
  id: string;
  place: Place;
  author: string;
  /** Missing when a person wrote it. */
  bot?: Side;
  /** The slash command that it answers, where the platform shows that in place of a message. */
  used?: string;
  spans: Span[];
  buttons: { label: string; link: boolean }[];
  files: SandboxFile[];
  ephemeral: boolean;
  /** The bot is waiting for a typed reply. */
  asks?: boolean;
}

/** What the app itself does after an action, apart from showing messages. */
export interface Outcome {
  place?: Place;
  notice?: string;
  /** An address for a new tab. */
  open?: string;
  box?: { label: string; placeholder?: string; maxLength: number };
}

export interface Chat {
  readonly room: Room;
  readonly people: Record<Who, Person>;
  readonly roomLabel: string;
  /** A command as it is typed here, with `name:value` options written the platform's way. */
  spell(command: string): string;
  standing(who: Who): { access: boolean; detail: string };
  /** Whether they are outside the community, and have not asked to get in. */
  mayJoin(who: Who): boolean;
  join(who: Who, gated: boolean): Outcome;
  lines(who: Who): Line[];
  send(who: Who, place: Place, text: string): Promise<Outcome>;
  press(who: Who, id: string, label: string, text?: string): Promise<Outcome>;
}

export const GONE = 'That message is no longer there.';

export function forCast<T>(make: (name: string) => T): Record<Who, T> {
  return Object.fromEntries(CAST.map((who) => [who, make(NAMES[who])])) as Record<Who, T>;
}

/** `@adult` or `Adult`. */
export function whoIs(mention: string): Who | undefined {
  return CAST.find((who) => who === mention.replace(/^@/, '').toLowerCase());
}

export function leadsOutside(url: string): Outcome {
  return { notice: `That link leads to ${new URL(url).host}, which is not part of the simulation.` };
}
