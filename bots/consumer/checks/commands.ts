import { after, MINUTE } from '../../../protocol/time.js';
import type { Call, Reply } from '../../chat/chat.js';
import { Stop, uuidOf } from '../../chat/dispatch.js';
import { lines, paragraphs, say } from '../../chat/messages/say.js';
import { type Consumer, platformFor } from '../context.js';
import { buttonLabel, noteOf, whatFollows, whatPressingShares } from '../gates/describe.js';
import { findForButton, gateFromButton, gatesIn, MAX_GATES, placeOf, requireOneGate } from '../gates/find.js';
import { checkCanMute, minutesWithin } from '../gates/move-in.js';
import { demandOf, type GateIn, gateLabel } from '../gates/terms.js';
import { findSeat } from '../seats/seat.js';
import { notify, seatFor } from '../seats/store.js';
import { realBots } from './requests.js';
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

/** The handle is a gate's id, and then any provider that they chose. */
export async function pressVerify(consumer: Consumer, call: Call, handle: string): Promise<Reply> {
  const gate = await findForButton(consumer, call, handle.slice(0, 36));
  if (gate) return startCheck(consumer, call, gate, handle.slice(37));
  // A restore can leave a panel behind whose gate was set up after the backup.
  return call.place ? verify(consumer, call) : { text: say('buttonGone') };
}

/** It rests on nothing stored, so it is the same whether or not they have answered before. */
function inviteeTag({ vault }: Consumer, gateId: string, account: string): string {
  return vault.marker('invited', `${gateId} ${account}`).slice(0, 16);
}

export async function takeInvitation(consumer: Consumer, call: Call, handle: string): Promise<Reply> {
  const gate = await gateFromButton(consumer, call, handle.slice(0, 36));
  if (handle.slice(37) !== inviteeTag(consumer, gate.id, call.account)) throw new Stop(say('notYours'));
  return startCheck(consumer, call, gate);
}

/** Posts an invitation. Nothing reaches the provider until the member takes it up. */
export async function ask(
  consumer: Consumer,
  call: Call,
  account: string,
  role: string | undefined,
  within: string | undefined,
): Promise<Reply> {
  const place = placeOf(call);
  const gate = await requireOneGate(consumer, call, role);
  const minutes = within === undefined ? 0 : minutesWithin(within);
  const verifyBy = minutes > 0 && after(consumer.now(), minutes * MINUTE);
  if (verifyBy) await checkCanMute(consumer, gate);
  const demand = demandOf(gate);
  const text = paragraphs(
    demand
      ? say('promptCredential', { member: { account }, community: place.name, type: demand.type })
      : say('askMember', { member: { account }, age: gate.minAge }),
    verifyBy && lines(say('askBy', { date: verifyBy }), whatFollows(gate)),
    noteOf(gate),
    whatPressingShares(gate),
    await realBots(consumer, gate),
  );
  const action = `invited_${gate.id}_${inviteeTag(consumer, gate.id, account)}`;
  const reply: Reply = {
    text,
    buttons: [{ label: buttonLabel(gate), action, style: 'primary' }],
    ping: [account],
  };
  // In the community's language: knowing the member's would show that they have been here before.
  const posted = await platformFor(consumer, place.ref).post({ ...place, forAdmin: true }, reply);
  if (!posted) return { text: say('cannotPost') };
  const done = say('askPosted', { member: { account, name: call.names?.[account] } });
  if (!verifyBy) return { text: done };
  const { id } = await seatFor(consumer, gate, { account });
  await notify(consumer, consumer.db, { id }, { is: 'asked', minutes });
  return { text: lines(done, say('askPostedBy', { date: verifyBy })) };
}

export async function takeUp(consumer: Consumer, call: Call, handle: string): Promise<Reply> {
  const seat = await findSeat(consumer.db, uuidOf(handle));
  if (!seat) throw new Stop(say('buttonGone'));
  if (seat.member.account !== call.account) throw new Stop(say('notYours'));
  return startCheck(consumer, call, seat.gate);
}
