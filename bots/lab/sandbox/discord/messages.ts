import { refuse } from './errors.js';
import type { AllowedMentions, MessageForm } from './message-rules.js';
import type { Account, Channel, Message, Upload, User } from './model.js';
import { allows, channelPermissions } from './permissions.js';
import { compareIds, type State } from './state.js';
import { isThread, noteActivity } from './threads.js';

export const MAX_FILE_BYTES = 10 * 1024 * 1024;

export interface Draft extends MessageForm {
  uploads?: Upload[];
}

interface Envelope {
  author: Account;
  channel: Channel;
  visibleTo?: User;
  loading?: boolean;
}

export function createMessage(state: State, envelope: Envelope, draft: Draft): Message {
  const { author, channel, visibleTo, loading = false } = envelope;
  const message: Message = {
    kind: 'message',
    id: state.nextId(),
    author,
    channel,
    visibleTo,
    createdAt: state.now(),
    editedAt: undefined,
    content: '',
    embeds: [],
    components: [],
    buttons: [],
    files: [],
    pings: [],
    loading,
    deleted: false,
  };
  if (!loading) write(state, message, draft);
  if (isThread(channel) && !visibleTo) noteActivity(state, channel);
  state.messages.set(message.id, message);
  state.timeline(visibleTo ?? (channel.kind === 'dm' ? channel.user : channel)).push(message);
  state.changed({ type: 'message', action: 'created', message });
  return message;
}

export function editMessage(state: State, message: Message, draft: Draft): Message {
  if (message.deleted) refuse('unknownMessage');
  const { channel, visibleTo } = message;
  if (isThread(channel) && !visibleTo && channel.guild.isArchived(channel)) refuse('threadArchived');
  write(state, message, draft);
  message.editedAt = state.now();
  state.changed({ type: 'message', action: 'edited', message });
  return message;
}

export function deleteMessage(state: State, message: Message): void {
  message.deleted = true;
  state.messages.delete(message.id);
  state.changed({ type: 'message', action: 'deleted', message });
}

export function canSee(user: User, { channel, visibleTo, deleted }: Message): boolean {
  return !deleted && (visibleTo ?? user) === user && allows(channelPermissions(channel, user), 'ViewChannel');
}

export function messagesFor(state: State, user: User): Message[] {
  const channels = [...state.guildsOf(user)].flatMap((guild) => [...guild.channels, ...guild.threads]);
  return [user, ...channels]
    .flatMap((audience) => state.timeline(audience))
    .filter((message) => canSee(user, message))
    .sort((a, b) => compareIds(a.id, b.id));
}

/** A field that is left out stays as it was, and null clears it. A refused draft changes nothing. */
function write(state: State, message: Message, draft: Draft): void {
  const { uploads = [], attachments } = draft;
  const content = draft.content === undefined ? message.content : (draft.content ?? '').trim();
  const embeds = draft.embeds === undefined ? message.embeds : (draft.embeds ?? []);
  const components = draft.components === undefined ? message.components : (draft.components ?? []);
  const kept = message.files.filter(
    (file) => attachments === undefined || attachments?.some(({ id }) => id === file.id),
  );
  const fileCount = kept.length + uploads.length;
  if (!content && embeds.length + components.length + fileCount === 0) refuse('emptyMessage');
  if (fileCount > 10) refuse('invalidBody', 'a message holds at most 10 files');
  if (uploads.some(({ data }) => Buffer.byteLength(data) > MAX_FILE_BYTES)) refuse('tooLarge');

  message.content = content;
  message.embeds = embeds;
  message.components = components;
  message.buttons = components
    .flatMap((row) => row.components)
    .map(({ label, emoji, custom_id, url, disabled }) => ({
      label: label ?? emoji?.name ?? '',
      ...(url === undefined ? { customId: custom_id } : { url }),
      ...(disabled && { disabled }),
    }));
  message.files = [...kept, ...uploads.map((upload) => state.attach(upload))];
  message.loading = false;
  if (draft.content !== undefined) message.pings = findPings(content, draft.allowed_mentions);
}

function findPings(content: string, allowed: AllowedMentions | null | undefined): string[] {
  const pings = new Set<string>();
  for (const [, sigil, id, crowd] of content.matchAll(/<@([!&]?)(\d+)>|@(everyone|here)/g)) {
    const target = id ?? crowd ?? '';
    const kind = crowd ? 'everyone' : sigil === '&' ? 'roles' : 'users';
    const listed = kind !== 'everyone' && allowed?.[kind]?.includes(target);
    if (!allowed || listed || allowed.parse?.includes(kind)) pings.add(target);
  }
  return [...pings];
}
