import {
  type APIGuild,
  type APIGuildMember,
  type APIOverwrite,
  type APIRole,
  PermissionFlagsBits,
  PermissionsBitField,
} from 'discord.js';

/** What a member may do, worked out as Discord does. */

export type Ranked = Pick<APIRole, 'id' | 'position'>;

/** Of two roles in the same position, the older ranks higher. */
export function isAbove(a: Ranked, b: Ranked): boolean {
  return a.position === b.position ? BigInt(a.id) < BigInt(b.id) : a.position > b.position;
}

export function rolesOf(guild: APIGuild, member: APIGuildMember): APIRole[] {
  return guild.roles.filter(({ id }) => id === guild.id || member.roles.includes(id));
}

/** Overwrites apply in turn: everyone's, then those of their roles together, then their own. */
export function rightsOf(
  guild: APIGuild,
  member: APIGuildMember,
  overwrites: APIOverwrite[] = [],
): PermissionsBitField {
  const rights = new PermissionsBitField(
    rolesOf(guild, member).map(({ permissions }) => BigInt(permissions)),
  );
  if (rights.has(PermissionFlagsBits.Administrator)) return rights;
  for (const ids of [[guild.id], member.roles, [member.user.id]]) {
    const theirs = overwrites.filter(({ id }) => ids.includes(id));
    rights.remove(theirs.map(({ deny }) => BigInt(deny))).add(theirs.map(({ allow }) => BigInt(allow)));
  }
  return rights;
}
