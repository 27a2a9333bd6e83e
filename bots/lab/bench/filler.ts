import type { Gate } from '../../runtime/generated/client.js';
import { PROVIDER } from '../sandbox/world.js';

/** SQL that fills every table that grows with a community. */
export function fillerSql(
  { id: gateId, communityId }: Pick<Gate, 'id' | 'communityId'>,
  members: number,
  entriesEach = 1,
): string[] {
  const id = (salt: string): string => `md5('${salt}' || n)::uuid`;
  const [later, account, member] = ["now() + interval '300 days'", "'discord:' || n + 100", "'m' || n"];
  const tables = {
    'consumer.members (id, salt, "communityId", account, locale, "seenAt", "pruneAt")': `${member}, '', '${communityId}', ${account}, 'en', now(), NULL`,
    'consumer.seats (id, "gateId", "memberId", "admittedAt", "admittedUntil", "minAge", assurance, provider, basis, "dueAt", phase, kept, pressed, state)': `${id('s')}, '${gateId}', ${member}, now(), ${later}, 18, 'reviewed', '${PROVIDER}', ${id('r')}, ${later}, 'in', true, true, '{"phase": {"is": "in"}}'`,
    'consumer.requests (id, "seatId", provider, token, "expiresAt")': `${id('r')}, ${id('s')}, '', '', ${later}`,
    'consumer.audit_entries ("communityId", seq, at, kind, member, details, previous, hash, signature)': `'${communityId}', -n, now(), 'admitted', ${member}, '{}', '', '', ''`,
    'consumer.erasures (marker, at)': 'n, now()',
    'provider.people (id)': id('p'),
    'provider.accounts (id, "personId", platform)': `${account}, ${id('p')}, 'discord'`,
    'provider.evidence (id, "personId", account, source, sealed, "createdAt")': `${id('e')}, ${id('p')}, ${account}, 'roster', '', now()`,
    'provider.requests (id, consumer, account, community, "minAge", token, state, "cardAt", "createdAt", "expiresAt", "keepUntil")': `${id('r')}, '', ${account}, '', 18, '', 'shared', now(), now(), now(), ${later}`,
    'provider.reviews (id, reviewer, account, "createdAt")': `${id('v')}, 'discord:' || n % 500, ${account}, now()`,
    'provider.cautions (id, marker, source, assurance, "createdAt")': `${id('c')}, n, 'roster', 'reviewed', now()`,
    'provider.markers (id, "expiresAt")': `n, ${later}`,
    'provider.counters (id, count, "expiresAt")': `n, 1, ${later}`,
    'provider.asked_ages (id, ages, "expiresAt")': `n, '{}', ${later}`,
  };
  return Object.entries(tables).map(
    ([table, values]) =>
      `INSERT INTO ${table} SELECT ${values} FROM generate_series(1, ${members * (table.includes('audit') ? entriesEach : 1)}) n`,
  );
}
