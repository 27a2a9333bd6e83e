import type { Command } from './command-rules.js';
import type { ActionRow, Embed } from './message-rules.js';

export interface User {
  readonly kind: 'user';
  readonly id: string;
  name: string;
  locale: string;
  dmsOpen: boolean;
}

export interface Bot {
  readonly kind: 'bot';
  /** Also the id of its application. */
  readonly id: string;
  readonly name: string;
  readonly token: string;
  /** Whether the privileged intent is switched on in the developer portal. */
  membersIntent: boolean;
  /** Discord has stopped it from opening DMs. */
  quarantined: boolean;
  /** Discord refuses to open its DMs until this is unset: with 40003, or with a 429 of many minutes. */
  dmRefusal: 'tooFast' | 'longLimit' | undefined;
  /** Whether its owner's account has two-factor authentication. */
  ownerHasTwoFactor: boolean;
  /** Overrides of its application's settings, by their names in the API. */
  application: Record<string, unknown>;
  loginsLeft: number;
  commands: (Command & { id: string })[];
}

export type Account = User | Bot;

export interface Role {
  readonly kind: 'role';
  readonly id: string;
  name: string;
  position: number;
  permissions: bigint;
  managed: boolean;
  readonly botId?: string;
}

export interface Member {
  readonly account: Account;
  readonly roles: Set<Role>;
  readonly joinedAt: string;
  pending: boolean;
}

/** What can be read of a server. `guild.ts` has the ways to change it. */
export interface GuildView {
  readonly id: string;
  readonly name: string;
  readonly owner: User;
  readonly everyone: Role;
  readonly locale: string;
  readonly requiresTwoFactor: boolean;
  readonly channels: readonly GuildChannel[];
  readonly threads: readonly Thread[];
  readonly roles: ReadonlyMap<string, Role>;
  readonly onboardingRoles: ReadonlySet<Role>;
  readonly members: ReadonlyMap<string, Member>;
  isMember(account: Account): boolean;
  isArchived(thread: Thread): boolean;
}

export interface GuildChannel {
  readonly kind: 'channel';
  readonly id: string;
  readonly name: string;
  readonly guild: GuildView;
  /** By the id of an account or a role. */
  readonly overwrites: Map<string, { forRole: boolean; allow: bigint; deny: bigint }>;
}

/** A public thread. Its `overwrites` are its parent's. */
export interface Thread extends GuildChannel {
  readonly parent: GuildChannel;
  /** How long it stays open with no post. */
  readonly idleMinutes: 60 | 1440 | 4320 | 10080;
  /** By the sandbox's clock. Once that has passed, it is archived. */
  archivesAt: Date;
}

export interface DmChannel {
  readonly kind: 'dm';
  readonly id: string;
  readonly user: User;
  readonly bot: Bot;
}

export type Channel = GuildChannel | DmChannel;

export interface Upload {
  name: string;
  data: string | Uint8Array;
  contentType?: string;
}

export interface Attachment {
  readonly id: string;
  readonly name: string;
  readonly data: Buffer;
  readonly contentType: string;
  readonly url: string;
}

export interface Button {
  label: string;
  customId?: string;
  url?: string;
  disabled?: boolean;
}

/** Edits change this object in place, as they change what a person sees. */
export interface Message {
  readonly kind: 'message';
  readonly id: string;
  readonly author: Account;
  readonly channel: Channel;
  /** Set on an ephemeral message. */
  readonly visibleTo: User | undefined;
  /** By the sandbox's clock, as is `editedAt`. */
  readonly createdAt: Date;
  editedAt: Date | undefined;
  content: string;
  embeds: Embed[];
  components: ActionRow[];
  buttons: Button[];
  files: Attachment[];
  /** What `allowed_mentions` lets through: user ids, role ids, `everyone` and `here`. */
  pings: string[];
  /** Shown as "thinking" until the bot follows up on a deferred reply. */
  loading: boolean;
  deleted: boolean;
}

interface ModalInput {
  customId: string;
  label: string;
  placeholder: string | undefined;
  required: boolean;
  minLength: number;
  maxLength: number;
  /** Inputs come back in the kind of container that they were sent in. */
  container: 'row' | 'label';
}

export interface Modal {
  readonly kind: 'modal';
  readonly bot: Bot;
  readonly user: User;
  readonly channel: Channel;
  /** The message whose button opened it. */
  readonly source: Message | undefined;
  readonly customId: string;
  readonly title: string;
  readonly inputs: ModalInput[];
}

export type Reply = Message | Modal;

export type Change = {
  /** The bot whose API call caused it. */
  by?: Bot;
} & (
  | { type: 'message'; action: 'created' | 'edited' | 'deleted'; message: Message }
  | { type: 'role'; action: 'given' | 'taken'; guild: GuildView; user: Account; role: Role }
  | { type: 'member'; action: 'joined' | 'left'; guild: GuildView; user: Account }
);

export interface ApiRequest {
  method: string;
  /** Decoded, and without the `/api/v10` prefix. */
  path: string;
  query: Record<string, string>;
  /** The JSON body, or the `payload_json` part of a multipart one. */
  body: unknown;
  /** Whose token was sent. Interaction responses carry none. */
  bot: Bot | undefined;
  /** Arrival, in milliseconds since the epoch. */
  at: number;
}

export interface RecordedRequest extends ApiRequest {
  status: number;
  /** Discord's error code, if the request was refused. */
  code: number | undefined;
}

export interface Fault {
  status: number;
  /** Seconds, for a 429. */
  retryAfter?: number;
  code?: number;
  /** The call takes effect all the same. */
  afterWorking?: boolean;
}
