import { after, HOUR, MINUTE } from '../../../protocol/time.js';
import type { Reply } from '../../chat/chat.js';
import { paragraphs, say } from '../../chat/messages/say.js';
import type { Prisma } from '../../runtime/generated/client.js';
import { enqueue } from '../../runtime/jobs/jobs.js';
import { Refused } from '../../runtime/jobs/retry.js';
import { describeError } from '../../runtime/log.js';
import { type Consumer, platformFor } from '../context.js';
import type { Channel, Fault } from '../platform.js';
import type { GateIn } from './terms.js';

/** What admins can mend. They are told of each once, and `/gate status` lists those that last. */

export type TroubleKind =
  | Fault
  | 'logChannelLost'
  | 'gateChannelLost'
  | 'noticeLost'
  | 'panelLost'
  | 'onboardingGivesRole'
  | 'cannotList'
  | 'roleKeepsReturning'
  | 'topicClosed'
  | 'dmQuarantine'
  | 'providerQuarantine'
  | 'requestsUnreachable'
  | 'answersDelayed'
  | 'nobodyPasses'
  | 'wasAway'
  | 'lineStuck'
  | 'providerDropped'
  | 'changeRefused'
  | 'postRefused';

/** No inspection can show that these are over. Only something that gets through does. */
const LASTING: TroubleKind[] = ['postRefused', 'dmQuarantine', 'answersDelayed', 'nobodyPasses'];

/** One that comes back sooner than this is the same trouble. */
const QUIET_FOR = HOUR;
const RECHECK_WITHIN = 10 * MINUTE;

/** `subject` is a gate's id, or empty for the whole community. Returns since when it has lasted. */
export function raise(
  consumer: Consumer,
  communityId: string,
  kind: TroubleKind,
  subject = '',
): Promise<Date> {
  const now = consumer.now();
  const key = { communityId, subject, kind };
  return consumer.db.$transaction(async (tx) => {
    await tx.trouble.deleteMany({ where: { ...key, quietSince: { lt: after(now, -QUIET_FOR) } } });
    const { count } = await tx.trouble.createMany({ data: { ...key, since: now }, skipDuplicates: true });
    if (count > 0)
      await enqueue(tx, 'consumer.alert', [communityId, subject, kind].join('/'), { lane: communityId });
    const soon = after(now, RECHECK_WITHIN);
    await tx.gate.updateMany({ where: { communityId, recheckAt: { gt: soon } }, data: { recheckAt: soon } });
    return (await tx.trouble.update({ where: { communityId_subject_kind: key }, data: { quietSince: null } }))
      .since;
  });
}

/** Makes `found` the troubles of this subject. Those that were `unexamined` stay as they are. */
export async function settleTroubles(
  consumer: Consumer,
  communityId: string,
  subject: string,
  found: TroubleKind[],
  unexamined: TroubleKind[] = [],
): Promise<void> {
  for (const kind of found) await raise(consumer, communityId, kind, subject);
  await mended(consumer, { communityId, subject, kind: { notIn: [...found, ...unexamined, ...LASTING] } });
}

export function gateChannel({ community: { ref, locale }, channel }: GateIn): Channel {
  return { ref, locale, channel };
}

/** Without a deadline, a role's gate needs only the panel that is already there. */
export function asksInChannel({ role, deadlineMinutes }: GateIn): boolean {
  return !role || deadlineMinutes !== null;
}

export async function mended({ db, now }: Consumer, where: Prisma.TroubleWhereInput): Promise<void> {
  await db.trouble.updateMany({ where: { ...where, quietSince: null }, data: { quietSince: now() } });
}

/** Posts, and tells the admins if that is refused. `lost` is the trouble when the bot may not post there. */
export async function postOrRaise(
  consumer: Consumer,
  about: { communityId: string; subject: string },
  lost: TroubleKind,
  to: Channel,
  reply: Reply,
): Promise<string | undefined> {
  const id = await platformFor(consumer, to.ref)
    .post(to, reply)
    .catch(async (error) => {
      if (error instanceof Refused) await raise(consumer, about.communityId, 'postRefused', about.subject);
      throw error;
    });
  if (id) await mended(consumer, { ...about, kind: 'postRefused' });
  else await raise(consumer, about.communityId, lost, about.subject);
  return id;
}

export function postAtGate(
  consumer: Consumer,
  gate: GateIn,
  reply: Reply,
  how: Partial<Channel> = {},
): Promise<string | undefined> {
  return postOrRaise(
    consumer,
    { communityId: gate.communityId, subject: gate.id },
    asksInChannel(gate) ? 'gateChannelLost' : 'noticeLost',
    { ...gateChannel(gate), ...how },
    reply,
  );
}

/** Tells the admins in the first place that works: the log channel, a DM, the gate's own channel. */
export async function alertAdmins(consumer: Consumer, id: string): Promise<void> {
  const [communityId = '', subject = '', kind] = id.split('/');
  // Earlier releases named just the gate.
  const where = kind ? { communityId, subject, kind } : { subject: id };
  const trouble = await consumer.db.trouble.findFirst({ where });
  const gate =
    trouble &&
    (await consumer.db.gate.findFirst({
      where: {
        communityId: trouble.communityId,
        id: trouble.subject || undefined,
        enabled: true,
        community: { removedAt: null },
      },
      include: { community: true },
    }));
  if (!trouble || !gate) return;
  const { ref, locale, logChannel, name } = gate.community;
  const platform = platformFor(consumer, ref);
  const stops = gate.fault === trouble.kind;
  const text = paragraphs(
    say(stops ? 'faultAlert' : 'troubleAlert', { community: name }),
    trouble.kind === 'wasRestored'
      ? say('wasRestored', { at: trouble.since })
      : say(trouble.kind as TroubleKind),
    say(stops ? 'faultAfter' : 'troubleAfter'),
  );
  const reply = { text, once: `${id} ${trouble.since.getTime()}` };
  const orNext = (error: unknown): false => {
    if (!(error instanceof Refused)) throw error;
    consumer.log.warn(describeError(error), 'an alert was refused');
    return false;
  };
  const tell = async (account: string): Promise<boolean> => {
    const admin = await consumer.db.member.findFirst({ where: { account, communityId: gate.communityId } });
    return platform.tell({ account, locale: admin?.locale ?? locale }, reply);
  };
  const told =
    (logChannel &&
      (await platform.post({ ref, locale, channel: logChannel, forAdmin: true }, reply).catch(orNext))) ||
    (gate.admin && (await tell(gate.admin).catch(orNext))) ||
    (await platform.post({ ...gateChannel(gate), forAdmin: true }, reply).catch(orNext));
  if (!told)
    consumer.log.warn(
      { gate: gate.id, trouble: trouble.kind },
      "a gate is in trouble, and its admins can't be reached",
    );
}
