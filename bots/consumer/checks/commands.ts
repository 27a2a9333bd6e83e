import type { Call, Reply } from '../../chat/chat.js';
import { Stop, uuidOf } from '../../chat/dispatch.js';
import { paragraphs, say } from '../../chat/messages/say.js';
import { type Consumer, platformFor } from '../context.js';
import { whatPressingShares } from '../gates/describe.js';
import { gatesIn, MAX_GATES, placeOf } from '../gates/find.js';
import { demandOf, type GateIn, gateLabel } from '../gates/terms.js';
import { ensureMember } from '../members.js';
import { ensureSeat } from '../seats/admissions.js';
import { findSeat, takeButton } from '../seats/seat.js';
import { startCheck } from './start.js';

/** The community's gates or, in private, those that the caller has been to. */
export async function gatesFor(consumer: Consumer, { place, account }: Call): Promise<GateIn[]> {
  if (place) {
    const gates = await gatesIn(consumer, place.ref);
    return gates.map((gate) => ({ ...gate, community: { ...gate.community, name: place.name } }));
  }
  const seats = await consumer.db.seat.findMany({
    where: { member: { account }, gate: { enabled: true, community: { removedAt: null } } },
    include: { gate: { include: { community: true } } },
    orderBy: { member: { seenAt: 'desc' } },
    take: MAX_GATES,
  });
  return seats.map(({ gate }) => gate);
}

export async function verify(consumer: Consumer, call: Call): Promise<Reply> {
  const gates = await gatesFor(consumer, call);
  const [first] = gates;
  if (!first) return { text: say(call.place ? 'noGateHere' : 'noGateInPrivate') };
  if (gates.length === 1) return startCheck(consumer, call, first);
  return {
    text: say('whichGate'),
    buttons: gates.map((gate) => ({ label: gateLabel(gate), action: `verify_${gate.id}` })),
  };
}

/** Posts an invitation. Nothing reaches the provider until the member takes it up. */
export async function ask(
  consumer: Consumer,
  call: Call,
  account: string,
  role: string | undefined,
): Promise<Reply> {
  const place = placeOf(call);
  const [gate, another] = await gatesIn(consumer, place.ref, role);
  if (!gate || another) throw new Stop(say(gate ? 'askWhichGate' : 'noGateYet'));
  const member = await ensureMember(consumer, gate.community, { account });
  const seat = await ensureSeat(consumer, gate.id, member.id);
  const demand = demandOf(gate);
  const text = paragraphs(
    demand
      ? say('promptCredential', { member: { account }, community: place.name, type: demand.type })
      : say('askMember', { member: { account }, age: gate.minAge }),
    whatPressingShares(gate),
  );
  const reply = { text, buttons: [takeButton({ ...seat, gate })], ping: [account] };
  // In the community's language: knowing the member's would show that they have been here before.
  const posted = await platformFor(consumer, place.ref).post({ ...place, forAdmin: true }, reply);
  return { text: say(posted ? 'askPosted' : 'cannotPost') };
}

export async function takeUp(consumer: Consumer, call: Call, handle: string): Promise<Reply> {
  const seat = await findSeat(consumer.db, uuidOf(handle));
  if (!seat) throw new Stop(say('buttonGone'));
  if (seat.member.account !== call.account) throw new Stop(say('notYours'));
  return startCheck(consumer, call, seat.gate);
}
