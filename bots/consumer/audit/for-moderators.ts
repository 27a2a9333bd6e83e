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
const VISIBLE = ['admitted', 'ended', 'revoked', 'lifted', 'taken', 'restored'] as const;

const HISTORY_LINES = 6;
/** Under the smaller of the two platforms' upload limits. */
const MAX_EXPORT_BYTES = 8_000_000;

export function describeEntry({ kind, at, by, note, details }: ReadEntry, byName?: string | null): Message {
  const { until = '' } = summaryOf(details);
  if (kind === 'admitted') return say('historyAdmitted', { at, until: { day: until } });
  if (kind === 'ended') return say('historyEnded', { at });
  if (kind === 'taken' || kind === 'restored')
    return say(kind === 'taken' ? 'historyTaken' : 'historyRestored', { at });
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

type Row = (string | number | null | undefined)[];

async function csvReply(name: string, heading: Row, rows: AsyncIterable<Row>): Promise<Reply> {
  // The byte-order mark makes Excel read UTF-8.
  const chunks = [Buffer.from(`\uFEFF${csvLine(heading)}`)];
  let size = 0;
  for await (const row of rows) {
    const line = Buffer.from(csvLine(row));
    size += line.length;
    if (size > MAX_EXPORT_BYTES) throw new Stop(say('exportTooLarge'));
    chunks.push(line);
  }
  return { text: say('exportReady'), file: { name, content: Buffer.concat(chunks) } };
}

// Ids keep their prefix, or a spreadsheet would round them.
async function* events({ db }: Consumer, community: Community): AsyncGenerator<Row> {
  for await (const { at, kind, account, details, by, note } of readEntries(db, community, {
    kinds: VISIBLE,
  })) {
    const { role, until } = summaryOf(details);
    yield [at.toISOString(), kind, account ?? 'erased', role && `role:${role}`, until, by, note];
  }
}

async function* admissions({ db, now }: Consumer, { id: communityId }: Community): AsyncGenerator<Row> {
  for (let last: string | undefined; ; ) {
    const seats = await db.seat.findMany({
      where: { gate: { communityId }, admittedUntil: { gt: now() }, id: { gt: last } },
      select: {
        id: true,
        admittedAt: true,
        admittedUntil: true,
        member: { select: { account: true, name: true } },
        gate: { select: { role: true } },
      },
      orderBy: { id: 'asc' },
      take: 2000,
    });
    for (const { member, gate, admittedAt, admittedUntil } of seats)
      yield [
        member.account,
        member.name,
        gate.role && `role:${gate.role}`,
        admittedAt?.toISOString(),
        admittedUntil?.toISOString(),
      ];
    last = seats.at(-1)?.id;
    if (!last) return;
  }
}

export async function showAudit(
  consumer: Consumer,
  call: Call,
  { account, current }: { account?: string; current?: boolean },
): Promise<Reply> {
  const community = await consumer.db.community.findUnique({ where: { ref: placeOf(call).ref } });
  if (!community) throw new Stop(say('noGateYet'));
  // Not the stored name, which is there only while a request or an answer is.
  if (account) return history(consumer, community, account, call.names?.[account] ?? null);
  if (current) {
    const { file } = await csvReply(
      'ofage-admitted-now.csv',
      ['account', 'name', 'role', 'since', 'until'],
      admissions(consumer, community),
    );
    return { text: say('exportCurrent'), file };
  }
  const heading = ['time', 'event', 'account', 'role', 'until', 'moderator', 'reason'];
  return {
    ...(await csvReply('ofage-admissions.csv', heading, events(consumer, community))),
    buttons: [{ label: say('exportCurrentButton'), action: 'admitted' }],
  };
}
