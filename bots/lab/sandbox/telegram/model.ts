import type { Standing } from './standing.js';
import type { UpdateQueue } from './updates.js';

export interface User {
  kind: 'user';
  id: number;
  name: string;
  languageCode: string;
  /** Why nobody can approve their join requests. A deactivated account also takes no messages. */
  unapprovable?: 'tooManyChats' | 'deactivated' | undefined;
  /** Their private chat with each bot. */
  dialogs: Map<Bot, Dialog>;
  /** Every chat that they are in or once were. */
  chats: Set<ChatView>;
}

export interface Bot {
  kind: 'bot';
  id: number;
  name: string;
  username: string;
  token: string;
  /** Menus by scope and language, such as `default`, `all_private_chats/es` or `chat:-100123`. */
  commands: Map<string, { command: string; description: string }[]>;
  updates: UpdateQueue;
}

export type Account = User | Bot;

export interface Dialog {
  type: 'private';
  id: number;
  user: User;
  bot: Bot;
  started: boolean;
  blocked: boolean;
  /** Open requests that this bot was told of, which let it write first. */
  joinRequests: Set<JoinRequest>;
  messages: Map<number, Message>;
  lastMessageId: number;
}

export type ChatType = 'group' | 'supergroup' | 'channel';

/** What can be read of a group or a channel. `chat.ts` has the ways to change it. */
export interface ChatView {
  readonly id: number;
  readonly type: ChatType;
  readonly title: string;
  readonly username: string | undefined;
  readonly forum: boolean;
  readonly ephemeral: Set<Message>;
  readonly standings: ReadonlyMap<Account, Standing>;
  readonly linked: ChatView | undefined;
  readonly inviteLinks: InviteLink[];
  readonly joinRequests: Map<User, JoinRequest>;
  readonly bots: Set<Bot>;
  readonly messages: Map<number, Message>;
  readonly beforeUpgrade: Set<Message>;
  lastMessageId: number;
  standingOf(account: Account): Standing;
  isMember(account: Account): boolean;
}

export type Place = ChatView | Dialog;

export interface InviteLink {
  url: string;
  creator: Account;
  name?: string;
  createsJoinRequest: boolean;
  revoked?: boolean;
}

export interface JoinRequest {
  chat: ChatView;
  user: User;
  date: number;
  link?: InviteLink;
  contactedBy?: Bot;
}

export interface Upload {
  name: string;
  data: Buffer;
}

export interface StoredFile extends Upload {
  id: string;
  kind: 'document' | 'photo';
}

export interface Entity {
  type: string;
  offset: number;
  length: number;
  url?: string;
}

export interface Button {
  text: string;
  url?: string;
  callback_data?: string;
}

export interface Message {
  /** Unique only within its chat. */
  id: number;
  /** Unique in the sandbox, in order of sending. */
  serial: number;
  chat: Place;
  /** The chat's id at the time, which an upgrade leaves behind. */
  chatId: number;
  author: Account;
  /** Shown in place of the author. */
  senderChat?: ChatView;
  date: number;
  /** The text, or a file's caption. */
  text: string;
  entities: Entity[];
  keyboard: Button[][];
  forceReply?: boolean;
  /** The buttons of a reply keyboard that ask for a chat. */
  pickers?: { text: string; request_chat: { request_id: number; chat_is_channel: boolean } }[];
  /** Set on an ephemeral message, whose id bots see as 0. */
  visibleTo?: User;
  silent?: boolean;
  /** More fields of its payload, such as where it was forwarded from. */
  extra?: object;
  file?: StoredFile;
  replyTo?: Message;
  /** What bots sent in reply to it. */
  replies: Message[];
  topic?: number;
  /** The fields of a service message. */
  service?: object;
  editDate?: number;
  /** The sandbox's serial when it was sent or last edited. */
  revision: number;
}

export interface CallbackAnswer {
  text?: string;
  alert: boolean;
  url?: string;
}

export type Change =
  | { type: 'message' | 'edit' | 'delete'; message: Message }
  // A bot's kick is two of these, a second apart: a ban for a minute, and then `left`.
  | { type: 'member'; chat: ChatView; account: Account; standing: Standing; before: Standing; by: Account }
  | { type: 'joinRequest'; chat: ChatView; user: User; open: boolean };

export interface ApiRequest {
  /** Missing when the token is wrong. */
  bot: Bot | undefined;
  method: string;
  params: Record<string, unknown>;
}

export interface RecordedRequest extends ApiRequest {
  status: number;
}

export interface Fault {
  status: number;
  /** In seconds, for a 429. */
  retryAfter?: number;
  description?: string;
  /** The call takes effect all the same. */
  afterWorking?: boolean;
}
