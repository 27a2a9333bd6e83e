import { boundRequestSchema } from '../../../protocol/bound.js';
import { Refusal } from '../../../protocol/errors.js';
import type { ResolvedKey } from '../../../protocol/key-resolver.js';
import { kyuixMinAge } from '../../../protocol/kyuix.js';
import { encodeToken } from '../../../protocol/token.js';
import {
  type AgeResponse,
  checkResponse,
  checkTrusted,
  decodeRequest,
  decodeResponse,
} from '../../../protocol/verify.js';
import { changeCommunity } from '../audit/append.js';
import type { Proof } from '../audit/entry.js';
import { type Consumer, trustedProviders } from '../context.js';
import { isOpen, suffices, type Vouched } from '../gates/terms.js';
import { revocationKey } from '../members.js';
import { type Admitting, admissionEnd, admit } from '../seats/admissions.js';
import { notify, readSeats, type SeatAtGate } from '../seats/store.js';

/** A response that has passed every check but the last: that nobody got there first. */
export interface Judged {
  requestId: string;
  seatId: string;
  communityId: string;
  account: string;
  answer: boolean;
  vouched: Vouched;
  proof: Proof;
  /** What the card said, which is also how long the provider can withdraw it. */
  maxDays: number;
}

export function proofOf(token: object, key: ResolvedKey): Proof {
  return { token: encodeToken(token), key: key.spki, keySource: key.source };
}

function refuseReplay(): never {
  throw new Refusal('replayed', 'This request has already been answered. Each answer works once.');
}

/** `pastedBy` is the account that brought a response by hand. A provider's inbox has none. */
export async function judgeResponse(
  consumer: Consumer,
  response: AgeResponse,
  pastedBy?: string,
): Promise<Judged> {
  checkTrusted(response.providerDomain.toLowerCase(), trustedProviders(consumer));
  const id = boundRequestSchema.shape.requestId.safeParse(response.requestId).data;
  const include = { seat: { select: { member: { select: { communityId: true, account: true } } } } };
  const sent = id ? await consumer.db.sentRequest.findUnique({ where: { id }, include }) : null;
  if (!sent) throw new Refusal('request_unknown', 'This consumer holds no such request. Start a new one.');
  const { communityId, account } = sent.seat.member;
  const request = decodeRequest(sent.token);
  const bound = request.version === 'ofage.request.v1';
  // A v1 response names no account, so only the member who was handed the request may bring it back.
  if (!bound && pastedBy !== account)
    throw new Refusal('account_mismatch', 'The request was made for another account.');
  if (sent.openKey === null) refuseReplay();
  // Legacy status can be taken away, and each request goes to one provider.
  const trusted = bound || consumer.settings.LEGACY_PROVIDERS.includes(sent.provider) ? [sent.provider] : [];
  const verdict = await checkResponse(response, request, {
    trusted,
    keys: consumer.providerKeys,
    now: consumer.now(),
  });
  const minAge = bound ? request.predicate.minAge : kyuixMinAge(request, new Date(request.createdAt));
  const { answer, assurance, providerDomain: provider, key } = verdict;
  return {
    requestId: sent.id,
    seatId: sent.seatId,
    communityId,
    account,
    answer,
    vouched: { minAge, assurance, provider },
    proof: proofOf(response, key),
    maxDays: bound ? request.admissionDays : Number.POSITIVE_INFINITY,
  };
}

/**
 * Commits one community's verdicts, audit entries and jobs together, so that a rush takes the
 * community's lock once. Returns how many counted: the rest were replays.
 */
export function commitVerdicts(consumer: Consumer, communityId: string, all: Judged[]): Promise<number> {
  return changeCommunity(consumer, communityId, async (change) => {
    const { tx, now } = change;
    const markers = all.map(({ account }) => revocationKey(consumer, { communityId, account }).marker);
    // Read under the lock: the terms may have changed, or a moderator stepped in, since the request.
    const closed = await tx.$queryRaw<{ id: string; revoked: boolean }[]>`
      UPDATE consumer.requests r SET "openKey" = NULL
      FROM unnest(${all.map(({ requestId }) => requestId)}::uuid[], ${markers}::text[]) AS given (id, marker)
      WHERE r.id = given.id AND r."openKey" IS NOT NULL
      RETURNING r.id, EXISTS (
        SELECT FROM consumer.revocations WHERE "communityId" = ${communityId}::uuid AND marker = given.marker) AS revoked`;
    const seats = await readSeats(tx, { id: { in: all.map(({ seatId }) => seatId) } });
    const admitting: Admitting[] = [];
    for (const { id, revoked } of closed) {
      const { seatId, answer, vouched, proof, maxDays } = all.find(
        ({ requestId }) => requestId === id,
      ) as Judged;
      const { memberId, gate } = seats.find((seat) => seat.id === seatId) as SeatAtGate;
      if (answer && !revoked && isOpen(gate) && suffices(vouched, gate)) {
        const admittedUntil = admissionEnd({ admissionDays: Math.min(gate.admissionDays, maxDays) }, now);
        const admission = { ...vouched, admittedAt: now, admittedUntil, basis: id };
        admitting.push({
          seat: { id: seatId, memberId },
          role: gate.role,
          admission,
          details: { answer, proof },
        });
      } else {
        change.record({
          kind: 'answered',
          member: memberId,
          details: { answer, proof, ...vouched, role: gate.role },
        });
        const news = revoked ? 'newsRevoked' : answer ? 'newsTermsChanged' : 'newsNo';
        await notify(consumer, tx, { id: seatId }, { is: 'news', news });
      }
    }
    await admit(consumer, change, admitting, seats);
    return closed.length;
  });
}

/** One response by itself. A `Refusal` changes nothing, and leaves the request open. */
export async function receiveResponse(consumer: Consumer, token: string, pastedBy?: string): Promise<void> {
  const judged = await judgeResponse(consumer, decodeResponse(token), pastedBy);
  if ((await commitVerdicts(consumer, judged.communityId, [judged])) === 0) refuseReplay();
}
