import { parse } from 'csv-parse/sync';
import { createTxtLookup } from '../../../protocol/dns.js';
import { keyRecordName } from '../../../protocol/txt-record.js';
import { decodeResponse } from '../../../protocol/verify.js';
import { summaryOf } from '../../consumer/audit/export.js';
import { showAudit } from '../../consumer/audit/for-moderators.js';
import { type ReadEntry, readEntries } from '../../consumer/audit/read.js';
import { verifyAudit } from '../../consumer/audit/verify.js';
import { standing } from '../../provider/records/evidence.js';
import { findRecord } from '../../provider/records/record.js';
import type { Community } from '../../runtime/generated/client.js';
import { PROVIDER, type World } from '../sandbox/world.js';
import type { Chat } from './chat.js';

/** What each side knows about one community. All of it is read afresh from the databases and DNS. */

interface Panel {
  id: string;
  title: string;
  note: string;
  table?: { head: string[]; rows: string[][] };
  code?: string;
  verdict?: { valid: boolean; text: string };
}

const NEWEST_ROWS = 20;
const NOTHING = '–';

const yesOrNo = (answer: boolean | null | undefined): string =>
  typeof answer === 'boolean' ? (answer ? 'yes' : 'no') : NOTHING;

/** Both sides hold account ids and no names. The names are only for reading. */
function nameOf({ people }: Chat, account: string | null | undefined): string {
  return Object.values(people).find((person) => person.account === account)?.name ?? NOTHING;
}

async function providerPanel({ app: { provider } }: World, { people }: Chat): Promise<Panel> {
  const rows: string[][] = [];
  for (const { name, account } of Object.values(people)) {
    const [claim] = standing((await findRecord(provider, account))?.findings ?? []);
    const request = await provider.db.receivedRequest.findFirst({
      where: { account },
      orderBy: { createdAt: 'desc' },
    });
    if (!claim && !request) continue;
    const state = request?.state === 'shared' ? `shared ${yesOrNo(request.answer)}` : request?.state;
    rows.push([
      name,
      claim ? `${claim.born === 'on' ? '' : 'by '}${claim.date} (${claim.assurance})` : NOTHING,
      request ? `${request.minAge}+? ${state}` : NOTHING,
    ]);
  }
  return {
    id: 'provider',
    title: 'The provider knows',
    note: 'Age bot works for the person. It keeps the date encrypted, and learns who asked.',
    table: { head: ['Account', 'Born', 'Request'], rows },
  };
}

async function consumerPanel({ app: { consumer } }: World, chat: Chat, entries: ReadEntry[]): Promise<Panel> {
  const members = await consumer.db.member.findMany({
    where: { community: { ref: chat.room.ref } },
    include: { seats: true },
    orderBy: { account: 'asc' },
  });
  const rows = members.map(({ id, account, seats }) => {
    const answers = entries
      .filter(({ member }) => member === id)
      .map(({ details }) => summaryOf(details).answer);
    const until = seats.find(({ admittedUntil }) => admittedUntil)?.admittedUntil;
    return [
      nameOf(chat, account),
      yesOrNo(answers.findLast((answer) => answer !== undefined)),
      until?.toISOString().slice(0, 10) ?? NOTHING,
    ];
  });
  return {
    id: 'consumer',
    title: 'The consumer knows',
    note: 'Gate bot guards the community. It gets a yes or no, and never a date of birth.',
    table: { head: ['Account', 'Answer', 'Admitted until'], rows },
  };
}

/** Made from the file that /audit gives a moderator, so that it cannot show more or less than they see. */
async function moderatorsPanel({ app }: World, chat: Chat, community: Community | null): Promise<Panel> {
  const { ref, name, admin } = chat.room;
  const place = { ref, name, channel: '', locale: 'en' };
  const call = { account: admin.account, name: admin.name, locale: 'en', place, may: async () => true };
  const file = community && (await showAudit(app.consumer, call, {})).file;
  const events = file ? parse<Record<string, string>>(file.content, { bom: true, columns: true }) : [];
  const rows = events.map(({ event = '', account, reason }) => [
    nameOf(chat, account),
    event,
    reason || NOTHING,
  ]);
  return {
    id: 'moderators',
    title: 'Moderators see',
    note: 'A no, a refusal and silence all look alike here.',
    table: { head: ['Account', 'Event', 'Reason'], rows: rows.slice(-NEWEST_ROWS) },
  };
}

async function dnsPanel({ dns }: World): Promise<Panel> {
  const name = keyRecordName(PROVIDER);
  const records = await createTxtLookup({ servers: [dns.address] })(name);
  return {
    id: 'dns',
    title: 'DNS record',
    note: 'The provider’s public key. The consumer checks every answer against it.',
    code: records.map((record) => `${name} TXT\n"${record}"`).join('\n'),
  };
}

function answerPanel(entries: ReadEntry[]): Panel {
  const token = entries.map(({ details }) => summaryOf(details)).findLast((each) => each.answer !== undefined)
    ?.proof?.token;
  const response = token ? decodeResponse(token) : undefined;
  // Tokens sort their fields by name, and a reader wants the answer first.
  const fields = Object.entries(response ?? {}).sort(
    ([a], [b]) => Number(b === 'answer') - Number(a === 'answer'),
  );
  return {
    id: 'answer',
    title: 'Latest signed answer',
    note: 'It names no account. The cutoff is the gate’s, and not anyone’s birthday.',
    code: fields.map(([name, value]) => `${name}: ${JSON.stringify(value)}`).join('\n'),
  };
}

async function auditPanel(
  world: World,
  chat: Chat,
  community: Community | null,
  entries: ReadEntry[],
): Promise<Panel> {
  const { db, key } = world.app.consumer;
  const communities = community ? [community] : [];
  const report = await verifyAudit(db, { communities, keys: [key.publicKey], earlier: [] });
  const rows = entries.slice(-NEWEST_ROWS).map(({ seq, kind, account, details, hash }) => {
    const { answer } = summaryOf(details);
    const entry = answer === undefined ? kind : `${kind}: ${yesOrNo(answer)}`;
    return [String(seq), entry, nameOf(chat, account), hash.slice(0, 8)];
  });
  const count = `${report.entries} ${report.entries === 1 ? 'entry' : 'entries'}`;
  const text = report.problems[0]?.message ?? `Verified: ${count}, every hash and signature.`;
  return {
    id: 'audit',
    title: 'The operator’s audit',
    note: 'Each entry is signed, and chained to the one before.',
    table: { head: ['No.', 'Entry', 'Account', 'Hash'], rows },
    verdict: rows.length > 0 || !report.valid ? { valid: report.valid, text } : undefined,
  };
}

export async function panelsFor(world: World, chat: Chat): Promise<Panel[]> {
  const { db } = world.app.consumer;
  const community = await db.community.findUnique({ where: { ref: chat.room.ref } });
  const entries: ReadEntry[] = [];
  if (community) for await (const entry of readEntries(db, community)) entries.push(entry);
  return Promise.all([
    providerPanel(world, chat),
    consumerPanel(world, chat, entries),
    moderatorsPanel(world, chat, community),
    auditPanel(world, chat, community, entries),
    dnsPanel(world),
    answerPanel(entries),
  ]);
}
