import type { Call, Reply } from '../../chat/chat.js';
import { say } from '../../chat/messages/say.js';
import type { Consumer } from '../context.js';
import type { GateIn } from '../gates/terms.js';
import { clockOf, stateOf } from './seat.js';
import { notify } from './store.js';

/** It is the consumer's own button, so that the provider need not say who is waiting for a review. */
export async function giveMoreTime(consumer: Consumer, { account }: Call, gate: GateIn): Promise<Reply> {
  const where = { gateId: gate.id, member: { account } };
  const timeOf = async (): Promise<{ date: Date; extended: boolean } | undefined> => {
    const seat = await consumer.db.seat.findFirst({ where });
    const phase = seat && stateOf(seat).phase;
    if (phase?.is !== 'newcomer' || phase.deadline === null || phase.stage === 'dismissed') return undefined;
    const now = consumer.now();
    return { date: new Date(+now + phase.deadline - clockOf(gate, now)), extended: phase.extended };
  };
  const before = await timeOf();
  if (before?.extended) return { text: say('moreTimeUsed', { date: before.date }) };
  await notify(consumer, consumer.db, where, () => ({
    event: { is: 'moreTime' },
    columns: { pressed: true },
  }));
  const given = await timeOf();
  return { text: given?.extended ? say('moreTimeGiven', { date: given.date }) : say('moreTimeNone') };
}
