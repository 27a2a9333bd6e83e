import type { Message, TextKey } from './messages/say.js';

/** What the rules and the platform adapters say to each other. Neither knows more of the other. */

export type Platform = 'discord' | 'telegram';

/** Accounts and communities are named `<platform>:<id>`. */
export function platformOf(ref: string): Platform {
  return ref.startsWith('discord:') ? 'discord' : 'telegram';
}

export function platformName(ref: string): string {
  return platformOf(ref) === 'discord' ? 'Discord' : 'Telegram';
}

export function idOf(ref: string): string {
  return ref.slice(ref.indexOf(':') + 1);
}

/** Each adapter maps these to its platform's own permissions. */
export type Permission = 'manage' | 'moderate';

export interface Actor {
  account: string;
  locale: string;
}

export interface Place {
  ref: string;
  name: string;
  locale: string;
  channel: string;
}

export interface Call extends Actor {
  /** As the platform shows it. */
  name?: string;
  /** The names of the accounts that the command names, where the platform sends them along. */
  names?: Record<string, string>;
  /** Their app's language, where the platform says. `locale` may be the community's. */
  ownLocale?: string;
  /** They pressed a button in a channel where they cannot use commands. */
  readOnly?: boolean;
  /** The caller's roles in `place`, where the platform sends them along. */
  roles?: string[];
  /** Set for a Telegram admin who posts as the chat. `account` is then the chat, and nobody's own. */
  anonymous?: boolean;
  /** Absent in a private chat. */
  place?: Place;
  may(permission: Permission): Promise<boolean>;
  /** A short-lived handle for a later private reply. */
  replyTo?: string;
}

export type Button =
  | { label: Message; action: string; style?: 'primary' | 'danger' }
  | { label: Message; url: string }
  /** Opens a box, or asks for a message, whose text goes to the bot's `typed`. */
  | { label: Message; ask: true };

export interface Reply {
  text: Message;
  buttons?: Button[];
  file?: { name: string; content: Buffer };
  /** Takes the place of the private message whose button was pressed. */
  replace?: boolean;
  /** The accounts that this message may notify. With none, it arrives without a sound. */
  ping?: string[];
  /** Names the message, so that where the platform allows it a retry cannot send it twice. */
  once?: string;
  /** The ids of another bot's commands that the text names, by name, to make them clickable. */
  commandIds?: Record<string, string>;
}

/** A file that someone attached. Nothing is downloaded until `read` is called. */
export interface Attachment {
  size: number;
  /** A picture, a video or a PDF: what an ID would be sent as. */
  isMedia: boolean;
  read(maxBytes: number): Promise<Buffer>;
}

export interface Option {
  name: string;
  type: 'text' | 'integer' | 'boolean' | 'account' | 'role' | 'channel' | 'file';
  description: TextKey & `${string}Option`;
  required?: boolean;
  choices?: readonly string[];
  /** Free text, which may hold what looks like `name=value`. */
  prose?: boolean;
  /** On Telegram it must be written `name=value`, so that adding it changes no older command. */
  named?: boolean;
  /** An integer's range, or the greatest length of a text. */
  min?: number;
  max?: number;
}

export interface Role {
  id: string;
  name: string;
  /** The caller could not give this role by hand. */
  aboveCaller: boolean;
}

export type Options = Record<string, string | number | boolean | Role | Attachment | undefined>;

export interface Command {
  /** `verify`, or with a subcommand `gate setup`. */
  name: string;
  description: TextKey & `${string}Command`;
  options?: Option[];
  /** A command that needs a permission runs only in a community. */
  needs?: Permission;
  /** The reply holds nothing personal, so a Telegram group may see it. */
  public?: boolean;
  run(call: Call, options: Options): Promise<Reply>;
}

/** A button's action is `<name>_<argument>`, within Telegram's 64 characters of `A-Za-z0-9_-`. */
export interface Action {
  needs?: Permission;
  /** A link may trigger it. Anyone can craft a link, so never set this where a press means consent. */
  linkable?: boolean;
  run(call: Call, argument: string): Promise<Reply>;
}

export interface ChatBot {
  commands: Command[];
  actions: Record<string, Action>;
  /** The language that an account last used or, failing that, the community's. */
  localeOf(account: string, ref?: string): Promise<string | undefined>;
  /** The opening of a private chat. */
  greet(call: Call): Promise<Reply>;
  /** Free text, in private. */
  typed(call: Call, text: string): Promise<Reply>;
  /** A file sent in private, outside any command. */
  sent(call: Call, file: Attachment): Promise<Reply>;
}

export interface Messenger {
  /**
   * False when they cannot be written to. Any other failure is thrown. `unasked` names the community for
   * which a message goes to someone who has not just asked for it: those are paced. Lanes take turns
   * at the bot's limit, and the default lane is that community.
   */
  tell(to: Actor & { replyTo?: string; unasked?: string; lane?: string }, reply: Reply): Promise<boolean>;
  /** The platform has stopped this bot from writing to anyone first. */
  isQuarantined?(): boolean;
}
