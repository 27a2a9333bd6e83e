import type { Consumer, Tx } from '../context.js';
import { type AuditKind, type Details, sealEntry } from './entry.js';

interface AuditEvent {
  kind: AuditKind;
  member?: string;
  details: Details;
  /** A moderator's own words about the member. */
  note?: string;
}

/** One transaction on a community. What it records commits with it, or not at all. */
export interface Change {
  tx: Tx;
  communityId: string;
  now: Date;
  record(event: AuditEvent): void;
}

interface Head {
  auditSeq: number;
  auditHash: string;
}

async function append(
  consumer: Consumer,
  { tx, communityId, now }: Change,
  head: Head,
  events: AuditEvent[],
): Promise<void> {
  let { auditSeq, auditHash } = head;
  const entries = events.map(({ kind, member = null, details }) => {
    auditSeq += 1;
    const entry = sealEntry(
      { communityId, seq: auditSeq, at: now, kind, member, details, previous: auditHash },
      consumer.key,
    );
    auditHash = entry.hash;
    return entry;
  });
  await tx.$executeRaw`
    WITH head AS (
      UPDATE consumer.communities SET "auditSeq" = ${auditSeq}, "auditHash" = ${auditHash} WHERE id = ${communityId}::uuid)
    INSERT INTO consumer.audit_entries
    SELECT * FROM jsonb_populate_recordset(NULL::consumer.audit_entries, ${JSON.stringify(entries)}::jsonb)`;
  for (const [index, { member, note }] of events.entries()) {
    const seq = head.auditSeq + index + 1;
    if (note && member)
      await tx.auditNote.create({ data: { communityId, seq, memberId: member, text: note } });
  }
}

/**
 * Runs `work` under the community's lock. The lock puts the audit in order, and also settles races
 * between a verdict, a revocation, a withdrawal and a change of terms.
 */
export function changeCommunity<T>(
  consumer: Consumer,
  communityId: string,
  work: (change: Change) => Promise<T>,
): Promise<T> {
  return consumer.db.$transaction(async (tx) => {
    const [head] = await tx.$queryRaw<Head[]>`
      SELECT "auditSeq", "auditHash" FROM consumer.communities
      WHERE id = ${communityId}::uuid FOR NO KEY UPDATE`;
    if (!head) throw new Error('The community is gone.');
    const events: AuditEvent[] = [];
    const change: Change = { tx, communityId, now: consumer.now(), record: (event) => events.push(event) };
    const result = await work(change);
    if (events.length > 0) await append(consumer, change, head, events);
    return result;
  });
}
