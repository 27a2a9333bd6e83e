import { z } from 'zod';
import { chatId, findPlace, integer, type Method, method } from './access.js';
import { badRequest } from './errors.js';
import { filePayload, userPayload } from './payloads.js';

const LOOPBACK = ['127.0.0.1', 'localhost', '[::1]'];
const MAX_DOWNLOAD = 20 * 1024 * 1024;

const allowed_updates = z.array(z.string()).optional();
const drop_pending_updates = z.boolean().optional();

const scope = z.discriminatedUnion('type', [
  z.object({ type: z.enum(['default', 'all_private_chats', 'all_group_chats', 'all_chat_administrators']) }),
  z.object({ type: z.enum(['chat', 'chat_administrators']), chat_id: chatId }),
  z.object({ type: z.literal('chat_member'), chat_id: chatId, user_id: integer }),
]);

const command = z.object({
  command: z.string().regex(/^[a-z0-9_]{1,32}$/, 'BOT_COMMAND_INVALID'),
  description: z.string().trim().min(1, 'must be non-empty').max(256, 'BOT_COMMAND_DESCRIPTION_INVALID'),
});

const menu = {
  scope: scope.default({ type: 'default' }),
  language_code: z
    .string()
    .regex(/^([a-z]{2})?$/, 'invalid language code specified')
    .optional(),
};

function menuName(
  call: Parameters<Method>[0],
  { scope, language_code }: z.infer<z.ZodObject<typeof menu>>,
): string {
  const chat = 'chat_id' in scope ? `:${findPlace(call, scope.chat_id).id}` : '';
  const user = 'user_id' in scope ? `:${scope.user_id}` : '';
  return `${scope.type}${chat}${user}${language_code ? `/${language_code}` : ''}`;
}

export const botMethods: Record<string, Method> = {
  getMe: ({ bot }) => ({
    ...userPayload(bot),
    can_join_groups: true,
    can_read_all_group_messages: false,
    supports_inline_queries: false,
  }),

  getUpdates: method(
    { offset: integer.default(0), limit: integer.default(100), timeout: integer.default(0), allowed_updates },
    ({ bot: { updates }, hungUp }, { offset, limit, timeout, allowed_updates }) => {
      if (allowed_updates && !updates.webhookUrl) updates.allowed = allowed_updates;
      return updates.poll(offset, Math.min(Math.max(limit, 1), 100), Math.min(timeout, 50), hungUp);
    },
  ),

  setWebhook: method(
    {
      url: z.string(),
      secret_token: z
        .string()
        .regex(/^[\w-]{1,256}$/, 'contains unallowed characters')
        .optional(),
      max_connections: integer.default(40),
      allowed_updates,
      drop_pending_updates,
    },
    ({ bot: { updates } }, { url, secret_token, max_connections, allowed_updates, drop_pending_updates }) => {
      if (url && !(/^https?:/.test(url) && URL.canParse(url) && LOOPBACK.includes(new URL(url).hostname)))
        badRequest('bad webhook: the sandbox delivers only to loopback');
      if (allowed_updates) updates.allowed = allowed_updates;
      if (drop_pending_updates) updates.drop();
      const connections = Math.min(Math.max(max_connections, 1), 100);
      if (url) updates.setWebhook({ url, secret: secret_token, connections });
      else updates.deleteWebhook();
      return true;
    },
  ),

  deleteWebhook: method({ drop_pending_updates }, ({ bot: { updates } }, { drop_pending_updates }) => {
    updates.deleteWebhook();
    if (drop_pending_updates) updates.drop();
    return true;
  }),

  getWebhookInfo: ({ bot: { updates } }) => ({
    url: updates.webhookUrl ?? '',
    has_custom_certificate: false,
    pending_update_count: updates.size,
    ...updates.lastError,
    allowed_updates: updates.allowed.length ? updates.allowed : undefined,
  }),

  getMyCommands: method(menu, (call, where) => call.bot.commands.get(menuName(call, where)) ?? []),

  setMyCommands: method(
    { commands: z.array(command).max(100, 'BOT_COMMANDS_TOO_MUCH'), ...menu },
    (call, { commands, ...where }) => {
      call.bot.commands.set(menuName(call, where), commands);
      return true;
    },
  ),

  getFile: method({ file_id: z.string() }, ({ state }, { file_id }) => {
    const file = state.files.get(file_id) ?? badRequest('invalid file_id');
    if (file.data.length > MAX_DOWNLOAD) badRequest('file is too big');
    return { ...filePayload(file), file_path: `${file.kind}s/${file.id}` };
  }),
};
