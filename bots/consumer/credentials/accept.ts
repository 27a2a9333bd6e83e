import { Refusal } from '../../../protocol/errors.js';
import { refusePresentation } from '../../exchange/presenting.js';
import type { Change } from '../audit/append.js';
import type { Details } from '../audit/entry.js';
import type { Consumer } from '../context.js';
import { isTrusted } from '../context.js';
import { isOpen, suffices, type Vouched } from '../gates/terms.js';
import { isRevoked } from '../members.js';
import { admissionEnd, admit } from '../seats/admissions.js';
import { findSeat } from '../seats/seat.js';
import { notify } from '../seats/store.js';

export interface Shown extends Vouched {
  /** The admission ends with what was shown, if not sooner. */
  expiresAt?: Date;
  credential?: string;
  /** For the audit. Never the credential or its claims, which would name the member for good. */
  details: Details;
}

/** Admits on something that the member showed us themselves. Returns when the admission ends. */
export async function accept(
  consumer: Consumer,
  change: Change,
  seatId: string,
  { expiresAt, details, credential, ...vouched }: Shown,
): Promise<Date> {
  const { tx, now } = change;
  // Read under the lock: the terms may have changed, or a moderator stepped in, while it was being checked.
  const seat = await findSeat(tx, seatId);
  if (!seat || !isOpen(seat.gate) || !suffices(vouched, seat.gate)) refusePresentation('credential_unwanted');
  if (await isRevoked(consumer, tx, seat.member))
    throw new Refusal('access_revoked', 'A moderator has revoked this access. Contact the moderators.');
  const admittedUntil = new Date(
    Math.min(+admissionEnd(seat.gate, now), +(expiresAt ?? Number.POSITIVE_INFINITY)),
  );
  if (admittedUntil <= now) refusePresentation('expired');
  if (seat.admittedUntil && seat.admittedUntil >= admittedUntil && isTrusted(consumer, seat)) {
    // A short pass must not cut a longer admission short.
    await notify(consumer, tx, { id: seatId }, { is: 'pressed', roleLost: false });
    return seat.admittedUntil;
  }
  const admission = { ...vouched, credential, admittedAt: now, admittedUntil, basis: null };
  await admit(consumer, change, [{ seat, role: seat.gate.role, admission, details }]);
  return admittedUntil;
}
