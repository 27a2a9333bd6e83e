import { lines, say } from '../../chat/messages/say.js';
import type { Community } from '../../runtime/generated/client.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import type { Consumer } from '../context.js';
import { postOrRaise } from '../gates/troubles.js';
import { describeEntry } from './for-moderators.js';
import { type ReadEntry, readEntries } from './read.js';

/** Admissions and revocations, posted to the log channel several to a message. */

const REPORTED = ['admitted', 'revoked', 'lifted', 'taken', 'restored'] as const;
/** Within Discord's 2,000 characters: a line about a moderator's action can be five times as long as the others. */
const ROOM = 15;
const roomFor = ({ kind }: ReadEntry): number => (kind === 'admitted' ? 1 : 5);

async function post(
  consumer: Consumer,
  community: Community,
  channel: string,
  entries: ReadEntry[],
): Promise<boolean> {
  const accounts = entries.flatMap(({ account, by }) => [account ?? [], by ?? []].flat());
  const members = await consumer.db.member.findMany({
    where: { communityId: community.id, account: { in: accounts } },
  });
  const nameOf = (account: string | null): string | null =>
    members.find((each) => each.account === account)?.name ?? null;
  const parts = entries.flatMap((entry) => {
    if (!entry.account) return [];
    const member = { account: entry.account, name: nameOf(entry.account) };
    return entry.kind === 'admitted'
      ? say('logAdmitted', { member })
      : say('logEntry', { member, entry: describeEntry(entry, nameOf(entry.by)) });
  });
  if (parts.length === 0) return true;
  // Keyed, because readers can see it, and gaps in the entries' numbers would give away a no.
  const once = consumer.vault.marker('log', `${community.id} ${entries.map(({ seq }) => seq)}`);
  const about = { communityId: community.id, subject: '' };
  return (
    (await postOrRaise(
      consumer,
      about,
      'logChannelLost',
      { ...community, channel },
      { text: lines(...parts), once },
    )) !== undefined
  );
}

/** One message's worth. While the channel is lost, the lines wait for its repair. */
export async function postLog(consumer: Consumer, id: string): Promise<void> {
  const community = await consumer.db.community.findFirst({ where: { id, removedAt: null } });
  if (!community?.logChannel) return;
  const entries: ReadEntry[] = [];
  let room = ROOM;
  // A retry sends the same lines, so that the platform can tell that it has had them.
  let upTo = community.loggingSeq > community.loggedSeq ? community.loggingSeq : community.auditSeq;
  for await (const entry of readEntries(consumer.db, community, {
    kinds: REPORTED,
    after: community.loggedSeq,
  })) {
    room -= roomFor(entry);
    if (room < 0) upTo = Math.min(upTo, entry.seq - 1);
    if (entry.seq > upTo) break;
    entries.push(entry);
  }
  await consumer.db.community.update({ where: { id }, data: { loggingSeq: upTo } });
  if (!(await post(consumer, community, community.logChannel, entries))) return;
  await consumer.db.community.updateMany({
    where: { id, loggedSeq: { lt: upTo } },
    data: { loggedSeq: upTo },
  });
  if (upTo < community.auditSeq) throw new RetryLater(0);
}

/** `id` is `<community id>/<seq>`. */
export async function postEntry(consumer: Consumer, id: string): Promise<void> {
  const [communityId, seq] = id.split('/');
  const community = await consumer.db.community.findFirst({ where: { id: communityId, removedAt: null } });
  if (!community?.logChannel) return;
  const { value: entry } = await readEntries(consumer.db, community, {
    kinds: REPORTED,
    after: Number(seq) - 1,
  }).next();
  if (entry?.seq === Number(seq)) await post(consumer, community, community.logChannel, [entry]);
}
