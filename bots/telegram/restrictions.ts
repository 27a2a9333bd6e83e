import type { ChatPermissions } from 'grammy/types';
import type { Sanction } from '../consumer/seats/rules/state.js';

/** A member's ban or restriction, in the rules' terms and back. */

// Omitted permissions count as false, and a restriction is lifted only when all of them are true.
const PERMISSIONS = [
  'can_send_messages',
  'can_send_audios',
  'can_send_documents',
  'can_send_photos',
  'can_send_videos',
  'can_send_video_notes',
  'can_send_voice_notes',
  'can_send_polls',
  'can_send_other_messages',
  'can_add_web_page_previews',
  'can_react_to_messages',
  'can_edit_tag',
  'can_change_info',
  'can_invite_users',
  'can_pin_messages',
  'can_manage_topics',
] as const;

type Standing = { status: string; until_date?: number } & {
  [name in (typeof PERMISSIONS)[number]]?: unknown;
};

export function sanctionOf(member: Standing): Sanction | null {
  const until = member.until_date ?? 0;
  if (member.status === 'kicked') return { is: 'banned', until };
  if (member.status !== 'restricted') return null;
  return { is: 'restricted', until, allowed: PERMISSIONS.filter((name) => member[name]) };
}

/** By default, this lifts everything. */
export function permissionsFor(allowed: readonly string[] = PERMISSIONS): ChatPermissions {
  return Object.fromEntries(PERMISSIONS.map((name) => [name, allowed.includes(name)]));
}
