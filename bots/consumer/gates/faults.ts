import { after, DAY, HOUR, MINUTE, SECOND } from '../../../protocol/time.js';
import { idOf, type Platform } from '../../chat/chat.js';
import { describeProvider } from '../checks/requests.js';
import { botRemoved } from '../communities.js';
import { type Consumer, isTrusted, platformFor } from '../context.js';
import type { Fault, MessageState } from '../platform.js';
import { GateFault } from '../platform.js';
import { hasStuckLine } from '../seats/progress.js';
import { keepsReturning } from '../seats/roles.js';
import { HOLD, holdDeadlines, stopsTheClock, TIMED } from './delays.js';
import { findGate } from './find.js';
import { lookAtPanel, refreshPanel } from './panel.js';
import { withSnapshot } from './snapshot.js';
import { boundProvidersOf, doorOf, type GateIn } from './terms.js';
import { asksInChannel, gateChannel, raise, settleTroubles, type TroubleKind } from './troubles.js';

/** A faulty gate makes no calls that would be refused: Discord blocks an address for too many of those. */

function nextCheck(faultSince: Date, now: Date): Date {
  const lasted = now.getTime() - faultSince.getTime();
  return after(now, Math.min(Math.max(lasted / 10, 5 * SECOND), 10 * MINUTE));
}

export async function recordFault(consumer: Consumer, gate: GateIn, fault: Fault): Promise<Date> {
  const where = { id: gate.id, enabled: true };
  // First, so that the alert finds it.
  await consumer.db.gate.updateMany({ where, data: { fault } });
  if (stopsTheClock(fault)) await holdDeadlines(consumer, { id: gate.id, ...TIMED }, HOLD, { trouble: null });
  const since = await raise(consumer, gate.communityId, fault, gate.id);
  await consumer.db.gate.updateMany({ where, data: { recheckAt: nextCheck(since, consumer.now()) } });
  return since;
}

async function communityTroubles(
  consumer: Consumer,
  { community }: GateIn,
  probe: boolean,
): Promise<TroubleKind[]> {
  const { ref, locale, logChannel: channel } = community;
  const platform = platformFor(consumer, ref);
  return [
    ...(channel && (await platform.look({ ref, locale, channel }, probe)) !== 'open'
      ? (['logChannelLost'] as const)
      : []),
    ...(platform.isQuarantined?.() ? (['dmQuarantine'] as const) : []),
    ...(hasStuckLine(community, consumer.now()) ? (['lineStuck'] as const) : []),
  ];
}

async function gateTroubles(
  consumer: Consumer,
  gate: GateIn,
  panel: MessageState | undefined,
  probe: boolean,
): Promise<TroubleKind[]> {
  const { db } = consumer;
  const { id: gateId, community } = gate;
  const platform = platformFor(consumer, community.ref);
  const channel = asksInChannel(gate) && (await platform.look(gateChannel(gate), probe));
  const providers = await Promise.all(
    boundProvidersOf(consumer, gate).map((each) => describeProvider(consumer, each)),
  );
  const dropped = gate.providers.filter((provider) => !isTrusted(consumer, { provider }));
  const checks: [TroubleKind, unknown][] = [
    ['gateChannelLost', channel === 'lost'],
    ['panelLost', channel !== 'lost' && panel === 'gone'],
    ['onboardingGivesRole', await platform.onboardingGives?.(doorOf(gate))],
    [
      'cannotList',
      (gate.moveIn === 'announced' || gate.moveIn === 'ending') && platform.seesMembers?.() === false,
    ],
    ['roleKeepsReturning', gate.role && (await keepsReturning(consumer, gate.communityId))],
    ['topicClosed', channel === 'topicClosed'],
    ['providerQuarantine', !platform.guard && providers.some((info) => info?.discord?.quarantined)],
    [
      'providerDropped',
      dropped.length > 0 && (await db.seat.findFirst({ where: { gateId, provider: { in: dropped } } })),
    ],
    ['requestsUnreachable', await db.seat.findFirst({ where: { gateId, phase: 'unreached' } })],
    ['changeRefused', await db.seat.findFirst({ where: { gateId, dueAt: { not: null }, refused: true } })],
  ];
  return checks.flatMap(([kind, found]) => (found ? [kind] : []));
}

interface Inspection {
  fault?: Fault;
  troubles: TroubleKind[];
  panel?: MessageState;
}

/**
 * Asks the platform about all that the gate relies on, and changes nothing there. Once a fault is gone, the
 * sweep takes up its seats. Only when an admin has `asked` may it post in a forum, to see if a topic is open.
 */
export async function inspectGate(
  consumer: Consumer,
  gate: GateIn,
  { asked = false } = {},
): Promise<Inspection> {
  const { id, communityId, community } = gate;
  const fault = await platformFor(consumer, community.ref).inspect(doorOf(gate));
  const since = fault && (await recordFault(consumer, gate, fault));
  if (fault === 'notInCommunity') {
    // The event of our removal can be missed during an outage.
    if (since && after(since, DAY) < consumer.now()) await botRemoved(consumer, [community.ref]);
    return { fault, troubles: [] };
  }
  const panel = await lookAtPanel(consumer, gate);
  const shared = await communityTroubles(consumer, gate, asked);
  const own = await gateTroubles(consumer, gate, panel, asked);
  if (!fault) await consumer.db.gate.updateMany({ where: { id, enabled: true }, data: { fault: null } });
  // A check that was called for meanwhile still happens.
  if (!fault && !asked)
    await consumer.db.gate.updateMany({
      where: { id, enabled: true, recheckAt: gate.recheckAt },
      data: { recheckAt: after(consumer.now(), DAY) },
    });
  await settleTroubles(consumer, communityId, '', shared);
  await settleTroubles(
    consumer,
    communityId,
    id,
    fault ? [fault, ...own] : own,
    asked ? [] : ['topicClosed'],
  );
  const where = { communityId, subject: { in: ['', id] }, kind: { not: fault }, quietSince: null };
  const lasting = await consumer.db.trouble.findMany({
    where,
    distinct: 'kind',
    orderBy: [{ subject: 'desc' }, { kind: 'asc' }],
  });
  return { fault, panel, troubles: lasting.map(({ kind }) => kind as TroubleKind) };
}

/** Closes the panel and the link, which admins cannot edit or revoke themselves. */
async function retire(consumer: Consumer, gate: GateIn): Promise<void> {
  const where = { id: gate.id, enabled: false };
  try {
    await refreshPanel(consumer, gate);
    if (gate.inviteLink)
      await platformFor(consumer, gate.community.ref).guard?.uninvite(doorOf(gate), gate.inviteLink);
    await consumer.db.gate.updateMany({ where, data: { inviteLink: null, recheckAt: null } });
  } catch (error) {
    if (!(error instanceof GateFault)) throw error;
    await consumer.db.gate.updateMany({ where, data: { recheckAt: after(consumer.now(), HOUR) } });
  }
}

export async function recheckGate(consumer: Consumer, id: string): Promise<void> {
  const gate = await findGate(consumer, id);
  if (!gate || gate.community.removedAt) return;
  if (!gate.enabled) return retire(consumer, gate);
  const { panel } = await inspectGate(withSnapshot(consumer, gate.community.ref), gate);
  // Last, so that an edit that has to wait holds no repair up.
  if (panel === 'outdated') await refreshPanel(consumer, gate);
}

/** For an adapter that saw a role, a channel or the bot's rights change. `ref` may be a log channel's too. */
export async function rightsChanged(consumer: Consumer, ref: string): Promise<void> {
  const where = { enabled: true, community: { OR: [{ ref }, { logChannel: idOf(ref) }] } };
  await consumer.db.gate.updateMany({ where, data: { recheckAt: consumer.now() } });
}

/** For an adapter whose bot has lost something everywhere. */
export async function recheckGates(
  consumer: Consumer,
  platform: Platform,
  which: 'all' | 'timed',
): Promise<void> {
  const OR = which === 'timed' ? [{ deadlineMinutes: { not: null } }, { moveIn: { not: null } }] : undefined;
  const where = { enabled: true, OR, community: { ref: { startsWith: `${platform}:` } } };
  await consumer.db.gate.updateMany({ where, data: { recheckAt: consumer.now() } });
}
