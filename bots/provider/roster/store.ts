import { createLog } from '../../runtime/log.js';
import { withdrawUntrue } from '../consent/withdrawals.js';
import type { Provider, Tx } from '../context.js';
import { cautionMarker, cautionsOf, isChild } from '../records/cautions.js';
import { addEvidence } from '../records/change.js';
import { accountsOf, lockAllAccounts, lockRecord } from '../records/record.js';
import type { RosterRow } from './check.js';
import {
  admittedAmong,
  createRecords,
  type Held,
  hasRosterDate,
  insertDates,
  lockRecords,
  markedAmong,
  type NewDate,
  recordsOf,
  withSharedYes,
} from './queries.js';
import type { Progress } from './table.js';

/** `addEvidence` for a whole roster. Each batch commits by itself, so nobody waits on a lock for long. */

const BATCH = 500;

/** Each account counts once among the first six. `withdrawn` counts answers. */
export interface Counts {
  added: number;
  unchanged: number;
  changed: number;
  erased: number;
  under13: number;
  heldBack: number;
  withdrawn: number;
}

interface Run {
  provider: Provider;
  tx: Tx;
  counts: Counts;
}

const accountsIn = (rows: RosterRow[]): string[] => rows.map(({ account }) => account);

/** For the few rows that the bulk statements cannot judge. `tried` is the marker of that name. */
async function storeOne(
  { provider, tx, counts }: Run,
  { account, dateOfBirth }: RosterRow,
  tried: boolean,
): Promise<void> {
  const record = await lockRecord(provider, tx, account);
  const fact = { born: 'on' as const, date: dateOfBirth };
  const reviewed = record?.findings.some((each) => each.source === 'review' && each.account === account);
  if (tried && reviewed && isChild(fact, provider.now())) {
    counts.under13 += 1;
    return;
  }
  const where = { account: { in: accountsOf(record, account) }, state: 'shared' };
  const before = await tx.receivedRequest.count({ where });
  const kept = await addEvidence(provider, tx, { ...fact, account, source: 'roster' });
  if (typeof kept === 'object') counts[record ? 'changed' : 'added'] += 1;
  else counts[kept === 'child' ? 'under13' : kept] += 1;
  counts.withdrawn += before - (await tx.receivedRequest.count({ where }));
}

async function storeDates(
  { provider, tx, counts }: Run,
  rows: RosterRow[],
  held: Map<string, Held>,
): Promise<void> {
  const made = await createRecords(
    tx,
    accountsIn(rows).filter((account) => !held.has(account)),
  );
  await lockRecords(
    tx,
    accountsIn(rows).filter((account) => held.has(account)),
  );
  const now = provider.now().getTime();
  const newest = new Map<string, number>();
  const dates = rows.map((row): NewDate => {
    const record = held.get(row.account);
    counts[record ? 'changed' : 'added'] += 1;
    if (!record) return { ...row, personId: made.get(row.account) as string, createdAt: new Date(now) };
    // Two linked accounts share a record, and each finding must follow the last.
    const time = Math.max(now, (newest.get(record.personId) ?? record.newest) + 1);
    newest.set(record.personId, time);
    return { ...row, personId: record.personId, createdAt: new Date(time) };
  });
  await insertDates(provider, tx, dates);
  for (const account of await withSharedYes(tx, [...newest.keys()]))
    counts.withdrawn += await withdrawUntrue(provider, tx, account);
}

async function storeBatch(run: Run, rows: RosterRow[]): Promise<void> {
  const { provider, tx, counts } = run;
  await lockAllAccounts(tx);
  // The planner's statistics lag behind a large import, and its scans would make growth quadratic.
  await tx.$executeRaw`SELECT set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)`;
  const accounts = accountsIn(rows);
  const held = await recordsOf(tx, accounts);
  const [erased, tried] = [
    await markedAmong(provider, tx, 'erased', accounts),
    await markedAmong(provider, tx, 'tried', accounts),
  ];
  const cautions = await cautionsOf(provider, tx, accounts);
  const now = provider.now();
  const [plain, children, others]: [RosterRow[], RosterRow[], RosterRow[]] = [[], [], []];
  for (const row of rows) {
    const record = held.get(row.account);
    const own = cautions.filter(({ account }) => account === row.account);
    if (isChild({ born: 'on', date: row.dateOfBirth }, now)) {
      // A child's date is not kept to compare with, so a second such row counts as the same one.
      if (own.some((each) => each.source === 'roster' && isChild(each, each.createdAt))) counts.under13 += 1;
      else (record ? others : children).push(row);
    } else if (!record && erased.has(row.account)) counts.erased += 1;
    else if (hasRosterDate(provider, record, row.dateOfBirth)) counts.unchanged += 1;
    else if (!record && tried.has(row.account)) counts.heldBack += 1;
    else (own.length > 0 || record?.reviewed ? others : plain).push(row);
  }
  if (plain.length > 0) await storeDates(run, plain, held);
  const caution = { source: 'roster', assurance: 'reviewed', createdAt: now };
  await tx.caution.createMany({
    data: children.map(({ account }) => ({ ...caution, marker: cautionMarker(provider, account) })),
  });
  counts.under13 += children.length;
  for (const row of others) await storeOne(run, row, tried.has(row.account));
}

const noCounts = (): Counts => ({
  added: 0,
  unchanged: 0,
  changed: 0,
  erased: 0,
  under13: 0,
  heldBack: 0,
  withdrawn: 0,
});

class Rehearsed extends Error {}

/** The accounts that would lose a yes. Their rows are stored and rolled back, so the import's own rules decide. */
export async function wouldEnd(provider: Provider, rows: RosterRow[]): Promise<string[]> {
  const ended = new Set<string>();
  // What is rolled back must not be logged as done.
  const quiet = { ...provider, log: createLog('silent') };
  for (let start = 0; start < rows.length; start += BATCH) {
    const batch = rows.slice(start, start + BATCH);
    const before = await admittedAmong(provider.db, accountsIn(batch));
    if (before.length === 0) continue;
    const listed = new Set(before.map((yes) => yes.listed));
    const rehearse = async (tx: Tx): Promise<never> => {
      await storeBatch(
        { provider: quiet, tx, counts: noCounts() },
        batch.filter(({ account }) => listed.has(account)),
      );
      const after = await admittedAmong(
        tx,
        before.map(({ account }) => account),
      );
      const kept = new Set(after.map(({ id }) => id));
      for (const { id, account } of before) if (!kept.has(id)) ended.add(account);
      throw new Rehearsed();
    };
    await provider.db.$transaction(rehearse, { timeout: 120_000 }).catch((error: unknown) => {
      if (!(error instanceof Rehearsed)) throw error;
    });
  }
  return [...ended];
}

/** `rows` names each account once. After a failure, running it again stores the rest. */
export async function storeRoster(
  provider: Provider,
  rows: RosterRow[],
  progress?: Progress,
): Promise<Counts> {
  const counts = noCounts();
  for (let start = 0; start < rows.length; start += BATCH) {
    const batch = rows.slice(start, start + BATCH);
    await provider.db.$transaction((tx) => storeBatch({ provider, tx, counts }, batch), { timeout: 120_000 });
    progress?.(start + batch.length, rows.length);
  }
  return counts;
}
