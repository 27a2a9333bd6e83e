import type { Call, Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { say } from '../../chat/messages/say.js';
import { changeCommunity } from '../audit/append.js';
import { type Consumer, platformFor } from '../context.js';
import { ensureCommunity } from '../members.js';
import { wakeGate } from '../seats/store.js';
import { placeOf, requireGates } from './find.js';
import { cancelMoveIn } from './move-in.js';
import { type GateIn, gateLabel } from './terms.js';

export async function closeGate(consumer: Consumer, gate: GateIn): Promise<Reply> {
  if (gate.moveIn) await cancelMoveIn(consumer, gate);
  await changeCommunity(consumer, gate.communityId, async (change) => {
    const data = { enabled: false, fault: null, recheckAt: change.now };
    const { count } = await change.tx.gate.updateMany({ where: { id: gate.id, enabled: true }, data });
    if (count > 0) change.record({ kind: 'gate', details: { role: gate.role, enabled: false } });
    await change.tx.trouble.deleteMany({ where: { communityId: gate.communityId, subject: gate.id } });
    await wakeGate(change.tx, gate.id, change.now);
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
  const { id, locale, logChannel, auditSeq } = await ensureCommunity(consumer, place);
  if (channel) {
    const text = say('logStarted', { community: place.name });
    if (
      !(await platformFor(consumer, place.ref).post({ ...place, locale, channel, forAdmin: true }, { text }))
    )
      throw new Stop(say('cannotPost'));
  }
  // What could not be posted to a lost channel goes to the next one.
  const loggedSeq = logChannel ? undefined : auditSeq;
  await consumer.db.community.update({ where: { id }, data: { logChannel: channel ?? null, loggedSeq } });
  await consumer.db.trouble.deleteMany({
    where: { communityId: id, subject: '', kind: { in: ['logChannelLost', 'postRefused'] } },
  });
  return { text: say(channel ? 'statusLogOn' : 'statusLogOff') };
}
