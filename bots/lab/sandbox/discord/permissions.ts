import type { Account, Channel, GuildView, Role } from './model.js';

const BITS = {
  KickMembers: 1n << 1n,
  BanMembers: 1n << 2n,
  Administrator: 1n << 3n,
  ManageChannels: 1n << 4n,
  ManageGuild: 1n << 5n,
  ViewAuditLog: 1n << 7n,
  ViewChannel: 1n << 10n,
  SendMessages: 1n << 11n,
  ManageMessages: 1n << 13n,
  EmbedLinks: 1n << 14n,
  AttachFiles: 1n << 15n,
  ReadMessageHistory: 1n << 16n,
  MentionEveryone: 1n << 17n,
  ManageRoles: 1n << 28n,
  UseApplicationCommands: 1n << 31n,
  SendMessagesInThreads: 1n << 38n,
  ModerateMembers: 1n << 40n,
} as const;

export type Permission = keyof typeof BITS;
export type Permissions = readonly Permission[] | bigint;

const ALL = (1n << 53n) - 1n;

export const EVERYDAY_PERMISSIONS = toBits([
  'ViewChannel',
  'SendMessages',
  'SendMessagesInThreads',
  'EmbedLinks',
  'AttachFiles',
  'ReadMessageHistory',
  'UseApplicationCommands',
]);

export function toBits(permissions: Permissions): bigint {
  if (typeof permissions === 'bigint') return permissions;
  return permissions.reduce((bits, name) => bits | BITS[name], 0n);
}

export function allows(bits: bigint, permission: Permission): boolean {
  return (bits & BITS[permission]) !== 0n;
}

export function guildPermissions(guild: GuildView, account: Account): bigint {
  const member = guild.members.get(account.id);
  if (!member) return 0n;
  const bits = [...member.roles].reduce((sum, role) => sum | role.permissions, guild.everyone.permissions);
  return account === guild.owner || allows(bits, 'Administrator') ? ALL : bits;
}

export function channelPermissions(channel: Channel, account: Account): bigint {
  if (channel.kind === 'dm') {
    return account === channel.user || account === channel.bot ? EVERYDAY_PERMISSIONS : 0n;
  }
  const bits = guildPermissions(channel.guild, account);
  const member = channel.guild.members.get(account.id);
  if (!member || allows(bits, 'Administrator')) return bits;
  // Everyone's overwrite, then those of all their roles together, then their own.
  return [[channel.guild.everyone], [...member.roles], [account]].reduce((before, targets) => {
    const sum = (kind: 'allow' | 'deny'): bigint =>
      targets.reduce((all, { id }) => all | (channel.overwrites.get(id)?.[kind] ?? 0n), 0n);
    return (before & ~sum('deny')) | sum('allow');
  }, bits);
}

/** In a thread, Send Messages counts for nothing: it has a permission of its own. */
export function mayWrite(channel: Channel, account: Account): boolean {
  const bits = channelPermissions(channel, account);
  return (
    allows(bits, 'ViewChannel') &&
    allows(bits, 'parent' in channel ? 'SendMessagesInThreads' : 'SendMessages')
  );
}

export function highestRole(guild: GuildView, account: Account): Role {
  const roles = [...(guild.members.get(account.id)?.roles ?? [])];
  return roles.reduce((highest, role) => (outranks(role, highest) ? role : highest), guild.everyone);
}

/** Of two roles in the same position, the older ranks higher. */
export function outranks(a: Role, b: Role): boolean {
  return a.position === b.position ? BigInt(a.id) < BigInt(b.id) : a.position > b.position;
}
