import type { Reply } from '../../chat/chat.js';
import { lines, paragraphs, say, verbatim } from '../../chat/messages/say.js';
import { durationOf } from '../../chat/messages/words.js';
import { linkToWaitingCard, realBots } from '../checks/requests.js';
import { type Consumer, platformFor } from '../context.js';
import { moreTimeButton, noteOf, verifyButton, whatPressingShares } from '../gates/describe.js';
import { findGate } from '../gates/find.js';
import { demandOf, type GateIn } from '../gates/terms.js';
import { postAtGate } from '../gates/troubles.js';
import type { Newcomer } from './rules/state.js';
import { stateOf } from './seat.js';
import { notify } from './store.js';

/** The public messages that ask newcomers to verify. Many share one, and it never shows a display name. */

/** As many mentions as fit in a message beside the text. */
const NAMED_AT_ONCE = 30;
const TIDIED_AT_ONCE = 5;

function withDeadline({ text, buttons = [], ping }: Reply, gate: GateIn, newcomers: Newcomer[]): Reply {
  const timed = newcomers.filter(({ where, unchecked }) => where === 'inside' && !unchecked);
  const carried = timed.some(({ timeLeft, deadline }) => timeLeft !== null || deadline !== null);
  const minutes = timed.length > 0 ? gate.deadlineMinutes : null;
  const said = [
    minutes !== null && say('promptDeadline', { time: durationOf(minutes) }),
    minutes !== null && carried && say('promptCarried'),
    timed.some(({ approved }) => approved) && say('promptApproved'),
  ].filter(Boolean);
  if (said.length === 0) return { text, buttons, ping };
  return { text: paragraphs(text, lines(...said)), buttons: [...buttons, moreTimeButton(gate.id)], ping };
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
      await realBots(consumer, gate),
    ),
    buttons: link || gate.discreet ? [first, viaUs] : [first],
    ping: [],
  };
}

async function promptByName(consumer: Consumer, gate: GateIn, accounts: string[]): Promise<Reply> {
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
      await realBots(consumer, gate),
    ),
    buttons: [verifyButton(gate)],
    ping: accounts,
  };
}

/** A deadline starts only once they have been told it. Commenters are asked in their thread, which is all that they read. */
async function ask(consumer: Consumer, gate: GateIn): Promise<void> {
  const { db } = consumer;
  const { guard } = platformFor(consumer, gate.community.ref);
  const held = await db.seat.findMany({
    where: { gateId: gate.id, phase: 'unprompted' },
    select: { id: true, state: true, member: { select: { account: true, locale: true } } },
    orderBy: { id: 'asc' },
    take: guard ? 900 : NAMED_AT_ONCE,
  });
  const all = held.map((seat) => ({ ...seat, ...stateOf(seat), newcomer: stateOf(seat).phase as Newcomer }));
  if (!all[0]) return;
  const { unchecked, thread } = all[0].newcomer;
  const seats = all.filter(({ newcomer }) => newcomer.unchecked === unchecked && newcomer.thread === thread);
  const prompt = guard
    ? await promptInChat(consumer, gate, unchecked)
    : await promptByName(
        consumer,
        gate,
        seats.map(({ member }) => member.account),
      );
  const reply = withDeadline(
    prompt,
    gate,
    seats.map(({ newcomer }) => newcomer),
  );
  // On Discord a stored language comes from an earlier visit, which the prompt must not give away.
  const [locale = gate.community.locale, another] = new Set(
    guard && !unchecked ? seats.map(({ member }) => member.locale) : [],
  );
  const once = consumer.vault.marker(
    'prompt',
    JSON.stringify(seats.map(({ id, joinedAt, turn }) => [id, joinedAt, turn])),
  );
  const how = { locale: another ? gate.community.locale : locale, replyTo: thread ?? undefined };
  const messageId = await postAtGate(consumer, gate, { ...reply, once }, how);
  if (!messageId) return;
  await db.$transaction(async (tx) => {
    const { id: promptId } = await tx.prompt.create({
      data: { gateId: gate.id, channel: gate.channel, messageId, thread, postedAt: consumer.now() },
    });
    const where = { id: { in: seats.map(({ id }) => id) }, phase: 'unprompted' };
    await notify(consumer, tx, where, () => ({ event: { is: 'prompted' }, columns: { promptId } }));
    // A group may hide older messages from its newcomers, so the newest prompt stands for everyone.
    if (guard)
      await tx.seat.updateMany({
        where: {
          prompt: { gateId: gate.id, thread },
          state: { path: ['phase', 'unchecked'], equals: unchecked },
        },
        data: { promptId },
      });
  });
}

/** A prompt stays for as long as anyone whom it asked is held, since it may be their only button. */
async function tidy(consumer: Consumer, gate: GateIn): Promise<void> {
  const { ref, locale } = gate.community;
  const stale = await consumer.db.prompt.findMany({
    where: { gateId: gate.id, seats: { none: {} } },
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
