import { after, DAY } from '../../../protocol/time.js';
import type { Gate, Prisma, Seat } from '../../runtime/generated/client.js';
import { enqueue, PRIORITY } from '../../runtime/jobs/jobs.js';
import type { Change } from '../audit/append.js';
import type { Details } from '../audit/entry.js';
import type { Consumer } from '../context.js';
import type { GateIn } from '../gates/terms.js';
import { ensureMember } from '../members.js';
import type { Admission, Lapse } from './state.js';

/** Changes to what should be true of a seat. `reconcile.ts` then makes it true on the platform. */

export type News =
  | 'newsAdmitted'
  /** Admitted, but not there to be let in. */
  | 'newsVerified'
  | 'newsNo'
  | 'newsTermsChanged'
  | 'newsExpired'
  | 'newsRaised'
  | 'newsProviderDropped'
  | 'newsCardReady'
  | 'newsWithdrawn'
  | 'newsCredentialRevoked'
  | 'newsRevoked';

/** The reminder goes out, and renewal opens, a week before the end, or a quarter of a short admission. */
export function renewalOpens({ admittedAt, admittedUntil }: Admission): Date {
  return after(admittedUntil, -Math.min(7 * DAY, (admittedUntil.getTime() - admittedAt.getTime()) / 4));
}

export function admissionEnd(gate: Pick<Gate, 'admissionDays'>, from: Date): Date {
  return after(from, gate.admissionDays * DAY);
}

export function ensureSeat(consumer: Consumer, gateId: string, memberId: string): Promise<Seat> {
  // With something to update, Prisma makes this one atomic statement.
  return consumer.db.seat.upsert({
    where: { memberId_gateId: { memberId, gateId } },
    create: { memberId, gateId },
    update: { gateId },
  });
}

/** The seat of someone who may never have been to this community's gates. */
export async function seatFor(
  consumer: Consumer,
  gate: GateIn,
  who: { account: string; locale?: string },
): Promise<Seat> {
  return ensureSeat(consumer, gate.id, (await ensureMember(consumer, gate.community, who)).id);
}

/** The sweep finds the rest, and all bulk work, so that a large change cannot bury anyone else's jobs. */
const SEATS_IN_A_JOB = 50;
const IDS_AT_ONCE = 10_000;

type Scope = Pick<Change, 'tx' | 'now' | 'communityId'>;

function queue({ tx, communityId: lane }: Scope, ids: string[], priority: number): Promise<void> {
  return enqueue(tx, 'consumer.reconcile', ids.slice(0, SEATS_IN_A_JOB).join(), { priority, lane });
}

/** Changes seats and, in the same transaction, queues the job that carries the change out. */
export async function updateSeats(
  scope: Scope,
  ids: string[],
  changes: Prisma.SeatUncheckedUpdateManyInput,
  priority: number = PRIORITY.waiting,
): Promise<void> {
  const { tx, now } = scope;
  const told = changes.news === undefined ? {} : { newsAt: now, interim: null };
  const data = { ...changes, ...told, priority, version: { increment: 1 }, dueAt: now };
  for (let start = 0; start < ids.length; start += IDS_AT_ONCE)
    await tx.seat.updateMany({ where: { id: { in: ids.slice(start, start + IDS_AT_ONCE) } }, data });
  if (ids.length > 0 && priority < PRIORITY.bulk) await queue(scope, ids, priority);
}

export async function wakeGate(change: Change, gateId: string, { regrant = false } = {}): Promise<void> {
  const { tx, now } = change;
  const data = { version: { increment: 1 }, dueAt: now };
  if (regrant)
    await tx.seat.updateMany({
      where: { gateId, admittedUntil: { gt: now } },
      data: { ...data, pending: true },
    });
  const OR = [
    { pending: true },
    { hold: { not: null } },
    { waiting: { not: null } },
    { verifyBy: { not: null } },
    { admittedUntil: { not: null }, dueAt: null },
  ];
  await tx.seat.updateMany({ where: { gateId, OR }, data });
}

export interface Admitting {
  seat: Pick<Seat, 'id' | 'memberId'>;
  role: string;
  admission: Admission;
  details: Details;
}

export async function admit(change: Change, all: Admitting[]): Promise<void> {
  if (all.length === 0) return;
  const rows = all.map(({ seat, role, admission, details }) => {
    const { admittedAt, admittedUntil, minAge, assurance, provider, basis } = admission;
    const vouched = { minAge, assurance, provider, basis };
    change.record({
      kind: 'admitted',
      member: seat.memberId,
      details: { ...details, ...vouched, role, until: admittedUntil.toISOString() },
    });
    return {
      id: seat.id,
      admittedAt,
      admittedUntil,
      credential: admission.credential,
      byProof: admission.byProof ?? false,
      ...vouched,
    };
  });
  const ids = rows.map(({ id }) => id);
  await change.tx.$executeRaw`
    UPDATE consumer.seats s
    SET ("admittedAt", "admittedUntil", "minAge", assurance, provider, basis, credential, "byProof") =
      (a."admittedAt", a."admittedUntil", a."minAge", a.assurance, a.provider, a.basis, a.credential, a."byProof"),
      reminded = false, pending = true, forced = false, unchecked = false, "verifyBy" = NULL,
      "secondsLeft" = NULL, extended = false, news = ${'newsAdmitted' satisfies News}, "newsAt" = ${change.now}, interim = NULL,
      priority = ${PRIORITY.waiting}, version = s.version + 1, "dueAt" = ${change.now}
    FROM json_populate_recordset(NULL::consumer.seats, ${JSON.stringify(rows)}::json) a
    WHERE s.id = a.id AND s.id = ANY (${ids}::uuid[])`;
  await queue(change, ids, PRIORITY.waiting);
}

/** The ways in which an admission ends by itself, and what the member hears. */
export const LAPSES = {
  expired: 'newsExpired',
  raised: 'newsRaised',
  untrusted: 'newsProviderDropped',
} as const;

interface Ending {
  cause: Lapse | 'withdrawn' | 'revoked' | 'erased';
  news: News | null;
  details?: Details;
}

export async function endAdmissions(
  change: Change,
  seats: Seat[],
  { cause, news, details }: Ending,
): Promise<void> {
  const admitted = seats.filter((seat) => seat.admittedUntil !== null);
  for (const { memberId, basis } of admitted) {
    change.record({ kind: 'ended', member: memberId, details: { ...details, cause, basis } });
  }
  await updateSeats(
    change,
    admitted.map(({ id }) => id),
    {
      admittedAt: null,
      admittedUntil: null,
      minAge: null,
      assurance: null,
      provider: null,
      basis: null,
      credential: null,
      byProof: false,
      pending: true,
      news,
    },
    cause in LAPSES ? PRIORITY.bulk : PRIORITY.revocation,
  );
}
