import { after, DAY } from '../../../protocol/time.js';
import type { Gate, Seat } from '../../runtime/generated/client.js';
import type { Change } from '../audit/append.js';
import type { Details } from '../audit/entry.js';
import type { Consumer } from '../context.js';
import type { News } from './rules/state.js';
import type { Lapse } from './rules/terms.js';
import type { Admission } from './seat.js';
import { type Columns, notify, type SeatAtGate } from './store.js';

/** Beginning and ending admissions, each with its audit entry. */

const NO_ADMISSION: Columns = {
  admittedAt: null,
  admittedUntil: null,
  minAge: null,
  assurance: null,
  provider: null,
  basis: null,
  basisLost: false,
  credential: null,
  byProof: false,
};
const IDS_AT_ONCE = 900;

export function admissionEnd(gate: Pick<Gate, 'admissionDays'>, from: Date): Date {
  return after(from, gate.admissionDays * DAY);
}

export interface Admitting {
  seat: Pick<Seat, 'id' | 'memberId'>;
  role: string;
  admission: Admission;
  details: Details;
}

/** `read` has their seats, if the caller has just read them. */
export async function admit(
  consumer: Consumer,
  change: Change,
  all: Admitting[],
  read?: SeatAtGate[],
): Promise<void> {
  if (all.length === 0) return;
  const columns = new Map<string, Columns>();
  for (const { seat, role, admission, details } of all) {
    const {
      admittedAt,
      admittedUntil,
      minAge,
      assurance,
      provider,
      basis,
      basisLost = false,
      credential = null,
      byProof = false,
    } = admission;
    const vouched = { minAge, assurance, provider, basis };
    change.record({
      kind: 'admitted',
      member: seat.memberId,
      details: { ...details, ...vouched, role, until: admittedUntil.toISOString() },
    });
    columns.set(seat.id, { admittedAt, admittedUntil, basisLost, credential, byProof, ...vouched });
  }
  await notify(
    consumer,
    change.tx,
    { id: { in: [...columns.keys()] } },
    ({ id }) => ({
      event: { is: 'admitted' },
      columns: columns.get(id),
    }),
    read?.filter(({ id }) => columns.has(id)),
  );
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
  consumer: Consumer,
  change: Change,
  seats: Pick<Seat, 'id' | 'memberId' | 'basis' | 'admittedUntil'>[],
  { cause, news, details }: Ending,
): Promise<void> {
  const admitted = seats.filter((seat) => seat.admittedUntil !== null);
  for (const { memberId, basis } of admitted)
    change.record({ kind: 'ended', member: memberId, details: { ...details, cause, basis } });
  const event = { is: 'ended', news, urgent: !(cause in LAPSES) } as const;
  for (const ids = admitted.map(({ id }) => id); ids.length > 0; )
    await notify(consumer, change.tx, { id: { in: ids.splice(0, IDS_AT_ONCE) } }, () => ({
      event,
      columns: NO_ADMISSION,
    }));
}
