import { PERMISSIONS, type Permission } from './standing.js';

const MEDIA: readonly Permission[] = PERMISSIONS.slice(1, PERMISSIONS.indexOf('can_send_polls'));

/** An omitted permission is false, except these newer ones, which follow an older one. */
const FOLLOWS: Partial<Record<Permission, Permission>> = {
  can_react_to_messages: 'can_send_messages',
  can_edit_tag: 'can_pin_messages',
  can_manage_topics: 'can_pin_messages',
};

/** What is stored for a `ChatPermissions`, as `get_chat_permissions` in Telegram's Bot API server reads it. */
export function granted(given: Record<string, boolean>, independent: boolean): Permission[] {
  const allMedia = given.can_send_media_messages && !MEDIA.some((name) => name in given);
  const implied: Permission[] = allMedia ? [...MEDIA] : [];
  if (!independent && (allMedia || given.can_send_polls)) implied.push('can_send_messages');
  if (!independent && (given.can_send_other_messages || given.can_add_web_page_previews))
    implied.push('can_send_messages', ...MEDIA);
  return PERMISSIONS.filter(
    (name) => implied.includes(name) || (given[name] ?? given[FOLLOWS[name] ?? name]),
  );
}
