export const PERMISSIONS = [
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

export const RIGHTS = [
  'can_delete_messages',
  'can_manage_video_chats',
  'can_restrict_members',
  'can_promote_members',
  'can_change_info',
  'can_invite_users',
  'can_post_stories',
  'can_edit_stories',
  'can_delete_stories',
  'can_post_messages',
  'can_edit_messages',
  'can_pin_messages',
  'can_manage_topics',
] as const;

export type Permission = (typeof PERMISSIONS)[number];
export type Right = (typeof RIGHTS)[number];

/** An account's place in a chat. `until` is in Unix seconds, and 0 means forever. */
export type Standing =
  | { status: 'creator'; anonymous: boolean; title?: string }
  | { status: 'administrator'; anonymous: boolean; title?: string; rights: readonly Right[] }
  | { status: 'member' }
  | {
      status: 'restricted';
      isMember: boolean;
      permissions: readonly Permission[];
      until: number;
      tag?: string;
    }
  | { status: 'left' }
  | { status: 'kicked'; until: number };

export const isAdmin = (standing: Standing): standing is Extract<Standing, { anonymous: boolean }> =>
  standing.status === 'creator' || standing.status === 'administrator';

export const isPresent = (standing: Standing): boolean =>
  standing.status === 'restricted' ? standing.isMember : standing.status === 'member' || isAdmin(standing);

export const hasRight = (standing: Standing, right: Right): boolean =>
  standing.status === 'creator' || (standing.status === 'administrator' && standing.rights.includes(right));

/** What is left once a restriction or a ban is gone. */
export const lifted = (standing: Standing): Standing => ({ status: isPresent(standing) ? 'member' : 'left' });

/** A restriction outlives leaving and rejoining. */
export const withPresence = (standing: Standing, present: boolean): Standing =>
  standing.status === 'restricted'
    ? { ...standing, isMember: present }
    : { status: present ? 'member' : 'left' };

/** A date under 30 seconds or over 366 days away means forever. */
export function effectiveUntil(until: number | undefined, now: number): number {
  return until === undefined || until - now < 30 || until - now > 366 * 86_400 ? 0 : until;
}
