import { after, MINUTE } from '../../../protocol/time.js';
import type { Prisma } from '../../runtime/generated/client.js';
import { changeCommunity } from '../audit/append.js';
import type { Consumer, Tx } from '../context.js';
import { dropErased } from '../erased.js';
import { gatesIn } from '../gates/find.js';
import { type GateIn, isOpen } from '../gates/terms.js';
import { isRevoked, revocationKey, wasErasedSince } from '../members.js';
import type { Arrival as Arrived, Event, SanctionChange } from './rules/terms.js';
import { isAdmitted } from './seat.js';
import { notify, seatFor } from './store.js';

/** What adapters report about members, as events for their seats. It may come twice, or long after it happened. */

const CONTACT_WINDOW = 5 * MINUTE;

export interface Arrival extends Omit<Arrived, 'at' | 'order' | 'revoked'> {
  ref: string;
  account: string;
  name?: string;
  locale?: string;
  at: Date;
  /** Where the platform numbers its events. */
  order?: number;
  /** How to reach them while their join request is open. */
  replyTo?: string;
}

function seatsOf(ref: string, account: string): Prisma.SeatWhereInput {
  return { member: { account, community: { ref } } };
}

/** For a member who may have a seat. If they have none, it is nothing to us. */
export function report(consumer: Consumer, ref: string, account: string, event: Event): Promise<void> {
  return notify(consumer, consumer.db, seatsOf(ref, account), event);
}

/** A role without a deadline waits for the member to ask for it, so nothing is stored about them. */
export function isNewcomerAt(gate: GateIn, joinedAt: Date): boolean {
  return !gate.role || (gate.deadlineMinutes !== null && joinedAt >= gate.newcomersSince);
}

export async function arriveAt(consumer: Consumer, gate: GateIn, arrival: Arrival): Promise<void> {
  const { ref, account, name: _name, locale: _locale, at, order = 0, replyTo, ...how } = arrival;
  const who = { communityId: gate.communityId, account };
  const where = { gateId: gate.id, ...seatsOf(ref, account) };
  const known = await consumer.db.seat.findFirst({ where });
  const admitted = known && isAdmitted(known, consumer.now());
  if (admitted && how.where === 'commenting') return;
  const shutOut = !admitted && !gate.role && (await isRevoked(consumer, consumer.db, who));
  if (!admitted) {
    if (!isNewcomerAt(gate, at) || (!how.where && !how.approved && !known && !shutOut)) return;
    if (how.listed && (await wasErasedSince(consumer, who, at))) return;
    // A member's later comments, and a listing of those whom we know, are no visits.
    if (!known || !(how.listed || how.where === 'commenting')) await seatFor(consumer, gate, arrival);
  }
  // The handle of an earlier visit says that they were screened, which they may no longer be.
  const fresh = !how.listed && how.where !== 'commenting' && !how.joinMessage;
  const columns = fresh ? { replyTo: replyTo ?? null, replyUntil: after(at, CONTACT_WINDOW) } : undefined;
  const tell = (tx: Tx, revoked: boolean): Promise<void> =>
    notify(consumer, tx, where, () => ({
      event: { is: 'arrived', ...how, at: +at, order, revoked },
      columns,
    }));
  if (!shutOut) return tell(consumer.db, false);
  // Under the lock, or a revocation that is being lifted could end in a ban.
  await changeCommunity(consumer, gate.communityId, async ({ tx }) =>
    tell(tx, await isRevoked(consumer, tx, who)),
  );
}

export async function memberArrived(consumer: Consumer, arrival: Arrival): Promise<void> {
  for (const gate of (await gatesIn(consumer, arrival.ref)).filter(isOpen))
    await arriveAt(consumer, gate, arrival);
}

export async function memberSanctioned(
  consumer: Consumer,
  ref: string,
  account: string,
  change: SanctionChange,
): Promise<void> {
  await report(consumer, ref, account, { is: 'sanctioned', ...change });
  // The update for our last change may be all that an erased member's row was waiting for.
  if (change.by === 'us') return dropErased(consumer.db);
  // Whatever they set also replaces our ban, which is then no longer ours to lift.
  const community = await consumer.db.community.findUnique({ where: { ref } });
  const key = community && revocationKey(consumer, { communityId: community.id, account });
  if (key) await consumer.db.revocation.updateMany({ where: key, data: { ban: null } });
}
