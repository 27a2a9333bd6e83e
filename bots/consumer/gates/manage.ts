import type { Call, Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { lines, type Message, paragraphs, say } from '../../chat/messages/say.js';
import { changeCommunity } from '../audit/append.js';
import { type Consumer, platformFor } from '../context.js';
import { ensureCommunity } from '../members.js';
import { wakeGate } from '../seats/admissions.js';
import { describeTerms } from './describe.js';
import { inspectGate } from './faults.js';
import { gatesIn, placeOf } from './find.js';
import { type GateIn, gateLabel, providersOf } from './terms.js';

async function requireGates(consumer: Consumer, call: Call, role?: string): Promise<GateIn[]> {
  const gates = await gatesIn(consumer, placeOf(call).ref, role);
  if (gates.length === 0) throw new Stop(say('noGateYet'));
  return gates;
}

// Only admissions are counted. A count of open requests would show who had answered no.
async function describeGate(consumer: Consumer, gate: GateIn): Promise<Message> {
  const fault = await inspectGate(consumer, gate);
  const count = await consumer.db.seat.count({
    where: { gateId: gate.id, admittedUntil: { gt: consumer.now() } },
  });
  const noProvider = !gate.demand && providersOf(consumer, gate).length === 0;
  return lines(
    describeTerms(gate),
    gate.inviteLink !== null && say('statusInvite', { link: { link: gate.inviteLink } }),
    say('statusAdmitted', { count }),
    fault && say('statusFault', { fault: say(fault) }),
    noProvider && say('statusFault', { fault: say('statusNoProvider') }),
    !fault && !noProvider && say('statusWorking'),
  );
}

export async function gateStatus(consumer: Consumer, call: Call): Promise<Reply> {
  const gates = await requireGates(consumer, call);
  const described: Message[] = [];
  for (const gate of gates) described.push(await describeGate(consumer, gate));
  return {
    text: paragraphs(...described, say(gates[0]?.community.logChannel ? 'statusLogOn' : 'statusLogOff')),
  };
}

export async function closeGate(consumer: Consumer, gate: GateIn): Promise<Reply> {
  await changeCommunity(consumer, gate.communityId, async (change) => {
    const data = { enabled: false, fault: null, faultSince: null, recheckAt: null };
    const { count } = await change.tx.gate.updateMany({ where: { id: gate.id, enabled: true }, data });
    if (count > 0) change.record({ kind: 'gate', details: { role: gate.role, enabled: false } });
    await wakeGate(change, gate.id);
  });
  return { text: say('gateOff'), replace: true };
}

export async function gateOff(consumer: Consumer, call: Call, role?: string): Promise<Reply> {
  const [gate, ...others] = await requireGates(consumer, call, role);
  if (gate && others.length === 0) return closeGate(consumer, gate);
  // Buttons, because a deleted role can no longer be named in the command.
  const choices = [gate as GateIn, ...others];
  return {
    text: say('whichGateOff'),
    buttons: choices.map((each) => ({ label: gateLabel(each), action: `off_${each.id}` })),
  };
}

export async function setLogChannel(
  consumer: Consumer,
  call: Call,
  channel: string | undefined,
): Promise<Reply> {
  const place = placeOf(call);
  const { id } = await ensureCommunity(consumer, place);
  if (channel) {
    const text = say('logStarted', { community: place.name });
    if (!(await platformFor(consumer, place.ref).post({ ...place, channel }, { text })))
      throw new Stop(say('cannotPost'));
  }
  await consumer.db.community.update({ where: { id }, data: { logChannel: channel ?? null } });
  return { text: say(channel ? 'statusLogOn' : 'statusLogOff') };
}
