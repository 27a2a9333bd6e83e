import { REQUEST_LIFETIME } from '../../../protocol/bound.js';
import { after } from '../../../protocol/time.js';
import type { Reply } from '../../chat/chat.js';
import { lines, paragraphs, say, verbatim } from '../../chat/messages/say.js';
import { durationOf } from '../../chat/messages/words.js';
import { Prisma } from '../../runtime/generated/client.js';
import { linkToWaitingCard } from '../checks/requests.js';
import { type Consumer, platformFor } from '../context.js';
import { moreTimeButton, noteOf, verifyButton, whatPressingShares } from '../gates/describe.js';
import { findGate } from '../gates/find.js';
import { demandOf, type GateIn } from '../gates/terms.js';
import { postAtGate } from '../gates/troubles.js';
import { minutesAllowed } from './state.js';

/** The public messages that ask newcomers to verify. Many share one, and it never shows a display name. */

/** As many mentions as fit in a message beside the text. */
const NAMED_AT_ONCE = 30;
const TIDIED_AT_ONCE = 5;
/** Telegram lets a bot delete its message for two days only. */
export const PROMPT_LIFETIME = REQUEST_LIFETIME;

/** Where someone in the prompt had already used part of their time. */
type Timing = 'untimed' | 'timed' | 'carried';

function withDeadline({ text, buttons = [], ping }: Reply, gate: GateIn, timing: Timing): Reply {
  if (timing === 'untimed' || gate.deadlineMinutes === null) return { text, buttons, ping };
  const time = say('promptDeadline', { time: durationOf(gate.deadlineMinutes) });
  return {
    text: paragraphs(text, lines(time, timing === 'carried' && say('promptCarried'))),
    buttons: [...buttons, moreTimeButton(gate.id)],
    ping,
  };
}

async function promptInChat(consumer: Consumer, gate: GateIn, unchecked: boolean): Promise<Reply> {
  const demand = demandOf(gate);
  const link = unchecked ? undefined : await linkToWaitingCard(consumer, gate);
  const viaUs = { label: say('startOverButton'), action: `verify_${gate.id}` };
  const first = link?.button ?? verifyButton(gate);
  const welcome = demand
    ? say('promptMutedCredential', { type: demand.type })
    : say('promptMuted', { age: gate.minAge });
  return {
    text: paragraphs(
      unchecked ? say('promptUnchecked') : welcome,
      noteOf(gate),
      link ? say('promptProvider', { provider: link.provider }) : whatPressingShares(gate),
    ),
    buttons: link || gate.discreet ? [first, viaUs] : [first],
    ping: [],
  };
}

function promptByName(gate: GateIn, accounts: string[]): Reply {
  const demand = demandOf(gate);
  const member = { parts: accounts.map((account) => verbatim({ account })), separator: ', ' };
  const values = { member, community: gate.community.name };
  return {
    text: paragraphs(
      demand
        ? say('promptCredential', { ...values, type: demand.type })
        : say('promptInside', { ...values, age: gate.minAge }),
      noteOf(gate),
      whatPressingShares(gate),
    ),
    buttons: [verifyButton(gate)],
    ping: accounts,
  };
}

/** A deadline starts only once they have been told it. Commenters are asked in their thread, which is all that they read. */
async function ask(consumer: Consumer, gate: GateIn): Promise<void> {
  const { db } = consumer;
  const { guard } = platformFor(consumer, gate.community.ref);
  const held = { gateId: gate.id, stage: 'held' } as const;
  const orderBy = [{ joinedAt: 'asc' }, { id: 'asc' }] as const;
  const first = await db.seat.findFirst({
    where: { ...held, waiting: { in: ['inside', 'commenting'] } },
    orderBy: [...orderBy],
  });
  if (!first?.waiting) return;
  const { waiting, unchecked } = first;
  const thread = waiting === 'commenting' ? first.replyTo : null;
  const seats = await db.seat.findMany({
    where: { ...held, waiting, unchecked, replyTo: waiting === 'commenting' ? thread : undefined },
    select: {
      id: true,
      joinedAt: true,
      secondsLeft: true,
      member: { select: { account: true, locale: true } },
    },
    orderBy: [...orderBy],
    take: guard ? 1000 : NAMED_AT_ONCE,
  });
  const timing = seats.some(({ secondsLeft }) => secondsLeft !== null) ? 'carried' : 'timed';
  const prompt = guard
    ? await promptInChat(consumer, gate, unchecked)
    : promptByName(
        gate,
        seats.map(({ member }) => member.account),
      );
  const reply = withDeadline(prompt, gate, waiting === 'inside' && !unchecked ? timing : 'untimed');
  // On Discord a stored language comes from an earlier visit, which the prompt must not give away.
  const [locale = gate.community.locale, another] = new Set(
    guard && !unchecked ? seats.map(({ member }) => member.locale) : [],
  );
  const once = consumer.vault.marker(
    'prompt',
    JSON.stringify(seats.map(({ id, joinedAt }) => [id, joinedAt])),
  );
  const how = { locale: another ? gate.community.locale : locale, replyTo: thread ?? undefined };
  const messageId = await postAtGate(consumer, gate, { ...reply, once }, how);
  if (!messageId) return;
  const postedAt = consumer.now();
  const minutes = unchecked ? null : minutesAllowed(gate, waiting);
  const left = waiting === 'inside' ? Prisma.sql`"secondsLeft"` : Prisma.sql`NULL`;
  const deadline =
    minutes === null
      ? Prisma.sql`NULL::timestamptz`
      : Prisma.sql`${postedAt}::timestamptz + coalesce(${left}, ${minutes * 60}::int) * interval '1 second'`;
  await db.$transaction(async (tx) => {
    const { id } = await tx.prompt.create({
      data: { gateId: gate.id, channel: gate.channel, messageId, thread, postedAt },
    });
    await tx.$executeRaw`
      UPDATE consumer.seats
      SET stage = 'asked', "promptId" = ${id}::uuid, deadline = ${deadline}, version = version + 1,
        "dueAt" = least("dueAt", ${deadline}), "replyTo" = CASE WHEN waiting = 'inside' THEN "replyTo" END
      WHERE id = ANY (${seats.map((seat) => seat.id)}::uuid[]) AND stage = 'held'`;
    // A group may hide older messages from its newcomers, so the newest prompt stands for everyone.
    if (guard)
      await tx.seat.updateMany({
        where: { stage: 'asked', unchecked, prompt: { gateId: gate.id, thread } },
        data: { promptId: id },
      });
  });
}

async function tidy(consumer: Consumer, gate: GateIn): Promise<void> {
  const { ref, locale } = gate.community;
  const stale = await consumer.db.prompt.findMany({
    where: {
      gateId: gate.id,
      OR: [{ seats: { none: {} } }, { postedAt: { lt: after(consumer.now(), -PROMPT_LIFETIME) } }],
    },
    take: TIDIED_AT_ONCE,
  });
  for (const { id, channel, messageId } of stale) {
    await platformFor(consumer, ref).unpost({ ref, channel, locale }, messageId);
    await consumer.db.prompt.deleteMany({ where: { id } });
  }
}

/** The sweep comes back for whatever is left. */
export async function attendPrompts(consumer: Consumer, gateId: string, job: 'ask' | 'tidy'): Promise<void> {
  const gate = await findGate(consumer, gateId);
  if (gate && !gate.community.removedAt) await (job === 'ask' && gate.enabled ? ask : tidy)(consumer, gate);
}
