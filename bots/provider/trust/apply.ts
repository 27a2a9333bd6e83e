import { isDeepStrictEqual } from 'node:util';
import { after, DAY, HOUR, MINUTE } from '../../../protocol/time.js';
import type { ReceivedRequest } from '../../runtime/generated/client.js';
import { loop, type Service } from '../../runtime/jobs/loop.js';
import { markDoubts, withdrawAnswers, withdrawUntrue, yesIn } from '../consent/withdrawals.js';
import type { Provider } from '../context.js';
import { lockRecord, openRecord } from '../records/record.js';
import { holds, type Trust, widen } from './rules.js';
import { trustInSettings } from './settings.js';
import { openTrust, readTrust, THE_ROW } from './stored.js';

/** Puts the settings in force, and ends the admissions that they have left without support. */

/** Long enough to notice a slip in `.env`. */
const GRACE = 7 * DAY;
/** After this long without a sign of the process that started last, another's settings take over. */
const SILENCE = 10 * MINUTE;
const AT_ONCE = 500;

type Reader = Pick<Provider, 'db' | 'settings' | 'vault' | 'now'>;

/** The running process that started last decides. Returns whether that is this one. No command calls this. */
export function storeTrust(provider: Provider): Promise<boolean> {
  return provider.db.$transaction(async (tx) => {
    // The database's clock, since it orders processes on different machines.
    const [{ seenAt }] = await tx.$queryRaw<[{ seenAt: Date }]>`
      SELECT clock_timestamp() AS "seenAt" FROM pg_advisory_xact_lock(hashtext('ofage trust'))`;
    const row = await tx.trustInForce.findUnique({ where: THE_ROW });
    provider.startedAt ??= new Date(Math.max(+seenAt, +(row?.startedAt ?? 0) + 1));
    const { startedAt } = provider;
    if (row && row.startedAt > startedAt && row.seenAt > after(seenAt, -SILENCE)) return false;
    const before = row ? openTrust(provider, row) : undefined;
    const current = await trustInSettings({ ...provider, db: tx }, before?.current);
    // A second sweep, a minute on, finds any yes that was being signed during the change.
    const sweepUntil = isDeepStrictEqual(current, before?.current)
      ? undefined
      : after(provider.now(), before ? MINUTE : 0);
    const data = {
      current,
      widest: widen(before?.widest ?? current, current),
      startedAt,
      seenAt,
      sweepUntil,
    };
    await tx.trustInForce.upsert({ where: THE_ROW, create: { ...THE_ROW, ...data }, update: data });
    return true;
  });
}

/** Every shared yes that may rest on a setting, a page at a time, with those that `trust` does not support. */
async function* weighAnswers(
  reader: Reader,
  trust: Trust,
): AsyncGenerator<{ rows: ReceivedRequest[]; unsupported: ReceivedRequest[] }> {
  const { db } = reader;
  for (let last: string | null = null; ; ) {
    const rows: ReceivedRequest[] = await db.$queryRaw`
      SELECT * FROM provider.requests r
      WHERE state = 'shared' AND answer AND "keepUntil" > ${reader.now()}
        AND (${last}::uuid IS NULL OR id > ${last}::uuid)
        AND ("doubtedAt" IS NOT NULL OR EXISTS (
          SELECT FROM provider.accounts a JOIN provider.evidence e USING ("personId")
          WHERE a.id = r.account AND (e.source = ANY (${Object.keys(trust.sources)}::text[]) OR e.account <> a.id)))
      ORDER BY id LIMIT ${AT_ONCE}`;
    if (rows.length === 0) return;
    const accounts = await db.account.findMany({
      where: { id: { in: rows.map(({ account }) => account) } },
      select: { id: true, person: { include: { accounts: true, evidence: true } } },
    });
    const unsupported: ReceivedRequest[] = [];
    for (const { id, person } of accounts) {
      const { findings } = await openRecord(reader, db, person, { current: trust, widest: trust });
      unsupported.push(...rows.filter((row) => row.account === id && !holds(trust, findings, yesIn(row))));
    }
    yield { rows, unsupported };
    last = rows.at(-1)?.id ?? null;
  }
}

/** After a change, starts or calls off each answer's grace period. It withdraws nothing, so it locks no record. */
async function sweep(provider: Provider, signal?: AbortSignal): Promise<void> {
  const { db } = provider;
  const row = await db.trustInForce.findUnique({ where: THE_ROW });
  if (!row?.sweepUntil) return;
  const isLast = row.sweepUntil <= provider.now();
  for await (const { rows, unsupported } of weighAnswers(provider, openTrust(provider, row).current)) {
    signal?.throwIfAborted();
    await markDoubts(provider, db, rows, unsupported);
  }
  const where = { ...THE_ROW, sweepUntil: row.sweepUntil };
  if (isLast) await db.trustInForce.updateMany({ where, data: { sweepUntil: null } });
}

async function endOverdue(provider: Provider, signal?: AbortSignal): Promise<void> {
  const overdue = { state: 'shared', doubtedAt: { lte: after(provider.now(), -GRACE) } };
  let ended = 0;
  for (;;) {
    signal?.throwIfAborted();
    const { account } = (await provider.db.receivedRequest.findFirst({ where: overdue })) ?? {};
    if (!account) break;
    ended += await provider.db.$transaction(async (tx) => {
      await lockRecord(provider, tx, account);
      // This also lifts the doubt from a yes that holds after all.
      const untrue = await withdrawUntrue(provider, tx, account);
      return untrue + (await withdrawAnswers(provider, tx, { ...overdue, account }));
    });
  }
  if (ended === 0) return;
  provider.events.emit('inbox');
  provider.log.warn(
    { ended },
    'admissions have ended, since the settings no longer trust what they rested on',
  );
}

/** How many admissions will end, and when the first and the last of them were doubted. */
interface Doubts {
  count: number;
  first: Date | null;
  last: Date | null;
}

function describe({ count, first, last }: Doubts): string | undefined {
  if (!first || !last) return undefined;
  const [from, to] = [first, last].map((since) =>
    after(since, GRACE).toISOString().slice(0, 16).replace('T', ' '),
  );
  const when = from === to ? `at ${from}` : `between ${from} and ${to}`;
  return `${count} ${count === 1 ? 'admission' : 'admissions'} will end ${when} UTC, because the settings no longer trust the evidence as they did. If that is a slip, put the setting back and restart before then. Check OIDC_*, AGE_APP_*, TRUSTED_ISSUERS, SELF_DECLARED and LINK_CARRIES_ASSURANCE.`;
}

async function markedDoubts({ db, now }: Reader): Promise<Doubts> {
  const { _count, _min, _max } = await db.receivedRequest.aggregate({
    where: { state: 'shared', doubtedAt: { not: null }, keepUntil: { gt: now() } },
    _count: true,
    _min: { doubtedAt: true },
    _max: { doubtedAt: true },
  });
  return { count: _count, first: _min.doubtedAt, last: _max.doubtedAt };
}

/** What will end if the provider runs with the reader's settings from now on. Changes nothing. */
export async function foreseeEndings(reader: Reader): Promise<string | undefined> {
  const row = await reader.db.trustInForce.findUnique({ where: THE_ROW });
  const before = row ? openTrust(reader, row).current : undefined;
  const trust = await trustInSettings(reader, before);
  if (isDeepStrictEqual(trust, before) && !row?.sweepUntil) return describe(await markedDoubts(reader));
  const now = reader.now();
  const doubts: Doubts = { count: 0, first: null, last: null };
  for await (const { unsupported } of weighAnswers(reader, trust)) {
    for (const since of unsupported.map(({ doubtedAt }) => doubtedAt ?? now)) {
      doubts.count += 1;
      if (!doubts.first || since < doubts.first) doubts.first = since;
      if (!doubts.last || since > doubts.last) doubts.last = since;
    }
  }
  return describe(doubts);
}

/** Returns what the operator should be told, if anything. */
export async function applyTrust(provider: Provider, signal?: AbortSignal): Promise<string | undefined> {
  if (await storeTrust(provider)) {
    await sweep(provider, signal);
    await endOverdue(provider, signal);
    return describe(await markedDoubts(provider));
  }
  const { current } = await readTrust(provider, provider.db);
  return isDeepStrictEqual(current, await trustInSettings(provider, current))
    ? undefined
    : 'A process that started later trusts other sources, and its settings are in force. Give every replica the same settings.';
}

/** Warns at the start, whenever the warning changes, and hourly. */
export function attendTrust(provider: Provider): Service {
  const { log, now } = provider;
  let told = { warning: '', at: now() };
  return loop({ name: 'applying the trust settings', interval: MINUTE, log }, async (signal) => {
    const warning = await applyTrust(provider, signal);
    if (!warning || (warning === told.warning && now() < after(told.at, HOUR))) return;
    log.warn(warning);
    told = { warning, at: now() };
  });
}
