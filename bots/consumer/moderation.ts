import type { Call, Reply } from '../chat/chat.js';
import { Stop } from '../chat/dispatch.js';
import { paragraphs, say } from '../chat/messages/say.js';
import { PRIORITY } from '../runtime/jobs/jobs.js';
import { changeCommunity } from './audit/append.js';
import type { Consumer } from './context.js';
import { placeOf } from './gates/find.js';
import { ensureCommunity, ensureMember, revocationKey } from './members.js';
import { type Fault, PARTIAL_FAULTS } from './platform.js';
import { endAdmissions, ensureSeat, type News, updateSeats } from './seats/admissions.js';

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
    if (lift) {
      const ban = earlier?.ban ?? null;
      const banned = ban === null ? [] : doors.map(({ id }) => id);
      await updateSeats(change, banned, { hold: 'banned', restriction: ban || null });
      return count > 0;
    }
    await endAdmissions(change, await tx.seat.findMany({ where: { memberId: member.id } }), {
      cause: 'revoked',
      news: null,
    });
    for (const [index, { id }] of doors.entries()) {
      await updateSeats(
        change,
        [id],
        {
          pending: true,
          forced: true,
          // A second `/revoke` takes a role that has come back, and says nothing new.
          news: count === 0 ? undefined : index === 0 ? ('newsRevoked' satisfies News) : null,
        },
        PRIORITY.revocation,
      );
    }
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
