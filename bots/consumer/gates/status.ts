import type { Call, Reply } from '../../chat/chat.js';
import { lines, type Message, paragraphs, say } from '../../chat/messages/say.js';
import { durationOf } from '../../chat/messages/words.js';
import { describeChannelWriters } from '../channel-writers.js';
import { describeProvider } from '../checks/requests.js';
import { type Consumer, platformFor } from '../context.js';
import type { Door } from '../platform.js';
import { CHANGING } from '../seats/seat.js';
import { describeTerms } from './describe.js';
import { inspectGate } from './faults.js';
import { gatesIn, placeOf, requireGates } from './find.js';
import { describeMoveIn, describeUnchecked } from './move-in.js';
import { describeImpasse } from './passable.js';
import { withSnapshot } from './snapshot.js';
import { boundProvidersOf, doorOf, type GateIn } from './terms.js';

/** `/gate status`. It says "working" only of what it has just checked. */

/** The ways past a chat's join requests, which only its admins can close. */
export async function describeExposures(consumer: Consumer, door: Door): Promise<Message[]> {
  const exposures = (await platformFor(consumer, door.ref).guard?.exposures(door)) ?? [];
  const words = {
    public: 'exposedPublic',
    walkInsMuted: 'gateOpenGroup',
    walkInsUnguarded: 'gateUnguarded',
    commenters: 'exposedCommenters',
    commentsRead: 'exposedComments',
  } as const;
  return Promise.all(
    exposures.map(async (exposure) => {
      if (exposure.kind === 'approvers') return say('exposedApprovers', { bots: exposure.bots.join(', ') });
      if (exposure.kind !== 'discussion') return say(words[exposure.kind]);
      return say(
        (await gatesIn(consumer, exposure.ref)).length > 0 ? 'exposedDiscussionGated' : 'exposedDiscussion',
      );
    }),
  );
}

/** The two ways into a chat, and those that no setting lets us see or close. */
export function describeLinks(
  consumer: Consumer,
  ref: string,
  gateId: string,
  link: string | null,
): Message | undefined {
  const start = platformFor(consumer, ref).guard?.startLink(`verify_${gateId}`);
  return link && start
    ? lines(
        say('gateInvite', { link: { link } }),
        say('gateStartLink', { link: { link: start } }),
        say('sideDoors'),
      )
    : undefined;
}

// A count of open requests would show who had answered no, so there is none.
async function describeGate(consumer: Consumer, gate: GateIn): Promise<Message> {
  const { db } = consumer;
  const { id: gateId, community } = gate;
  const { fault, troubles, panel } = await inspectGate(consumer, gate, { asked: true });
  const now = consumer.now();
  const count = await db.seat.count({ where: { gateId, admittedUntil: { gt: now } } });
  const waiting = await db.seat.count({
    where: { gateId, OR: [CHANGING, { admittedUntil: { lte: now }, dueAt: { lte: now } }] },
  });
  const minutes = Math.ceil(waiting / platformFor(consumer, community.ref).changesPerMinute);
  const unreachable: Message[] = [];
  for (const provider of boundProvidersOf(consumer, gate))
    if (!(await describeProvider(consumer, provider)))
      unreachable.push(say('providerUnreachable', { provider }));
  const impasse = await describeImpasse(consumer, gate);
  const problems = [
    ...(fault ? [say('statusFault', { fault: say(fault) })] : []),
    ...troubles
      .filter((kind) => kind !== 'nobodyPasses' || !impasse)
      .map((kind) => say('statusTrouble', { trouble: say(kind) })),
    ...(panel === 'hidden' ? [say('panelHidden')] : []),
    ...unreachable,
  ];
  const exposures = fault === 'notInCommunity' ? [] : await describeExposures(consumer, doorOf(gate));
  const asChannel = await describeChannelWriters(consumer, community.ref);
  if (asChannel?.isGap) exposures.push(asChannel.text);
  return lines(
    describeTerms(gate),
    impasse,
    describeLinks(consumer, community.ref, gateId, gate.inviteLink),
    ...exposures,
    !asChannel?.isGap && asChannel?.text,
    say('statusAdmitted', { count }),
    fault !== 'notInCommunity' && (await describeUnchecked(consumer, gate)),
    await describeMoveIn(consumer, gate),
    waiting > 0 &&
      say(fault ? 'statusStuck' : 'statusBacklog', { count: waiting, time: durationOf(minutes) }),
    ...problems,
    !impasse &&
      problems.length + waiting === 0 &&
      say(exposures.length > 0 ? 'statusWorkingExposed' : 'statusWorking'),
  );
}

export async function gateStatus(consumer: Consumer, call: Call): Promise<Reply> {
  const gates = await requireGates(consumer, call);
  const looking = withSnapshot(consumer, placeOf(call).ref);
  const described: Message[] = [];
  for (const gate of gates) described.push(await describeGate(looking, gate));
  return {
    text: paragraphs(...described, say(gates[0]?.community.logChannel ? 'statusLogOn' : 'statusLogOff')),
  };
}
