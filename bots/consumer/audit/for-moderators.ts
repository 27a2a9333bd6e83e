import type { Call, Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { lines, type Message, paragraphs, say } from '../../chat/messages/say.js';
import { csvLine } from '../../runtime/csv.js';
import type { Community } from '../../runtime/generated/client.js';
import type { Consumer } from '../context.js';
import { placeOf } from '../gates/find.js';
import { isRevoked } from '../members.js';
import { summaryOf } from './export.js';
import { type ReadEntry, readEntries } from './read.js';

/**
 * What moderators see of the audit. It leaves out answers that admitted nobody, the numbers of entries,
 * whose gaps would give those away, and why an admission ended.
 */
const VISIBLE = ['admitted', 'ended', 'revoked', 'lifted'] as const;

const HISTORY_LINES = 6;
/** Under the smaller of the two platforms' upload limits. */
const MAX_EXPORT_BYTES = 8_000_000;

export function describeEntry({ kind, at, by, note, details }: ReadEntry, byName?: string | null): Message {
  const { until = '' } = summaryOf(details);
  if (kind === 'admitted') return say('historyAdmitted', { at, until: { day: until } });
  if (kind === 'ended') return say('historyEnded', { at });
  const moderator = by ? { account: by, name: byName } : say('someModerator');
  return lines(
    say(kind === 'revoked' ? 'historyRevoked' : 'historyLifted', { at, moderator }),
    note !== null && say('historyReason', { reason: note }),
  );
}

async function history(
  consumer: Consumer,
  community: Community,
  account: string,
  name: string | null,
): Promise<Reply> {
  const who = { communityId: community.id, account };
  const member = await consumer.db.member.findFirst({ where: who });
  const entries: ReadEntry[] = [];
  if (member)
    for await (const entry of readEntries(consumer.db, community, { kinds: VISIBLE, member: member.id }))
      entries.push(entry);
  return {
    text: paragraphs(
      say('historyTitle', { member: { account, name } }),
      entries.length > 0
        ? lines(...entries.slice(-HISTORY_LINES).map((entry) => describeEntry(entry)))
        : say('historyEmpty'),
      entries.length > HISTORY_LINES && say('historyMore'),
      (await isRevoked(consumer, consumer.db, who)) && say('historyStillRevoked'),
    ),
  };
}

async function exportAdmissions(consumer: Consumer, community: Community): Promise<Reply> {
  // The byte-order mark makes Excel read UTF-8.
  const chunks = [
    Buffer.from(`\uFEFF${csvLine(['time', 'event', 'account', 'role', 'until', 'moderator', 'reason'])}`),
  ];
  let size = 0;
  for await (const { at, kind, account, details, by, note } of readEntries(consumer.db, community, {
    kinds: VISIBLE,
  })) {
    const { role, until } = summaryOf(details);
    // Ids keep their prefix, or a spreadsheet would round them.
    const line = Buffer.from(
      csvLine([at.toISOString(), kind, account ?? 'erased', role && `role:${role}`, until, by, note]),
    );
    size += line.length;
    if (size > MAX_EXPORT_BYTES) throw new Stop(say('exportTooLarge'));
    chunks.push(line);
  }
  return { text: say('exportReady'), file: { name: 'ofage-admissions.csv', content: Buffer.concat(chunks) } };
}

export async function showAudit(consumer: Consumer, call: Call, account: string | undefined): Promise<Reply> {
  const community = await consumer.db.community.findUnique({ where: { ref: placeOf(call).ref } });
  if (!community) throw new Stop(say('noGateYet'));
  // Not the stored name, which is there only while a request or an answer is.
  return account
    ? history(consumer, community, account, call.names?.[account] ?? null)
    : exportAdmissions(consumer, community);
}
