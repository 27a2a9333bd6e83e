import { sha256 } from '../../../protocol/signature.js';
import { after, MINUTE } from '../../../protocol/time.js';
import type { Call, Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { firstSupported } from '../../chat/messages/languages.js';
import { lines, paragraphs, say, verbatim } from '../../chat/messages/say.js';
import type { Seat } from '../../runtime/generated/client.js';
import { changeCommunity } from '../audit/append.js';
import type { Consumer } from '../context.js';
import { isTrusted } from '../context.js';
import { askForCredential } from '../credentials/exchange.js';
import { moreTimeButton } from '../gates/describe.js';
import { demandOf, type GateIn, isOpen, providersOf } from '../gates/terms.js';
import { nameToKeep, newPseudonym, revocationKey } from '../members.js';
import { carryOver } from '../seats/carry-over.js';
import { renewalOpens } from '../seats/rules/time.js';
import { isAdmitted, type SeatIn, stateOf } from '../seats/seat.js';
import { notify } from '../seats/store.js';
import { handOutToken } from './legacy.js';
import { askProvider } from './requests.js';

/** Discord's reply handle lasts 15 minutes. */
const REPLY_LIFETIME = 14 * MINUTE;

/** Short enough for a button, which a domain is not. */
const handleOf = (provider: string): string => sha256(provider).slice(0, 8);

type Taken = Seat & { salt: string; revoked: boolean; admittedElsewhere: boolean };

/** The caller's seat at a gate that is open to them. One statement, because every press comes through here. */
export async function takeSeat(consumer: Consumer, call: Call, gate: GateIn): Promise<SeatIn & Taken> {
  if (!isOpen(gate)) throw new Stop(say('gateClosed'));
  const { account, replyTo = null } = call;
  const locale = firstSupported(call.locale, gate.community.locale);
  const name = nameToKeep(call) ?? null;
  const { communityId } = gate;
  const now = consumer.now();
  const { id, salt } = newPseudonym(account);
  const [seat] = await consumer.db.$queryRaw<[Taken]>`
    WITH member AS (
      INSERT INTO consumer.members (id, salt, "communityId", account, name, locale, "seenAt")
      VALUES (${id}, ${salt}, ${communityId}::uuid, ${account}, ${name}, ${locale}, ${now})
      ON CONFLICT (account, "communityId") DO UPDATE SET name = ${name}, locale = ${locale}, "seenAt" = ${now}, erased = false
      RETURNING id, salt
    ), seat AS (
      INSERT INTO consumer.seats (id, "gateId", "memberId", "replyTo", "replyUntil", pressed)
      SELECT gen_random_uuid(), ${gate.id}::uuid, id, ${replyTo}, ${after(now, REPLY_LIFETIME)}, true FROM member
      ON CONFLICT ("memberId", "gateId") DO UPDATE
        SET "replyTo" = EXCLUDED."replyTo", "replyUntil" = EXCLUDED."replyUntil", pressed = true
      RETURNING *
    )
    SELECT seat.*, member.salt,
      EXISTS (SELECT FROM consumer.seats WHERE "memberId" = member.id AND "admittedUntil" > ${now}) AS "admittedElsewhere",
      EXISTS (SELECT FROM consumer.revocations WHERE "communityId" = ${communityId}::uuid
        AND marker = ${revocationKey(consumer, { communityId, account }).marker}) AS revoked
    FROM seat, member`;
  if (seat.revoked) throw new Stop(say('newsRevoked', { community: gate.community.name }));
  return {
    ...seat,
    gate,
    member: {
      id: seat.memberId,
      salt: seat.salt,
      communityId,
      account,
      name,
      locale,
      seenAt: now,
      erased: false,
      pruneAt: null,
    },
  };
}

/** What happens when a member asks to pass a gate. */
export async function startCheck(
  consumer: Consumer,
  call: Call,
  gate: GateIn,
  chosen?: string,
): Promise<Reply> {
  const seat = await takeSeat(consumer, call, gate);
  const now = consumer.now();
  const { phase } = stateOf(seat);
  if (isAdmitted(seat, now) && isTrusted(consumer, seat)) {
    // They may have left and come back, or lost the role.
    const missing = gate.role !== '' && call.roles?.includes(gate.role) === false;
    const roleLost = missing || (phase.is === 'in' && phase.roleLost);
    await changeCommunity(consumer, gate.communityId, async ({ tx, record }) => {
      if (roleLost && phase.is === 'in')
        record({ kind: 'restored', member: seat.memberId, details: { role: gate.role } });
      await notify(consumer, tx, { id: seat.id }, { is: 'pressed', roleLost });
    });
    if (+now < renewalOpens({ from: +seat.admittedAt, until: +seat.admittedUntil, lost: seat.basisLost })) {
      const until = say('admittedUntil', { date: { day: seat.admittedUntil.toISOString() } });
      const way = gate.inviteLink !== null && say('joinWith', { link: { link: gate.inviteLink } });
      return { text: lines(say('alreadyAdmitted'), until, way) };
    }
  } else if (seat.admittedElsewhere && (await carryOver(consumer, seat)))
    return { text: say('alreadyAdmitted') };

  const reply = await askAt(consumer, call, seat, chosen);
  // The public prompt with this button may be gone before their deadline is.
  const more =
    phase.is === 'newcomer' && phase.deadline !== null && !phase.extended ? [moreTimeButton(gate.id)] : [];
  const text = seat.basisLost ? paragraphs(say('answerLost'), reply.text) : reply.text;
  return { ...reply, text, buttons: [...(reply.buttons ?? []), ...more] };
}

async function askAt(
  consumer: Consumer,
  call: Call,
  seat: SeatIn,
  chosen: string | undefined,
): Promise<Reply> {
  const { gate } = seat;
  const demand = demandOf(gate);
  if (demand) return askForCredential(consumer, seat, demand, call.name);
  const providers = providersOf(consumer, gate);
  if (providers.length === 0) throw new Stop(say('noProvider'));
  const provider =
    providers.length === 1 ? providers[0] : providers.find((domain) => handleOf(domain) === chosen);
  if (provider)
    return consumer.providers.has(provider)
      ? askProvider(consumer, seat, provider, call)
      : handOutToken(consumer, seat, provider);
  return {
    text: say('whichProvider'),
    buttons: providers.map((domain) => ({
      label: verbatim(domain),
      action: `via_${gate.id}_${handleOf(domain)}`,
    })),
  };
}
