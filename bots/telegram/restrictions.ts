import type { ChatMember, ChatMemberRestricted, ChatPermissions } from 'grammy/types';
import { z } from 'zod';
import type { Visitor } from '../consumer/platform.js';

/** Our mute, and the moderators' restrictions that it must not undo. */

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

/** Telegram reads an end under 30 s away as "forever". */
const SHORTEST_RESTRICTION_SECONDS = 35;

export function looksLikeOurMute(member: ChatMember): boolean {
  return member.status === 'restricted' && !member.can_send_messages && !member.until_date;
}

/** A moderator's restriction, in a form that can be stored and put back. */
const restrictionSchema = z.object({ allowed: z.array(z.string()), until: z.int() });
export type Restriction = z.infer<typeof restrictionSchema>;

const UNRESTRICTED: Restriction = { allowed: [...PERMISSIONS], until: 0 };

export function restrictionOf(member: ChatMemberRestricted): Restriction {
  return { allowed: PERMISSIONS.filter((name) => member[name]), until: member.until_date };
}

/** What a moderator last imposed: the present restriction, unless that is our own mute. */
export function moderatorsRestriction(
  member: ChatMember,
  { muted, restriction }: Visitor,
): Restriction | undefined {
  if (muted && looksLikeOurMute(member)) return readRestriction(restriction);
  return member.status === 'restricted' ? restrictionOf(member) : undefined;
}

export function readRestriction(stored: string | null): Restriction | undefined {
  return stored ? restrictionSchema.parse(JSON.parse(stored)) : undefined;
}

/** With no restriction, or one that has run out, this lifts everything. */
export function permissionsFor(
  restriction: Restriction | undefined,
  now: Date,
): { permissions: ChatPermissions; until_date?: number } {
  const seconds = Math.ceil(now.getTime() / 1000);
  const { allowed, until } =
    restriction && (restriction.until === 0 || restriction.until > seconds) ? restriction : UNRESTRICTED;
  return {
    permissions: Object.fromEntries(PERMISSIONS.map((name) => [name, allowed.includes(name)])),
    until_date: until ? Math.max(until, seconds + SHORTEST_RESTRICTION_SECONDS) : undefined,
  };
}
