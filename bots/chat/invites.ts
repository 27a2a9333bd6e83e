import type { Party } from '../../protocol/txt-record.js';

/** Links that add or open a bot, asking for no more than it needs. */

const AUTHORIZE = 'https://discord.com/oauth2/authorize';
// View Channels, Send Messages and Manage Roles. The provider only has to be present, so that it can DM.
const DISCORD_PERMISSIONS: Record<Party, number> = { consumer: 2 ** 10 + 2 ** 11 + 2 ** 28, provider: 0 };

export function discordInvite(applicationId: string, side: Party): string {
  return `${AUTHORIZE}?client_id=${applicationId}&scope=bot+applications.commands&permissions=${DISCORD_PERMISSIONS[side]}`;
}

/** Installs the commands for one person, wherever they are. */
export function discordInstall(applicationId: string): string {
  return `${AUTHORIZE}?client_id=${applicationId}&integration_type=1&scope=applications.commands`;
}

export function discordProfile(userId: string): string {
  return `https://discord.com/users/${userId}`;
}

/** The provider joins no group. */
export function telegramInvite(username: string, side: Party): string {
  return `https://t.me/${username}${side === 'consumer' ? '?startgroup&admin=invite_users+restrict_members+delete_messages' : ''}`;
}

export function startLink(username: string, payload: string): string {
  return `https://t.me/${username}?start=${payload}`;
}
