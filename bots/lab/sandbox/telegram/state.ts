import { randomBytes } from 'node:crypto';
import { Windows } from '../windows.js';
import type {
  Account,
  Bot,
  CallbackAnswer,
  Change,
  ChatView,
  Dialog,
  JoinRequest,
  StoredFile,
  Upload,
  User,
} from './model.js';

/** What becomes of an update or an ephemeral message on its way. */
export interface Mishaps {
  duplicate(): boolean;
  loseUpdate(type: string): boolean;
  loseEphemeral(): boolean;
}

/** What the API's methods and the driver share. */
export class State<Chat extends ChatView = ChatView> {
  now = (): Date => new Date();
  readonly accounts = new Map<number, Account>();
  readonly botsByToken = new Map<string, Bot>();
  /** By id, by former id and by lower-case `@username`. */
  readonly chats = new Map<number | string, Chat>();
  readonly files = new Map<string, StoredFile>();
  /** Presses that await their answer. `settle` is given nothing when there will be none. */
  readonly callbacks = new Map<string, { bot: Bot; settle(answer?: CallbackAnswer): void }>();
  readonly joinQueries = new Map<string, { bot: Bot; request: JoinRequest }>();
  readonly listeners = new Set<(change: Change) => void>();
  /** Handed out before any new id. */
  readonly reservedIds: number[] = [];
  readonly windows = new Windows();
  serial = 0;
  events = 0;
  // Past 32 bits, as real ids are.
  #lastId = 7_000_000_000;

  constructor(readonly mishaps: Mishaps) {}

  get seconds(): number {
    return Math.floor(this.now().getTime() / 1000);
  }

  nextId(): number {
    do this.#lastId += 1;
    while (this.accounts.has(this.#lastId));
    return this.reservedIds.shift() ?? this.#lastId;
  }

  emit(bot: Bot, kind: string, payload: object): void {
    this.events += 1;
    if (!this.mishaps.loseUpdate(kind)) bot.updates.push(kind, payload, this.mishaps.duplicate());
  }

  changed(change: Change): void {
    for (const listener of this.listeners) listener(change);
  }

  store({ name, data }: Upload, kind: StoredFile['kind']): StoredFile {
    const file = { id: randomBytes(18).toString('base64url'), kind, name, data };
    this.files.set(file.id, file);
    return file;
  }
}

export function dialogOf(user: User, bot: Bot): Dialog {
  const dialog: Dialog = user.dialogs.get(bot) ?? {
    type: 'private',
    id: user.id,
    user,
    bot,
    started: false,
    blocked: false,
    joinRequests: new Set(),
    messages: new Map(),
    lastMessageId: 0,
  };
  user.dialogs.set(bot, dialog);
  return dialog;
}
