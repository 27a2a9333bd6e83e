import { pause } from '../../runtime/jobs/loop.js';

/** People and communities as the demo, the playground and the tests act them, alike on both platforms. */

export type Side = 'consumer' | 'provider';

export interface SandboxFile {
  name: string;
  data: Buffer;
}

/** A bot's message, as it looked when it was read. */
export interface Seen {
  id: string;
  from: Side;
  text: string;
  buttons: { label: string; url?: string }[];
  files: SandboxFile[];
  /** Nobody else can see it. */
  private: boolean;
  /** It is in a community's chat, and not in a DM. */
  inRoom: boolean;
}

export type Values = Record<string, string | number | boolean | Person | SandboxFile>;

export interface Person {
  name: string;
  account: string;
  /** Runs a command in a community or, without one, in the bot's private chat. */
  command(bot: Side, name: string, values?: Values, room?: Room): Promise<Seen>;
  /** Presses a button, follows a link to a bot, or fills the box that the button opens with `text`. */
  press(message: Seen, label: string, text?: string): Promise<Seen>;
  /** Writes to a bot in private. */
  send(bot: Side, content: string | SandboxFile): Promise<Seen>;
  /** Everything from the bots that this person can see now, oldest first. */
  messages(): Seen[];
  /** Closes or opens their DMs to both bots. */
  setReachable(reachable: boolean): void;
}

export interface Room {
  ref: string;
  name: string;
  admin: Person;
  /** Runs `/gate setup` as the admin. */
  setUp(minAge: number, values?: Values): Promise<Seen>;
  /** Walks in, with no join request. */
  join(person: Person): void;
  leave(person: Person): void;
  ban(person: Person): void;
  isMember(person: Person): boolean;
  /** Has what the gate guards: the role, or a voice in the chat. */
  hasAccess(person: Person): boolean;
  /** Takes away or gives back the consumer's right to let people in. */
  setBotAllowed(allowed: boolean): void;
  setBotPresent(present: boolean): void;
  /** Another channel that the consumer can post in, as `/gate log` takes it, and what is in it. */
  addLogChannel(): { id: string; texts(): string[]; lose(): void };
}

export interface Stage {
  addPerson(name: string, options?: { locale?: string; id?: string }): Person;
  addRoom(name: string, admin: Person): Room;
}

/** Resolves with the first truthy result of `look`. */
export async function until<T>(
  what: string,
  look: () => T | Promise<T>,
  timeoutMs = 20_000,
): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await pause(10)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

/** The first message to match that `person` could not see before `act`. */
export async function nextMessage(
  person: Person,
  matches: (seen: Seen) => boolean,
  act: () => unknown,
): Promise<Seen> {
  const stamp = ({ id, text }: Seen): string => `${id} ${text}`;
  const before = new Set(person.messages().map(stamp));
  await act();
  return until(`a message to ${person.name}`, () =>
    person.messages().find((seen) => !before.has(stamp(seen)) && matches(seen)),
  );
}
