import type { Call, Reply } from '../chat/chat.js';
import { uuidOf } from '../chat/dispatch.js';
import { lines, type Message, paragraphs, say } from '../chat/messages/say.js';
import { backupWords } from '../chat/messages/words.js';
import type { Community, Member, Seat } from '../runtime/generated/client.js';
import { changeCommunity } from './audit/append.js';
import { readEntries } from './audit/read.js';
import type { Consumer } from './context.js';
import { dropErased } from './erased.js';
import { erasureMarker, isRevoked, newPseudonym } from './members.js';
import { endAdmissions } from './seats/admissions.js';
import { isAdmitted } from './seats/seat.js';
import { notify } from './seats/store.js';

/** A member's view of their own data: in a community that one's, and in private all of it. */

type Held = Member & { community: Community; seats: Seat[] };

const EVERYWHERE = 'all';

async function describe(consumer: Consumer, member: Held): Promise<Message> {
  const community = member.community.name;
  const [until] = member.seats
    .flatMap((seat) => (isAdmitted(seat, consumer.now()) ? [seat.admittedUntil.toISOString()] : []))
    .sort()
    .reverse();
  return lines(
    until
      ? say('privacyAdmitted', { community, date: { day: until } })
      : say('privacyNotAdmitted', { community }),
    (await isRevoked(consumer, consumer.db, member)) && say('privacyRevoked'),
  );
}

async function exportOf(
  { db }: Consumer,
  { id, account, name, locale, community, seats }: Held,
): Promise<object> {
  const audit: object[] = [];
  for await (const { at, kind, details, note } of readEntries(db, community, { member: id }))
    audit.push({ at, kind, details, note });
  const requests = await db.sentRequest.findMany({
    where: { seat: { memberId: id } },
    select: { provider: true, token: true, expiresAt: true },
  });
  const gates = seats.map(({ replyTo: _handle, ...seat }) => seat);
  const moderated = await db.$queryRaw`
    SELECT at, kind FROM consumer.audit_entries WHERE details ->> 'by' = ${id} ORDER BY at`;
  return {
    community: community.ref,
    name: community.name,
    account,
    accountName: name,
    locale,
    gates,
    requests,
    audit,
    moderated,
  };
}

export async function showPrivacy(consumer: Consumer, { account, place }: Call): Promise<Reply> {
  const where = { account, community: { ref: place?.ref } };
  const rows = await consumer.db.member.findMany({ where, include: { community: true, seats: true } });
  const held = rows.filter(({ erased }) => !erased);
  const erasing = held.length < rows.length && say('privacyErasing');
  const [first] = held;
  if (!first) {
    const here = place && (await consumer.db.community.findUnique({ where: { ref: place.ref } }));
    const revoked = here && (await isRevoked(consumer, consumer.db, { communityId: here.id, account }));
    return {
      text: paragraphs(
        say('privacyIntro'),
        erasing || say('privacyNothing'),
        revoked && say('privacyRevoked'),
      ),
    };
  }
  const summaries = await Promise.all(held.map((member) => describe(consumer, member)));
  const data = {
    version: 'ofage.privacy.v1',
    communities: await Promise.all(held.map((member) => exportOf(consumer, member))),
  };
  return {
    text: paragraphs(
      say('privacyIntro'),
      lines(...summaries, erasing),
      say('privacyErase'),
      backupWords(consumer.settings.BACKUP_KEEP),
    ),
    file: { name: 'ofage-privacy.json', content: Buffer.from(JSON.stringify(data, null, 2)) },
    buttons: [
      {
        label: say('eraseButton'),
        action: `erase_${place ? first.communityId : EVERYWHERE}`,
        style: 'danger',
      },
    ],
  };
}

export async function erase(consumer: Consumer, { account }: Call, scope: string): Promise<Reply> {
  const where = { account, communityId: scope === EVERYWHERE ? undefined : uuidOf(scope) };
  for (const { communityId } of await consumer.db.member.findMany({ where })) {
    await changeCommunity(consumer, communityId, async (change) => {
      const { tx } = change;
      const member = await tx.member.findFirst({ where: { account, communityId }, include: { seats: true } });
      if (!member) return;
      await endAdmissions(consumer, change, member.seats, { cause: 'erased', news: null });
      await notify(consumer, tx, { memberId: member.id }, { is: 'erased' });
      const marker = erasureMarker(consumer, member);
      await tx.erasure.upsert({
        where: { marker },
        create: { marker, at: change.now },
        update: { at: change.now },
      });
      await tx.sentRequest.deleteMany({ where: { seat: { memberId: member.id } } });
      await tx.consumerChallenge.deleteMany({ where: { scope: { in: member.seats.map(({ id }) => id) } } });
      await tx.auditNote.deleteMany({ where: { memberId: member.id } });
      await tx.gate.updateMany({ where: { communityId, admin: account }, data: { admin: null } });
      // The old salt is gone at once, and with it the only way from the audit to this account.
      await tx.member.update({
        where: { id: member.id },
        data: { ...newPseudonym(account), name: null, erased: true, seenAt: change.now, pruneAt: change.now },
      });
    });
  }
  await dropErased(consumer.db);
  return { text: say('erased'), replace: true };
}
