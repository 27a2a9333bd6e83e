import { randomUUID } from 'node:crypto';
import { platformOf } from '../../chat/chat.js';
import type { Provider, Tx } from '../context.js';
import type { MarkerKind } from '../records/markers.js';
import { sealFact } from '../records/record.js';
import type { RosterRow } from './check.js';

/** The record operations that a roster needs, for many accounts in one statement. */

export interface Held {
  personId: string;
  /** When the record's newest finding was made, in milliseconds. */
  newest: number;
  /** The dates that rosters have given for this account, sealed, as `<evidence id> <sealed>`. */
  fromRosters: string[];
  /** A new date may overrule a reviewer, who must then be told. */
  reviewed: boolean;
}

export interface NewDate extends RosterRow {
  personId: string;
  createdAt: Date;
}

export async function recordsOf(tx: Tx, accounts: string[]): Promise<Map<string, Held>> {
  const rows = await tx.$queryRaw<(Held & { id: string })[]>`
    SELECT a.id, a."personId", e.* FROM provider.accounts a, LATERAL (
      SELECT coalesce(extract(epoch FROM max("createdAt")) * 1000, 0)::float8 AS newest,
        count(reviewer) > 0 AS reviewed,
        coalesce(array_agg(id || ' ' || sealed) FILTER (WHERE source = 'roster' AND account = a.id), '{}')
          AS "fromRosters"
      FROM provider.evidence WHERE "personId" = a."personId") e
    WHERE a.id = ANY (${accounts}::text[])`;
  return new Map(rows.map((row) => [row.id, row]));
}

export function hasRosterDate(provider: Provider, held: Held | undefined, date: string): boolean {
  return (held?.fromRosters ?? []).some((entry) => {
    const [id = '', sealed = ''] = entry.split(' ');
    return provider.vault.open(sealed, id).startsWith(date);
  });
}

export async function lockRecords(tx: Tx, accounts: string[]): Promise<void> {
  await tx.$executeRaw`
    UPDATE provider.people SET version = version + 1
    WHERE id = ANY (ARRAY(SELECT "personId" FROM provider.accounts WHERE id = ANY (${accounts}::text[])))`;
}

/** Returns the new person for each account. */
export async function createRecords(tx: Tx, accounts: string[]): Promise<Map<string, string>> {
  const rows = await tx.$queryRaw<{ id: string; personId: string }[]>`
    WITH made AS (
      INSERT INTO provider.accounts (id, platform, "personId")
      SELECT *, gen_random_uuid() FROM unnest(${accounts}::text[], ${accounts.map(platformOf)}::text[])
      RETURNING id, "personId"),
    people AS (INSERT INTO provider.people (id) SELECT "personId" FROM made)
    SELECT * FROM made`;
  return new Map(rows.map(({ id, personId }) => [id, personId]));
}

export async function insertDates(provider: Provider, tx: Tx, dates: NewDate[]): Promise<void> {
  const rows = dates.map(({ dateOfBirth: date, ...row }) => {
    const id = randomUUID();
    return { ...row, id, sealed: sealFact(provider, id, { born: 'on', date }) };
  });
  await tx.$executeRaw`
    INSERT INTO provider.evidence (id, "personId", account, sealed, "createdAt", source)
    SELECT *, 'roster' FROM json_to_recordset(${JSON.stringify(rows)}::json)
      AS r (id uuid, "personId" uuid, account text, sealed text, "createdAt" timestamptz)`;
}

/** One account for each of these records that has a shared yes. */
export async function withSharedYes(tx: Tx, personIds: string[]): Promise<string[]> {
  const rows = await tx.$queryRaw<{ id: string }[]>`
    SELECT min(a.id) AS id FROM provider.accounts a JOIN provider.requests r ON r.account = a.id
    WHERE a."personId" = ANY (${personIds}::uuid[]) AND r.state = 'shared' AND r.answer GROUP BY a."personId"`;
  return rows.map(({ id }) => id);
}

/** Each shared yes of these accounts, and of those linked to them. */
export async function admittedAmong(
  tx: Tx,
  accounts: string[],
): Promise<{ listed: string; account: string; id: string }[]> {
  return tx.$queryRaw`
    SELECT listed.id AS listed, r.account, r.id FROM provider.accounts listed
    JOIN provider.accounts a USING ("personId") JOIN provider.requests r ON r.account = a.id
    WHERE listed.id = ANY (${accounts}::text[]) AND r.state = 'shared' AND r.answer`;
}

export async function markedAmong(
  provider: Provider,
  tx: Tx,
  kind: MarkerKind,
  accounts: string[],
): Promise<Set<string>> {
  const byMarker = new Map(accounts.map((account) => [provider.vault.marker(kind, account), account]));
  const rows = await tx.$queryRaw<{ id: string }[]>`
    SELECT id FROM provider.markers WHERE id = ANY (${[...byMarker.keys()]}::text[]) AND "expiresAt" > ${provider.now()}`;
  return new Set(rows.map(({ id }) => byMarker.get(id) as string));
}
