import { Prisma, type Seat } from '../../runtime/generated/client.js';
import { enqueue } from '../../runtime/jobs/jobs.js';
import { PRIORITY } from '../../runtime/jobs/priority.js';
import type { Consumer, Tx } from '../context.js';
import type { GateIn } from '../gates/terms.js';
import { ensureMember } from '../members.js';
import type { State } from './rules/state.js';
import { apply, decide, isBusy, isNews, priorityOf } from './rules/step.js';
import type { Event, Step } from './rules/terms.js';
import { situationOf, stateOf } from './seat.js';

/** The only writer of a seat's state. Each write holds only if nobody has changed the seat since it was read. */

const ADMISSION = [
  'admittedAt',
  'admittedUntil',
  'minAge',
  'assurance',
  'provider',
  'basis',
  'basisLost',
  'credential',
  'byProof',
] as const;
/** What queries need to know of the state. */
const DERIVED = ['phase', 'line', 'priority', 'dueAt', 'deadline', 'kept', 'refused'] as const;

export type Columns = Partial<
  Pick<Seat, (typeof ADMISSION)[number] | 'replyTo' | 'replyUntil' | 'pressed' | 'busyUntil' | 'promptId'>
>;
export type Write = Pick<Seat, 'id' | 'version' | (typeof ADMISSION | typeof DERIVED)[number]> &
  Columns & { state: State };

/** Others change these without a new version, so they are written only where a write names them. */
const IF_NAMED = ['replyTo', 'replyUntil', 'pressed', 'busyUntil', 'promptId'];
const ASSIGNMENTS = Prisma.raw(
  [
    ...['state', ...ADMISSION, ...DERIVED].map((name) => `"${name}" = a."${name}"`),
    ...IF_NAMED.map(
      (name) => `"${name}" = CASE WHEN jsonb_exists(given, '${name}') THEN a."${name}" ELSE s."${name}" END`,
    ),
  ].join(', '),
);

/** The sweep finds the rest, and all bulk work, so that a large change cannot bury anyone else's jobs. */
const SEATS_IN_A_JOB = 50;
const SEATS_AT_ONCE = 1000;

function phaseName({ phase }: State): string {
  if (phase.is === 'barred') return phase.step === 'banned' ? 'barred' : 'barring';
  if (phase.is !== 'newcomer') return phase.is;
  return phase.stage === 'held' && phase.where !== 'outside' && !phase.subscriber
    ? 'unprompted'
    : phase.stage;
}

export function writeFor(
  seat: Seat,
  state: State,
  { call, wake, deadline }: Step,
  now: Date,
  columns: Columns = {},
): Write {
  const queued = (state.retry ?? state.news?.retry)?.why === 'queued';
  // Whoever is due already keeps their place in line.
  const inLine = seat.dueAt && seat.dueAt < now ? seat.dueAt : now;
  const phase = phaseName(state);
  return {
    ...(Object.fromEntries(ADMISSION.map((name) => [name, seat[name]])) as Pick<
      Seat,
      (typeof ADMISSION)[number]
    >),
    ...(phase !== 'asked' && phase !== 'dismissed' && { promptId: null }),
    ...columns,
    id: seat.id,
    version: seat.version,
    state,
    phase,
    line: (call ?? wake)?.line ?? seat.line,
    priority: priorityOf(state),
    dueAt: call || (wake && (queued || wake.at <= +now)) ? inLine : wake && new Date(wake.at),
    deadline: deadline === null ? null : new Date(deadline),
    kept: isBusy(state),
    refused: state.retry?.why === 'refused',
  };
}

/** Returns the ids that were written. `waits` is whether to wait for a row that another transaction holds. */
export async function save(tx: Tx, writes: Write[], waits: boolean): Promise<Set<string>> {
  const saved = await tx.$queryRaw<{ id: string }[]>`
    UPDATE consumer.seats s SET ${ASSIGNMENTS}, version = s.version + 1
    FROM jsonb_array_elements(${JSON.stringify(writes)}::jsonb) given, jsonb_populate_record(NULL::consumer.seats, given) a
    WHERE s.id = a.id AND s.version = a.version AND s.id = ANY (ARRAY(
      SELECT id FROM consumer.seats WHERE id = ANY (${writes.map(({ id }) => id)}::uuid[])
      ORDER BY id FOR NO KEY UPDATE ${waits ? Prisma.empty : Prisma.sql`SKIP LOCKED`}))
    RETURNING s.id`;
  return new Set(saved.map(({ id }) => id));
}

type Notice = { event: Event; columns?: Columns };
export type SeatAtGate = Seat & { gate: GateIn };

export function readSeats(tx: Tx, where: Prisma.SeatWhereInput, take?: number): Promise<SeatAtGate[]> {
  return tx.seat.findMany({ where, include: { gate: { include: { community: true } } }, take });
}

/**
 * Tells the rules of an event at these seats, and queues the work that follows. Pass a transaction, and all of it
 * commits together. `read` spares reading them, and any that has changed since is read again.
 */
export async function notify(
  consumer: Consumer,
  tx: Tx,
  where: Prisma.SeatWhereInput,
  notice: Event | ((seat: Seat) => Notice),
  read?: SeatAtGate[],
): Promise<void> {
  const now = consumer.now();
  const urgent = new Map<string, Write[]>();

  async function tell(seats: SeatAtGate[]): Promise<void> {
    const changes = seats.flatMap((seat) => {
      const { event, columns } = typeof notice === 'function' ? notice(seat) : ({ event: notice } as Notice);
      const [before, at] = [stateOf(seat), situationOf(consumer, { ...seat, ...columns }, now)];
      const { state } = apply(before, event, at);
      if (!columns && !isNews(before, state, +now)) return [];
      const next = decide(state, at);
      // Only the runner makes a call, so only it may note one as made.
      return {
        seat,
        write: writeFor(seat, next.call ? state : next.state, next, now, columns),
        calls: next.call,
      };
    });
    if (changes.length === 0) return;
    const saved = await save(
      tx,
      changes.map(({ write }) => write),
      true,
    );
    for (const { seat, write, calls } of changes) {
      const queue = urgent.get(seat.gate.communityId) ?? [];
      if (calls && saved.has(seat.id) && write.priority < PRIORITY.bulk && queue.length < SEATS_IN_A_JOB)
        urgent.set(seat.gate.communityId, [...queue, write]);
    }
    const ids = changes.map(({ seat }) => seat.id).filter((id) => !saved.has(id));
    if (ids.length > 0) await tell(await readSeats(tx, { AND: [where, { id: { in: ids } }] }));
  }

  const first = read ?? (await readSeats(tx, where, SEATS_AT_ONCE));
  if (first.length < SEATS_AT_ONCE) await tell(first);
  else {
    // By id, since a change may take a seat out of `where`.
    const ids = (await tx.seat.findMany({ where, select: { id: true } })).map(({ id }) => id);
    while (ids.length > 0) await tell(await readSeats(tx, { id: { in: ids.splice(0, SEATS_AT_ONCE) } }));
  }
  for (const [lane, writes] of urgent) {
    const priority = Math.min(...writes.map((each) => each.priority));
    await enqueue(tx, 'consumer.reconcile', writes.map(({ id }) => id).join(), { priority, lane });
  }
}

/** For a change of the gate, which the rules see when each seat is next looked at. */
export async function wakeGate(tx: Tx, gateId: string, now: Date): Promise<void> {
  await tx.$executeRaw`
    UPDATE consumer.seats SET "dueAt" = ${now}, version = version + 1, state = state - 'retry', refused = false
    WHERE "gateId" = ${gateId}::uuid AND (kept AND phase <> 'in' OR "admittedUntil" IS NOT NULL AND "dueAt" IS NULL)`;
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
