import { type AuditEntry, type Community, Prisma } from '../../runtime/generated/client.js';
import type { Tx } from '../context.js';
import type { AuditKind } from './entry.js';

export interface ReadEntry extends AuditEntry {
  /** Null once the member has been erased. */
  account: string | null;
  salt: string | null;
  /** The moderator, if one acted and has not been erased. */
  by: string | null;
  note: string | null;
}

const PAGE = 500;

/** A community's entries in order, a page at a time, so that memory stays constant. */
export async function* readEntries(
  db: Tx,
  community: Pick<Community, 'id'>,
  only: { kinds?: readonly AuditKind[]; member?: string; after?: number } = {},
): AsyncGenerator<ReadEntry> {
  const ofKinds = only.kinds ? Prisma.sql`AND kind = ANY (${only.kinds}::text[])` : Prisma.empty;
  // Fenced off, or the planner may walk the whole chain in order to find one member's few entries.
  const entries = only.member
    ? Prisma.sql`(SELECT * FROM consumer.audit_entries WHERE member = ${only.member} OFFSET 0) own`
    : Prisma.sql`consumer.audit_entries`;
  for (let after = only.after ?? -(2 ** 31); ; ) {
    const page = await db.$queryRaw<ReadEntry[]>`
      SELECT e.*, m.account, m.salt, b.account AS "by", n.text AS note
      FROM (
        SELECT * FROM ${entries}
        WHERE "communityId" = ${community.id}::uuid AND seq > ${after} ${ofKinds}
        ORDER BY seq LIMIT ${PAGE}
      ) e
      LEFT JOIN consumer.members m ON m.id = e.member
      LEFT JOIN consumer.members b ON b.id = e.details ->> 'by'
      LEFT JOIN consumer.audit_notes n ON n."communityId" = e."communityId" AND n.seq = e.seq
      ORDER BY e.seq`;
    yield* page;
    const last = page[PAGE - 1];
    if (!last) return;
    after = last.seq;
  }
}
