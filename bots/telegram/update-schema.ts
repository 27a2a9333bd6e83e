import { z } from 'zod';

/** The parts of an update that we read. Parsing drops the rest, so it is never stored. */

const user = z.object({
  id: z.int(),
  is_bot: z.boolean().default(false),
  first_name: z.string().default(''),
  language_code: z.string().optional(),
});
const chat = z.object({ id: z.int(), type: z.string().default('private'), title: z.string().optional() });
const member = z.looseObject({
  status: z.string(),
  user,
  is_member: z.boolean().optional(),
  until_date: z.int().optional(),
});
const memberChange = z.object({
  chat,
  from: user,
  date: z.int(),
  old_chat_member: member,
  new_chat_member: member,
  via_join_request: z.boolean().optional(),
  invite_link: z.object({ creates_join_request: z.boolean().default(false) }).optional(),
});
const file = z.object({
  file_id: z.string(),
  file_size: z.int().default(0),
  file_name: z.string().optional(),
  mime_type: z.string().optional(),
});

const message = z.object({
  message_id: z.int().optional(),
  // Only that it is a forward, and not whose.
  forward_origin: z.object({}).optional(),
  chat_shared: z.object({ request_id: z.int(), chat_id: z.int() }).optional(),
  chat,
  from: user.optional(),
  sender_chat: chat.optional(),
  is_automatic_forward: z.boolean().optional(),
  author_signature: z.string().optional(),
  message_thread_id: z.int().optional(),
  is_topic_message: z.boolean().optional(),
  text: z.string().optional(),
  caption: z.string().optional(),
  entities: z
    .array(z.object({ type: z.string(), offset: z.int(), length: z.int(), user: user.optional() }))
    .optional(),
  document: file.optional(),
  photo: z.array(file).optional(),
  video: file.optional(),
  reply_to_message: z
    .object({ message_id: z.int(), from: user.optional(), sender_chat: chat.optional() })
    .optional(),
  date: z.int().optional(),
  new_chat_members: z.array(user).optional(),
  left_chat_member: user.optional(),
  migrate_to_chat_id: z.int().optional(),
  migrate_from_chat_id: z.int().optional(),
});

const press = z.object({
  id: z.coerce.string(),
  from: user,
  data: z.string().default(''),
  message: message.pick({
    message_id: true,
    chat: true,
    message_thread_id: true,
    is_topic_message: true,
    text: true,
    entities: true,
  }),
});

export const updateSchema = z.object({
  update_id: z.int(),
  message: message.optional(),
  channel_post: message.optional(),
  callback_query: press.optional(),
  chat_member: memberChange.optional(),
  my_chat_member: memberChange.optional(),
  chat_join_request: z
    .object({ chat, from: user, user_chat_id: z.int(), date: z.int(), query_id: z.string().optional() })
    .optional(),
});

export type Update = z.infer<typeof updateSchema>;
export type IncomingMessage = z.infer<typeof message>;
export type Press = z.infer<typeof press>;
export type MemberChange = z.infer<typeof memberChange>;
export type Chat = z.infer<typeof chat>;
export type User = z.infer<typeof user>;

export function isInChat({ status, is_member }: { status: string; is_member?: boolean }): boolean {
  return status === 'restricted' ? is_member === true : status !== 'left' && status !== 'kicked';
}

export function isAdmin({ status }: { status: string }): boolean {
  return status === 'creator' || status === 'administrator';
}

/** Something that a person wrote in a supergroup. */
export function isWriting(message: IncomingMessage | undefined): boolean {
  if (message?.chat.type !== 'supergroup' || message.from?.is_bot !== false || message.sender_chat)
    return false;
  return !message.new_chat_members && !message.left_chat_member && !message.migrate_from_chat_id;
}

/** An anonymous admin writes as the chat itself. Anyone can write as a channel of their own. */
export function isAsChannel(message: IncomingMessage): message is IncomingMessage & { sender_chat: Chat } {
  return message.sender_chat !== undefined && message.sender_chat.id !== message.chat.id;
}

/** A message in a thread, which under a channel's post can come from someone who never joined. */
export function isComment(message: IncomingMessage | undefined): boolean {
  return (
    message?.chat.type === 'supergroup' &&
    message.message_thread_id !== undefined &&
    !message.is_topic_message
  );
}
