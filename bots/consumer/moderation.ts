import type { Call, Reply } from '../chat/chat.js';
import { Stop } from '../chat/dispatch.js';
import { paragraphs, say } from '../chat/messages/say.js';
import { changeCommunity } from './audit/append.js';
import type { Consumer } from './context.js';
import { placeOf } from './gates/find.js';
import { ensureCommunity, ensureMember, revocationKey } from './members.js';
import { type Fault, PARTIAL_FAULTS } from './platform.js';
import { endAdmissions } from './seats/admissions.js';
import { readBan } from './seats/bans.js';
import { ensureSeat, notify } from './seats/store.js';

interface Revoking {
  account: string;
  reason?: string;
  lift?: boolean;
}

/** Shuts a member out of every gate in the community, whatever their age, until it is lifted. */
export async function revoke(
  consumer: Consumer,
  call: Call,
  { account, reason, lift }: Revoking,
): Promise<Reply> {
  if (!lift && !reason) throw new Stop(say('revokeNeedsReason'));
  const community = await ensureCommunity(consumer, placeOf(call));
  const member = await ensureMember(consumer, community, { account, name: call.names?.[account] });
  const by = call.anonymous ? null : (await ensureMember(consumer, community, call)).id;
  const gates = await consumer.db.gate.findMany({
    where: { communityId: community.id },
  });
  // Also where the gate is off, or we never admitted them: a role given by hand goes too.
  const doors = await Promise.all(gates.map((gate) => ensureSeat(consumer, gate.id, member.id)));
  const key = revocationKey(consumer, member);

  const changed = await changeCommunity(consumer, community.id, async (change) => {
    const { tx } = change;
    const earlier = await tx.revocation.findFirst({ where: key });
    const { count } = await (lift
      ? tx.revocation.deleteMany({ where: key })
      : tx.revocation.createMany({ data: key, skipDuplicates: true }));
    if (count > 0)
      change.record({ kind: lift ? 'lifted' : 'revoked', member: member.id, details: { by }, note: reason });
    const seats = { memberId: member.id };
    if (lift) {
      if (earlier) await notify(consumer, tx, seats, { is: 'pardoned', ...readBan(earlier.ban) });
      return count > 0;
    }
    await endAdmissions(consumer, change, await tx.seat.findMany({ where: seats }), {
      cause: 'revoked',
      news: null,
    });
    // They hear of it once. A second `/revoke` takes a role that has come back, and says nothing new.
    const speaker = doors.find(({ pressed }) => pressed) ?? doors[0];
    await notify(consumer, tx, seats, ({ id }) => ({
      event: { is: 'revoked', news: count === 0 ? undefined : id === speaker?.id ? 'newsRevoked' : null },
    }));
    return count > 0;
  });
  const target = { member: { account, name: call.names?.[account] } };
  if (lift) return { text: say(changed ? 'liftDone' : 'liftNothing', target) };
  const fault = gates.find((gate) => gate.fault && !PARTIAL_FAULTS.includes(gate.fault))?.fault as
    | Fault
    | undefined;
  return {
    text: paragraphs(
      say(changed ? 'revokeDone' : 'revokeAlready', target),
      fault && say('revokeHeldUp', { fault: say(fault) }),
    ),
  };
}
