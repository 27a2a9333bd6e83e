import { after, DAY, MINUTE, SECOND } from '../../../protocol/time.js';
import { paragraphs, say } from '../../chat/messages/say.js';
import { enqueue } from '../../runtime/jobs/jobs.js';
import { botRemoved } from '../communities.js';
import { type Consumer, platformFor } from '../context.js';
import type { Fault } from '../platform.js';
import { gatesIn } from './find.js';
import { doorOf, type GateIn, isOpen } from './terms.js';

/** A faulty gate makes no calls that would be refused: Discord blocks an address for too many of those. */

function nextCheck(faultSince: Date, now: Date): Date {
  const lasted = now.getTime() - faultSince.getTime();
  return after(now, Math.min(Math.max(lasted / 10, 5 * SECOND), 10 * MINUTE));
}

export async function recordFault(consumer: Consumer, gate: GateIn, fault: Fault): Promise<void> {
  const now = consumer.now();
  const { id } = gate;
  await consumer.db.$transaction(async (tx) => {
    const first = await tx.gate.updateMany({ where: { id, faultSince: null }, data: { faultSince: now } });
    await tx.gate.update({
      where: { id },
      data: { fault, recheckAt: nextCheck(gate.faultSince ?? now, now) },
    });
    if (first.count > 0) await enqueue(tx, 'consumer.alert', id);
  });
}

/** Asks the platform. Once a fault is gone, the sweep takes up the seats that were waiting on it. */
export async function inspectGate(consumer: Consumer, gate: GateIn): Promise<Fault | undefined> {
  const fault = await platformFor(consumer, gate.community.ref).inspect(doorOf(gate));
  // The event of our removal can be missed during an outage.
  const longGone =
    fault === 'notInCommunity' && gate.faultSince && after(gate.faultSince, DAY) < consumer.now();
  if (longGone) await botRemoved(consumer, [gate.community.ref]);
  else if (fault) await recordFault(consumer, gate, fault);
  else {
    // With work waiting, only that work's success shows that the fault is really over.
    const waiting = await consumer.db.seat.findFirst({
      where: { gateId: gate.id, dueAt: { lte: consumer.now() } },
    });
    const data = {
      fault: null,
      recheckAt: after(consumer.now(), DAY),
      faultSince: waiting ? undefined : null,
    };
    await consumer.db.gate.update({ where: { id: gate.id }, data });
  }
  return fault;
}

function findGate(consumer: Consumer, id: string): Promise<GateIn | null> {
  return consumer.db.gate.findUnique({ where: { id }, include: { community: true } });
}

export async function recheckGate(consumer: Consumer, id: string): Promise<void> {
  const gate = await findGate(consumer, id);
  if (gate && isOpen(gate)) await inspectGate(consumer, gate);
}

/** For an adapter that saw a role or the bot's rights change. */
export async function rightsChanged(consumer: Consumer, ref: string): Promise<void> {
  const ids = (await gatesIn(consumer, ref)).map(({ id }) => id);
  await consumer.db.gate.updateMany({ where: { id: { in: ids } }, data: { recheckAt: consumer.now() } });
}

/** Tells the admins in the first place that works: the log channel, a DM, the gate's own channel. */
export async function alertAdmins(consumer: Consumer, id: string): Promise<void> {
  const gate = await findGate(consumer, id);
  if (!gate?.fault || !isOpen(gate)) return;
  const { ref, locale, logChannel, name } = gate.community;
  const platform = platformFor(consumer, ref);
  const reply = {
    text: paragraphs(say('faultAlert', { community: name }), say(gate.fault as Fault), say('faultAfter')),
  };
  const told =
    (logChannel && (await platform.post({ ref, locale, channel: logChannel }, reply))) ||
    (gate.admin && (await platform.tell({ account: gate.admin, locale }, reply))) ||
    (await platform.post({ ref, locale, channel: gate.channel }, reply));
  if (!told)
    consumer.log.warn({ gate: id, fault: gate.fault }, "a gate has a fault, and its admins can't be reached");
}
