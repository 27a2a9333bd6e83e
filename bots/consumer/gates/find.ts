import type { Call, Place } from '../../chat/chat.js';
import { Stop, uuidOf } from '../../chat/dispatch.js';
import { say } from '../../chat/messages/say.js';
import type { Consumer } from '../context.js';
import type { GateIn } from './terms.js';

/** Buttons on one message. */
export const MAX_GATES = 10;

export function placeOf(call: Call): Place {
  if (!call.place) throw new Stop(say('onlyInCommunity'));
  return call.place;
}

/** The gates that are on in a community. */
export function gatesIn(consumer: Consumer, ref: string, role?: string): Promise<GateIn[]> {
  return consumer.db.gate.findMany({
    where: { community: { ref }, enabled: true, role },
    include: { community: true },
    orderBy: [{ minAge: 'asc' }, { role: 'asc' }],
  });
}

/** The gate that a button names. A button pressed in one community never reaches another's gate. */
export async function findForButton(
  consumer: Consumer,
  call: Call,
  handle: string | undefined,
): Promise<GateIn | undefined> {
  const gate = await findGate(consumer, uuidOf(handle));
  if (!gate) return undefined;
  if (call.place && call.place.ref !== gate.community.ref) throw new Stop(say('buttonGone'));
  return { ...gate, community: { ...gate.community, name: call.place?.name ?? gate.community.name } };
}

export async function gateFromButton(
  consumer: Consumer,
  call: Call,
  handle: string | undefined,
): Promise<GateIn> {
  const gate = await findForButton(consumer, call, handle);
  if (!gate) throw new Stop(say('buttonGone'));
  return gate;
}

export function findGate(consumer: Consumer, id: string): Promise<GateIn | null> {
  return consumer.db.gate.findUnique({ where: { id }, include: { community: true } });
}

export async function requireOneGate(consumer: Consumer, call: Call, role?: string): Promise<GateIn> {
  const [gate, another] = await requireGates(consumer, call, role);
  if (!gate || another) throw new Stop(say('askWhichGate'));
  return gate;
}

export async function requireGates(consumer: Consumer, call: Call, role?: string): Promise<GateIn[]> {
  const gates = await gatesIn(consumer, placeOf(call).ref, role);
  if (gates.length === 0) throw new Stop(say('noGateYet'));
  return gates;
}
